// What a node says of one of its arguments: https://github.com/Vidvox/OSCQueryProposal
import { isPlainObject } from '../../data/json.js';
import { show } from '../../errors/wording.js';
import type { Metadata } from '../../synapse/index.js';
import { clamp } from '../../types/axis.js';
import type { ParameterValue, Spec } from '../../types/spec.js';
import { rangeSpec, type Warn } from '../control.js';

/** A node of the tree, before it has been checked. */
export type Node = Readonly<Record<string, unknown>>;

/** The parameter that an argument becomes. */
export interface Argument {
  readonly spec: Spec;
  readonly value?: ParameterValue;
  readonly metadata?: Metadata;
}

const LARGEST_FLOAT = 3.4028234e38;
/** By type tag, the range of a number that states none. */
const SPANS: Readonly<Record<string, readonly [min: number, max: number]>> = {
  f: [-LARGEST_FLOAT, LARGEST_FLOAT],
  d: [-LARGEST_FLOAT, LARGEST_FLOAT],
  i: [-(2 ** 31), 2 ** 31 - 1],
  h: [-1e15, 1e15],
};

/** By the proposal's names. Any other unit of its families shows its last word. */
const UNITS: Readonly<Record<string, string>> = {
  'time.hz': 'Hz',
  'time.second': 's',
  'time.bpm': 'BPM',
  'time.cents': 'ct',
  'gain.db': 'dB',
  'gain.db-raw': 'dB',
  'gain.linear': '',
  'angle.degree': '°',
  'angle.radian': 'rad',
};

/** An attribute has an item for each type tag. Some servers give one for all, or a list inside a list. */
export function itemOf(attribute: unknown, place: number): unknown {
  if (!Array.isArray(attribute)) return attribute ?? undefined;
  return (Array.isArray(attribute[0]) ? attribute[0] : attribute)[place] ?? undefined;
}

export function numberOf(given: unknown): number | undefined {
  const number = typeof given === 'string' && given.trim() ? +given : given;
  return Number.isFinite(number) ? (number as number) : undefined;
}

const textOf = (given: unknown): string | undefined =>
  typeof given === 'string' || typeof given === 'number' ? `${given}` : undefined;

export function switchOf(given: unknown): boolean | undefined {
  if (typeof given === 'boolean') return given;
  if (given === 'true' || given === 'false') return given === 'true';
  const number = numberOf(given);
  return number === undefined ? undefined : number !== 0;
}

function unitOf(given: unknown): string | undefined {
  if (typeof given !== 'string' || /^(position|color|orientation)\./.test(given)) return undefined;
  const name = given.trim().toLowerCase();
  const unit = Object.hasOwn(UNITS, name) ? UNITS[name] : given.trim().replace(/^(time|gain|distance|speed)\./, '');
  return unit || undefined;
}

/** The value and the default, of which each stands in for the other. */
function valuesOf<Value>(
  node: Node,
  place: number,
  read: (given: unknown) => Value | undefined,
  warn: Warn,
): [value: Value | undefined, initial: Value | undefined] {
  const [value, initial] = [node.VALUE, node.DEFAULT_VALUE].map((attribute) => {
    const given = itemOf(attribute, place);
    // The proposal writes "no value yet" as {}.
    if (given !== undefined && !isPlainObject(given) && read(given) === undefined)
      warn(`has the value ${show(given)}, which is not of its type, and is ignored.`);
    return read(given);
  });
  return [value ?? initial, initial ?? value];
}

function rangeOf(node: Node, place: number): Node {
  const range = itemOf(node.RANGE, place);
  return isPlainObject(range) ? range : {};
}

function choicesOf<Value>({ VALS }: Node, read: (given: unknown) => Value | undefined): Value[] {
  return Array.isArray(VALS) ? [...new Set(VALS.flatMap((given) => read(given) ?? []))] : [];
}

