import { cell } from '../../arithmetic/cell.js';
import { landCell, STILL } from '../../modulation/signal.js';
import type { Mixer } from './mixer.js';
import { outOfLine } from './out-of-line.js';
import { CURRENT, Ramp } from './smoother.js';

/** A step in position that is smaller than this is rounding. */
const LEAST_STEP = 1e-6;

/**
 * A smoother on a bridge with modulation. It adds the routes to its glide, so an LFO comes through without lag. A step
 * between two blocks, as when a macro or a depth jumps, gets a glide of its own.
 */
export class HeardRamp extends Ramp {
  mixer!: Mixer;
  /** The sum of the routes that the next block starts with if nothing steps, and whether that holds for later ones too. */
  private expected = NaN;
  private wasStill = false;
  /** What a sample takes away from the step, and for how many more. */
  private stride = NaN;
  private samplesLeft = 0;
  private heardBlock = -1;
  private sample = 0;
  private heard = NaN;
  private readonly stepOutOfLine = outOfLine(() => (this.follow(), this.step()));

  override get isMoving(): boolean {
    this.follow();
    const { signal } = this.lane;
    const isOffset = signal !== undefined && (signal.mask !== STILL || signal.offsets[0] !== 0);
    return isOffset || this.samplesLeft !== 0 || this.isGliding;
  }

  override next(): number {
    this.stepOutOfLine();
    return this.heard;
  }

  override fill(samples: Float32Array | Float64Array): void {
    this.follow();
    const { signal } = this.lane;
    if (this.samplesLeft === 0 && signal === undefined) return super.fill(samples);
    if (this.samplesLeft === 0 && !this.isGliding) {
      this.mixer.copy(signal!, samples, this.sample);
      this.sample += samples.length;
      return;
    }
    for (let i = 0; i < samples.length; i++) {
      this.step();
      samples[i] = this.heard;
    }
  }

  override reset(): void {
    super.reset();
    this.samplesLeft = 0;
    this.expected = NaN;
    this.heardBlock = -1;
  }

  private follow(): void {
    const { mixer } = this;
    const { signal, block } = this.lane;
    if (signal !== undefined) mixer.render();
    if (this.heardBlock === block.number) return;
    const step = this.expected - (signal === undefined ? 0 : signal.offsets[0]!);
    if (Math.abs(step) > LEAST_STEP && (this.wasStill || this.heardBlock + 1 === block.number)) {
      this.stride = (step + (this.samplesLeft === 0 ? 0 : this.stride * this.samplesLeft)) / this.length;
      this.samplesLeft = this.length;
    }
    this.expected = signal === undefined ? 0 : signal.offsets[(mixer.span.count - 1) & signal.mask]!;
    this.wasStill = signal === undefined || signal.mask === STILL;
    this.heardBlock = block.number;
    this.sample = 0;
  }

  private step(): void {
    const { signal } = this.lane;
    this.advance();
    let offset = this.samplesLeft === 0 ? 0 : this.stride * --this.samplesLeft;
    if (signal !== undefined)
      offset += signal.offsets[Math.min(this.sample++, this.mixer.span.count - 1) & signal.mask]!;
    cell[0] = this.state[CURRENT]!;
    if (offset !== 0) {
      this.axis.positionCell();
      cell[0] += offset;
      landCell(this.axis);
    }
    this.heard = cell[0];
  }
}
