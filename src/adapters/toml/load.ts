import type { Source } from '../../decoding/text.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { checkLoadArguments } from '../arguments.js';
import { buildSet, type LoadedSet, type LoadOptions } from '../build.js';
import { decode } from '../decode.js';
import { Findings } from '../findings.js';
import { indexReported } from '../reported.js';
import { layOut, type Layout } from './layout.js';
import { followDependencies } from './live.js';
import { choosePlugin } from './modules.js';
import { quantizer } from './quantize.js';
import { Table } from './table.js';

/** How a TOML map is loaded. */
export interface TomlMapOptions extends LoadOptions {
  /** The name of the map to load, where the file holds several. */
  readonly plugin?: string;
}

/** The parameters of a TOML map. */
export interface TomlMapSet extends LoadedSet {
  /** Switches the parameters that have a quantized range to it, or back. Each keeps its position. */
  setQuantize(on: boolean): void;
}

export function buildPlugin(
  registry: ParametersRegistry,
  namespace: string,
  { described, active, reported }: Layout,
  findings: Findings,
): TomlMapSet {
  const set = buildSet(registry, namespace, described, reported, findings);
  for (const placed of active) followDependencies(set, placed);
  return Object.assign(set, { setQuantize: quantizer(set, active) });
}

/** A function of its own, so that the parsed file can be collected while the parameters are being made. */
function describeChosen(findings: Findings, options: TomlMapOptions): Layout {
  const plugin = choosePlugin(Table.parse(findings), options?.plugin);
  return layOut(plugin, options?.reported ? indexReported(options.reported) : undefined);
}

export function readTomlMap(
  registry: ParametersRegistry,
  source: Source,
  options: TomlMapOptions,
  findings: Findings,
): TomlMapSet {
  decode(source, findings);
  return buildPlugin(registry, options?.namespace, describeChosen(findings, options), findings);
}

/** Creates the parameters of a KnobConnector plug-in map: all of them, or none if the file has an error. */
export function loadTomlMap(registry: ParametersRegistry, source: Source, options: TomlMapOptions): TomlMapSet {
  checkLoadArguments('loadTomlMap', registry, options, ['namespace', 'reported', 'file', 'plugin']);
  return readTomlMap(registry, source, options, new Findings(options?.file));
}
