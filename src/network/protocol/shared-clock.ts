import { systemClock, type Clock } from '../../clock/clock.js';

/** The most that two machines' clocks are taken to drift apart, as a share of the time. */
const DRIFT = 1e-4;
/** With bounds this close, in seconds, asking again gains nothing. */
const CLOSE_ENOUGH = 0.0008;

/**
 * Another machine's clock. Each answer to "what time is it?" was given between the question and its arrival, and so bounds
 * the offset from both sides. The quickest trip in each direction gives the tightest bound, and the estimate lies midway.
 */
export class SharedClock implements Clock {
  /** Whether anyone has read it, and so whether it is worth much traffic. */
  isInUse = false;
  private lowest = -Infinity;
  private highest = Infinity;
  private boundedAt = 0;
  private estimate = 0;
  /** The offset in force, which sinks to a lower estimate slowly enough for the time to go on. */
  private offset: number | undefined;
  private readAt = 0;

  readonly wait: Clock['wait'];

  constructor(readonly local: Clock = systemClock) {
    // The offset can change meanwhile, so whoever waits reads the clock again afterwards.
    this.wait = local.wait?.bind(local);
  }

  get isSure(): boolean {
    return this.highest - this.lowest < CLOSE_ENOUGH;
  }

  now(): number {
    const time = this.local.now();
    this.offset = Math.max(this.estimate, (this.offset ?? -Infinity) - (time - this.readAt) / 2);
    this.readAt = time;
    this.isInUse = true;
    return time + this.offset;
  }

  /** The other clock read `theirs`, at some moment between `askedAt` on the local one and now. */
  note(askedAt: number, theirs: number): void {
    const time = this.local.now();
    const slack = (time - this.boundedAt) * DRIFT;
    const [low, high] = [theirs - time, theirs - askedAt];
    if (this.isInUse) this.now();
    this.lowest = Math.max(this.lowest - slack, low);
    this.highest = Math.min(this.highest + slack, high);
    // One of the clocks has been set, so what was known is void.
    if (this.lowest > this.highest) [this.lowest, this.highest] = [low, high];
    this.boundedAt = time;
    this.estimate = (this.lowest + this.highest) / 2;
  }

  /** For when the answers come from another machine than before. */
  forgetBounds(): void {
    [this.lowest, this.highest] = [-Infinity, Infinity];
  }
}
