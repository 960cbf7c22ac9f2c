/** A stretch of the lanes that is played without a break. */
export interface Pass {
  readonly from: number;
  readonly to: number;
  /** The clock's times at those two. */
  readonly startsAt: number;
  readonly endsAt: number;
}

export type Loop = readonly [start: number, end: number];

/** Playback from one `play` or `seek` to the next: which place in the lanes belongs to which time on the clock. */
export class Run {
  private readonly from: number;

  constructor(
    private readonly startsAt: number,
    from: number,
    readonly loop: Loop | undefined,
  ) {
    this.from = loop && from >= loop[1] ? loop[0] : from;
  }

  /** Each pass is worked out from the start of the run, so that no error gathers. */
  pass(number: number): Pass {
    const { from, loop } = this;
    const [start, to] = loop ?? [from, Infinity];
    const endOf = (n: number): number => this.startsAt + (to - from) + (n && n * (to - start));
    return number
      ? { from: start, to, startsAt: endOf(number - 1), endsAt: endOf(number) }
      : { from, to, startsAt: this.startsAt, endsAt: endOf(0) };
  }

  /** The number of the pass that a time is in. A loop's end belongs to the next. */
  numberAt(time: number): number {
    const { loop } = this;
    return loop ? Math.max(0, Math.floor((time + 1e-9 - this.pass(0).endsAt) / (loop[1] - loop[0])) + 1) : 0;
  }

  positionAt(time: number): number {
    const { from, startsAt } = this.pass(this.numberAt(time));
    return from + Math.max(0, time - startsAt);
  }
}
