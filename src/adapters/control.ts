import { clamp } from '../types/axis.js';
import type { Scale, Spec } from '../types/spec.js';
import type { Shape } from './description.js';

/** A plug-in's own account of a range. Any part may be missing or at odds with the others. */
export interface StatedRange {
  readonly min?: number;
  readonly max?: number;
  readonly initial?: number;
  readonly step?: number;
  readonly isWhole?: boolean;
  readonly curve?: 'log' | 'exp';
}

/** A value with a name. */
export interface Point {
  readonly value: number;
  readonly label: string;
}

/** Hears the rest of a sentence that starts with the control's name. */
export type Warn = (problem: string) => void;

/** This power puts the middle of the travel where a logarithmic scale of three decades has it. */
const STEEPEST_POWER = 5;
/** Faust's own curve would spend nearly all the travel of a wide range on its last unit. */
const HIGHEST_MIDDLE = 0.8;

/** A name as one segment of a path, changed no more than it must be. */
export function segmentOf(name: string): string {
  return name.replace(/[/*]/g, '_');
}

function boundsOf({ min, max, initial = 0 }: StatedRange, warn: Warn): [min: number, max: number] {
  if (min === undefined || max === undefined || !Number.isFinite(max - min)) {
    if (min !== undefined && max !== undefined) min = max = undefined;
    const low = min ?? Math.min(0, initial, (max ?? 1) - 1);
    const high = max ?? Math.max(1, initial, low + 1);
    warn(`has no full range, and was given ${low}..${high}.`);
    return [low, high];
  }
  if (min > max) warn(`has the reversed range ${min}..${max}, which was turned round.`);
  return [Math.min(min, max), Math.max(min, max)];
}

/** No logarithm reaches 0, so such a range gets a curve that is likewise fine near 0. */
function logScale(min: number, max: number, step: number | undefined): Scale {
  if (min > 0 || max < 0) return Number.isFinite(max / min) && max / min > 0 ? 'log' : 'linear';
  if (min < 0) return max > 0 ? { center: 0, power: 2 } : { center: min / 4, power: 1 };
  // With coarse steps, the curve is as steep as lets the first step come within a tenth of the travel.
  return { center: max / 2 ** clamp(step ? Math.log10((2 * max) / step) : Infinity, 1, STEEPEST_POWER) };
}

function expScale(min: number, max: number): Scale {
  const middle = max + Math.log((1 + Math.exp(min - max)) / 2);
  return { center: Math.min(middle, min + (max - min) * HIGHEST_MIDDLE) };
}

function scaleOf(curve: StatedRange['curve'], min: number, max: number, step: number | undefined): Scale {
  if (!curve) return 'linear';
  const scale = curve === 'log' ? logScale(min, max, step) : expScale(min, max);
  return typeof scale === 'string' || (scale.center > min && scale.center < max) ? scale : 'linear';
}

/** A plug-in's step is a hint, which must not move its default or, if it is a fraction, cut off its maximum. */
function usableStep(step: number | undefined, min: number, max: number, initial: number): number | undefined {
  if (!step || step < 0 || step > max - min || Math.max(-min, max) / step > 1e15) return undefined;
  const isOnGrid = (value: number): boolean => Math.abs((value - min) / step - Math.round((value - min) / step)) < 1e-4;
  return isOnGrid(initial) && (isOnGrid(max) || Number.isInteger(step)) ? step : undefined;
}

/** The nearest sound spec. Each repair is a warning. */
export function rangeSpec(stated: StatedRange, warn: Warn): Spec {
  let [min, max] = boundsOf(stated, warn);
  let initial = clamp(stated.initial ?? 0, min, max);
  if (initial !== (stated.initial ?? initial))
    warn(`has the default ${stated.initial}, outside ${min}..${max}, and starts at ${initial}.`);
  const isWhole = stated.isWhole && Math.ceil(min) <= max && Math.max(-min, max) <= 1e15;
  if (isWhole) {
    [min, max] = [Math.ceil(min), Math.floor(max)];
    initial = clamp(Math.round(initial), min, max);
    if (!stated.curve) return { type: 'integer', min, max, default: initial };
  }
  const step = usableStep(isWhole ? 1 : stated.step, min, max, initial);
  return { type: 'number', min, max, default: initial, step, scale: scaleOf(stated.curve, min, max, step) };
}

/** A choice that holds the plug-in's own numbers, and prints their names. Of two with one number, the first stays. */
export function menuOf(points: readonly Point[], initial: number | undefined, warn: Warn): Shape {
  const labels = new Map<number, string>();
  for (const { value, label } of points) if (!labels.has(value)) labels.set(value, label);
  const values = [...labels.keys()];
  const wanted = initial ?? values[0]!;
  const nearest = values.reduce((best, value) => (Math.abs(value - wanted) < Math.abs(best - wanted) ? value : best));
  if (Math.fround(nearest) !== Math.fround(wanted))
    warn(`has the default ${wanted}, which is none of its choices, and starts at ${nearest}.`);
  return { spec: { type: 'numberArray', values, default: nearest }, format: { texts: [...labels.values()] } };
}
