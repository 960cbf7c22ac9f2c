// A program whose parameters come and go, behind a link that drops. A protocol brings a `Link` for each attempt to connect.
import { BehaviorSubject, type Observable } from 'rxjs';
import type { Warning } from '../../adapters/index.js';
import {
  ParasyncError,
  systemClock,
  wait,
  type Parameter,
  type ParameterSet,
  type ParametersRegistry,
  type ParameterValue,
} from '../../index.js';
import { Members, type RemoteParameter } from './members.js';

/** Whether a program can be reached. While it is `offline`, reconnecting goes on. */
export type ProgramStatus = 'online' | 'offline' | 'closed';

/** A running program whose parameters are in a registry. */
export interface AttachedProgram {
  /** Its parameters. It stays the same object as they come and go. */
  readonly set: ParameterSet;
  /** What was left out or not as expected, in what the program last described. */
  readonly warnings: readonly Warning[];
  /** Whether it can be reached. */
  readonly status: ProgramStatus;
  /** The status now and on each change. It completes after `closed`. */
  readonly status$: Observable<ProgramStatus>;
  /** Sends the writes that are waiting, disconnects and disposes of the parameters. Twice is harmless. */
  close(): Promise<void>;
}

/** One connection. It calls `describe` once it knows the parameters, or else `lose`, and neither after `destroy`. */
export interface Link {
  /** Resolves when every write so far has been handed over, and rejects if the link ends first. */
  flush(): Promise<void>;
  /** `reason` is what a waiting `flush` rejects with. */
  destroy(reason: ParasyncError): void;
}

const FIRST_RETRY_SECONDS = 0.1;
const LONGEST_RETRY_SECONDS = 2;

export class RunningProgram<OwnLink extends Link = Link> {
  readonly members: Members;
  /** The connection, or the attempt at one. */
  link: OwnLink | undefined;
  private status: ProgramStatus = 'offline';
  private readonly statuses = new BehaviorSubject<ProgramStatus>('offline');
  private warnings: readonly Warning[] = [];
  private starting: { resolve(): void; reject(error: unknown): void } | undefined;
  private closing: Promise<void> | undefined;
  private retrySeconds = FIRST_RETRY_SECONDS;
  private cancelRetry: (() => void) | undefined;
  /** The messages of this outage, or of this connection. */
  private readonly reported = new Set<string>();
  private hasRefusedInThisTurn = false;

  /** `name` is what messages call the program. */
  constructor(
    readonly registry: ParametersRegistry,
    readonly namespace: string,
    private readonly name: string,
    private readonly connect: () => OwnLink,
  ) {
    this.members = new Members(registry, namespace, {
      write: (remote, parameter, value): void => this.write(remote, parameter, value),
      abandoned: (): void => void this.close(),
    });
  }

  get isOnline(): boolean {
    return this.status === 'online';
  }

  /** Makes the first connection, whose failure is final. `more` joins the members of the result. */
  async start<More extends object>(more: More): Promise<AttachedProgram & More> {
    await new Promise<void>((resolve, reject) => {
      this.starting = { resolve, reject };
      this.link = this.connect();
    });
    const status = (): ProgramStatus => this.status;
    const warnings = (): readonly Warning[] => this.warnings;
    return {
      ...more,
      set: this.members.set,
      get warnings(): readonly Warning[] {
        return warnings();
      },
      get status(): ProgramStatus {
        return status();
      },
      status$: this.statuses.asObservable(),
      close: () => this.close(),
    };
  }

  /** The link knows the program's parameters, or knows them anew. */
  describe(read: (warnings: Warning[]) => readonly RemoteParameter[]): void {
    const { status } = this;
    const warnings: Warning[] = [];
    try {
      const list = read(warnings);
      // What a listener writes in answer to the program's values is sent.
      this.status = 'online';
      this.members.update(list);
    } catch (error) {
      if (this.status !== 'closed') this.status = status;
      const isOurs = error instanceof ParasyncError;
      return this.lose(isOurs ? error : this.error('PROTOCOL', `${this.name} could not be read: ${error}`));
    }
    this.warnings = warnings;
    this.starting?.resolve();
    this.starting = undefined;
    if (status === 'online' || !this.isOnline) return;
    this.reported.clear();
    this.statuses.next('online');
  }

  /** The link has ended, or could not be made. */
  lose(error: ParasyncError): void {
    const { starting, isOnline: wasOnline } = this;
    if (this.status === 'closed') return;
    this.link?.destroy(error);
    this.link = undefined;
    this.status = 'offline';
    if (starting) return starting.reject(error);
    // A program that breaks each connection at once is tried ever more slowly, like one that is away.
    if (wasOnline && error.code === 'UNREACHABLE') this.retrySeconds = FIRST_RETRY_SECONDS;
    this.cancelRetry = wait(systemClock, this.retrySeconds, () => (this.link = this.connect()));
    this.retrySeconds = Math.min(2 * this.retrySeconds, LONGEST_RETRY_SECONDS);
    if (wasOnline || error.code !== 'UNREACHABLE') this.reportOnce(error);
    if (wasOnline) this.statuses.next('offline');
  }

  error(code: ParasyncError['code'], problem: string): ParasyncError {
    return new ParasyncError(code, `${this.namespace}: ${problem}`);
  }

  reportOnce(error: ParasyncError): void {
    if (this.reported.size < this.reported.add(error.message).size) this.registry.report(error);
  }

  async flush(): Promise<void> {
    if (this.status === 'closed') throw this.error('CLOSED', `the connection to ${this.name} has been closed.`);
    if (!this.isOnline) throw this.error('UNREACHABLE', `${this.name} is offline.`);
    await this.link!.flush();
  }

  private close(): Promise<void> {
    const end = (): void => {
      this.status = 'closed';
      this.cancelRetry?.();
      this.link?.destroy(this.error('CLOSED', `the connection to ${this.name} has been closed.`));
      this.link = undefined;
      this.members.dispose();
      this.statuses.next('closed');
      this.statuses.complete();
    };
    // A link that is lost meanwhile has been reported already.
    return (this.closing ??= this.flush().then(end, end));
  }

  private write(remote: RemoteParameter, { path }: Parameter, value: ParameterValue): void {
    if (this.isOnline) return remote.write(value);
    // One report stands for a whole preset.
    if (this.hasRefusedInThisTurn) return;
    this.hasRefusedInThisTurn = true;
    queueMicrotask(() => (this.hasRefusedInThisTurn = false));
    const problem = `${this.name} is offline, so this write and any made with it were not sent.`;
    this.reportOnce(new ParasyncError('UNREACHABLE', `${path}: ${problem}`));
  }
}
