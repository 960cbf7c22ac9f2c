import { show } from '../../errors/wording.js';
import { menuOf, rangeSpec, segmentOf, type Point, type StatedRange, type Warn } from '../control.js';
import { NO_GROUPS, type Described, type Shape } from '../description.js';
import type { Findings } from '../findings.js';
import { MAX_LEVELS, MAX_PARAMETERS } from '../limits.js';
import type { Graph } from './graph.js';
import * as lv2 from './terms.js';

/** A plug-in, and the prototypes whose statements count as its own. */
export function withPrototypes(graph: Graph, plugin: string): Set<string> {
  const subjects = new Set([plugin]);
  for (const subject of subjects) for (const prototype of graph.all(subject, 'prototype')) subjects.add(prototype);
  return subjects;
}

/** The control ports of a plug-in. `owner` starts each finding, where the bundle has other plug-ins too. */
export function describePorts(
  graph: Graph,
  plugin: string,
  sampleRate: number,
  owner: string,
  findings: Findings,
): Described[] {
  const knownGroups = new Map<string, readonly string[]>();

  function read(port: string, index: number, symbol: string, warn: Warn): Described {
    const properties = graph.all(port, 'portProperty');
    const isOutput = graph.all(port, 'type').includes(lv2.OUTPUT_PORT);
    const points = pointsOf(port);
    const { spec, format } = shapeOf(port, points, isOutput, warn);
    const shortName = graph.text(port, 'shortName');
    const marks = points.length && (spec!.type === 'number' || spec!.type === 'integer') ? points : undefined;
    return {
      index,
      path: segmentOf(symbol),
      groups: groupsOf(graph.first(port, 'group')),
      name: graph.text(port, 'name') ?? symbol,
      shortNames: shortName ? [shortName] : undefined,
      unit: unitOf(port) ?? (properties.includes(lv2.SAMPLE_RATE) ? 'Hz' : undefined),
      hidden: properties.includes(lv2.NOT_ON_GUI),
      spec: isOutput ? { ...spec!, role: 'output' } : spec,
      format,
      metadata: { description: graph.text(port, 'comment'), marks },
    };
  }

  function shapeOf(port: string, points: readonly Point[], isOutput: boolean, warn: Warn): Shape {
    const properties = graph.all(port, 'portProperty');
    if (properties.includes(lv2.TRIGGER) && !isOutput) return { spec: { type: 'void' } };
    const range = rangeOf(port, properties);
    if (properties.includes(lv2.TOGGLED)) return { spec: { type: 'boolean', default: (range.initial ?? 0) > 0 } };
    if (properties.includes(lv2.ENUMERATION)) {
      if (points.length) return menuOf(points, range.initial, warn);
      warn('is an enumeration without scale points, and stays a range.');
    }
    // A meter rests at its lower end: 0 would be full scale on one in dB.
    return { spec: rangeSpec(isOutput ? { ...range, initial: range.initial ?? range.min } : range, warn) };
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
  for (const port of new Set([...withPrototypes(graph, plugin)].flatMap((subject) => graph.all(subject, 'port')))) {
    if (!graph.all(port, 'type').includes(lv2.CONTROL_PORT)) continue;
    const symbol = graph.text(port, 'symbol');
    const index = graph.number(port, 'index') ?? -1;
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
      described.set(index, read(port, index, symbol, warn));
    }
  }
  return [...described.values()];
}
