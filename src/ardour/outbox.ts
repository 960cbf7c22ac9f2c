import { keyOf, TEMPO, writeMessage, type Address, type WireValue } from './messages.js';

/** Ardour parses each piece that it reads as a whole message, and closes the connection when a burst splits one. */
const MAX_UNCONFIRMED = 25;

interface Flush {
  /** How many writes have to be confirmed. */
  readonly count: number;
  resolve(): void;
  reject(error: unknown): void;
}

/** Sends no faster than Ardour reads. Ardour confirms nothing, but replies in order, so a question for the tempo marks a place. */
export class Outbox {
  /** A later write to one address replaces the earlier, and keeps its place. */
  private readonly writes = new Map<string, [Address, WireValue]>();
  private readonly questions = new Map<string, Address>();
  /** The key of each write that is on its way, and undefined for each question. */
  private readonly sent: (string | undefined)[] = [];
  /** How many of those lie before the mark that is on its way. */
  private marked: number | undefined;
  private isMarkDue = false;
  private queuedCount = 0;
  private confirmedCount = 0;
  private flushes: Flush[] = [];
  private isEnded = false;

  constructor(private readonly send: (frame: string) => void) {}

  get isAwaitingMark(): boolean {
    return this.marked !== undefined;
  }

  get unconfirmedWrites(): number {
    return this.queuedCount - this.confirmedCount;
  }

  /** Whether Ardour has yet to take a write to this address, so that what it says of it may be older. */
  isWriting(key: string): boolean {
    return this.writes.has(key) || this.sent.includes(key);
  }

  write(address: Address, value: WireValue): void {
    const key = keyOf(address);
    if (!this.writes.has(key)) this.queuedCount++;
    this.writes.set(key, [address, value]);
    this.pump();
  }

  /** The question follows every write that is waiting. */
  ask(address: Address): void {
    this.questions.set(keyOf(address), address);
    this.pump();
  }

  /** Sends a mark, unless one is on its way. */
  mark(): void {
    if (this.isAwaitingMark || this.isEnded) return;
    this.marked = this.sent.length;
    this.send(writeMessage(TEMPO));
  }

  /** The mark has come back. */
  confirm(): void {
    this.confirmedCount += this.sent.splice(0, this.marked).filter(Boolean).length;
    this.marked = undefined;
    this.flushes = this.flushes.filter(({ count, resolve }) => count > this.confirmedCount || resolve());
    this.pump();
  }

  async flush(): Promise<void> {
    if (!this.unconfirmedWrites) return;
    await new Promise<void>((resolve, reject) => this.flushes.push({ count: this.queuedCount, resolve, reject }));
  }

  end(reason: unknown): void {
    this.isEnded = true;
    for (const { reject } of this.flushes.splice(0)) reject(reason);
  }

  private pump(): void {
    const { writes, questions, sent } = this;
    if (this.isEnded) return;
    for (const [key, [address, value]] of writes) {
      if (sent.length >= MAX_UNCONFIRMED) break;
      writes.delete(key);
      sent.push(key);
      this.send(writeMessage(address, value));
    }
    for (const [key, address] of questions) {
      if (sent.length >= MAX_UNCONFIRMED) break;
      questions.delete(key);
      sent.push(undefined);
      this.send(writeMessage(address));
    }
    if (!sent.length || this.isMarkDue || this.isAwaitingMark) return;
    // One mark serves all the writes of a turn.
    this.isMarkDue = true;
    queueMicrotask(() => ((this.isMarkDue = false), this.mark()));
  }
}
