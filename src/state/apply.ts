import { sameJson } from '../synapse/json.js';
import type { Parameter, SuperParameter } from '../synapse/parameter.js';
import { batch } from '../synapse/transaction.js';
import { domainOf } from '../types/catalogue.js';
import { refuseValue } from '../types/domain.js';
import type { ParameterValue, Spec } from '../types/spec.js';
import { entryOf, PRESET, readPreset, type Preset } from './preset.js';
import { membersOf, type Scope } from './scope.js';

/** How a preset is applied. */
export interface ApplyOptions {
  /** What becomes of parameters that the preset lacks. They go to their default unless this is `keep`. */
  readonly missing?: 'default' | 'keep';
  /** What listeners get as the origin. */
  readonly origin?: unknown;
}

/** How a preset and its scope differed, as paths within the scope. */
export interface PresetReport {
  /** Parameters that the preset lacks. */
  missing: string[];
  /** Entries without a parameter. */
  unknown: string[];
  /** Values that were clamped or snapped. */
  adjusted: string[];
  /** Values that the parameter refused. */
  rejected: string[];
}

/** Gives a SuperParameter a spec, unless that is invalid or a typed partner holds it to its own. */
export function trySpec(parameter: Parameter, spec: Spec, origin: unknown): boolean {
  try {
    if (!sameJson(spec, parameter.spec)) (parameter as SuperParameter).changeType(spec, origin);
    return true;
  } catch {
    return false;
  }
}

/** The preset's values at the places of their keys. A preset mostly has the scope's own order, which needs no look-up. */
function lineUp(values: Preset['values'], keys: readonly string[], unknown: string[]): unknown[] {
  const lined = new Array<unknown>(keys.length).fill(undefined);
  let places: Map<string, number> | undefined;
  let next = 0;
  for (const key in values) {
    const place = keys[next] === key ? next : (places ??= new Map(keys.map((known, i) => [known, i]))).get(key);
    if (place === undefined) unknown.push(key);
    else {
      lined[place] = values[key];
      next = place + 1;
    }
  }
  return lined;
}

/** Applies a preset, or its JSON text, in one batch and as far as it fits. What is no preset is `INVALID_FILE`. */
export function applyPreset(
  scope: Scope,
  preset: Preset | string,
  { missing = 'default', origin }: ApplyOptions = {},
): PresetReport {
  if (missing !== 'default' && missing !== 'keep') refuseValue(PRESET, missing, '"default" or "keep"');
  const { values, specs } = readPreset(preset);
  const { parameters, keys } = membersOf(scope);
  const report: PresetReport = { missing: [], unknown: [], adjusted: [], rejected: [] };
  const toReset: Parameter[] = [];
  const bound: [Parameter, ParameterValue][] = [];
  const lined = lineUp(values, keys, report.unknown);

  const write = (parameter: Parameter, key: string, stored: unknown): void => {
    try {
      const isBytes = typeof parameter.value === 'object';
      const value = parameter.set(
        (isBytes ? domainOf(parameter).fromStored(stored) : stored) as ParameterValue,
        origin,
      );
      if (value !== stored && !isBytes) report.adjusted.push(key);
      if (parameter.isBound) bound.push([parameter, value]);
    } catch {
      report.rejected.push(key);
      toReset.push(parameter);
    }
  };
  const apply = (parameter: Parameter, key: string, stored: unknown): void => {
    const spec = parameter.isSuper && entryOf(specs, key);
    // Without its spec the value has no meaning, and a reset would reach the partner that holds the spec.
    if (spec && !trySpec(parameter, spec, origin)) report.rejected.push(key);
    else if (stored !== undefined) write(parameter, key, stored);
    else if (parameter.value !== undefined) {
      report.missing.push(key);
      if (missing === 'default') toReset.push(parameter);
    }
  };

  batch(() => {
    for (let i = 0; i < keys.length; i++) apply(parameters[i]!, keys[i]!, lined[i]);
    for (const parameter of toReset) parameter.reset(origin);
    // Among bound parameters, one's stored value outranks another's default.
    if (toReset.length)
      for (const [parameter, value] of bound) if (domainOf(parameter).holds(value)) parameter.set(value, origin);
  });
  return report;
}
