import type { Metadata, ParameterValue, Spec } from '../index.js';
import { clamp } from '../integration/clamp.js';
import { fromFloat32 } from './attachment.js';

/** A spec, and the way between its values and a plug-in's numbers. */
export interface Shape {
  readonly spec: Spec;
  readonly format?: Metadata['format'];
  readonly look?: 'fader';
  toNumber(value: ParameterValue): number;
  fromNumber(number: number): ParameterValue;
}

/** A plug-in's own account of a range, in which position x is `min + (max − min) · x^power`. */
export interface PowerRange {
  readonly min: unknown;
  readonly max: unknown;
  readonly initial: unknown;
  readonly step: unknown;
  readonly power: number;
}

/** With more states than this, a step rounds like the plug-in without a list of edges. */
const MOST_EDGES = 128;

export const isNumber = (value: unknown): value is number => Number.isFinite(value);
export const textIn = (value: unknown): string | undefined => (typeof value === 'string' && value.trim()) || undefined;

/** Plug-ins round a position to the nearest state, which leaves the two outer states half a share each. */
function roundingEdges(count: number): number[] {
  return Array.from({ length: count - 1 }, (_, i) => (i + 0.5) / (count - 1));
}

export function toggleShape(initial: number): Shape {
  return {
    spec: { type: 'boolean', default: initial >= 0.5 },
    toNumber: Number,
    fromNumber: (number) => number >= 0.5,
  };
}

/** Names whose numbers are their indices. Where some repeat, the index is the value. */
export function choiceShape(choices: readonly unknown[], initial: number, warn: (problem: string) => void): Shape {
  const texts = choices.map(String);
  const max = texts.length - 1;
  const edges = roundingEdges(texts.length);
  const indexAt = (number: number): number => clamp(Math.round(number), 0, max);
  if (initial < 0 || initial > max) warn(`has the default ${initial}, which is none of its choices.`);
  if (new Set(texts).size <= max) {
    const spec: Spec = { type: 'integer', min: 0, max, default: indexAt(initial), edges };
    return { spec, format: { texts, edges }, toNumber: Number, fromNumber: indexAt };
  }
  return {
    spec: { type: 'stringArray', values: texts, default: texts[indexAt(initial)], edges },
    toNumber: (value) => texts.indexOf(value as string),
    fromNumber: (number) => texts[indexAt(number)],
  };
}

function rangeSpec(range: PowerRange, warn: (problem: string) => void): Spec {
  let [min, max] = [range.min, range.max].map((end) => (isNumber(end) ? fromFloat32(end) : NaN)) as [number, number];
  const stated = isNumber(range.initial) ? fromFloat32(range.initial) : undefined;
  if (!isNumber(max - min)) {
    [min, max] = [Math.min(0, stated ?? 0), Math.max(1, stated ?? 0)];
    warn(`has no range, and was given ${min}..${max}.`);
  } else if (min > max) {
    warn(`has the reversed range ${min}..${max}, which was turned round.`);
    [min, max] = [max, min];
  }
  const initial = clamp(stated ?? 0, min, max);
  if (initial !== (stated ?? initial))
    warn(`has the default ${stated}, outside ${min}..${max}, which became ${initial}.`);
  const isStep = isNumber(range.step) && range.step > 0 && Math.max(-min, max) / range.step <= 1e15;
  const step = isStep ? fromFloat32(range.step as number) : undefined;
  const center = min + (max - min) * 0.5 ** range.power;
  const isBent = range.power !== 1 && center > min && center < max;
  if (!isBent && step === 1 && Number.isInteger(min) && Number.isInteger(max) && max - min <= MOST_EDGES)
    return { type: 'integer', min, max, default: Math.round(initial), edges: roundingEdges(max - min + 1) };
  return { type: 'number', min, max, default: initial, step, scale: isBent ? { center } : 'linear' };
}

/** The nearest sound range. Each repair is a warning. */
export function rangeShape(range: PowerRange, warn: (problem: string) => void): Shape {
  return { spec: rangeSpec(range, warn), toNumber: Number, fromNumber: Number };
}
