import { positionOfState, stateAt } from '../display/shares.js';
import { clamp, wrapAround, type Axis } from './axis.js';

/** The axis of `count` consecutive whole numbers, each with its share of the positions. */
export class States implements Axis {
  constructor(
    readonly first: number,
    readonly count: number,
    readonly edges: readonly number[] | undefined,
  ) {}

  constrain(number: number): number {
    return clamp(Math.round(number), this.first, this.first + this.count - 1) + 0;
  }

  toPosition(number: number): number {
    return positionOfState(number - this.first, this.count, this.edges);
  }

  fromPosition(position: number): number {
    return this.first + stateAt(position, this.count, this.edges);
  }

  interpolate(position: number): number {
    return this.first + (this.count - 1) * position;
  }

  move(number: number, steps: number, wrap: boolean): number {
    const moved = number + Math.round(steps);
    return wrap ? this.first + wrapAround(moved - this.first, this.count) : this.constrain(moved);
  }
}
