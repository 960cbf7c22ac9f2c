import type { ParasyncError } from '../../errors/error.js';
import { FiringQueue } from '../protocol/firings.js';
import { toFrames, toLists } from '../protocol/frames.js';
import { errorOf, MAX_FIRINGS, type Change, type Fault } from '../protocol/messages.js';
import type { Aspect, Entry } from './entry.js';

/** With this many messages unconfirmed, further writes wait and coalesce. */
const WINDOW = 32;

interface Flush {
  /** Infinity until the request has been sent. */
  seq: number;
  resolve(): void;
  reject(error: unknown): void;
}

/** A client's writes, from when they are made until the hub has confirmed them. */
export class Outbox {
  private sent = 0;
  private confirmed = 0;
  private readonly unsent = new Set<Entry>();
  private readonly waiting = new Set<Entry>();
  private readonly firings = new FiringQueue();
  private flushes: Flush[] = [];
  private isScheduled = false;
  /** Present while the client is online. */
  private transmit: ((frame: string) => void) | undefined;

  constructor(
    private readonly schedule: (send: () => void) => void,
    private readonly onTooLarge: (path: string) => void,
  ) {}

  mark(entry: Entry, aspect: Aspect): void {
    entry.startAwaiting(aspect, this.sent + 1);
    this.unsent.add(entry);
    this.waiting.add(entry);
    this.wake();
  }

  /** Offline, a trigger is dropped: late, it would do harm. */
  fire(path: string): void {
    if (!this.transmit) return;
    this.firings.add(path, () => true);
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
    for (const entry of this.waiting) {
      for (const [aspect, seq] of entry.unconfirmed) {
        if (seq > ack) continue;
        entry.stopAwaiting(aspect);
        onConfirmed(entry, aspect);
      }
      if (!entry.unconfirmed.size) this.waiting.delete(entry);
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

  goOnline(transmit: (frame: string) => void): void {
    this.transmit = transmit;
    this.wake();
  }

  /** What may not have arrived is due again, except triggers: none may fire twice. */
  goOffline(): void {
    this.transmit = undefined;
    this.confirmed = this.sent;
    this.firings.take();
    for (const entry of this.waiting) for (const aspect of entry.unconfirmed.keys()) this.mark(entry, aspect);
    for (const flush of this.flushes) flush.seq = Infinity;
  }

  /** Sends what is left, without waiting for an answer. */
  close(reason: ParasyncError): void {
    while (this.transmit && this.hasWork) this.send();
    this.transmit = undefined;
    for (const { reject } of this.flushes.splice(0)) reject(reason);
  }

  private get hasWork(): boolean {
    return this.unsent.size > 0 || !this.firings.isEmpty || this.hasNewFlush;
  }

  private get hasNewFlush(): boolean {
    return this.flushes.length > 0 && this.flushes.at(-1)!.seq === Infinity;
  }

  private wake(): void {
    if (this.isScheduled || !this.transmit) return;
    this.isScheduled = true;
    this.schedule(() => {
      this.isScheduled = false;
      while (this.transmit && this.hasWork && this.sent - this.confirmed < WINDOW) this.send();
    });
  }

  private send(): void {
    const seq = ++this.sent;
    const changes: Change[] = [];
    for (const entry of this.unsent) changes.push(entry.toChange(seq));
    this.unsent.clear();
    if (!this.firings.isEmpty) for (const run of this.firings.take(MAX_FIRINGS)) changes.push(run);
    const asksToStore = this.firings.isEmpty && this.hasNewFlush;
    if (asksToStore) for (const flush of this.flushes) flush.seq = Math.min(flush.seq, seq);
    const lists = toLists(changes, this.onTooLarge);
    for (const frame of toFrames(`"type":"write","seq":${seq}`, lists, asksToStore ? ',"flush":true' : ''))
      this.transmit?.(frame);
  }
}
