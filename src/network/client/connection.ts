import { BehaviorSubject, type Observable } from 'rxjs';
import type { Clock } from '../../clock/clock.js';
import { fail, ParasyncError, refuseValue } from '../../errors/error.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import type { Parameter } from '../../synapse/index.js';
import { TIME } from '../protocol/features.js';
import { LONGEST_TIMER_MS, PING, readHeartbeatMs, SILENT_BEATS } from '../protocol/heartbeat.js';
import { MAX_PATTERN_LENGTH } from '../protocol/messages.js';
import { isName, MAX_NAME_LENGTH, type Peer } from '../protocol/people.js';
import { PieceJoiner } from '../protocol/pieces.js';
import { SharedClock } from '../protocol/shared-clock.js';
import type { Identity } from './identity.js';
import type { KeptWrites } from './kept-writes.js';
import type { Loss } from './refusal.js';
import { NOBODY, Replica, type SharingOptions } from './replica.js';
import type { Socket, SocketEvents, Transport } from './transport.js';

/** Where a connection stands. After a loss it goes between `offline` and `connecting` until the hub is back. */
export type ConnectionStatus = 'connecting' | 'online' | 'offline' | 'closed';

/** How a client connects. */
export interface ConnectOptions extends SharingOptions {
  /** Ends the attempt to connect, and later closes the connection. */
  readonly signal?: AbortSignal;
  /** How often the connection is checked, in milliseconds; 5000 by default. Three silent checks mean that it is lost. */
  readonly heartbeatMs?: number;
  /** Keeps each value that is written here until the hub has stored it, and sends it again to a hub that restarts without it. */
  readonly keepWrites?: boolean;
  /** Gives another token when the hub refuses one, or wants one. The connection waits, offline, and keeps its writes. */
  askToken?(refusal: ParasyncError): Promise<string>;
}

/** What a person may want to know of a connection. Offline, all but `status` is as last heard. */
export interface ConnectionState {
  /** Where the connection stands. */
  readonly status: ConnectionStatus;
  /** Whether the hub refuses this client's writes. */
  readonly isReadOnly: boolean;
  /** What the others see of this client. The state is told again whenever `canWrite` may give other answers. */
  readonly name?: string;
  /** Whether the hub's store takes writes, fails to, or does not exist. Only a client with `keepWrites` knows. */
  readonly storage?: 'working' | 'failing' | 'none';
  /** Why the store is failing. */
  readonly storageError?: ParasyncError;
  /** The mistakes in the files that the hub serves, each with its line. */
  readonly problems: readonly string[];
  /** The served paths in the order of their files, once a file has been loaded again. */
  readonly order?: readonly string[];
}

/** A registry's connection to a hub. */
export interface Connection {
  /** Where the connection stands. */
  readonly status: ConnectionStatus;
  /** The status now and on each change. It completes after `closed`. */
  readonly status$: Observable<ConnectionStatus>;
  /** The status and all else that is known of the hub, now and on each change. It completes after `closed`. */
  readonly state$: Observable<ConnectionState>;
  /** With `keepWrites`, whether a value that was written here is in no store yet. */
  readonly hasKeptWrites: boolean;
  /** The hub's clock. It never steps back, and runs on while offline. A plan on it is run by the hub. */
  readonly clock: Clock;
  /** The user's name, or the one that was given to `connect`, if the hub has taken it. */
  readonly name: string | undefined;
  /** Who else is connected under a name, and what they hold. Offline, it is empty. */
  readonly peers: readonly Peer[];
  /** The peers now and on each change. It completes after `closed`. */
  readonly peers$: Observable<readonly Peer[]>;
  /** Whether the hub would take a value for this parameter, as last heard. One that is not shared can be written. */
  canWrite(parameter: Parameter): boolean;
  /** Resolves once the hub has applied and stored all earlier writes. Offline, it waits. */
  flush(): Promise<void>;
  /** Sends what is left and ends the connection. The parameters stay, as local ones. Twice is harmless. */
  close(): Promise<void>;
}

const SUBJECT = { path: 'connect' };
const NO_PROBLEMS: readonly string[] = [];
/** How often the hub is asked for the time at most: on connecting, and at each heartbeat once the clock is in use. */
const FIRST_QUESTIONS = 50;
const QUESTIONS_A_BEAT = 8;
const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 5000;
/** A refusal is looked into at every so many attempts: one or two may only mean that a server is restarting. */
const ATTEMPTS_PER_INQUIRY = 5;

function checkOptionValues({ signal, token, name, paths = '**', publish, askToken }: ConnectOptions): void {
  if (name !== undefined && !isName(name)) refuseValue(SUBJECT, name, `a name of 1 to ${MAX_NAME_LENGTH} characters`);
  if (askToken !== undefined && typeof askToken !== 'function')
    refuseValue(SUBJECT, askToken, 'a function, as askToken must be');
  if (signal !== undefined && signal !== null && typeof signal.throwIfAborted !== 'function')
    refuseValue(SUBJECT, signal, 'an AbortSignal');
  if (token !== undefined && typeof token !== 'string') fail('INVALID_VALUE', SUBJECT, 'a token is a string.');
  if (typeof paths !== 'string' || paths.length > MAX_PATTERN_LENGTH)
    refuseValue(SUBJECT, paths, `a pattern of up to ${MAX_PATTERN_LENGTH} characters`);
  if (publish !== undefined && typeof publish !== 'string') refuseValue(SUBJECT, publish, 'a pattern to publish');
}

