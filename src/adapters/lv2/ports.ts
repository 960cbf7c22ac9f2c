import { show } from '../../errors/wording.js';
import type { Spec } from '../../types/spec.js';
import { menuOf, rangeSpec, segmentOf, type Point, type StatedRange, type Warn } from '../control.js';
import { NO_GROUPS, type Described, type Shape } from '../description.js';
import type { Findings } from '../findings.js';
import { MAX_LEVELS, MAX_PARAMETERS } from '../limits.js';
import type { Graph } from './graph.js';
import * as lv2 from './terms.js';

/** The range of an output that states none, as a latency does. A float holds each whole number up to here. */
const WIDEST_OUTPUT = 2 ** 24;

export const endOf = (uri: string): string => uri.split(/[/#:]/).at(-1)!;

/** The names of a switch's two positions, where it has any. */
function switchMarks(points: readonly Point[]): { value: boolean; label: string }[] {
  const named = [points.findLast(({ value }) => value <= 0), points.find(({ value }) => value > 0)];
  return named.flatMap((point) => (point ? { value: point.value > 0, label: point.label } : []));
}

/** `rangeSteps` counts the points at which a key or an encoder stops. The port takes the values between them too. */
function nudgeSizeOf(spec: Spec, points = 0): number | undefined {
  if (points < 2 || (spec.type !== 'number' && spec.type !== 'integer')) return undefined;
  if (spec.type === 'number' && !spec.step) return 100 / (points - 1);
  const size = Math.round((spec.max - spec.min) / (points - 1));
  return size > 1 ? size : undefined;
}

/** A plug-in, and the prototypes whose statements count as its own. */
export function withPrototypes(graph: Graph, plugin: string): Set<string> {
  const subjects = new Set([plugin]);
  for (const subject of subjects) for (const prototype of graph.all(subject, 'prototype')) subjects.add(prototype);
  return subjects;
}

/** The control ports of a plug-in, and then its properties. `owner` starts each finding, where the bundle has other plug-ins too. */
export function describePorts(
  graph: Graph,
  plugin: string,
  sampleRate: number,
  owner: string,
  findings: Findings,
): Described[] {
  const knownGroups = new Map<string, readonly string[]>();

  function read(port: string, index: number, symbol: string, isOutput: boolean, warn: Warn): Described {
    const properties = propertiesOf(port);
    const isHosts = !isOutput && graph.all(port, 'designation').some(lv2.isHosts);
    const role = isOutput ? 'output' : isHosts ? 'setting' : undefined;
    const points = pointsOf(port);
    const { spec, format } = shapeOf(port, points, isOutput, warn);
    const shortName = graph.text(port, 'shortName');
    const named = spec!.type === 'boolean' ? switchMarks(points) : /^(number|integer)$/.test(spec!.type) ? points : [];
    const marks = named.length ? named : undefined;
    return {
      index,
      path: segmentOf(symbol),
      groups: groupsOf(graph.first(port, 'group')),
      name: graph.text(port, 'name') ?? graph.text(port, 'label') ?? symbol,
      shortNames: shortName ? [shortName] : undefined,
      unit: unitOf(port) ?? (properties.includes(lv2.SAMPLE_RATE) ? 'Hz' : undefined),
      hidden: isHosts || properties.includes(lv2.NOT_ON_GUI),
      spec: role && spec!.type !== 'void' ? { ...spec!, role } : spec,
      format,
      metadata: {
        description: graph.text(port, 'comment'),
        marks,
        nudgeSize: nudgeSizeOf(spec!, graph.number(port, 'rangeSteps')),
      },
    };
  }

  function propertiesOf(port: string): readonly string[] {
    const type = graph.first(port, 'range');
    const stated = graph.all(port, 'portProperty');
    return type && Object.hasOwn(lv2.VALUE_TYPES, type) ? [...stated, ...lv2.VALUE_TYPES[type]!] : stated;
  }

  function shapeOf(port: string, points: readonly Point[], isOutput: boolean, warn: Warn): Shape {
    const properties = propertiesOf(port);
    if (properties.includes(lv2.TRIGGER) && !isOutput) return { spec: { type: 'void' } };
    const range = rangeOf(port, properties);
    if (properties.includes(lv2.TOGGLED)) return { spec: { type: 'boolean', default: (range.initial ?? 0) > 0 } };
    if (properties.includes(lv2.ENUMERATION)) {
      if (points.length) return menuOf(points, range.initial, warn);
      warn('is an enumeration without scale points, and stays a range.');
    }
    if (!isOutput) return { spec: rangeSpec(range, warn) };
    const isLatency = [...properties, ...graph.all(port, 'designation')].some((term) =>
      /#(reportsL|l)atency$/.test(term),
    );
    const { min = isLatency ? 0 : -WIDEST_OUTPUT, max = WIDEST_OUTPUT } = range;
    if (!isLatency && (range.min === undefined || range.max === undefined))
      warn(`has no full range, and was given ${min}..${max}.`);
    // A meter rests at its lower end: 0 would be full scale on one in dB.
    return { spec: rangeSpec({ ...range, min, max, initial: range.initial ?? range.min }, warn) };
  }

  function rangeOf(port: string, properties: readonly string[]): StatedRange {
    let min = graph.number(port, 'minimum');
    let max = graph.number(port, 'maximum');
    let initial = graph.number(port, 'default');
    if (properties.includes(lv2.SAMPLE_RATE)) {
      const inHz = (share: number | undefined): number | undefined => share && +(share * sampleRate).toPrecision(15);
      // LV2 scales only the bounds, but many plug-ins give the default as a share of the rate too.
      if (Math.abs(initial ?? 0) <= Math.max(Math.abs(min ?? 0), Math.abs(max ?? 1))) initial = inHz(initial);
      [min, max] = [inHz(min), inHz(max)];
    }
    const curve = properties.includes(lv2.LOGARITHMIC) ? 'log' : undefined;
    return { min, max, initial, curve, isWhole: properties.includes(lv2.INTEGER) };
  }

  function pointsOf(port: string): Point[] {
    const points: Point[] = [];
    for (const point of graph.all(port, 'scalePoint')) {
      const value = graph.number(point, 'value');
      if (value !== undefined) points.push({ value, label: graph.text(point, 'label') ?? `${value}` });
    }
    return points.sort((a, b) => a.value - b.value);
  }

  function unitOf(port: string): string | undefined {
    const unit = graph.first(port, 'unit');
    if (unit === undefined) return undefined;
    const name = unit.startsWith(lv2.UNITS) ? unit.slice(lv2.UNITS.length) : '';
    return Object.hasOwn(lv2.UNIT_SYMBOLS, name) ? lv2.UNIT_SYMBOLS[name] : graph.text(unit, 'unitSymbol');
  }

  function groupsOf(innermost: string | undefined): readonly string[] {
    if (innermost === undefined) return NO_GROUPS;
    let names = knownGroups.get(innermost);
    if (names) return names;
    const chain = new Set([innermost]);
    for (const group of chain) {
      if (chain.size > MAX_LEVELS) findings.exceed(MAX_LEVELS, 'levels of groups');
      chain.add(graph.first(group, 'subGroupOf') ?? group);
    }
    names = [...chain]
      .reverse()
      .flatMap((group) => graph.text(group, 'name') ?? graph.text(group, 'label') ?? graph.text(group, 'symbol') ?? []);
    knownGroups.set(innermost, Object.freeze(names));
    return names;
  }

  const described = new Map<number, Described>();
  const symbols = new Set<string>();
  const listed = (predicate: lv2.Predicate): Set<string> =>
    new Set([...withPrototypes(graph, plugin)].flatMap((subject) => graph.all(subject, predicate)));
  let nextIndex = 0;
  for (const port of listed('port')) {
    const index = graph.number(port, 'index') ?? -1;
    if (Number.isSafeInteger(index)) nextIndex = Math.max(nextIndex, index + 1);
    if (!graph.all(port, 'type').includes(lv2.CONTROL_PORT)) continue;
    const symbol = graph.text(port, 'symbol');
    const about = (problem: string): string =>
      `${owner}the port ${show(symbol ?? graph.text(port, 'name') ?? index)} ${problem}`;
    const warn: Warn = (problem) => findings.isFull || findings.warn(about(problem));
    if (!Number.isSafeInteger(index) || index < 0) findings.error(about('needs an lv2:index: a whole number from 0.'));
    else if (!symbol) findings.error(about('has no lv2:symbol.'));
    else if (described.has(index))
      warn(`was left out: the index ${index} already belongs to ${show(described.get(index)!.path)}.`);
    else {
      if (described.size >= MAX_PARAMETERS) findings.exceed(MAX_PARAMETERS, 'parameters');
      if (symbols.size === symbols.add(symbol).size) warn('has the symbol of another. The later one gets a suffix.');
      described.set(index, read(port, index, symbol, graph.all(port, 'type').includes(lv2.OUTPUT_PORT), warn));
    }
  }
  const writable = listed('writable');
  for (const property of new Set([...writable, ...listed('readable')])) {
    const warn: Warn = (problem) =>
      findings.isFull || findings.warn(`${owner}the property ${show(endOf(property) || property)} ${problem}`);
    const type = graph.first(property, 'range');
    const isNumeric = type ? Object.hasOwn(lv2.VALUE_TYPES, type) : graph.number(property, 'maximum') !== undefined;
    if (!isNumeric) {
      warn(`${type ? `holds a ${show(endOf(type))}, which has no parameter here` : 'has no type'}, and was left out.`);
      continue;
    }
    if (described.size >= MAX_PARAMETERS) findings.exceed(MAX_PARAMETERS, 'parameters');
    let symbol = graph.text(property, 'symbol') ?? (endOf(property) || 'property');
    while (symbols.size === symbols.add(symbol).size) symbol += `-${nextIndex}`;
    const one = read(property, nextIndex, symbol, !writable.has(property), warn);
    described.set(nextIndex++, { ...one, metadata: { ...one.metadata, property } });
  }
  return [...described.values()];
}
