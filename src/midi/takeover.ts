import { clamp } from '../integration/clamp.js';

/** A control this near to the value has reached it. */
const PICKUP_WINDOW = 1.5 / 127;

/** Keeps a control that stands elsewhere than its parameter from making the value leap. All positions are the control's. */
export class Takeover {
  /** Where the control stood at its last message. */
  last: number | undefined;
  /** For pickup: whether the control has the value. */
  isCaught = false;
  /** For pickup: the control scales the value until they meet, in place of waiting. */
  isApproaching = false;
  /** For scale: the value's position before it was snapped to a state, so that small moves add up. */
  private unsnapped: number | undefined;

  /** Someone else has moved the parameter, or it stands for another. */
  letGo(): void {
    this.isCaught = this.isApproaching = false;
    this.unsnapped = undefined;
  }

  /** The position to write, or undefined while the control has yet to reach or cross the value. */
  pickup(position: number, value: number, givesValue: boolean): number | undefined {
    const { last = position } = this;
    this.isCaught ||=
      givesValue || Math.abs(position - value) <= PICKUP_WINDOW || (last - value) * (position - value) < 0;
    if (!this.isCaught && this.isApproaching) return this.scale(position, value);
    this.last = position;
    return this.isCaught ? position : undefined;
  }

  /** Moves the value by the same share of its way to the end as the control has gone. The first message shows no way yet. */
  scale(position: number, value: number): number | undefined {
    const { last, unsnapped = value } = this;
    this.last = position;
    if (last === undefined || position === last) return undefined;
    const end = position > last ? 1 : 0;
    return (this.unsnapped = clamp(end - ((end - unsnapped) * (end - position)) / (end - last)));
  }
}
