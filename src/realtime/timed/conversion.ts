import type { Clock } from '../../clock/clock.js';
import { Heap } from '../../data/heap.js';
import { heardTimeOf, isStandingStill } from '../../time/audio-clock.js';
import type { Placement } from './placement.js';

/** A reading this far off is a leap, as after a suspension. A nearer one is an audio clock's steps, which are averaged. */
const LEAP_SECONDS = 0.03;
const WEIGHT = 0.05;
/** Entries are given new times once the offset has moved by this much. */
const TOLERANCE_SECONDS = 0.0002;
/** Only entries this near are, so a long plan costs the audio thread nothing. */
const HORIZON_SECONDS = 2;
/** How many entries a poll gives new times on average, while the bridge's clock stands still. */
const ENTRIES_A_POLL = 256;

/** Keeps the entries of another clock at the times, on the bridge's clock, at which they are heard when they are due. */
export class Conversion {
  /** What is added to a time on the other clock. */
  offset: number;
  private estimate: number;
  private readonly near = new Set<Placement>();
  private readonly far = new Heap<Placement>((a, b) => a.entry.at < b.entry.at);
  /** The least offset that a far entry has been given. */
  private farOffset = Infinity;
  private count = 0;
  private allowance = 0;
  private wasStill = false;

  constructor(
    private readonly other: Clock,
    private readonly own: Clock,
    private readonly rewrite: (placement: Placement) => void,
  ) {
    this.offset = this.estimate = this.measure();
  }

  get isEmpty(): boolean {
    return this.count === 0;
  }

  add(placement: Placement): void {
    this.count++;
    if (placement.entry.at < this.other.now() + HORIZON_SECONDS) return void this.near.add(placement);
    this.far.put(placement);
    this.farOffset = Math.min(this.farOffset, this.offset);
  }

  /** The placement has left its row. */
  remove(placement: Placement): void {
    this.count--;
    if (!this.near.delete(placement) && this.far.size > 2 * this.count) this.far.keep(({ row }) => row !== 0);
  }

  update(): void {
    const { near, far } = this;
    const isStill = isStandingStill(this.own);
    const error = this.measure() - this.estimate;
    this.estimate += isStill || this.wasStill || Math.abs(error) > LEAP_SECONDS ? error : error * WEIGHT;
    this.wasStill = isStill;
    this.allowance += ENTRIES_A_POLL;
    const due = new Set<Placement>();
    if (Math.abs(this.estimate - this.offset) > TOLERANCE_SECONDS && !(isStill && this.allowance < near.size)) {
      this.offset = this.estimate;
      this.allowance = 0;
      for (const placement of near) due.add(placement);
    }
    // The audio side must not reach a far entry before that has come near.
    const isOvertaken = this.offset - this.farOffset > HORIZON_SECONDS / 2;
    const horizon = this.other.now() + HORIZON_SECONDS;
    const stillFar: Placement[] = [];
    for (let next; (next = far.first) && (isOvertaken || next.entry.at < horizon); far.dropFirst()) {
      if (!next.row || due.has(next)) continue;
      due.add(next);
      if (next.entry.at < horizon) near.add(next);
      else stillFar.push(next);
    }
    if (isOvertaken) this.farOffset = this.offset;
    for (const placement of stillFar) far.put(placement);
    for (const placement of due) if (placement.at !== placement.entry.at + this.offset) this.rewrite(placement);
  }

  private measure(): number {
    return heardTimeOf(this.own) - heardTimeOf(this.other);
  }
}
