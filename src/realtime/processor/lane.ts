import { cell } from '../../arithmetic/cell.js';
import type { Signal } from '../../modulation/signal.js';
import { AxisWay } from '../../time/way.js';
import type { Axis } from '../../types/axis.js';
import { Range } from '../../types/range.js';
import type { Page } from '../channel/page.js';
import { AT, EASED, FLAGS, FROM, ID, NEXT, ownRowOf, ROW_FIELDS, SECONDS, VALUE } from '../channel/rows.js';
import type { Shape } from './shape.js';

/** How a ramp gets from one sample to the next. */
export const BY_SUM = 0;
export const BY_RATIO = 1;
export const BY_CURVE = 2;

/** The samples in a block of Web Audio. */
export const BLOCK = 128;
/** A time within this share of a sample counts as that sample. */
const SAME_SAMPLE = 1e-6;

export function methodFor(axis: Axis | undefined): number {
  if (!(axis instanceof Range)) return BY_SUM;
  if (axis.skew === 0) return BY_RATIO;
  return axis.skew === 1 && !axis.isBent ? BY_SUM : BY_CURVE;
}

/** The block that is being rendered. One that is not timed is a single frame, and its frames count seconds. */
export class Block {
  number = 0;
  isTimed = false;
  frame = NaN;
  rate = NaN;
  length = 1;

  constructor(private readonly sampleRate = NaN) {}

  begin(frame = NaN, length = BLOCK): void {
    this.number = (this.number + 1) & 0xfffffff;
    this.isTimed = Number.isFinite(frame) && this.sampleRate > 0;
    this.frame = this.isTimed ? frame : NaN;
    this.rate = this.isTimed ? this.sampleRate : 1;
    this.length = this.isTimed ? length : 1;
  }
}

/**
 * One parameter's course through a block: a chain of rows, each of which applies until the next one starts. The first is
 * the lane's own, and holds what went on before the block. Nothing here allocates.
 */
export class Lane extends AxisWay {
  readonly first: number;
  /** The end of the chain, or 0 while the parameter is at rest. */
  last = 0;
  readonly isEvent: boolean;
  /** Whether a plain write, or an entry that belongs before it, has come since the furthest entry that it has played. */
  isOverruled = false;
  /** That entry's place in the order. */
  furthestAt = -Infinity;
  furthestId = NaN;
  /** Whether the player has it in its list. */
  isListed = false;
  /** The value that listeners have heard last. */
  told = NaN;
  /** What is heard of it, while it is modulated. */
  signal: Signal | undefined = undefined;
  readonly fields: Float64Array;
  private readonly values: Float64Array;
  /** The row that the way is laid for, how that gets from one sample to the next, and by what. */
  private loaded = 0;
  private method = BY_CURVE;
  private step = NaN;

  constructor(
    { axis, glides, spec }: Shape,
    readonly slot: number,
    page: Page,
    readonly block: Block,
  ) {
    super(axis, glides);
    this.first = ownRowOf(slot);
    this.isEvent = spec.role === 'event' && spec.type !== 'void';
    this.fields = page.fields;
    this.values = page.values;
  }

  /** Whether the samples of this block come from the chain. */
  get isMoving(): boolean {
    return this.last !== 0 && this.block.isTimed;
  }

  /** The first sample at or after a row's start (0) or end (1). It is bounded, so as to be a small integer. */
  offsetOf(row: number, end: number): number {
    const { fields, block } = this;
    const time = fields[row + AT]! + end * fields[row + SECONDS]!;
    return Math.max(-BLOCK, Math.min(Math.ceil(time * block.rate - block.frame - SAME_SAMPLE), 2 ** 29)) | 0;
  }

  /** Leaves the number at a sample in `cell`. */
  sampleCell(row: number, offset: number): void {
    if (this.loaded !== row) this.load(row);
    cell[0] = (this.block.frame + offset) / this.block.rate;
    if (offset < this.offsetOf(row, 1)) this.numberCell();
    else cell[0] = this.to;
  }

  /** Adds a row that starts in this block. */
  append(row: number): void {
    const { fields, block } = this;
    if (this.last === 0) this.rest(this.values, this.slot);
    if (fields[row + SECONDS] === 0) fields[row + FROM] = fields[row + VALUE]!;
    else if (fields[row + FROM] !== fields[row + FROM]) {
      // A ramp that comes late starts now, and still ends on time.
      if (block.isTimed && this.offsetOf(row, 0) < 0) {
        const now = block.frame / block.rate;
        fields[row + SECONDS] = Math.max(0, fields[row + AT]! + fields[row + SECONDS]! - now);
        fields[row + AT] = now;
      }
      this.load(this.last);
      cell[0] = fields[row + AT]!;
      this.numberCell();
      fields[row + FROM] = cell[0];
    }
    fields[row + NEXT] = this.loaded = 0;
    fields[this.last + NEXT] = row;
    this.last = row;
  }

