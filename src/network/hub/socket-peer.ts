import type { Duplex } from 'node:stream';
import type { WebSocket } from 'ws';
import { ParasyncError } from '../../errors/error.js';
import { PONG, SILENT_BEATS } from '../protocol/heartbeat.js';
import { NUMBERS } from '../protocol/numbers.js';
import { cutIntoPieces, PIECE_LENGTH, PIECES } from '../protocol/pieces.js';
import type { Wire } from '../host/feed.js';
import { Session, type Authorize } from '../host/session.js';
import type { Host } from '../host/host.js';
import type { NumberFrame, NumberFrames } from './number-frames.js';

const CONGESTED_BYTES = 64 * 1024;
/** How long a client may go on sending before it hears that the hub is still there. */
const UNANSWERED_MS = 100;
/** A client's WebSocket answers each ping as it gets to it, which shows that the client is reading. */
const LENGTH_PER_PING = 64 * 1024;
const WRITES_PER_SECOND = 200_000;
/** A frame costs this many writes by itself, and one more for each hundred bytes. */
const FRAME_COST = 4;
const CLOSE_PATIENCE_MS = 1000;

/**
 * Joins one client's WebSocket to its session, and keeps the client within its limits.
 *
 * A heartbeat waits behind all that was sent before it, which on a slow link can take minutes. So a transfer carries
 * its own signs of life: what goes down has pings among it, and what comes up is answered while it arrives.
 */
export class SocketPeer implements Wire {
  private readonly session: Session;
  private silentBeats = 0;
  private beatsBeforeHello = 0;
  private lengthSincePing = 0;
  /** When the first bytes came that nothing has been sent after; 0 if there are none. */
  private unansweredSince = 0;
  private allowance = WRITES_PER_SECOND;
  private allowedAt = performance.now();
  private timer: NodeJS.Timeout | undefined;
  private wasCongested = false;
  /** The indices whose paths this client has been told. It learns no path that it does not receive. */
  private readonly named = new Set<number>();
  readonly closed: Promise<void>;

  /** `stream` is the connection that `socket` runs on. */
  constructor(
    private readonly host: Host,
    private readonly socket: WebSocket,
    authorize: Authorize,
    private readonly stream: Duplex,
    private readonly numberFrames: NumberFrames,
  ) {
    this.session = new Session(host, this, authorize);
    stream.prependListener('data', () => this.noteBytes());
    socket.on('message', (data: Buffer, isBinary) => {
      if (isBinary) this.session.refuse(new ParasyncError('PROTOCOL', 'Frames must be text.'));
      else this.charge(FRAME_COST + data.length / 100 + this.session.receive(data.toString()));
    });
    socket.on('pong', () => (this.unansweredSince = 0));
    socket.on('ping', (data) => {
      this.unansweredSince = 0;
      if (!this.isCongested) socket.pong(data);
      this.charge(FRAME_COST);
    });
    // `ws` has already answered the fault with a close code, such as 1009 for a frame that is too large.
    socket.on('error', () => this.close());
    this.closed = new Promise((resolve) => {
      socket.once('close', () => {
        clearTimeout(this.timer);
        this.session.close();
        resolve();
      });
    });
  }

  get isCongested(): boolean {
    const isCongested = this.socket.bufferedAmount > CONGESTED_BYTES;
    this.wasCongested ||= isCongested;
    return isCongested;
  }

  send(frame: string): void {
    this.unansweredSince = 0;
    const numbers = this.session.understands(NUMBERS) ? this.numberFrames.of(frame) : undefined;
    if (numbers) return this.sendNumbers(numbers);
    if (frame.length <= PIECE_LENGTH || !this.session.understands(PIECES)) return this.sendMessage(frame);
    this.stream.cork();
    for (const piece of cutIntoPieces(frame)) this.sendMessage(piece);
    this.stream.uncork();
  }

  close(): void {
    this.session.close();
    if (this.socket.readyState === this.socket.CLOSED) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.socket.terminate(), CLOSE_PATIENCE_MS);
    this.socket.resume();
    this.socket.close(1000);
  }

  beat(): void {
    const isMute = !this.session.isWelcome && ++this.beatsBeforeHello > SILENT_BEATS;
    if (isMute || (!this.socket.isPaused && ++this.silentBeats > SILENT_BEATS)) this.socket.terminate();
    else this.socket.ping();
  }

  private sendNumbers({ bytes, indices }: NumberFrame): void {
    const { named, numberFrames } = this;
    const paths: [number, string][] = [];
    for (const index of indices) if (!named.has(index)) paths.push([index, numberFrames.paths[index]!]);
    for (const [index] of paths) named.add(index);
    if (paths.length) this.send(JSON.stringify({ type: 'indices', paths }));
    this.sendMessage(bytes);
  }

  private sendMessage(message: string | Uint8Array): void {
    // Only a message that might have to wait needs to say when it has left.
    const mayWait = this.socket.bufferedAmount > 0 || message.length * 3 > CONGESTED_BYTES;
    this.socket.send(message, mayWait ? this.afterSend : undefined);
    if ((this.lengthSincePing += message.length) < LENGTH_PER_PING) return;
    this.lengthSincePing = 0;
    this.socket.ping();
  }

  private noteBytes(): void {
    this.silentBeats = 0;
    const now = performance.now();
    this.unansweredSince ||= now;
    if (now - this.unansweredSince > UNANSWERED_MS && this.session.isWelcome && !this.isCongested) this.send(PONG);
  }

  private readonly afterSend = (): void => {
    if (!this.wasCongested || this.socket.bufferedAmount > CONGESTED_BYTES) return;
    this.wasCongested = false;
    this.host.wake();
  };

  /** A client that writes too fast is not read from until it is within its rate again, so it loses nothing. */
  private charge(writes: number): void {
    const now = performance.now();
    this.allowance =
      Math.min(WRITES_PER_SECOND, this.allowance + ((now - this.allowedAt) / 1000) * WRITES_PER_SECOND) - writes;
    this.allowedAt = now;
    if (this.allowance >= 0 || this.socket.readyState !== this.socket.OPEN) return;
    this.socket.pause();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.socket.resume(), (-this.allowance / WRITES_PER_SECOND) * 1000);
  }
}