/** Keeps a replica connected: it checks the socket at each heartbeat, and opens another when it is lost. */
class RetryingConnection implements Connection {
  private readonly statuses = new BehaviorSubject<ConnectionStatus>('connecting');
  readonly status$ = this.statuses.asObservable();
  private readonly states = new BehaviorSubject<ConnectionState>({
    status: 'connecting',
    isReadOnly: false,
    problems: NO_PROBLEMS,
  });
  readonly state$ = this.states.asObservable();
  private readonly peerLists = new BehaviorSubject(NOBODY);
  readonly peers$ = this.peerLists.asObservable();
  private toldIdentity: Identity | undefined;
  readonly clock = new SharedClock();
  /** How many more times the hub is asked for the time, each after the last reply. */
  private timeQuestions = 0;
  private readonly replica: Replica;
  private readonly kept: KeptWrites | undefined;
  private socket: Socket | undefined;
  /** The next heartbeat while there is a socket, else the next attempt. */
  private timer: ReturnType<typeof setTimeout> | undefined;
  private silentBeats = 0;
  private hasOpened = false;
  private hasSentSinceBeat = false;
  private failures = 0;
  private hasReportedRefusal = false;
  private readonly heartbeatMs: number;
  private ending: { reason: ParasyncError; done: Promise<void> } | undefined;
  private readonly abort = (): void => void this.end(this.options.signal!.reason);

  /** `first` hears how the first attempt ends. */
  constructor(
    private readonly registry: ParametersRegistry,
    private readonly transport: Transport,
    private readonly options: ConnectOptions,
    private first: { resolve(connection: Connection): void; reject(error: unknown): void } | undefined,
  ) {
    this.heartbeatMs = readHeartbeatMs(SUBJECT, options.heartbeatMs);
    this.replica = new Replica(
      registry,
      options,
      (send) => void Promise.resolve().then(send),
      this.clock,
      () => this.askTime(),
    );
    if (options.keepWrites) this.kept = this.replica.keepWrites(() => this.ending || this.updateState());
    options.signal?.addEventListener('abort', this.abort);
    this.dial();
  }

  get status(): ConnectionStatus {
    return this.statuses.value;
  }

  get hasKeptWrites(): boolean {
    return this.kept?.isEmpty === false;
  }

  get name(): string | undefined {
    return this.replica.entries.identity.name;
  }

  get peers(): readonly Peer[] {
    return this.peerLists.value;
  }

  canWrite(parameter: Parameter): boolean {
    if (typeof parameter?.isBound !== 'boolean') refuseValue({ path: 'canWrite' }, parameter, 'a parameter');
    return this.replica.entries.canWrite(parameter);
  }

  flush(): Promise<void> {
    return this.ending ? Promise.reject(this.ending.reason) : this.replica.flush();
  }

  close(): Promise<void> {
    return this.end(undefined);
  }

  private get needsReason(): boolean {
    return this.failures % ATTEMPTS_PER_INQUIRY === 0 && !this.hasReportedRefusal;
  }

  private dial(): void {
    this.silentBeats = 0;
    this.hasOpened = false;
    const joiner = new PieceJoiner();
    const events: SocketEvents = {
      open: () => {
        this.hasOpened = true;
        this.replica.open((frame) => this.send(frame));
      },
      message: (data, time) => this.receive(data, time, joiner),
      lost: (loss) => this.lose(loss),
    };
    try {
      this.socket = this.transport.open(events, this.needsReason);
    } catch (error) {
      return this.lose({ reason: `${error}` });
    }
    this.timer = setInterval(() => this.beat(), this.heartbeatMs);
    this.setStatus('connecting');
  }

  /** Beats are counted rather than timed, so that a tab that slept does not blame the hub. */
  private beat(): void {
    this.replica.beat();
    if (++this.silentBeats > SILENT_BEATS) {
      this.transport.replaceHub?.();
      // A server with other WebSockets, such as Vite's, leaves a request for an unknown path unanswered.
      const reason = this.hasOpened
        ? 'it stopped answering'
        : 'the request got no answer. Check the address and its path';
      return this.lose({ reason });
    }
    if (this.clock.isInUse && this.replica.isOnline) this.askTime(QUESTIONS_A_BEAT);
    // A client that only receives speaks too, since the hub's own ping may be far behind in a long transfer.
    if (this.silentBeats > 1 || !this.hasSentSinceBeat) this.socket?.send(PING);
    this.hasSentSinceBeat = false;
  }

