import { clamp } from '../integration/clamp.js';

/** A control this near to the value has reached it. */
const PICKUP_WINDOW = 1.5 / 127;

/**
 * Keeps a control that stands elsewhere than its parameter from making the value leap. All positions are the control's,
 * and `from` is undefined where the start of a move is not known.
 */
export class Takeover {
  /** For pickup: the control scales the value until they meet, in place of waiting. */
  isApproaching = false;
  /** For pickup: whether the control has the value. */
  private isCaught = false;
  /** For scale: the value's position before it was snapped to a state, so that small moves add up. */
  private unsnapped: number | undefined;

  /** `givesValue` says whether a position lies within the parameter's present state. */
  constructor(private readonly givesValue: (position: number) => boolean) {}

  /** Someone else has moved the parameter, or it stands for another. */
  letGo(): void {
    this.isCaught = this.isApproaching = false;
    this.unsnapped = undefined;
  }

  /** The position to write, or undefined while no move has started on the value, crossed it or ended on it. */
  pickup(from: number | undefined, to: number, value: number): number | undefined {
    const hasPassed =
      from !== undefined && (this.isCaught || (from - value) * (to - value) < 0 || this.isOn(from, value));
    this.isCaught = hasPassed || this.isOn(to, value);
    if (!this.isCaught) return this.isApproaching ? this.scale(from, to, value) : undefined;
    this.isApproaching = false;
    return to;
  }

  /** Moves the value by the same share of its way to the end as the control has gone. */
  scale(from: number | undefined, to: number, value: number): number | undefined {
    if (from === undefined || to === from) return undefined;
    const end = to > from ? 1 : 0;
    return (this.unsnapped = clamp(end - ((end - (this.unsnapped ?? value)) * (end - to)) / (end - from)));
  }

  private isOn(position: number, value: number): boolean {
    return Math.abs(position - value) <= PICKUP_WINDOW || this.givesValue(position);
  }
}
