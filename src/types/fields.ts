import { areEdges } from '../arithmetic/shares.js';
import { fail, type Subject } from '../errors/error.js';
import { show } from '../errors/wording.js';

/** A definition before it has been checked. */
export type Fields = Readonly<Record<string, unknown>>;

export function refuseField(subject: Subject, field: string, value: unknown, rule: string): never {
  return fail('INVALID_DEFINITION', subject, `${field} is ${show(value)}, but must be ${rule}.`);
}

export function readNumber(subject: Subject, field: string, value: unknown, min = -Infinity, max = Infinity): number {
  if (typeof value !== 'number' || !Number.isFinite(value)) refuseField(subject, field, value, 'a finite number');
  if (value < min || value > max)
    refuseField(subject, field, value, value < min ? `at least ${min}` : `at most ${max}`);
  return value + 0;
}

export function readWhole(subject: Subject, field: string, value: unknown, min?: number, max?: number): number {
  if (!Number.isSafeInteger(value)) refuseField(subject, field, value, 'a whole number');
  return readNumber(subject, field, value, min, max);
}

export function readFlag(subject: Subject, field: string, value: unknown): boolean {
  return typeof (value ?? false) === 'boolean' ? !!value : refuseField(subject, field, value, 'true or false');
}

export function checkOrder(subject: Subject, min: number, max: number, unit = ''): void {
  if (min > max) refuseField(subject, `min${unit}`, min, `at most max${unit}, which is ${max}`);
  if (max - min === Infinity) refuseField(subject, `max${unit}`, max, 'a finite distance from min');
}

export function readEdges(subject: Subject, edges: unknown, count: number): readonly number[] | undefined {
  if (edges === undefined) return undefined;
  if (!areEdges(edges, count))
    refuseField(subject, 'edges', edges, `${count - 1} ascending positions above 0, up to 1`);
  return Object.freeze([...edges]);
}
