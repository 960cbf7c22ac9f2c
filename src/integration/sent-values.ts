import type { Clock } from '../index.js';

const MOST_REMEMBERED = 4096;

/** The numbers that were lately sent to one place, and may come back from it as echoes. */
export class SentValues {
  /** The one that was sent last, however long ago. */
  last = NaN;
  private readonly sent: { readonly value: number; readonly at: number }[] = [];

  /** An echo comes within `memoryMs`. */
  constructor(
    private readonly clock: Clock,
    private readonly memoryMs: number,
  ) {}

  /** Whether any echo may still come. */
  get isEchoDue(): boolean {
    return this.sent.length > 0 && this.sent.at(-1)!.at > this.clock.now() - this.memoryMs / 1000;
  }

  note(value: number): void {
    const { sent } = this;
    const at = this.clock.now();
    while (sent[0] && (sent[0].at <= at - this.memoryMs / 1000 || sent.length >= MOST_REMEMBERED)) sent.shift();
    sent.push({ value: (this.last = value), at });
  }

  /** Whether a value is an echo, from a place that echoes once and in order. It and those before it are then past. */
  takeEcho(value: number, withinMs = this.memoryMs): boolean {
    if (!this.sent.length) return false;
    const since = this.clock.now() - withinMs / 1000;
    const place = this.sent.findIndex((sent) => sent.value === value && sent.at > since);
    this.sent.splice(0, place + 1);
    return place >= 0;
  }

  /** Whether a value may be an echo, from a place that echoes in any order and more than once. */
  has(value: number): boolean {
    const since = this.clock.now() - this.memoryMs / 1000;
    for (let i = this.sent.length - 1; i >= 0 && this.sent[i]!.at > since; i--)
      if (this.sent[i]!.value === value) return true;
    return false;
  }

  clear(): void {
    this.sent.length = 0;
  }
}
