import { fail, ParasyncError } from '../../errors/error.js';
import { matcher } from '../../registry/path.js';
import { batch } from '../../synapse/transaction.js';
import { firer, FiringQueue } from '../protocol/firings.js';
import { toFrames } from '../protocol/frames.js';
import { Holds } from '../protocol/holds.js';
import {
  faultOf,
  MAX_FIRINGS,
  PROTOCOL_VERSION,
  readClientMessage,
  type Change,
  type ClientMessage,
  type Fault,
  type HubMessage,
  type Update,
} from '../protocol/messages.js';
import { acceptOffer, applyChange } from './apply-change.js';
import { Backlog, NEW, WHOLE } from './backlog.js';
import type { Switchboard } from './switchboard.js';

/** A client's socket, as the protocol sees it. */
export interface Peer {
  /** Whether what was sent earlier is still waiting to leave. */
  readonly isCongested: boolean;
  send(frame: string): void;
  close(): void;
}

const COPIED_PARTS = ['copyValue', 'copyMetadata'] as const;
const MAX_HELLO_LENGTH = 8192;
/** A batch of more frames than this is applied in parts, so that it cannot fill the hub's memory. */
const MAX_BATCH_FRAMES = 8;
/** A client that provokes refusals and does not read them is dropped at this many. */
const MAX_UNREAD_REFUSALS = 10_000;

/** The hub's side of the protocol for one client. */
export class Session {
  isWelcome = false;
  private isClosed = false;
  private isReadOnly = false;
  private pattern = '**';
  private matches = matcher('**');
  /** What the client offered from outside its pattern. */
  private readonly offered = new Set<string>();
  private readonly origin = { remote: true };
  private readonly holds = new Holds(this.origin);
  private parts: Change[][] = [];

  private readonly backlog = new Backlog();
  private readonly firings = new FiringQueue();
  /** The client's own firings, which it must not hear again. */
  private readonly ownFirings = new Map<string, number>();
  private readonly changedHolds = new Set<string>();
  private readonly toldHeld = new Set<string>();
  private readonly refusals = new Map<string, Fault>();
  private ack: number | undefined;
  private flushWanted: number | undefined;
  private isFlushing = false;
  private stored: Extract<HubMessage, { type: 'stored' }> | undefined;
  private owesFirstState = false;

  constructor(
    private readonly board: Switchboard,
    private readonly peer: Peer,
  ) {}

  /** Returns how much work the frame was, in writes. A bad frame ends the session. */
  receive(frame: string): number {
    if (this.isClosed) return 0;
    try {
      if (!this.isWelcome && frame.length > MAX_HELLO_LENGTH)
        throw new ParasyncError('PROTOCOL', 'The first message must be a hello.');
      const message = readClientMessage(frame);
      if ((message.type === 'hello') === this.isWelcome)
        throw new ParasyncError('PROTOCOL', 'A hello must come first, and only once.');
      if (message.type === 'write') return this.write(message);
      if (message.type === 'hello') this.greet(message);
      else if (!this.peer.isCongested) this.say({ type: 'pong' });
    } catch (error) {
      this.refuse(error);
    }
    return 0;
  }

  refuse(error: unknown): void {
    this.say({ type: 'error', ...faultOf(error) });
    this.close();
    this.peer.close();
  }

  close(): void {
    this.isClosed = true;
    this.board.sessions.delete(this);
    this.holds.endAll();
  }

  noteFiring(path: string, origin: unknown): void {
    const own = origin === this.origin ? (this.ownFirings.get(path) ?? 0) : 0;
    if (own) this.ownFirings.set(path, own - 1);
    else if (this.receives(path)) this.firings.add(path, (other) => this.board.registry.has(other));
  }

  noteGestures(path: string): void {
    if (this.receives(path)) this.changedHolds.add(path);
  }

  noteDisposal(path: string): void {
    this.holds.set(path, undefined, false);
    if (this.toldHeld.has(path)) this.changedHolds.add(path);
    else this.changedHolds.delete(path);
  }

  /** Sends this tick's changes, or keeps them as marks while the client is slow. `shared` caches lists by pattern. */
  deliver(tick: Backlog, shared: Map<string, string[]>): void {
    const { backlog, board } = this;
    const isInStep = !this.peer.isCongested && !backlog.marks.size && !this.offered.size;
    if (!isInStep) for (const [path, mark] of tick.marks) if (this.receives(path)) backlog.mark(path, mark);
    if (this.peer.isCongested) return;
    const events = this.takeEvents();
    let lists = isInStep && !events.length ? shared.get(this.pattern) : undefined;
    if (!lists) {
      lists = board.toLists([
        ...(isInStep ? tick : backlog).toUpdates(board.registry, board.published, (path) => this.receives(path)),
        ...events,
      ]);
      if (isInStep && !events.length) shared.set(this.pattern, lists);
      backlog.marks.clear();
    }
    if (lists[0] !== '[]' || this.ack !== undefined || this.owesFirstState) {
      for (const frame of toFrames('"type":"state"', lists, this.ack === undefined ? '' : `,"ack":${this.ack}`))
        this.peer.send(frame);
    }
    if (this.stored) this.say(this.stored);
    this.ack = this.stored = undefined;
    this.owesFirstState = false;
  }

  private receives(path: string): boolean {
    return this.matches(path) || this.offered.has(path);
  }

