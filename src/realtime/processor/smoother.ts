import { cell } from '../../arithmetic/cell.js';
import type { Axis } from '../../types/axis.js';
import { NEXT, SECONDS, VALUE } from '../channel/rows.js';
import { BLOCK, BY_CURVE, BY_RATIO, BY_SUM, methodFor, type Lane } from './lane.js';
import { outOfLine } from './out-of-line.js';

/** How a smoother is set up. */
export interface SmootherOptions {
  /** How many values are asked for each second. */
  readonly sampleRate: number;
  /** How long a ramp takes, in milliseconds. */
  readonly ms: number;
}

/** Follows a parameter in ramps that are linear in position, and lands exactly on its value. Audio thread only. */
export interface Smoother {
  /** Whether it has yet to reach the parameter's value, or is modulated. While it is false, every sample is that value. */
  readonly isMoving: boolean;
  /** The value for the next sample. */
  next(): number;
  /** Writes the values for the next samples. */
  fill(samples: Float32Array | Float64Array): void;
  /** Jumps to the parameter's value, as for a voice that starts. */
  reset(): void;
}

/** The last value given out. During a ramp, the point of the curve that the next sample steps from. */
export const CURRENT = 0;
const TARGET = 1;
const POSITION = 2;
/** What a sample adds to the position. */
const STRIDE = 3;
/** What a sample adds to the value, or multiplies it by. */
const STEP = 4;

export class Ramp implements Smoother {
  /** Fractions live in a typed array, and no method takes one, so that none is ever boxed. */
  protected readonly state = new Float64Array(5);
  /** A block of the value at rest, to copy from. A typed array's own `fill` would box its argument. */
  private readonly restingBlock = new Float32Array(BLOCK);
  private readonly single = new Float64Array(1);
  private readonly usualMethod: number;
  private method = BY_CURVE;
  private remaining = 0;
  /** Where it is in the lane: the block's number, the sample, the row that applies and the row to come. */
  private blockNumber = 0;
  private offset = 0;
  private row = 0;
  private nextRow = 0;
  private readonly advanceOutOfLine = outOfLine(() => this.advance());

  constructor(
    private readonly values: Float64Array,
    private readonly slot: number,
    protected readonly axis: Axis,
    protected readonly lane: Lane,
    protected readonly length: number,
  ) {
    this.usualMethod = methodFor(axis);
    this.jump();
  }

  get isMoving(): boolean {
    return this.isGliding;
  }

  protected get isGliding(): boolean {
    return this.remaining !== 0 || this.values[this.slot] !== this.state[TARGET] || this.lane.isMoving;
  }

  next(): number {
    this.advanceOutOfLine();
    return this.state[CURRENT]!;
  }

  fill(samples: Float32Array | Float64Array): void {
    const { state } = this;
    const { length } = samples;
    if (length === 0) return;
    if (this.lane.isMoving) return this.fillByPlan(samples);
    cell[0] = this.values[this.slot]!;
    if (cell[0] !== state[TARGET]) this.aim();
    if (this.remaining > length) return this.glide(samples, length);
    if (this.remaining === 0 && length === BLOCK && samples instanceof Float32Array) return this.copyRest(samples);
    // The last sample of a ramp is the value itself, not the sum of its steps.
    const gliding = Math.max(0, this.remaining - 1);
    if (this.remaining !== 0) {
      this.glide(samples, gliding);
      this.jump();
    }
    const value = state[CURRENT]!;
    for (let i = gliding; i < length; i++) samples[i] = value;
  }

  reset(): void {
    this.jump();
  }

  private jump(): void {
    this.state[TARGET] = this.values[this.slot]!;
    this.land();
  }

  private land(): void {
    const { state } = this;
    cell[0] = state[CURRENT] = state[TARGET]!;
    this.axis.positionCell();
    state[POSITION] = cell[0];
    this.remaining = 0;
  }