function among<Value>(choices: readonly Value[], wanted: Value | undefined, warn: Warn): Value {
  if (wanted === undefined) return choices[0]!;
  const float = typeof wanted === 'number' ? Math.fround(wanted) : NaN;
  const found = choices.includes(wanted) ? wanted : choices.find((choice) => Math.fround(choice as number) === float);
  if (found === undefined) warn(`has the value ${show(wanted)}, which is none of its choices.`);
  return found ?? choices[0]!;
}

function readNumber(node: Node, tag: string, place: number, warn: Warn): Argument {
  const [value, initial] = valuesOf(node, place, numberOf, warn);
  const range = rangeOf(node, place);
  const unit = unitOf(itemOf(node.UNIT, place));
  const values = choicesOf(range, numberOf);
  if (values.length) {
    const spec: Spec = { type: 'numberArray', values, default: among(values, initial, warn) };
    return { spec, value: among(values, value, warn), metadata: { unit } };
  }
  const [lowest, highest] = SPANS[tag]!;
  // Some servers write the largest double for "no bound".
  const [min, max] = [range.MIN, range.MAX].map((end) => {
    const number = numberOf(end);
    return number === undefined || Math.abs(number) >= (tag === 'i' ? 1e15 : highest) ? undefined : number;
  });
  const step = numberOf(itemOf(node.STEP_SIZE, place));
  const stated = { min: min ?? lowest, max: max ?? highest, initial, step, isWhole: tag === 'i' || tag === 'h' };
  const spec = rangeSpec(stated, warn) as Spec & { min: number; max: number };
  const held = value === undefined ? undefined : clamp(value, spec.min, spec.max);
  if (held !== value && value !== initial) warn(`has the value ${value}, outside its range, and starts at ${held}.`);
  return { spec, value: held, metadata: { unit, look: min === undefined || max === undefined ? 'field' : undefined } };
}

function readText(node: Node, place: number, warn: Warn): Argument {
  const [value, initial] = valuesOf(node, place, textOf, warn);
  const values = choicesOf(rangeOf(node, place), textOf);
  if (!values.length) return { spec: { type: 'string', default: initial }, value };
  return {
    spec: { type: 'stringArray', values, default: among(values, initial, warn) },
    value: among(values, value, warn),
  };
}

/** Undefined for a type tag that has no parameter here. */
export function readArgument(node: Node, tag: string, place: number, warn: Warn): Argument | undefined {
  if (Object.hasOwn(SPANS, tag)) return readNumber(node, tag, place, warn);
  if (/^[sSc]$/.test(tag)) return readText(node, place, warn);
  if (/^[NI]?$/.test(tag)) return { spec: { type: 'void' } };
  if (tag === 'b') return { spec: { type: 'blob' } };
  if (tag !== 'T' && tag !== 'F') return undefined;
  const [value, initial] = valuesOf(node, place, switchOf, warn);
  return { spec: { type: 'boolean', default: initial }, value };
}

/** Red, green, blue and alpha in 0..1, from `#rrggbb`, `#rrggbbaa` or the 32 bits as a number. */
function channelsOf(given: unknown): number[] | undefined {
  const text = Number.isInteger(given) ? ((given as number) >>> 0).toString(16).padStart(8, '0') : given;
  const digits = typeof text === 'string' ? /^#?([\da-f]{6}|[\da-f]{8})$/i.exec(text.trim())?.[1] : undefined;
  return digits
    ?.padEnd(8, 'f')
    .match(/../g)!
    .map((pair) => parseInt(pair, 16) / 255);
}

/** The four parts of an argument with the type tag `r`. */
export function readColor(node: Node, warn: Warn): Argument[] {
  const [value, initial] = valuesOf(node, 0, channelsOf, warn);
  return (initial ?? [0, 0, 0, 1]).map((channel, i) => ({
    spec: { type: 'number', min: 0, max: 1, default: channel },
    value: value?.[i],
  }));
}