  /** Starts a run of questions, or goes on with one until the clock is sure. */
  private askTime(count?: number): void {
    this.timeQuestions = (count ?? this.timeQuestions) - 1;
    if (this.timeQuestions < 0 || (!count && this.clock.isSure) || !this.replica.understands(TIME)) return;
    this.send(JSON.stringify({ type: 'time', asked: this.clock.local.now() }));
  }

  private send(frame: string): void {
    this.hasSentSinceBeat = true;
    this.socket?.send(frame);
  }

  private receive(data: unknown, time: number | undefined, joiner: PieceJoiner): void {
    this.silentBeats = 0;
    try {
      const frame = ArrayBuffer.isView(data) ? (data as Uint8Array) : joiner.join(typeof data === 'string' ? data : '');
      if (frame !== undefined) this.replica.receive(frame, this.transport.replaceHub && time);
    } catch (error) {
      if (this.options.askToken && error instanceof ParasyncError && error.code === 'UNAUTHORIZED')
        return void this.signInAgain(error);
      // The same token or version would be refused again.
      if (!this.first) this.registry.report(error);
      return void this.end(error);
    }
    if (!this.replica.isOnline || this.ending) return;
    if (this.status !== 'online') this.askTime(FIRST_QUESTIONS);
    this.failures = 0;
    this.hasReportedRefusal = false;
    this.first?.resolve(this);
    this.first = undefined;
    this.setStatus('online');
  }

  private async signInAgain(refusal: ParasyncError): Promise<void> {
    this.hangUp();
    this.replica.drop();
    this.setStatus('offline');
    try {
      this.replica.token = await this.options.askToken!(refusal);
    } catch (error) {
      if (!this.first && !this.ending) this.registry.report(refusal);
      return this.end(error);
    }
    if (!this.ending) this.dial();
  }

  private hangUp(): void {
    clearInterval(this.timer);
    this.socket?.destroy();
    this.socket = undefined;
  }

  private lose({ reason, isRefusal }: Loss): void {
    this.hangUp();
    const what = isRefusal
      ? `${this.transport.name} refused the connection`
      : `No hub answers at ${this.transport.name}`;
    const error = new ParasyncError('UNREACHABLE', `${what}: ${reason}.`);
    if (this.first && !this.transport.replaceHub) return void this.end(error);
    const isNews = isRefusal && this.needsReason;
    // The jitter keeps the clients of a restarted hub from all coming back at once.
    const delay = Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** this.failures++) * (0.5 + Math.random() / 2);
    this.timer = setTimeout(() => this.dial(), delay);
    this.replica.drop();
    this.setStatus('offline');
    if (!isNews) return;
    this.hasReportedRefusal = true;
    this.registry.report(error);
  }

  private end(cause: unknown): Promise<void> {
    if (this.ending) return this.ending.done;
    const reason =
      cause instanceof ParasyncError
        ? cause
        : new ParasyncError('CLOSED', 'The connection was closed before the hub confirmed.');
    const ending = (this.ending = { reason, done: Promise.resolve() });
    clearInterval(this.timer);
    this.options.signal?.removeEventListener('abort', this.abort);
    this.replica.close(reason);
    if (this.socket) ending.done = this.socket.close(Math.min(SILENT_BEATS * this.heartbeatMs, LONGEST_TIMER_MS));
    void ending.done.then(() => this.first?.reject(cause));
    this.statuses.next('closed');
    this.statuses.complete();
    this.updateState();
    this.states.complete();
    this.peerLists.complete();
    return ending.done;
  }

  private setStatus(status: ConnectionStatus): void {
    if (!this.ending && status !== this.status) this.statuses.next(status);
    this.updateState();
  }

  /** It runs after each message, so it makes nothing unless something has changed. */
  private updateState(): void {
    const { status, kept } = this;
    const { isReadOnly, notes, entries } = this.replica;
    const { identity } = entries;
    const peers = this.ending ? NOBODY : this.replica.peers;
    if (peers !== this.peers) this.peerLists.next(peers);
    const hasSameRights = identity === this.toldIdentity || (!identity.isUser && !this.toldIdentity?.isUser);
    this.toldIdentity = identity;
    const problems = notes?.problems ?? NO_PROBLEMS;
    const last = this.states.value;
    const isSame = status === last.status && isReadOnly === last.isReadOnly && problems === last.problems;
    const isSamePerson = hasSameRights && identity.name === last.name;
    if (
      isSame &&
      isSamePerson &&
      kept?.storage === last.storage &&
      kept?.failure?.message === last.storageError?.message
    )
      return;
    this.states.next({
      status,
      isReadOnly,
      ...(identity.name !== undefined && { name: identity.name }),
      storage: kept?.storage,
      storageError: kept?.failure,
      problems,
      order: notes?.order,
    });
  }
}

/** Resolves once the first state has arrived. */
export function openConnection(
  registry: ParametersRegistry,
  transport: Transport,
  options: ConnectOptions,
): Promise<Connection> {
  return new Promise((resolve, reject) => {
    checkOptionValues(options);
    options.signal?.throwIfAborted();
    new RetryingConnection(registry, transport, options, { resolve, reject });
  });
}
