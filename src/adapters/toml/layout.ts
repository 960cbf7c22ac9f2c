import { show } from '../../errors/wording.js';
import { FADER, SWITCH, type Described } from '../description.js';
import type { Reported } from '../reported.js';
import { referenceIn } from './displays.js';
import { findInstances, splitNames, type Instance } from './matching.js';
import { readModules, type MapModule } from './modules.js';
import type { MapParameter } from './parameter.js';
import type { MapSize } from './size.js';
import type { Table } from './table.js';

/** A parameter that does more than its description says, with the way from its `pN` to plug-in indices. */
export interface Placed {
  readonly parameter: MapParameter;
  readonly index: number;
  resolve(reference: number): number;
}

/** All that a map says, checked and with its indices, before any parameter is made. */
export interface Layout {
  readonly described: Described[];
  readonly active: Placed[];
  /** What was reported, less the names that the map ignores. */
  readonly reported: Reported;
}

/** Each N of a `pN` that a parameter's expressions use. */
export function referencesOf({ unusedIf, liveDisplays }: MapParameter): number[] {
  if (!unusedIf && !liveDisplays) return [];
  const expressions = [
    unusedIf,
    ...(liveDisplays ?? []).flatMap(({ condition, format }) => [condition, format.expression]),
  ];
  return [
    ...new Set(expressions.flatMap((expression = []) => expression.flatMap((token) => referenceIn(token) ?? []))),
  ];
}

/** Each parameter that is made has its own compiled expressions, and observers for what they name. */
function addToSize(parameter: MapParameter, size: MapSize): void {
  const { spec, quantized, unusedIf, liveDisplays } = parameter;
  if (spec && spec !== FADER && spec !== SWITCH) size.add('spec');
  size.add('feature', [parameter, quantized, unusedIf ?? liveDisplays].filter(Boolean).length);
  size.add('part', referencesOf(parameter).length);
  size.add('liveToken', unusedIf?.length ?? 0);
  for (const { condition, format } of liveDisplays ?? [])
    size.add('liveToken', 1 + (condition?.length ?? 0) + (format.expression?.length ?? 0));
}

/** Gives every parameter of a map its plug-in index. `reported` is undefined when no plug-in is running. */
export function layOut(plugin: Table, reported: Reported | undefined): Layout {
  const sources = new Map<MapParameter, Table>();
  const modules = readModules(plugin, sources);
  const described = new Map<number, Described>();
  const active: Placed[] = [];

  const warn = (parameter: MapParameter, key: string, problem: string): void =>
    sources.get(parameter)!.warn(key, problem);

  function place(parameter: MapParameter, resolve: Placed['resolve'], own: Described = parameter): void {
    const { index } = own;
    const rival = described.get(index);
    if (rival)
      return warn(
        parameter,
        'index',
        `${index} already belongs to ${show(rival.name ?? '')}, so this parameter is left out.`,
      );
    described.set(index, own);
    addToSize(parameter, plugin.size);
    if (parameter.unusedIf || parameter.liveDisplays || parameter.quantized) active.push({ parameter, index, resolve });
  }

  function placeInstance({ parameters }: MapModule, { title, members }: Instance): void {
    const resolve = withinInstance(members);
    for (const parameter of parameters) {
      const member = members[parameter.index];
      if (!member)
        warn(
          parameter,
          'index',
          `lies beyond the ${members.length} parameters of ${show(title)}, so it is left out there.`,
        );
      else
        place(parameter, resolve, {
          ...parameter,
          index: member.index,
          name: parameter.name ?? member.name,
          groups: [title, ...parameter.groups],
        });
    }
    for (const { index, name } of members)
      if (!described.has(index)) described.set(index, { index, name, groups: [title] });
  }

  function placeAtEnd({ table, name, parameters }: MapModule, start: number): number {
    table.warn(
      'matchingMode',
      `needs the running plug-in's parameters, so the module is laid out once, from index ${start}.`,
    );
    for (const parameter of parameters) {
      const groups = name ? [name, ...parameter.groups] : parameter.groups;
      place(parameter, shiftedBy(start), {
        ...parameter,
        index: start + parameter.index,
        name: parameter.name ?? parameter.matchedName,
        groups,
      });
    }
    return start + extentOf(parameters);
  }

  const fixed = modules.flatMap((module) => (module.matchingMode ? [] : module.parameters));
  const matched = modules.filter((module) => module.matchingMode);
  const unshifted = shiftedBy(0);
  for (const parameter of fixed) place(parameter, unshifted);
  const candidates = splitNames(plugin, reported ?? new Map());
  if (reported) {
    const claimed = new Set(described.keys());
    for (const module of matched)
      for (const instance of findInstances(module, candidates, claimed)) placeInstance(module, instance);
  } else if (matched.length) matched.reduce((start, module) => placeAtEnd(module, start), extentOf(fixed));

  const heeded = new Set(candidates.map(({ index }) => index));
  for (const { parameter, resolve } of active) {
    for (const reference of referencesOf(parameter)) {
      const index = resolve(reference);
      if (described.has(index) || heeded.has(index)) continue;
      const key = parameter.unusedIf?.includes(`$p${reference}`) ? 'unusedIf' : 'valueToString';
      warn(parameter, key, `uses p${reference}, which the map does not list. It is created, hidden.`);
      plugin.size.add('feature');
      described.set(index, { index, groups: [], hidden: true });
    }
  }
  const kept = [...(reported ?? [])].filter(([index]) => heeded.has(index) || described.has(index));
  return { described: [...described.values()], active, reported: new Map(kept) };
}

// These stand outside `layOut`, because a closure made in there would keep the parsed file alive.
function withinInstance(members: Instance['members']): Placed['resolve'] {
  return (offset) => members[offset]?.index ?? members.at(-1)!.index + offset - members.length + 1;
}

function shiftedBy(start: number): Placed['resolve'] {
  return (offset) => start + offset;
}

/** One more than the highest index that these parameters have or refer to. */
function extentOf(parameters: readonly MapParameter[]): number {
  return parameters.reduce(
    (extent, parameter) => Math.max(extent, ...[parameter.index, ...referencesOf(parameter)].map((index) => index + 1)),
    0,
  );
}
