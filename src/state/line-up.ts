import { ownValue } from '../data/json.js';
import { formerPaths } from './former.js';
import type { Preset } from './preset.js';
import type { Members } from '../registry/scope.js';

/** A preset whose values stand at the places of a scope's members. */
export interface LinedPreset {
  readonly values: unknown[];
  readonly specs: Preset['specs'];
  /** The keys that the scope lacks. Listing a large object's keys costs more than all the look-ups, so it is left until asked for. */
  findUnknown(): string[];
}

/** Gives each member that has no entry the one under a path that it had before, and returns those paths. */
function takeFormerEntries(
  lined: unknown[],
  movedSpecs: object,
  { values, specs }: Preset,
  members: Members,
): string[] {
  const { parameters, keys, namespace } = members;
  const start = namespace === undefined ? '' : `${namespace}/`;
  return parameters.flatMap((parameter, place) => {
    if (lined[place] !== undefined || !parameter.metadata.formerly) return [];
    const former = formerPaths(parameter, namespace)
      .flatMap((path) => (path.startsWith(start) ? path.slice(start.length) : []))
      .find((key) => ownValue(values, key) !== undefined);
    if (former === undefined) return [];
    lined[place] = values[former];
    Object.assign(movedSpecs, { [keys[place]!]: ownValue(specs, former) });
    return former;
  });
}

export function lineUp(preset: Preset, members: Members): LinedPreset {
  const { values } = preset;
  const { keys } = members;
  const lined = new Array<unknown>(keys.length).fill(undefined);
  let found = 0;
  for (let place = 0; place < keys.length; place++) {
    const value: unknown = values[keys[place]!];
    // What an object inherits, as under the key "constructor", is a function or an object.
    const isPlain = typeof value === 'number' || typeof value === 'boolean' || typeof value === 'string';
    if (!isPlain && !Object.hasOwn(values, keys[place]!)) continue;
    lined[place] = value;
    found++;
  }
  const movedSpecs = Object.create(null);
  const claimed = found < keys.length ? takeFormerEntries(lined, movedSpecs, preset, members) : [];
  const findUnknown = (): string[] => {
    const present = Object.keys(values);
    if (present.length === found) return [];
    const known = new Set([...keys, ...claimed]);
    return present.filter((key) => !known.has(key));
  };
  return { values: lined, specs: claimed.length ? { ...preset.specs, ...movedSpecs } : preset.specs, findUnknown };
}
