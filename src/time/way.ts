import { cell } from '../arithmetic/cell.js';
import type { Axis } from '../types/axis.js';
import type { Domain } from '../types/domain.js';
import type { ParameterValue } from '../types/spec.js';

/** How a ramp's share of the way grows with its share of the time: evenly, or as 3t² − 2t³. */
export type Curve = 'linear' | 'ease';

/**
 * The way of one ramp, and so the one answer to "what is the value at this time?" for the main thread, the audio thread
 * and every client. The methods that work on `cell` are the audio thread's, and never allocate.
 */
export class AxisWay {
  start = NaN;
  length = NaN;
  isEased = false;
  /** The ends, as numbers on the domain's axis. */
  from = NaN;
  to = NaN;
  /** The position of `from`, and the signed distance in position to `to`. `measure` sets them. */
  position = NaN;
  distance = NaN;

  constructor(
    readonly axis: Axis | undefined,
    /** Whether it passes through what lies between its ends. A switch, a list or a text changes halfway. */
    readonly glides: boolean,
  ) {}

  /** Must follow a change of `from` or `to`. Where the ends of the range meet, it takes the short way. */
  measure(): void {
    const axis = this.axis!;
    cell[0] = this.from;
    axis.positionCell();
    this.position = cell[0];
    cell[0] = this.to;
    axis.positionCell();
    const distance = cell[0] - this.position;
    this.distance = axis.wraps && Math.abs(distance) > 0.5 ? distance - Math.sign(distance) : distance;
  }

  /** From a time to the share of the way, in 0..1. */
  shareCell(): void {
    const share = (cell[0] - this.start) / this.length;
    cell[0] = share <= 0 ? 0 : share < 1 ? (this.isEased ? share * share * (3 - 2 * share) : share) : 1;
  }

  /** From a time to the number on the axis. At its ends that is exactly `from` and `to`. */
  numberCell(): void {
    this.shareCell();
    const share = cell[0];
    if (!this.glides || share === 0 || share === 1) cell[0] = share < 0.5 ? this.from : this.to;
    // A range that spans all floats gives everyday numbers one position, so those glide by value.
    else if (this.distance === 0)
      cell[0] = this.from + (this.to - this.from) * (this.axis!.wraps ? Math.round(share) : share);
    else {
      const position = this.position + this.distance * share;
      cell[0] = this.axis!.wraps ? position - Math.floor(position) : position;
      this.axis!.numberCell();
    }
  }
}

/** A way between values of any type. The audio thread has no use for this part, and so does not load it. */
export class Way extends AxisWay {
  constructor(readonly domain: Domain) {
    super(domain.axis, domain.control === 'slider');
  }

  /** Lays the way between two values of any type. */
  lay(from: ParameterValue, to: ParameterValue, start: number, length: number, curve: Curve): this {
    Object.assign(this, { start, length, isEased: curve === 'ease' });
    if (!this.glides) return this;
    this.from = from as number;
    this.to = to as number;
    this.measure();
    return this;
  }

  /** The value at a time, given the two that `lay` got. */
  valueAt(time: number, from: ParameterValue, to: ParameterValue): ParameterValue {
    cell[0] = time;
    if (this.glides) this.numberCell();
    else this.shareCell();
    return this.glides ? cell[0] : cell[0] < 0.5 ? from : to;
  }
}
