import { BehaviorSubject, type Observable } from 'rxjs';
import { ParasyncError } from '../../errors/error.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { refuseValue } from '../../types/domain.js';
import { MAX_PATTERN_LENGTH } from '../protocol/messages.js';
import { Replica, type SharingOptions } from './replica.js';
import { openSocket, type Socket } from './socket.js';

/** Where a connection stands. After a loss it goes between `offline` and `connecting` until the hub is back. */
export type ConnectionStatus = 'connecting' | 'online' | 'offline' | 'closed';

/** How a client connects. */
export interface ConnectOptions extends SharingOptions {
  /** Ends the attempt to connect, and later closes the connection. */
  readonly signal?: AbortSignal;
  /** How often the link is checked, in milliseconds; 5000 by default. Three silent checks mean that it is lost. */
  readonly heartbeatMs?: number;
}

/** A registry's link to a hub. */
export interface Connection {
  /** Where the link stands. */
  readonly status: ConnectionStatus;
  /** The status now and on each change. It completes after `closed`. */
  readonly status$: Observable<ConnectionStatus>;
  /** Resolves once the hub has applied and stored all earlier writes. Offline, it waits. */
  flush(): Promise<void>;
  /** Sends what is left and ends the link. The parameters stay, as local ones. Twice is harmless. */
  close(): Promise<void>;
}

const SUBJECT = { path: 'connect' };
const SILENT_BEATS = 3;
const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 5000;

function readUrl(address: string | URL): URL {
  const url = URL.canParse(`${address}`) ? new URL(`${address}`.replace(/^http/i, 'ws')) : undefined;
  if (url?.protocol !== 'ws:' && url?.protocol !== 'wss:')
    refuseValue(SUBJECT, `${address}`, 'an address such as ws://127.0.0.1:7411');
  url.hash = '';
  return url;
}

class Link implements Connection {
  private readonly statuses = new BehaviorSubject<ConnectionStatus>('connecting');
  readonly status$ = this.statuses.asObservable();
  private readonly replica: Replica;
  private socket: Socket | undefined;
  /** The next heartbeat while there is a socket, else the next attempt. */
  private timer: ReturnType<typeof setTimeout> | undefined;
  private silentBeats = 0;
  private failures = 0;
  private ending: { reason: ParasyncError; done: Promise<void> } | undefined;
  private readonly abort = (): void => void this.end(this.options.signal!.reason);

  /** `first` hears how the first attempt ends. */
  constructor(
    private readonly registry: ParametersRegistry,
    private readonly url: URL,
    private readonly options: ConnectOptions,
    private first: { resolve(link: Link): void; reject(error: unknown): void } | undefined,
  ) {
    this.replica = new Replica(registry, options, (send) => void Promise.resolve().then(send));
    options.signal?.addEventListener('abort', this.abort);
    this.dial();
  }

  get status(): ConnectionStatus {
    return this.statuses.value;
  }

  flush(): Promise<void> {
    return this.ending ? Promise.reject(this.ending.reason) : this.replica.flush();
  }

  close(): Promise<void> {
    return this.end(undefined);
  }

  private dial(): void {
    this.silentBeats = 0;
    try {
      const socket: Socket = openSocket(this.url, {
        open: () => this.replica.open(socket.send),
        message: (data) => this.receive(data),
        lost: (reason) => this.lose(reason),
      });
      this.socket = socket;
    } catch (error) {
      return this.lose(`${error}`);
    }
    this.timer = setInterval(() => this.beat(), this.options.heartbeatMs ?? 5000);
    this.setStatus('connecting');
  }

  /** Beats are counted rather than timed, so that a tab that slept does not blame the hub. */
  private beat(): void {
    this.replica.beat();
    if (++this.silentBeats > SILENT_BEATS) this.lose('it stopped answering');
    else if (this.silentBeats > 1 && this.replica.isOnline) this.socket!.send('{"type":"ping"}');
  }

  private receive(data: unknown): void {
    this.silentBeats = 0;
    try {
      this.replica.receive(typeof data === 'string' ? data : '');
    } catch (error) {
      // The same token or version would be refused again.
      if (!this.first) this.registry.report(error);
      return void this.end(error);
    }
    if (!this.replica.isOnline || this.ending) return;
    this.failures = 0;
    this.first?.resolve(this);
    this.first = undefined;
    this.setStatus('online');
  }

  private lose(reason: string): void {
    clearInterval(this.timer);
    this.socket?.destroy();
    this.socket = undefined;
    if (this.first)
      return void this.end(new ParasyncError('UNREACHABLE', `No hub answers at ${this.url.origin}: ${reason}.`));
    // The jitter keeps the clients of a restarted hub from all coming back at once.
    const delay = Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** this.failures++) * (0.5 + Math.random() / 2);
    this.timer = setTimeout(() => this.dial(), delay);
    this.replica.drop();
    this.setStatus('offline');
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
    if (this.socket) ending.done = this.socket.close();
    void ending.done.then(() => this.first?.reject(cause));
    this.statuses.next('closed');
    this.statuses.complete();
    return ending.done;
  }

  private setStatus(status: ConnectionStatus): void {
    if (!this.ending && status !== this.status) this.statuses.next(status);
  }
}

/**
 * Joins a registry to a hub, and resolves once the first state has arrived. If that first attempt fails it rejects;
 * after it, a lost link is retried until `close()`.
 */
export function connect(
  registry: ParametersRegistry,
  url: string | URL,
  options: ConnectOptions = {},
): Promise<Connection> {
  return new Promise((resolve, reject) => {
    const { signal, paths = '**', heartbeatMs = 1 } = options;
    signal?.throwIfAborted();
    if (typeof paths !== 'string' || paths.length > MAX_PATTERN_LENGTH)
      refuseValue(SUBJECT, paths, `a pattern of up to ${MAX_PATTERN_LENGTH} characters`);
    if (!(heartbeatMs > 0)) refuseValue(SUBJECT, heartbeatMs, 'a number of milliseconds above 0');
    new Link(registry, readUrl(url), options, { resolve, reject });
  });
}