  /** Keeps what outlasts the block, since the main thread may now use the other rows again. */
  endBlock(): void {
    const { fields, first, last } = this;
    if (last === 0) return;
    if (this.offsetOf(last, 1) < this.block.length) return this.rest(fields, last + VALUE);
    if (last === first) return;
    for (let i = 0; i < ROW_FIELDS; i++) fields[first + i] = fields[last + i]!;
    this.last = first;
    this.loaded = 0;
  }

  fill(samples: Float32Array | Float64Array): void {
    const { length } = samples;
    let i = 0;
    for (let row = this.isMoving ? this.first : 0; row !== 0;) {
      const next = this.fields[row + NEXT]! | 0;
      const end = next === 0 ? length : Math.min(length, this.offsetOf(next, 0));
      while (i < end) i = this.fillRun(samples, row, i, end);
      row = next;
    }
    for (const value = this.values[this.slot]!; i < length; i++) samples[i] = value;
  }

  /**
   * Writes samples from `i` on, and returns where it stopped. A run steps from a point of the way at the row's start or at a
   * multiple of 128 frames, so that no error gathers, and no sample depends on the size of the blocks.
   */
  private fillRun(samples: Float32Array | Float64Array, row: number, i: number, end: number): number {
    if (this.loaded !== row) this.load(row);
    const landing = this.offsetOf(row, 1);
    const frame = this.block.frame + i;
    const aligned = i - ((frame - Math.floor(frame / BLOCK) * BLOCK) | 0);
    if (i >= landing) {
      for (const { to } = this; i < end; i++) samples[i] = to;
      return i;
    }
    const { method, step } = this;
    let offset = method === BY_CURVE || aligned === i ? i : Math.max(aligned, this.offsetOf(row, 0));
    const stop = method === BY_CURVE ? i + 1 : Math.min(end, landing, aligned + BLOCK);
    // The player has worked out the first sample already.
    if (offset === 0 && !this.isEvent) cell[0] = this.told;
    else this.sampleCell(row, offset);
    let value = cell[0];
    for (; offset < i; offset++) value = method === BY_RATIO ? value * step : value + step;
    // Four samples a turn spare most of the loop's own checks.
    if (method === BY_RATIO) {
      for (; i < stop - 3; i += 4, value *= step) {
        samples[i] = value;
        samples[i + 1] = value *= step;
        samples[i + 2] = value *= step;
        samples[i + 3] = value *= step;
      }
    } else {
      for (; i < stop - 3; i += 4, value += step) {
        samples[i] = value;
        samples[i + 1] = value += step;
        samples[i + 2] = value += step;
        samples[i + 3] = value += step;
      }
    }
    for (; i < stop; i++, value = method === BY_RATIO ? value * step : value + step) samples[i] = value;
    return stop;
  }

  /** Makes the chain a single row that stays at a number. */
  private rest(numbers: Float64Array, index: number): void {
    const { fields, first } = this;
    fields[first + FROM] = fields[first + VALUE] = numbers[index]!;
    fields[first + AT] = -Infinity;
    fields[first + ID] = fields[first + SECONDS] = fields[first + NEXT] = this.loaded = 0;
    this.last = first;
  }

  private load(row: number): void {
    const { fields } = this;
    const axis = this.axis!;
    const from = (this.from = fields[row + FROM]!);
    const to = (this.to = fields[row + VALUE]!);
    this.loaded = row;
    this.start = fields[row + AT]!;
    this.length = fields[row + SECONDS]!;
    this.isEased = (fields[row + FLAGS]! & EASED) !== 0;
    this.measure();
    const share = 1 / (this.length * this.block.rate);
    const method = this.isEased || axis.wraps === true || axis.count !== 0 ? BY_CURVE : methodFor(axis);
    // Silence is the lowest level of a curve, and no ratio leads from it.
    this.method = method === BY_RATIO && from * to === 0 ? BY_CURVE : method;
    this.step = method === BY_RATIO ? (to / from) ** share : (to - from) * share;
  }
}
