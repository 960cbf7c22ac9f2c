import { cell } from '../../arithmetic/cell.js';
import { Signal, STILL, type Span } from '../../modulation/signal.js';
import { SINE } from '../../modulation/wave.js';
import type { Axis } from '../../types/axis.js';
import type { Range } from '../../types/range.js';
import { BY_CURVE, BY_SUM, methodFor } from './lane.js';

/** A signal with short ways through a block for the usual cases. Each starts from what `Signal` gives. */
export class BlockSignal extends Signal {
  private readonly opening: Span = { start: NaN, step: NaN, count: 2 };

  /** At a steady rate, each sample of a sine follows from the two before it. */
  override render(span: Span): void {
    const { phase, rate, shape, angle, opening, levels } = this;
    const { count } = span;
    if (
      phase === undefined ||
      count < 3 ||
      (rate.mask | shape.mask | angle.mask) !== STILL ||
      shape.numbers[0] !== SINE
    )
      return super.render(span);
    opening.start = span.start;
    opening.step = span.step;
    super.render(opening);
    const stride = rate.numbers[0]! * span.step;
    const factor = 2 * Math.cos(2 * Math.PI * stride);
    for (let i = 2, before = levels[0]!, last = levels[1]!; i < count; i++) {
      const next = factor * last - before;
      before = last;
      levels[i] = last = next;
    }
    phase.endCycles += stride * (count - 2);
    phase.endTime += span.step * (count - 2);
  }

  /** A linear or logarithmic continuum around a value at rest needs no call for each sample. */
  protected override land(axis: Axis, count: number): void {
    const method = methodFor(axis);
    if (this.baseMask !== STILL || method === BY_CURVE || axis.count !== 0 || axis.wraps === true)
      return super.land(axis, count);
    const { offsets, numbers } = this;
    const { min, max } = axis as Range;
    const base = (cell[0] = this.bases[0]!);
    axis.positionCell();
    const position = cell[0];
    cell[0] = 0;
    axis.numberCell();
    const floor = cell[0];
    const width = method === BY_SUM ? max - min : Math.log(max / min);
    for (let i = 0; i < count; i++) {
      const at = position + offsets[i]!;
      if (offsets[i] === 0) numbers[i] = base;
      else if (at <= 0) numbers[i] = floor;
      else if (at >= 1) numbers[i] = max;
      else numbers[i] = method === BY_SUM ? min + width * at : min * Math.exp(width * at);
    }
  }
}