  protected advance(): void {
    cell[0] = this.values[this.slot]!;
    if (this.lane.isMoving) this.followPlan();
    else if (cell[0] !== this.state[TARGET]) this.aim();
    if (this.remaining > 1) this.glide(this.single, 1);
    else if (this.remaining === 1) this.land();
  }

  private fillByPlan(samples: Float32Array | Float64Array): void {
    const { lane } = this;
    for (let i = 0; i < samples.length; i++) {
      this.advance();
      samples[i] = this.state[CURRENT]!;
      // With no glide and no step to come, it has the lane's own samples, and only the last one moves its state.
      if (this.offset === 1 && this.remaining === 0 && this.nextRow === 0 && samples.length > 2) {
        lane.fill(samples);
        this.offset = (i = samples.length - 2) + 1;
      }
    }
  }

  /** Takes the lane's next sample for its target. It glides over a step, and is carried along by a ramp. */
  private followPlan(): void {
    const { lane, state } = this;
    const { fields, block } = lane;
    if (this.blockNumber !== block.number) {
      this.blockNumber = block.number;
      this.offset = 0;
      this.nextRow = lane.first;
    }
    while (this.nextRow !== 0 && lane.offsetOf(this.nextRow, 0) <= this.offset) {
      const row = (this.row = this.nextRow);
      this.nextRow = fields[row + NEXT]! | 0;
      cell[0] = fields[row + VALUE]!;
      if (fields[row + SECONDS] === 0 && cell[0] !== state[TARGET]) this.aim();
    }
    lane.sampleCell(this.row, this.offset++);
    if (cell[0] === state[TARGET]) return;
    state[TARGET] = cell[0];
    if (this.remaining === 0) return this.land();
    this.axis.positionCell();
    state[POSITION] = cell[0] - state[STRIDE]! * this.remaining;
    this.method = BY_CURVE;
  }

  private copyRest(samples: Float32Array): void {
    const { restingBlock } = this;
    const value = Math.fround(this.state[CURRENT]!);
    if (restingBlock[0] !== value) for (let i = 0; i < BLOCK; i++) restingBlock[i] = value;
    samples.set(restingBlock);
  }

  /** Starts a glide to the number in `cell`. */
  private aim(): void {
    const { state, axis, length } = this;
    state[TARGET] = cell[0];
    axis.positionCell();
    const way = cell[0] - state[POSITION]!;
    const passesEnd = axis.wraps === true && Math.abs(way) > 0.5;
    state[STRIDE] = (passesEnd ? way - Math.sign(way) : way) / length;
    // Both ends are read off the curve, on which silence is the lowest level and not 0.
    axis.interpolateCell();
    const to = cell[0];
    cell[0] = state[POSITION]!;
    axis.interpolateCell();
    const from = (state[CURRENT] = cell[0]);
    this.method = passesEnd ? BY_CURVE : this.usualMethod;
    state[STEP] = this.method === BY_RATIO ? (to / from) ** (1 / length) : (to - from) / length;
    this.remaining = length;
  }

  /** Writes `count` samples, all of which come before the last one of the ramp. */
  private glide(samples: Float32Array | Float64Array, count: number): void {
    const { state, method } = this;
    this.remaining -= count;
    if (method === BY_CURVE) return this.followCurve(samples, count);
    const step = state[STEP]!;
    let value = state[CURRENT]!;
    if (method === BY_SUM) for (let i = 0; i < count; i++) samples[i] = value += step;
    else for (let i = 0; i < count; i++) samples[i] = value *= step;
    state[CURRENT] = value;
    state[POSITION]! += state[STRIDE]! * count;
  }

  private followCurve(samples: Float32Array | Float64Array, count: number): void {
    const { state, axis } = this;
    for (let i = 0; i < count; i++) {
      cell[0] = state[POSITION]! + state[STRIDE]!;
      if (axis.wraps === true && (cell[0] < 0 || cell[0] > 1)) cell[0] -= Math.floor(cell[0]);
      state[POSITION] = cell[0];
      axis.interpolateCell();
      samples[i] = state[CURRENT] = cell[0];
    }
  }
}
