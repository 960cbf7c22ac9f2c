import { ParasyncError } from '../../errors/error.js';
import { showList } from '../../errors/wording.js';
import type { StoredValue } from '../../types/domain.js';
import { FiringQueue } from '../protocol/firings.js';
import { toFrames, toLists } from '../protocol/frames.js';
import { errorOf, MAX_FIRINGS, staleWrite, type Change, type Fault } from '../protocol/messages.js';
import { forReleasedPeer } from '../protocol/released-specs.js';
import { tapsIn } from '../protocol/taps.js';
import type { Entries } from './entries.js';
import { isStateAspect, type Aspect, type Entry, type Reason } from './entry.js';
import type { KeptWrites } from './kept-writes.js';
import type { SharedPlans } from './shared-plans.js';

/** With this many messages unconfirmed, further writes wait and coalesce. */
const WINDOW = 32;

interface Flush {
  /** Infinity until the request has been sent. */
  seq: number;
  resolve(): void;
  reject(error: unknown): void;
}

export function moveToEnd<Item>(set: Set<Item>, item: Item): void {
  set.delete(item);
  set.add(item);
}

/** A client's writes, from when they are made until the hub has confirmed them. */
export class Outbox {
  /** The last message that the hub has confirmed. */
  confirmed = 0;
  /** The hub's generation, as last heard. The hub judges by it what our writes were meant for. */
  generation: number | undefined;
  /** Present if values are kept beyond the hub's confirmation, until they are stored. */
  kept: KeptWrites | undefined;
  plans!: SharedPlans;
  private sentGeneration: number | undefined;
  private sent = 0;
  /** The last message that can no longer be on its way. */
  private settled = 0;
  private readonly losses: ParasyncError[] = [];
  /** Both are in the order of each entry's last write, which decides among parameters that are bound on the hub. */
  private readonly unsent = new Set<Entry>();
  private readonly unconfirmed = new Set<Entry>();
  private readonly firings = new FiringQueue((error) => this.report(error));
  private lastWritten: Entry | undefined;
  private flushes: Flush[] = [];
  private isScheduled = false;
  /** Present while the client is online. */
  private transmit: ((frame: string) => void) | undefined;

  constructor(
    private readonly entries: Entries,
    private readonly schedule: (send: () => void) => void,
    private readonly report: (error: unknown) => void,
    private readonly onTooLarge: (path: string) => void,
  ) {}

  add(entry: Entry, aspect: Aspect, reason?: Reason): void {
    entry.setPending(aspect, this.sent + 1, reason);
    if (aspect === 'value' && entry !== this.lastWritten) {
      this.unsent.delete(entry);
      this.unconfirmed.delete(entry);
    }
    this.unsent.add(entry);
    this.unconfirmed.add(entry);
    if (aspect === 'value') this.lastWritten = entry;
    if (aspect === 'value' && !reason?.derived) this.kept?.add(entry);
    this.wake();
  }

  /** Forgets the writes to an entry's state, which were meant for what it stood for before `event`, if that is to be reported. */
  dropWrites(entry: Entry, event: string | false): void {
    this.drop(entry, event, isStateAspect);
    this.firings.remove(entry.path);
  }

  /** The same for its value alone, and a type that was to come with it. */
  dropValue(entry: Entry, event: string): void {
    this.drop(entry, event, (aspect) => aspect === 'value' || aspect === 'spec' || aspect === 'copyValue');
  }

  /** The errors for the dropped writes that no hub will hear of, and so refuse. */
  takeLosses(): readonly ParasyncError[] {
    return this.losses.length ? this.losses.splice(0) : this.losses;
  }

  /** Offline, a trigger is dropped: late, it would do harm. */
  fire(path: string, event: StoredValue | undefined): void {
    if (!this.transmit) return;
    this.firings.add(path, () => true, event);
    this.wake();
  }

