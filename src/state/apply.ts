import { ownValue, sameJson } from '../data/json.js';
import { ParasyncError, refuseValue } from '../errors/error.js';
import { checkOptions } from '../errors/options.js';
import {
  batch,
  groupOf,
  kindOfWrite,
  roleOf,
  standsAlone,
  withKind,
  writeTogether,
  type Parameter,
  type SuperParameter,
} from '../synapse/index.js';
import { behaviourOf } from '../types/catalogue.js';
import type { ParameterValue, Spec } from '../types/spec.js';
import { adaptStored } from './former.js';
import { lineUp, type LinedPreset } from './line-up.js';
import { PRESET, readPreset, type Preset, type PresetSource } from './preset.js';
import { membersOf, registryOf, type Members, type Scope } from '../registry/scope.js';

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
  /** Values that were clamped or snapped, or that stand for a renamed choice or a switch of another type. */
  adjusted: string[];
  /** Values that the parameter refused, or that lost to the entry of a parameter bound to it. */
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

/** Reads a preset for a scope, whose registry hears of it if the encoding of its bytes had to be guessed. */
export function readPresetFor(scope: Scope, source: PresetSource): Preset {
  return readPreset(source, (message) => registryOf(scope).report(new ParasyncError('INVALID_FILE', message)));
}

/** Checks the options of the function `name`, and fills their gaps. */
export function readApplyOptions(scope: Scope, name: string, options: ApplyOptions | undefined): ApplyOptions {
  const { missing = 'default', origin } = checkOptions(registryOf(scope), name, options, ['missing', 'origin']);
  if (missing !== 'default' && missing !== 'keep') refuseValue(PRESET, missing, '"default" or "keep"');
  return { missing, origin };
}

/**
 * Bound parameters have one value, so one of them speaks for all: the highest here, and of equals the last. A captured
 * follower's entry comes with a spec, and is a copy of whatever it followed then, so it ranks below an owner's silence.
 */
function rankOf(parameter: Parameter, hasValue: boolean, hasSpec: boolean): number {
  if (parameter.isFollower) return hasSpec ? 1 : hasValue ? 3 : 0;
  if (!hasValue && !hasSpec) return 2;
  return parameter.isSuper ? 4 : 5;
}

/** For each group of bound parameters, the place of the one that speaks for it. */
function chooseWinners(
  { parameters, keys }: Members,
  { values, specs }: LinedPreset,
  isLeftOut: (parameter: Parameter) => unknown,
): Map<object, [place: number, rank: number]> {
  const winners = new Map<object, [place: number, rank: number]>();
  for (let place = 0; place < parameters.length; place++) {
    const parameter = parameters[place]!;
    if (!parameter.isBound || isLeftOut(parameter)) continue;
    const rank = rankOf(parameter, values[place] !== undefined, parameter.isSuper && !!ownValue(specs, keys[place]!));
    if (rank >= (winners.get(groupOf(parameter))?.[1] ?? 0)) winners.set(groupOf(parameter), [place, rank]);
  }
  return winners;
}

function write(parameter: Parameter, stored: unknown, origin: unknown): 'adjusted' | 'rejected' | undefined {
  try {
    const isBytes = typeof parameter.value === 'object';
    const meant = isBytes ? behaviourOf(parameter).fromStored(stored) : adaptStored(parameter, stored);
    return parameter.set(meant as ParameterValue, origin) === stored || isBytes ? undefined : 'adjusted';
  } catch {
    parameter.reset(origin);
    return 'rejected';
  }
}

/**
 * Writes a preset that has been lined up with its scope, each parameter once. What is left out is not reported either.
 * The report's `unknown` is the caller's to fill in.
 */
export function applyLined(
  members: Members,
  preset: LinedPreset,
  { missing, origin }: ApplyOptions,
  isLeftOut: (parameter: Parameter) => unknown,
): PresetReport {
  const { parameters, keys } = members;
  const { values, specs } = preset;
  const report: PresetReport = { missing: [], unknown: [], adjusted: [], rejected: [] };
  const isPlain = parameters.every(standsAlone);
  const winners = isPlain ? undefined : chooseWinners(members, preset, isLeftOut);

  const apply = (parameter: Parameter, place: number): keyof PresetReport | undefined => {
    const stored = values[place];
    const winner = winners && parameter.isBound ? winners.get(groupOf(parameter))![0] : place;
    const spec = winner === place && parameter.isSuper && ownValue(specs, keys[place]!);
    // Without its spec the value has no meaning, and a reset would reach the partner that holds the spec.
    if (spec && !trySpec(parameter, spec, origin)) return 'rejected';
    if (stored !== undefined && winner === place) return write(parameter, stored, origin);
    if (stored !== undefined) return stored === values[winner] ? undefined : 'rejected';
    if (parameter.value === undefined) return undefined;
    if (winner === place && missing === 'default') parameter.reset(origin);
    return 'missing';
  };

  (isPlain ? writeTogether : batch)(() => {
    for (let place = 0; place < keys.length; place++) {
      const list = isLeftOut(parameters[place]!) ? undefined : apply(parameters[place]!, place);
      if (list !== undefined) report[list].push(keys[place]!);
    }
  });
  return report;
}

/** Applies a preset, its JSON text or its file's bytes, in one batch and as far as it fits. What is no preset is `INVALID_FILE`. */
export function applyPreset(scope: Scope, preset: PresetSource, options?: ApplyOptions): PresetReport {
  const members = membersOf(scope);
  const read = readPresetFor(scope, preset);
  const lined = lineUp(read, members);
  const unknown = lined.findUnknown();
  const checked = readApplyOptions(scope, 'applyPreset', options);
  const label = (typeof read.name === 'string' && read.name) || undefined;
  return { ...withKind({ ...kindOfWrite(), label }, () => applyLined(members, lined, checked, roleOf)), unknown };
}
