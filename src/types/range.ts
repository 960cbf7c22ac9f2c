import { wrapAround, type Axis } from './axis.js';
import type { Grid } from './grid.js';
import type { Scale } from './spec.js';

const STEPS_OF_A_CONTINUUM = 100;

/** The axis of the numbers between two ends. */
export class Range implements Axis {
  /** The power that maps a proportion to a position, or 0 for a logarithmic scale. */
  private readonly skew: number;
  private readonly center: number;

  /** `floor` is what the lower end reads as: `min`, except for a level that falls silent there. */
  constructor(
    readonly min: number,
    readonly max: number,
    scale: Scale,
    readonly grid?: Grid,
    private readonly floor: number = min,
  ) {
    this.center = typeof scale === 'object' ? scale.center : 0;
    if (typeof scale === 'object') this.skew = Math.log(0.5) / Math.log((scale.center - min) / (max - min));
    else this.skew = scale === 'log' ? 0 : 1;
  }

  get count(): number {
    return this.grid?.count ?? 0;
  }

  constrain(number: number): number {
    const { grid } = this;
    if (grid !== undefined) return grid.at(grid.indexOf(number));
    if (number <= this.min) return this.floor;
    return number >= this.max ? this.max : number === 0 ? 0 : number;
  }

  toPosition(number: number): number {
    const { min, max, skew } = this;
    if (number <= min) return 0;
    if (number >= max) return 1;
    if (skew === 0) return Math.log(number / min) / Math.log(max / min);
    const proportion = (number - min) / (max - min);
    return skew === 1 ? proportion : proportion ** skew;
  }

  fromPosition(position: number): number {
    return this.constrain(this.interpolate(position));
  }

  interpolate(position: number): number {
    const { min, max, skew } = this;
    if (position <= 0) return min;
    if (position >= 1) return max;
    if (skew === 1) return min + (max - min) * position;
    if (skew === 0) return min * (max / min) ** position;
    return position === 0.5 ? this.center : min + (max - min) * position ** (1 / skew);
  }

  move(number: number, steps: number, wrap: boolean): number {
    const { grid } = this;
    if (grid) {
      const index = grid.indexOf(number) + Math.round(steps);
      return grid.at(wrap ? wrapAround(index, grid.count) : index);
    }
    if (steps === 0) return number;
    // Rounding keeps a hundred nudges from stopping just short of the end.
    let percent = Math.round((this.toPosition(number) * STEPS_OF_A_CONTINUUM + steps) * 1e9) / 1e9;
    if (wrap) percent = wrapAround(percent, STEPS_OF_A_CONTINUUM + 1);
    return this.fromPosition(percent / STEPS_OF_A_CONTINUUM);
  }
}
