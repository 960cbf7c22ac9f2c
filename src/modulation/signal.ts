// What is heard over a span of time. The main thread asks for a moment, and the audio thread for a block, so both get
// their numbers from here. Nothing allocates, and no function takes or returns a fraction.
import { cell } from '../arithmetic/cell.js';
import type { Axis } from '../types/axis.js';
import { PERIOD, waveCell, type Phase } from './wave.js';

/** Evenly spaced times. */
export interface Span {
  start: number;
  step: number;
  count: number;
}

/** A route into a signal, in a chain of them. */
export interface Input {
  source: Signal;
  depth: Signal;
  next: Input | undefined;
}

/** As masks of an index: what stands still has one sample. */
export const STILL = 0;
export const MOVING = -1;

/** From a position with all its offsets in `cell` to the number that is heard there. */
export function landCell(axis: Axis): void {
  if (axis.wraps === true && (cell[0] < 0 || cell[0] > 1)) cell[0] -= Math.floor(cell[0]);
  axis.numberCell();
}

/** A parameter, which has an axis, or an LFO, which has a phase. With neither, it keeps what it is given. */
export class Signal {
  axis: Axis | undefined;
  anchor = NaN;
  input: Input | undefined;
  isSource = false;
  phase: Phase | undefined;
  rate: Signal = this;
  shape: Signal = this;
  angle: Signal = this;
  /** The parameter's own numbers, which the caller fills in, and their mask. */
  bases: Float64Array;
  baseMask = STILL;
  /** The sum of its routes, the numbers that are heard, what it counts as where it is a source, and their mask. */
  offsets: Float64Array;
  numbers: Float64Array;
  levels: Float64Array;
  mask = STILL;

  constructor(length: number) {
    this.bases = new Float64Array(length);
    this.offsets = new Float64Array(length);
    this.numbers = new Float64Array(length);
    this.levels = new Float64Array(length);
  }

  /** Whatever it depends on must have been rendered. */
  render(span: Span): void {
    if (this.phase !== undefined) this.oscillate(span, this.phase);
    else if (this.axis !== undefined) this.sum(span, this.axis);
  }

  private sum(span: Span, axis: Axis): void {
    const { offsets, numbers, levels } = this;
    let mask = this.baseMask;
    for (let input = this.input; input !== undefined; input = input.next)
      mask |= input.depth.mask | (input.depth.numbers[0] === 0 ? STILL : input.source.mask);
    this.mask = mask;
    const count = mask === STILL ? 1 : span.count;
    offsets.fill(0, 0, count);
    for (let input = this.input; input !== undefined; input = input.next) {
      const { levels: amounts, mask: sourceMask } = input.source;
      const { numbers: depths, mask: depthMask } = input.depth;
      for (let i = 0; i < count; i++) offsets[i]! += depths[i & depthMask]! * amounts[i & sourceMask]!;
    }
    this.land(axis, count);
    for (let i = 0; this.isSource && i < count; i++) {
      cell[0] = numbers[i]!;
      axis.positionCell();
      levels[i] = cell[0] - this.anchor;
    }
  }

  /** From the sums to the numbers that are heard. */
  protected land(axis: Axis, count: number): void {
    const { bases, baseMask, offsets, numbers } = this;
    for (let i = 0, position = 0; i < count; i++) {
      if ((i & baseMask) === i) {
        cell[0] = bases[i]!;
        axis.positionCell();
        position = cell[0];
      }
      cell[0] = position + offsets[i]!;
      // The way to a position and back would round.
      if (offsets[i] === 0) cell[0] = bases[i & baseMask]!;
      else landCell(axis);
      numbers[i] = cell[0];
    }
  }

  private oscillate({ start, step, count }: Span, phase: Phase): void {
    const { levels } = this;
    const { numbers: rates, mask: rateMask } = this.rate;
    const { numbers: shapes, mask: shapeMask } = this.shape;
    const { numbers: angles, mask: angleMask } = this.angle;
    const isSteady = rateMask === STILL && rates[0] === phase.lockedRate && !this.rate.input && !phase.isFree;
    const isLocked = isSteady || phase.cycles !== phase.cycles;
    let cycles = isLocked ? phase.lockedRate * (start - phase.epoch) : phase.cycles + rates[0]! * (start - phase.time);
    cycles -= Math.floor(cycles / PERIOD) * PERIOD;
    for (let i = 0; i < count; i++) {
      if (i !== 0) cycles += rates[i & rateMask]! * step;
      cell[0] = cycles + angles[i & angleMask]! * (1 / 360);
      waveCell(shapes[i & shapeMask]! | 0, phase.seed);
      levels[i] = cell[0];
    }
    phase.endCycles = cycles;
    phase.endTime = start + (count - 1) * step;
    this.mask = MOVING;
  }
}