  flush(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.flushes.push({ seq: Infinity, resolve, reject });
      this.wake();
    });
  }

  /** Notes that the hub has applied the messages up to `ack`, and gives the aspects that no longer wait. */
  confirm(ack: number, onConfirmed: (entry: Entry, aspect: Aspect) => void): void {
    this.confirmed = ack;
    this.plans.confirm(ack);
    this.settled = Math.max(this.settled, ack);
    for (const entry of this.unconfirmed) {
      for (const [aspect, seq] of entry.pendingSeq) {
        if (seq > ack) continue;
        entry.clearPending(aspect);
        onConfirmed(entry, aspect);
      }
      if (!entry.pendingSeq.size) this.unconfirmed.delete(entry);
    }
    if (this.hasWork) this.wake();
  }

  noteStored(seq: number, fault: Fault | undefined): void {
    const done = this.flushes.filter((flush) => flush.seq <= seq);
    this.flushes = this.flushes.filter((flush) => flush.seq > seq);
    for (const { resolve, reject } of done) {
      if (fault) reject(errorOf(fault));
      else resolve();
    }
  }

  /** What the hub has not applied is due again, except triggers: none may fire twice. */
  goOnline(transmit: (frame: string) => void, applied: number): void {
    this.transmit = transmit;
    this.generation = this.sentGeneration = undefined;
    this.unsent.clear();
    // Late, a tap would do harm, as a trigger would.
    for (const entry of this.unconfirmed) entry.momentaryChanges = 0;
    for (const entry of [...this.unconfirmed])
      for (const [aspect, seq] of entry.pendingSeq) if (seq > applied) this.add(entry, aspect, entry.reasonFor(aspect));
    this.wake();
  }

  goOffline(): void {
    this.transmit = undefined;
    this.settled = this.sent;
    this.firings.take();
    for (const flush of this.flushes) flush.seq = Infinity;
  }

  /** Sends what is left, without waiting for a reply. Offline, it is lost. */
  close(reason: ParasyncError): void {
    const isWrite = (aspect: Aspect): boolean => aspect !== 'held' && aspect !== 'create';
    const lost = this.transmit
      ? []
      : [...this.unconfirmed].filter((entry) => [...entry.pendingSeq.keys()].some(isWrite));
    if (lost.length) {
      const which = `${lost.length} ${lost.length > 1 ? 'parameters' : 'parameter'}: ${showList(lost.map(({ path }) => path))}`;
      this.losses.push(
        new ParasyncError(
          'CLOSED',
          `The connection was closed while offline, so the hub lacks the last writes to ${which}.`,
        ),
      );
    }
    while (this.transmit && this.hasWork) this.send();
    this.transmit = undefined;
    for (const { reject } of this.flushes.splice(0)) reject(reason);
  }

  private drop(entry: Entry, event: string | false, applies: (aspect: Aspect) => boolean): void {
    let isLost = false;
    this.kept?.delete(entry);
    for (const [aspect, seq] of entry.pendingSeq) {
      if (!applies(aspect)) continue;
      const isAsked = aspect !== 'copyValue' && aspect !== 'copyMetadata' && !entry.reasonFor(aspect)?.derived;
      isLost ||= isAsked && seq > this.sent;
      entry.clearPending(aspect);
    }
    if (isLost && event) this.losses.push(new ParasyncError('INCOMPATIBLE_BINDING', staleWrite(entry.path, event)));
  }

  private get hasWork(): boolean {
    return this.unsent.size > 0 || !this.firings.isEmpty || this.hasNewFlush || this.plans.hasWork;
  }

  private get hasNewFlush(): boolean {
    return this.flushes.length > 0 && this.flushes.at(-1)!.seq === Infinity;
  }

  wake(): void {
    if (this.isScheduled || !this.transmit) return;
    this.isScheduled = true;
    this.schedule(() => {
      this.isScheduled = false;
      while (this.transmit && this.hasWork && this.sent - this.settled < WINDOW) this.send();
    });
  }

  private send(): void {
    const seq = ++this.sent;
    const plans =
      this.plans.hasWork && this.plans.takeFrame(seq, this.unsent.size > 0 || this.generation !== this.sentGeneration);
    if (plans) this.transmit!(plans);
    const changes: Change[] = [];
    let tapsLeft = MAX_FIRINGS;
    for (const entry of this.unsent) {
      const start = changes.length;
      entry.addChanges(seq, this.entries.find, changes);
      if (entry.momentaryChanges === 0) continue;
      const taps = Math.min(tapsLeft, tapsIn(entry.momentaryChanges));
      const change = changes.slice(start).find(({ value }) => value !== undefined);
      if (taps && change) tapsLeft -= change.taps = taps;
      entry.momentaryChanges = 0;
    }
    this.unsent.clear();
    if (!this.firings.isEmpty) for (const run of this.firings.take(MAX_FIRINGS)) changes.push(run);
    const asksToStore = this.firings.isEmpty && !this.plans.hasWork && this.hasNewFlush;
    if (asksToStore) for (const flush of this.flushes) flush.seq = Math.min(flush.seq, seq);
    const { knowsTime, knowsRoles } = this.entries;
    const lists = toLists(
      knowsTime ? changes : changes.map((change) => forReleasedPeer(change, knowsRoles)),
      this.onTooLarge,
    );
    const generation = this.generation === this.sentGeneration ? '' : `,"generation":${this.generation}`;
    this.sentGeneration = this.generation;
    for (const frame of toFrames(`"type":"write","seq":${seq}${generation}`, lists, asksToStore ? ',"flush":true' : ''))
      this.transmit?.(frame);
  }
}
