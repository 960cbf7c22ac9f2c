import { sameJson } from '../synapse/json.js';
import { clamp } from '../types/axis.js';
import { domainOf } from '../types/catalogue.js';
import { checkNumber } from '../types/domain.js';
import { applyPreset, type ApplyOptions, type PresetReport } from './apply.js';
import { entryOf, PRESET, readPreset, type Preset } from './preset.js';
import { membersOf, type Scope } from './scope.js';

/**
 * Applies a blend of two presets in one batch. Numbers move by position; everything else, and a SuperParameter whose
 * two specs differ, switches at 0.5. An amount of 0 or 1 gives exactly `a` or `b`.
 */
export function morphPresets(
  scope: Scope,
  a: Preset | string,
  b: Preset | string,
  amount: number,
  options?: ApplyOptions,
): PresetReport {
  const share = clamp(checkNumber(amount, PRESET), 0, 1);
  const ends = [readPreset(a), readPreset(b)];
  const nearer = ends[Math.round(share)]!;
  const values = new Map(Object.entries(nearer.values));
  const { parameters, keys } = membersOf(scope);
  parameters.forEach((parameter, i) => {
    const key = keys[i]!;
    const [specA, specB] = ends.map(({ specs }) => (parameter.isSuper && entryOf(specs, key)) || parameter.spec);
    const stored = ends.map((end) => entryOf(end.values, key));
    if (share % 1 === 0 || stored[0] === stored[1] || !sameJson(specA, specB)) return;
    try {
      const domain = domainOf({ path: key, spec: specA! });
      if (domain.control !== 'slider') return;
      const fallback = options?.missing === 'keep' ? values.get(key) : domain.initial;
      const [from = 0, to = 0] = stored.map((value) =>
        domain.toPosition(domain.constrain(value ?? fallback, parameter)),
      );
      values.set(key, domain.fromPosition(from + (to - from) * share, parameter) as number);
    } catch {
      // What cannot be blended switches, and the report names it while its preset is the nearer one.
    }
  });
  return applyPreset(scope, { ...nearer, values: Object.fromEntries(values) }, options);
}
