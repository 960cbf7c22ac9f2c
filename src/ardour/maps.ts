import { loadTomlMap, loadVstXml, type LoadedSet, type ReportedParameter, type Source } from '../adapters/index.js';
import { ParametersRegistry, ParasyncError } from '../index.js';
import { refuse } from '../integration/arguments.js';

export interface PluginMap {
  /** The plug-in's name, as it was given. */
  readonly name: string;
  /** Makes the map's parameters in a registry of their own. */
  load(reported?: readonly ReportedParameter[]): LoadedSet;
}

/** By `nameKey` of the plug-in's name. */
export type Maps = ReadonlyMap<string, PluginMap>;

export const nameKey = (name: string): string => name.trim().normalize().toLowerCase();

export const unusedMapMessage = (name: string): string =>
  `The session has no plug-in named ${JSON.stringify(name)}, so that map is not used.`;

/** Looks past a byte order mark, and the zeros of UTF-16. */
function isXml(source: Source): boolean {
  if (typeof source === 'string') return /^\s*</.test(source);
  const bytes = ArrayBuffer.isView(source)
    ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
    : new Uint8Array(source instanceof ArrayBuffer ? source : new ArrayBuffer(0));
  return bytes.find((byte) => byte > 0x20 && byte < 0x80) === '<'.charCodeAt(0);
}

function mapOf(name: string, source: Source): PluginMap {
  const load = (reported?: readonly ReportedParameter[]): LoadedSet => {
    const options = { namespace: 'map', reported, file: `the map of ${name}` };
    if (isXml(source)) return loadVstXml(new ParametersRegistry(), source, options);
    try {
      return loadTomlMap(new ParametersRegistry(), source, { ...options, plugin: name });
    } catch (error) {
      // A file with one map need not call it as Ardour does.
      if (!(error instanceof ParasyncError && error.message.includes('has no map named'))) throw error;
      return loadTomlMap(new ParametersRegistry(), source, options);
    }
  };
  return { name, load };
}

/** Throws the first error of any map. */
export function readMaps(given: Readonly<Record<string, Source>>): Maps {
  if (Object.prototype.toString.call(given) !== '[object Object]')
    refuse('maps', "this must be an object that holds each map's text or bytes under its plug-in's name.");
  const maps = new Map<string, PluginMap>();
  for (const [name, source] of Object.entries(given)) {
    if (maps.has(nameKey(name))) refuse('maps', `there are two for ${JSON.stringify(name)}.`);
    const map = mapOf(name, source);
    map.load();
    maps.set(nameKey(name), map);
  }
  return maps;
}
