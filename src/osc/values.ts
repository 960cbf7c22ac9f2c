// Between a parameter's values and those on the wire. They differ for a level, which travels in dB.
import type { OscArgInput } from 'osc-min';
import { domainOf, ParametersRegistry, type Parameter, type ParameterValue, type Spec } from '../index.js';
import { clamp } from '../integration/clamp.js';
import type { Argument } from './wire/packet.js';

/** What an address stands for: the value, or with `/normalized` the position. */
export type Form = 'value' | 'position';

/** Stands for a value that equals no other, where it is not known what a peer shows. */
export const UNKNOWN = NaN;

const LARGEST_FLOAT = 3.4028234e38;

function isInt32(number: number): boolean {
  return (number | 0) === number;
}

export function typeTagOf(spec: Spec): 'f' | 'i' | 's' | 'b' | 'T' | 'N' {
  switch (spec.type) {
    case 'integer':
      return isInt32(spec.min) && isInt32(spec.max) ? 'i' : 'f';
    case 'numberArray':
      return spec.values.every(isInt32) ? 'i' : 'f';
    case 'string':
    case 'stringArray':
      return 's';
    case 'blob':
      return 'b';
    case 'boolean':
      return 'T';
    case 'void':
      return 'N';
    default:
      return 'f';
  }
}

/** Silence travels as the lowest level, which JSON can hold and which leads back to it. */
export function toWire(spec: Spec, value: ParameterValue): ParameterValue {
  if (spec.type !== 'decibel') return value;
  return Math.max(spec.minDb, Math.round(2e13 * Math.log10(value as number)) / 1e12 + 0);
}

export function wireValueOf(parameter: Parameter, form: Form): ParameterValue {
  return form === 'position' ? parameter.normalized : toWire(parameter.spec, parameter.value);
}

/** Whether two values would be the same argument. */
export function isSameOnWire(a: ParameterValue, b: ParameterValue, tag: string): boolean {
  if (typeof a === 'number' && typeof b === 'number' && tag === 'f') return Math.fround(a) === Math.fround(b);
  return a === b;
}

/** Only OSCQuery promises that a peer knows `T` and `F`, which OSC 1.0 does not require. */
export function toArguments(value: ParameterValue, tag: string, knowsBooleans: boolean): OscArgInput[] {
  if (value === undefined) return [];
  if (typeof value === 'string') return [{ type: 'string', value: value.replaceAll('\0', '') }];
  if (typeof value === 'object') return [{ type: 'blob', value }];
  if (typeof value === 'boolean') return [knowsBooleans ? value : { type: 'integer', value: +value }];
  if (tag === 'i') return [{ type: 'integer', value }];
  return [{ type: 'float', value: clamp(value, -LARGEST_FLOAT, LARGEST_FLOAT) }];
}

/** Whether an argument is of a kind that a parameter takes. */
export function fits({ type }: Spec, form: Form, argument: Argument): boolean {
  if (typeof argument === 'number') return type !== 'string' && type !== 'blob';
  if (type === 'void') return argument === undefined || argument === null;
  if (form === 'position') return false;
  return type === 'blob' ? argument instanceof Uint8Array : typeof argument === 'string';
}

function writeNumber(parameter: Parameter, spec: Spec, number: number, origin: unknown): ParameterValue {
  switch (spec.type) {
    case 'boolean':
      return parameter.set(number !== 0, origin);
    case 'stringArray':
      parameter.set(spec.values[clamp(Math.round(number), 0, spec.values.length - 1)], origin);
      return spec.values[number] ?? UNKNOWN;
    case 'decibel':
      parameter.set(10 ** (number / 20), origin);
      return number;
    default:
      parameter.set(number, origin);
      return number;
  }
}

function writeText(parameter: Parameter, spec: Spec, text: string, origin: unknown): ParameterValue {
  if (spec.type === 'string' || (spec.type === 'stringArray' && spec.values.includes(text)))
    return parameter.set(text, origin);
  parameter.setText(text, origin);
  // What the text stood for is not told, but only an end or a step can have moved it.
  const { control, states } = domainOf(parameter);
  const mayHaveMoved =
    control === 'slider' ? states > 0 || parameter.normalized % 1 === 0 : spec.type === 'numberArray';
  const isMoved = mayHaveMoved && parseFloat(text) !== parseFloat(parameter.text);
  return isMoved ? UNKNOWN : wireValueOf(parameter, 'value');
}

/** What an argument that `fits` means to a momentary. It writes nothing, so a text is read by a stand-in. */
export function isPress(parameter: Parameter, form: Form, argument: Argument): boolean {
  const { namespace, id: path, spec, metadata } = parameter;
  if (typeof argument === 'number') return !!(form === 'value' ? argument : domainOf(parameter).fromPosition(argument));
  const standIn = new ParametersRegistry().defineIndexed(namespace, [{ index: 0, path, spec, metadata }]).at(0)!;
  return !!standIn.setText(argument as string);
}

/** Writes an argument that `fits`. Returns the wire value that its sender now takes the parameter to have. */
export function write(parameter: Parameter, form: Form, argument: Argument, origin: unknown): ParameterValue {
  const { spec } = parameter;
  // 0 is the release of a button.
  if (spec.type === 'void') return argument === 0 ? undefined : parameter.set(undefined, origin);
  if (typeof argument === 'string') return writeText(parameter, spec, argument, origin);
  if (typeof argument !== 'number') return parameter.set(argument as Uint8Array, origin);
  if (form === 'value') return writeNumber(parameter, spec, argument, origin);
  parameter.setNormalized(argument, origin);
  return argument;
}
