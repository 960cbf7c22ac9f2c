// Lays a session out as paths.
import { slug, type Warning } from '../adapters/index.js';
import { domainOf, type Metadata, type Parameter } from '../index.js';
import { nameKey, unusedMapMessage, type Maps, type PluginMap } from './maps.js';
import { keyOf, ROLL, TEMPO, type Address, type WireValue } from './messages.js';
import * as scales from './scales.js';
import type { Plugin, Session } from './session.js';

/** One of Ardour's values, with its place in the set. */
export interface Control {
  readonly address: Address;
  /** The names that lead to it. */
  readonly identity: string;
  readonly path: string;
  readonly scale: scales.Scale;
  readonly metadata: Metadata;
  /** The map's own parameter. It is kept in step, since a map's displays can depend on other parameters. */
  readonly mapped?: Parameter;
  metadataOf?(mapped: Metadata): Metadata;
}

/** A strip, a plug-in or the transport. */
interface Folder {
  readonly addr: readonly number[];
  readonly path: string;
  readonly group: readonly string[];
}

interface NamedPort {
  readonly index: number;
  readonly name: string;
  readonly scale: scales.PortScale;
  readonly address: Address;
}

const STRIP_IDS = ['gain', 'mute', 'pan', 'meter'];
const quote = JSON.stringify;

/** Gives each name a slug of its own. A repeat gets a number, and never a slug that another name spells out. */
function uniqueIds(
  names: readonly string[],
  reserved: readonly string[],
  fallback: string,
): [id: string, number?: number][] {
  const wanted = names.map((name) => slug(name) || fallback);
  const taken = new Set([...reserved, ...wanted]);
  const counts = new Map(reserved.map((id) => [id, 1]));
  return wanted.map((id) => {
    let number = (counts.get(id) ?? 0) + 1;
    while (number > 1 && taken.has(`${id}-${number}`)) number++;
    counts.set(id, number);
    if (number === 1) return [id];
    taken.add(`${id}-${number}`);
    return [`${id}-${number}`, number];
  });
}

function foldersOf<Item extends { readonly name: string }>(
  items: ReadonlyMap<number, Item>,
  parent: Folder,
  reserved: readonly string[],
  fallback: string,
): [Folder, Item][] {
  const ids = uniqueIds(
    Array.from(items.values(), ({ name }) => name),
    reserved,
    fallback,
  );
  return [...items].map(([place, item], i) => {
    const [id, number] = ids[i]!;
    const group = [...parent.group, number ? `${item.name} (${number})` : item.name];
    return [{ addr: [...parent.addr, place], path: `${parent.path}${id}/`, group }, item];
  });
}

/** `values` holds what Ardour has said, by `keyOf`. */
export function controlsOf(
  session: Session,
  values: ReadonlyMap<string, WireValue>,
  maps: Maps,
  warnings: Warning[],
): Control[] {
  const controls: Control[] = [];
  const unusedMaps = new Set(maps.values());
  const warned = new Set<string>();

  /** Once, however many instances a plug-in has. */
  function warn(warning: Warning): void {
    if (warned.size < warned.add(quote(warning)).size) warnings.push(warning);
  }

  function add({ path, group }: Folder, id: string, label: string, address: Address, scale: scales.Scale): void {
    const metadata = { label, group, pluginIndex: address.addr[2], ...scale.metadata };
    controls.push({ address, identity: quote([...group, label]), path: path + id, scale, metadata });
  }

  function portsOf({ addr }: Folder, plugin: Plugin): NamedPort[] {
    return [...plugin.ports].flatMap(([index, port]) => {
      const address = { node: 'strip_plugin_param_value', addr: [...addr, index] };
      const scale = scales.scaleOf(port, values.get(keyOf(address)) ?? 0);
      if (!scale) warn({ message: `${quote(port.name)} of ${quote(plugin.name)} has no range, and was left out.` });
      return scale ? { index, name: port.name, scale, address } : [];
    });
  }

  function addMapped(folder: Folder, ports: readonly NamedPort[], map: PluginMap): void {
    const byIndex = new Map(ports.map((port) => [port.index, port]));
    const positionOf = ({ scale, address }: NamedPort): number => scale.toPosition(values.get(keyOf(address)) ?? 0);
    const set = map.load(ports.map((port) => ({ index: port.index, name: port.name, value: positionOf(port) })));
    set.warnings.forEach(warn);
    for (const mapped of set) {
      const index = set.indexOf(mapped);
      const port = byIndex.get(index);
      const domain = domainOf(mapped);
      if (!port || !domain.hasPosition) {
        const problem = port ? 'has no position' : `has the index ${index}, which the plug-in lacks`;
        warn({
          message: `${quote(mapped.metadata.label)} in the map of ${quote(map.name)} ${problem}, and was left out.`,
        });
        continue;
      }
      let path = mapped.path.slice('map/'.length);
      if (path === 'enabled') while (set.registry.has(`map/${path}`)) path += `-${index}`;
      const scale: scales.Scale = {
        spec: mapped.spec,
        fromWire: (value) => domain.fromPosition(port.scale.toPosition(value)),
        toWire: (value) => port.scale.fromPosition(domain.toPosition(value)),
      };
      const identity = quote([...folder.group, port.name]);
      const metadataOf = (own: Metadata): Metadata => ({
        ...own,
        group: [...folder.group, ...(own.group ?? [])],
        pluginIndex: index,
      });
      const metadata = metadataOf(mapped.metadata);
      controls.push({ address: port.address, identity, path: folder.path + path, scale, metadata, mapped, metadataOf });
    }
  }

  function addPlugin(folder: Folder, plugin: Plugin): void {
    add(folder, 'enabled', 'Enabled', { node: 'strip_plugin_enable', addr: folder.addr }, scales.ENABLED);
    const ports = portsOf(folder, plugin);
    const map = maps.get(nameKey(plugin.name));
    if (map) return (unusedMaps.delete(map), addMapped(folder, ports, map));
    const ids = uniqueIds(
      ports.map(({ name }) => name),
      ['enabled'],
      'parameter',
    );
    ports.forEach(({ index, name, address, scale }, i) =>
      add(folder, ids[i]![0], name.trim() || `Parameter ${index}`, address, scale),
    );
  }

  for (const [folder, strip] of foldersOf(session, { addr: [], path: '', group: [] }, ['transport'], 'strip')) {
    const at = (id: string): Address => ({ node: `strip_${id}`, addr: folder.addr });
    add(folder, 'gain', 'Gain', at('gain'), strip.isMidi ? scales.MIDI_GAIN : scales.GAIN);
    add(folder, 'mute', 'Mute', at('mute'), scales.MUTE);
    if (values.has(keyOf(at('pan')))) add(folder, 'pan', 'Pan', at('pan'), scales.PAN);
    add(folder, 'meter', 'Meter', at('meter'), scales.METER);
    for (const [inner, plugin] of foldersOf(strip.plugins, folder, STRIP_IDS, 'plugin')) addPlugin(inner, plugin);
  }
  const transport = { addr: [], path: 'transport/', group: ['Transport'] };
  add(transport, 'tempo', 'Tempo', TEMPO, scales.BPM);
  add(transport, 'roll', 'Roll', ROLL, scales.ROLLING);
  add(transport, 'time', 'Time', { node: 'transport_time', addr: [] }, scales.TIME);
  for (const { name } of unusedMaps) warn({ message: unusedMapMessage(name) });
  return controls;
}
