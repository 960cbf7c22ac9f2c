// Whether a preset has anything for a scope, as it is or under another namespace.
import { ownValue } from '../../data/json.js';
import { showList } from '../../errors/wording.js';
import type { Members } from '../../registry/scope.js';
import type { PresetReport } from '../../state/apply.js';
import { adaptStored } from '../../state/former.js';
import { lineUp } from '../../state/line-up.js';
import type { Preset } from '../../state/preset.js';
import { roleOf, type Parameter } from '../../synapse/index.js';
import { behaviourOf } from '../../types/catalogue.js';

/** The entries that are looked at for a namespace. */
const SAMPLE = 32;

/** What a preset's paths start with, and what they would have to. Each is empty, or ends in a slash. */
export interface Move {
  readonly from: string;
  readonly to: string;
}

function takes(parameter: Parameter, stored: unknown): boolean {
  if (typeof parameter.value === 'object') return typeof stored === 'string';
  try {
    behaviourOf(parameter).constrain(adaptStored(parameter, stored), parameter);
    return true;
  } catch {
    return false;
  }
}

/** The paths of the members that would take a value from the preset. */
export function fittingPaths(preset: Preset, members: Members): string[] {
  const { values, specs } = lineUp(preset, members);
  return members.keys.filter((key, place) => {
    const parameter = members.parameters[place]!;
    if (roleOf(parameter)) return false;
    return (
      (parameter.isSuper && !!ownValue(specs, key)) || (values[place] !== undefined && takes(parameter, values[place]))
    );
  });
}

export function moved(preset: Preset, { from, to }: Move): Preset {
  const move = <Item>(byPath: Readonly<Record<string, Item>>): Record<string, Item> =>
    Object.fromEntries(
      Object.entries(byPath).map(([path, item]) => [path.startsWith(from) ? to + path.slice(from.length) : path, item]),
    );
  return { ...preset, values: move(preset.values), ...(preset.specs && { specs: move(preset.specs) }) };
}

function moveBetween(path: string, key: string): Move {
  const [from, to] = [path.split('/'), key.split('/')];
  while (from.length && from.at(-1) === to.at(-1)) for (const names of [from, to]) names.pop();
  const start = (names: string[]): string => names.map((name) => `${name}/`).join('');
  return { from: start(from), to: start(to) };
}

/** The move after which most of a preset fits, if there is one. A single name that two instruments share makes none. */
export function findMove(preset: Preset, members: Members): Move | undefined {
  const paths = Object.keys(preset.values);
  const votes = new Map<string, { move: Move; count: number }>();
  let best: { move: Move; count: number } | undefined;
  for (const path of paths.slice(0, SAMPLE)) {
    const id = path.slice(path.lastIndexOf('/') + 1);
    for (const key of members.keys) {
      if (key !== id && !key.endsWith(`/${id}`)) continue;
      const move = moveBetween(path, key);
      const name = `${move.from}*${move.to}`;
      const vote = votes.get(name) ?? { move, count: 0 };
      votes.set(name, vote);
      if (++vote.count > (best?.count ?? 0)) best = vote;
    }
  }
  return best && 2 * fittingPaths(moved(preset, best.move), members).length >= paths.length ? best.move : undefined;
}

const DIFFERENCES = {
  missing: 'Not in the preset, so reset',
  unknown: 'Not in this instrument',
  adjusted: 'Brought into range',
  rejected: 'Refused',
} as const;

/** A sentence for each way in which a preset and its scope differed. */
export function describeReport(report: PresetReport): string[] {
  return Object.entries(DIFFERENCES).flatMap(([kind, words]) => {
    const paths = report[kind as keyof typeof DIFFERENCES];
    return paths.length ? `${words}: ${showList(paths)}.` : [];
  });
}
