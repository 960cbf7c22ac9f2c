import { matcher } from '../../registry/path.js';
import { FiringQueue } from '../protocol/firings.js';
import { toFrames } from '../protocol/frames.js';
import type { Holds } from '../protocol/holds.js';
import type { Fault, HubMessage, Update } from '../protocol/messages.js';
import { Backlog, NEW, WHOLE } from './backlog.js';
import type { Switchboard } from './switchboard.js';

/** A client's socket, as the protocol sees it. */
export interface Peer {
  /** Whether what was sent earlier is still waiting to leave. */
  readonly isCongested: boolean;
  send(frame: string): void;
  close(): void;
}

/** What one client has yet to hear from the hub, starting with all of its parameters. */
export class Feed {
  ack: number | undefined;
  stored: Extract<HubMessage, { type: 'stored' }> | undefined;
  readonly refusals = new Map<string, Fault>();
  /** The client's own firings, which it must not hear again. */
  readonly ownFirings = new Map<string, number>();
  private readonly matches: (path: string) => boolean;
  /** What the client offered from outside its pattern. */
  private readonly offered = new Set<string>();
  private readonly backlog = new Backlog();
  private readonly firings = new FiringQueue();
  private readonly changedHolds = new Set<string>();
  private readonly toldHeld = new Set<string>();
  private owesFirstState = true;

  /** `origin` and `holds` are the client's own. */
  constructor(
    private readonly board: Switchboard,
    private readonly peer: Peer,
    private readonly pattern: string,
    private readonly origin: unknown,
    private readonly holds: Holds,
  ) {
    this.matches = matcher(pattern);
    for (const { path, gestures } of board.registry.list(pattern)) {
      this.backlog.mark(path, NEW);
      if (gestures.length) this.changedHolds.add(path);
    }
  }

  /** A client hears of what it offers, whatever its pattern. */
  noteOffer(path: string, isNew: boolean): void {
    if (this.matches(path)) return;
    this.offered.add(path);
    if (!isNew) this.backlog.mark(path, WHOLE);
  }

  expectOwnFirings(path: string, count: number): void {
    this.ownFirings.set(path, (this.ownFirings.get(path) ?? 0) + count);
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
    if (this.stored) this.peer.send(JSON.stringify(this.stored));
    this.ack = this.stored = undefined;
    this.owesFirstState = false;
  }

  private receives(path: string): boolean {
    return this.matches(path) || this.offered.has(path);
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
}
