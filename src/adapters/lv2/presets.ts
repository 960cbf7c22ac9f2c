import { v5 as uuid } from 'uuid';
import { show, showList } from '../../errors/wording.js';
import type { Preset } from '../../state/preset.js';
import type { Spec } from '../../types/spec.js';
import type { Described } from '../description.js';
import type { Findings } from '../findings.js';
import { numberIn, type Graph } from './graph.js';
import { PRESET } from './terms.js';

export function presetsOf(graph: Graph, plugin: string): string[] {
  return graph.applyingTo(plugin).filter((subject) => graph.all(subject, 'type').includes(PRESET));
}

/** A plug-in's presets as ours. What a preset keeps outside its ports and properties is the binary's to read, and is left out. */
export function describePresets(
  graph: Graph,
  plugin: string,
  ports: readonly Described[],
  owner: string,
  findings: Findings,
): Preset[] {
  const specs = new Map(ports.toReversed().map(({ path, spec }) => [path, spec!]));
  const properties = new Map(ports.map((one) => [one.metadata?.property, one]));
  return presetsOf(graph, plugin).map((preset) => {
    const name = graph.text(preset, 'label') ?? preset.split(/[/#:]/).at(-1)!;
    const values: [string, number | boolean][] = [];
    const unknown: string[] = [];
    const add = (path: string, { type, role }: Spec, value: number): void =>
      void (type === 'void' || role || values.push([path, type === 'boolean' ? value > 0 : value]));
    for (const port of graph.all(preset, 'port')) {
      const symbol = graph.text(port, 'symbol') ?? '';
      const value = graph.number(port, 'presetValue');
      const spec = specs.get(symbol);
      if (!spec || value === undefined) unknown.push(show(symbol));
      else add(symbol, spec, value);
    }
    for (const entry of graph.all(preset, 'state').flatMap((state) => graph.all(state, 'stateValue'))) {
      const [iri, text] = entry.split(' ');
      const [property, value] = [properties.get(iri), numberIn(text)];
      if (property && value !== undefined) add(property.path!, property.spec!, value);
    }
    if (unknown.length)
      findings.warn(`${owner}the preset ${show(name)} has no port or no number for ${showList(unknown)}.`);
    const id = uuid(new TextEncoder().encode(preset), uuid.URL);
    return { format: 1, id, name, values: Object.fromEntries(values) };
  });
}
