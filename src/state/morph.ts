import { ownValue, sameJson } from '../data/json.js';
import { presentDomainOf, roleOf, type Parameter } from '../synapse/index.js';
import { clamp } from '../types/axis.js';
import { blend } from '../types/blend.js';
import { behaviourOf } from '../types/catalogue.js';
import { checkNumber, type Domain } from '../types/domain.js';
import { applyLined, readApplyOptions, readPresetFor, type ApplyOptions, type PresetReport } from './apply.js';
import { adaptStored } from './former.js';
import { lineUp } from './line-up.js';
import { PRESET, type PresetSource } from './preset.js';
import { membersOf, type Scope } from '../registry/scope.js';

/** A value that stands in for the entry that one of two presets lacks. */
interface StandIn {
  readonly value: unknown;
  /** The other preset's entry, and whether that preset is the first. */
  readonly other: unknown;
  readonly isOtherFirst: boolean;
  /** What the morph left in the parameter. Anything else has been written since, and stands in from then on. */
  written?: unknown;
}

const standIns = /* @__PURE__ */ new WeakMap<Parameter, StandIn>();

/** With `missing: 'keep'`, a missing entry is the value that the parameter had before the morph began to move it. */
function standInFor(parameter: Parameter, other: unknown, isOtherFirst: boolean): StandIn {
  const { value } = parameter;
  let known = standIns.get(parameter);
  if (!known || known.written !== value || known.other !== other || known.isOtherFirst !== isOtherFirst)
    standIns.set(parameter, (known = { value: behaviourOf(parameter).toStored(value), other, isOtherFirst }));
  return known;
}

function isLeftOut(parameter: Parameter): boolean {
  return parameter.gestures.length > 0 || roleOf(parameter) !== undefined;
}

/**
 * Applies a blend of two presets in one batch. Numbers move by position, the short way if they wrap; everything else, and
 * a SuperParameter whose two specs differ, switches at 0.5. An amount of 0 or 1 gives exactly `a` or `b`. A parameter that
 * someone is holding is left alone.
 */
export function morphPresets(
  scope: Scope,
  a: PresetSource,
  b: PresetSource,
  amount: number,
  options?: ApplyOptions,
): PresetReport {
  const share = clamp(checkNumber(amount, PRESET), 0, 1);
  const members = membersOf(scope);
  const checked = readApplyOptions(scope, 'morphPresets', options);
  const start = lineUp(readPresetFor(scope, a), members);
  const end = lineUp(readPresetFor(scope, b), members);
  const nearer = share < 0.5 ? start : end;
  /** Undefined for a SuperParameter whose two specs differ. */
  const domainFor = (parameter: Parameter, key: string): Domain | undefined => {
    if (!parameter.isSuper) return parameter.isBound ? behaviourOf(parameter) : presentDomainOf(parameter);
    const spec = ownValue(start.specs, key) || parameter.spec;
    return sameJson(spec, ownValue(end.specs, key) || parameter.spec) ? behaviourOf({ path: key, spec }) : undefined;
  };
  const blendMember = (parameter: Parameter, place: number): void => {
    const first = start.values[place];
    const last = end.values[place];
    if (first === last) return;
    try {
      const domain = domainFor(parameter, members.keys[place]!);
      if (domain?.control !== 'slider') return;
      const from = domain.constrain(adaptStored(parameter, first ?? domain.initial, domain), parameter);
      const to = domain.constrain(adaptStored(parameter, last ?? domain.initial, domain), parameter);
      nearer.values[place] = blend(domain, from, to, share, parameter);
    } catch {
      // What cannot be blended switches, and the report names it while its preset is the nearer one.
    }
  };
  const kept: [parameter: Parameter, standIn: StandIn][] = [];
  const lacking: string[] = [];
  const fillGap = (parameter: Parameter, place: number): void => {
    const [lacker, holder] = start.values[place] === undefined ? [start, end] : [end, start];
    const other = holder.values[place];
    if (
      other === undefined ||
      lacker.values[place] !== undefined ||
      parameter.value === undefined ||
      isLeftOut(parameter)
    )
      return;
    if (parameter.isFollower || !domainFor(parameter, members.keys[place]!)) return;
    const standIn = standInFor(parameter, other, holder === start);
    kept.push([parameter, standIn]);
    lacker.values[place] = standIn.value;
    if (lacker === nearer) lacking.push(members.keys[place]!);
  };
  if (checked.missing === 'keep') members.parameters.forEach(fillGap);
  if (share % 1 !== 0) members.parameters.forEach(blendMember);
  const report = applyLined(members, nearer, checked, isLeftOut);
  for (const [parameter, standIn] of kept) standIn.written = parameter.value;
  if (lacking.length) report.missing = report.missing.concat(lacking);
  // A morph runs at each frame, and hardly anyone reads its report.
  let unknown: string[] | undefined;
  return Object.defineProperty(report, 'unknown', {
    get: () => (unknown ??= nearer.findUnknown()),
    set: (keys) => (unknown = keys),
  });
}