  private say(message: HubMessage): void {
    this.peer.send(JSON.stringify(message));
  }

  private takeEvents(): Update[] {
    const { registry } = this.board;
    if (this.firings.isEmpty && !this.changedHolds.size && !this.refusals.size) return [];
    const events: Update[] = this.firings.take();
    for (const path of this.changedHolds) {
      const held = registry.has(path) && this.holds.isHeldByOthers(registry.get(path));
      if (held ? !this.toldHeld.has(path) : this.toldHeld.delete(path)) events.push({ path, held });
      if (held) this.toldHeld.add(path);
    }
    for (const [path, refused] of this.refusals) events.push({ path, refused });
    this.changedHolds.clear();
    this.refusals.clear();
    return events;
  }

  private greet({ version, token, paths = '**' }: Extract<ClientMessage, { type: 'hello' }>): void {
    if (version !== PROTOCOL_VERSION) {
      throw new ParasyncError(
        'PROTOCOL',
        `The client speaks version ${version} of the protocol, and this hub ${PROTOCOL_VERSION}.`,
      );
    }
    const access = this.board.options.authorize(token);
    if (!access)
      throw new ParasyncError(
        'UNAUTHORIZED',
        token === undefined ? 'The hub needs a token.' : 'The hub does not accept this token.',
      );
    this.isReadOnly = access === 'read';
    this.matches = matcher((this.pattern = paths));
    this.isWelcome = this.owesFirstState = true;
    this.say({ type: 'welcome', version, hub: this.board.id, readOnly: this.isReadOnly });
    // What is under way belongs to the others. This client starts from the state after it.
    this.board.deliver();
    for (const { path, gestures } of this.board.registry.list(paths)) {
      this.backlog.mark(path, NEW);
      if (gestures.length) this.changedHolds.add(path);
    }
    this.board.sessions.add(this);
    this.board.wake();
  }

  private write({ seq, changes, more, flush }: Extract<ClientMessage, { type: 'write' }>): number {
    if (this.parts.push(changes) < MAX_BATCH_FRAMES && more) return changes.length;
    const all = this.parts.length === 1 ? changes : this.parts.flat();
    this.parts = [];
    const firings = all.reduce((sum, { fired = 0 }) => sum + fired, 0);
    if (firings > MAX_FIRINGS)
      throw new ParasyncError('LIMIT_EXCEEDED', 'A message may fire triggers 10,000 times at most.');
    if (this.refusals.size > MAX_UNREAD_REFUSALS)
      throw new ParasyncError('LIMIT_EXCEEDED', 'Too many refusals are unread.');
    const fire = firer(this.origin);
    if (!this.isReadOnly) this.tryEach(all, (change) => this.copy(change));
    batch(() => this.tryEach(all, (change) => this.apply(change, fire)));
    if (firings) this.ownFirings.clear();
    if (!more) this.ack = seq;
    if (flush) this.flush(seq);
    this.board.wake();
    return changes.length + firings;
  }

  private tryEach(changes: readonly Change[], step: (change: Change) => void): void {
    for (const change of changes) {
      try {
        step(change);
      } catch (error) {
        this.refusals.set(change.path, faultOf(error));
      }
    }
  }

  private copy(change: Change): void {
    const { registry, copies } = this.board;
    for (const part of COPIED_PARTS) {
      const leader = change[part];
      if (leader === undefined || !registry.has(leader) || !registry.has(change.path)) continue;
      copies.copy(part, registry.get(leader), registry.get(change.path), this.origin);
    }
  }

  private apply(change: Change, fire: ReturnType<typeof firer>): void {
    const { registry, options } = this.board;
    const { path, remove, create, held, fired } = change;
    if (this.isReadOnly) {
      // A viewer's gesture is not worth an error of its own.
      if (held !== undefined && Object.keys(change).length === 2) return;
      fail('UNAUTHORIZED', change, 'this token may only read.');
    }
    if (remove && registry.has(path)) {
      registry.get(path).dispose();
      options.room?.noteWithdrawn(path);
    }
    if (create) {
      if (acceptOffer(registry, path, create)) {
        this.board.published.add(registry.get(path));
        options.room?.notePublished(path);
      } else if (!this.matches(path)) this.backlog.mark(path, WHOLE);
      if (!this.matches(path)) this.offered.add(path);
    }
    // News of its removal is on the way to the client.
    if (!registry.has(path)) return;
    const parameter = registry.get(path);
    if (held !== undefined) this.holds.set(path, parameter, held);
    applyChange(parameter, change, this.origin);
    if (!fired) return;
    this.ownFirings.set(path, (this.ownFirings.get(path) ?? 0) + fired);
    fire(parameter, fired);
  }

  /** One request is with the store at a time. Its answer also serves all earlier ones. */
  private flush(seq: number): void {
    this.flushWanted = seq;
    if (this.isFlushing) return;
    this.isFlushing = true;
    const answer = (error?: unknown): void => {
      this.stored = { type: 'stored', seq, error: error === undefined ? undefined : faultOf(error) };
      this.isFlushing = false;
      this.board.wake();
      if (this.flushWanted !== seq) this.flush(this.flushWanted!);
    };
    const { room } = this.board.options;
    if (room) room.flush().then(() => answer(), answer);
    else answer();
  }
}
