// JUCE computes a slider's values in 32-bit floats, and by rules of its own: juce_NormalisableRange.h.
import type { OutsideValue } from '../index.js';
import { isNumber, type Shape } from './shapes.js';

/** With more steps than this, a nudge of a plain range goes further than a step, and JUCE does the rounding. */
const MOST_LISTED = 1024;
const MOST_UNECHOED = 256;

/** JUCE rounds to a step and then clamps, so an end that lies half a step or more past the last step is a value too. */
export function withReachableEnd(shape: Shape, wanted: unknown, skew: number): Shape {
  const { spec } = shape;
  if (spec.type !== 'number' || !spec.step) return shape;
  const { min, max, step } = spec;
  const steps = (max - min) / step;
  const whole = Math.floor(steps + 1e-9);
  if (steps - whole < 0.5 - 1e-9) return shape;
  if (whole > MOST_LISTED) return { ...shape, spec: { ...spec, step: undefined } };
  const decimals = Math.min(20, Math.max(0, 9 - Math.floor(Math.log10(step))));
  const values = [...Array.from({ length: whole + 1 }, (_, i) => +(min + i * step).toFixed(decimals)), max];
  const edges = values.slice(1).map((_, i) => Math.min(((i + 0.5) / steps) ** skew, 1));
  const start = isNumber(wanted) ? wanted : spec.default!;
  const nearest = values.reduce((best, value) => (Math.abs(value - start) <= Math.abs(best - start) ? value : best));
  return { ...shape, look: 'fader', spec: { type: 'numberArray', values, edges, default: nearest } };
}

/** JUCE echoes a write after turning it into a position and back. This finds the write that a report stands for. */
export class RoundedEchoes {
  /** The last write that was echoed, and those after it. */
  private readonly written: number[] = [];

  constructor(
    private readonly start: number,
    private readonly skew: number,
    private readonly step: number,
  ) {}

  noteWrite(value: number): void {
    if (this.written.push(value) > MOST_UNECHOED) this.written.shift();
  }

  meaningOf(report: number): number {
    const rounding = 2 ** -22 * (Math.abs(report) + Math.abs(report - this.start) * (8 + 1 / this.skew));
    const reach = Math.min(rounding, this.step / 2 || Infinity);
    const place = this.written.findLastIndex((value) => Math.abs(value - report) <= reach);
    if (place < 0) return report;
    this.written.splice(0, place);
    return this.written[0]!;
  }
}

/** A host records only the edits inside a gesture, and JUCE makes none for a slider. So a write outside a drag gets its own. */
export function inGestures(send: (eventType: string) => void, write: OutsideValue['write']): OutsideValue {
  let isDragged = false;
  return {
    beginGesture: () => ((isDragged = true), send('sliderDragStarted')),
    endGesture: () => ((isDragged = false), send('sliderDragEnded')),
    write(value): void {
      const isAlone = !isDragged;
      if (isAlone) send('sliderDragStarted');
      write(value);
      if (isAlone) send('sliderDragEnded');
    },
  };
}
