import { v4 as uuid } from 'uuid';
import { isPlainObject } from '../data/json.js';
import { MAX_JSON_VALUES } from '../decoding/count-values.js';
import { decodeStored } from '../decoding/json.js';
import { fail } from '../errors/error.js';
import { checkOptions } from '../errors/options.js';
import { show } from '../errors/wording.js';
import { roleOf, type Parameter } from '../synapse/index.js';
import { behaviourOf } from '../types/catalogue.js';
import type { ParameterValue, Spec } from '../types/spec.js';
import { membersOf, registryOf, type Members, type Scope } from '../registry/scope.js';

/** The values of a scope as plain JSON, by path within the scope. */
export interface Preset {
  /** The version of this layout. */
  format: 1;
  /** A uuid. */
  id: string;
  /** What people call it. */
  name: string;
  /** Plain values rather than positions, so that they outlive a change of range. Blobs are base64. */
  values: Record<string, number | boolean | string>;
  /** The spec of each SuperParameter, where the scope has any. */
  specs?: Record<string, Spec>;
}

/** A preset, its JSON text, or the bytes of its file in any usual encoding. */
export type PresetSource = Preset | string | Uint8Array | ArrayBuffer;

export const PRESET = { path: 'preset' };

export function capture(
  { parameters, keys }: Members,
  isLeftOut: (parameter: Parameter) => unknown,
  name = '',
  valueOf = (parameter: Parameter): ParameterValue => parameter.value,
): Preset {
  const values: [string, unknown][] = [];
  const specs: [string, Spec][] = [];
  parameters.forEach((parameter, i) => {
    if (isLeftOut(parameter)) return;
    const value = valueOf(parameter);
    if (value !== undefined)
      values.push([keys[i]!, typeof value === 'object' ? behaviourOf(parameter).toStored(value) : value]);
    if (parameter.isSuper) specs.push([keys[i]!, parameter.spec]);
  });
  const preset: Preset = { format: 1, id: uuid(), name, values: Object.fromEntries(values) as Preset['values'] };
  if (specs.length) preset.specs = Object.fromEntries(specs);
  return preset;
}

/** Takes the current values of a scope. Triggers, which have none, and parameters with a role are left out. */
export function capturePreset(scope: Scope, options?: { readonly name?: string }): Preset {
  const { name } = checkOptions(registryOf(scope), 'capturePreset', options, ['name']);
  return capture(membersOf(scope), roleOf, name);
}

/** Checks a preset's layout. `warn` hears that the encoding of its bytes had to be guessed. */
export function readPreset(source: PresetSource, warn?: (message: string) => void): Preset {
  const refuse = (problem: string): never => fail('INVALID_FILE', PRESET, problem);
  const preset = decodeStored(source, PRESET, MAX_JSON_VALUES, warn);
  if (!isPlainObject(preset)) return refuse(`${show(preset)} is not a preset.`);
  const { format, values, specs = {} } = preset;
  if (typeof format === 'number' && format > 1)
    refuse(`its format ${format} is newer than 1. Update parasync to open it.`);
  if (typeof format === 'string') refuse(`its format is the text ${show(format)}, but a preset's is the number 1.`);
  if (format !== 1 || !isPlainObject(values) || !isPlainObject(specs))
    refuse('this is not a preset, which has "format": 1 and "values".');
  return preset as unknown as Preset;
}
