import { show, suggest } from '../../errors/wording.js';
import type { Preset } from '../../state/preset.js';
import { buildSet, type LoadedSet, type Loader } from '../build.js';
import type { Described } from '../description.js';
import type { Findings } from '../findings.js';
import { describePorts, endOf } from '../lv2/ports.js';
import { describePresets } from '../lv2/presets.js';
import { indexReported } from '../reported.js';
import type { Lv2Bundle } from './lv2-bundle.js';

/** The control ports of an LV2 plug-in, by port index, and after them its properties. */
export interface Lv2Set extends LoadedSet {
  /** The bundle's presets for this plug-in, ready for `applyPreset`. */
  readonly presets: readonly Preset[];
}

const DEFAULT_SAMPLE_RATE = 48_000;
const MOST_LISTED = 200;
/** A name costs a parse of its plug-in's files, so a longer list has the URIs alone. */
const MOST_NAMED = 50;

async function listOf(bundle: Lv2Bundle, plugins: readonly string[]): Promise<string> {
  const entries: string[] = [];
  for (const uri of plugins.slice(0, MOST_LISTED)) {
    const name = plugins.length <= MOST_NAMED && (await bundle.nameOf(uri));
    entries.push(uri.slice(0, 200) + (name ? ` (${show(name)})` : ''));
  }
  const rest = plugins.length - entries.length;
  return entries.join(', ') + (rest ? ` and ${rest} more` : '');
}

/** The URI of the plug-in with that URI, else that name, else that end of its URI. */
export async function choosePlugin(bundle: Lv2Bundle, wanted: string | undefined, findings: Findings): Promise<string> {
  const { plugins } = bundle;
  if (!plugins.length) findings.stop('its manifest.ttl lists no lv2:Plugin.');
  if (wanted ? plugins.includes(wanted) : plugins.length === 1) return wanted || plugins[0]!;
  const choose = async (problem: string, among: readonly string[]): Promise<never> =>
    findings.stop(`${problem} Choose one with "plugin" or --plugin: ${await listOf(bundle, among)}.`);
  if (!wanted) return choose(`the bundle has ${plugins.length} plug-ins.`, plugins);
  const name = wanted.trim().normalize().toLowerCase();
  let matches: string[] = [];
  for (const uri of await bundle.mentioning(name))
    if ((await bundle.nameOf(uri))?.toLowerCase() === name) matches.push(uri);
  if (!matches.length) matches = plugins.filter((uri) => endOf(uri).toLowerCase() === name);
  if (matches.length === 1) return matches[0]!;
  if (matches.length) return choose(`${show(wanted)} names several plug-ins.`, matches);
  const hint = suggest(endOf(wanted), plugins.map(endOf));
  return choose(`the bundle has no plug-in ${show(wanted)}.${hint}`, plugins);
}

/** Reads a plug-in's files, and gives the function that makes its parameters. */
export async function readPlugin(
  bundle: Lv2Bundle,
  plugin: string,
  sampleRate: number = DEFAULT_SAMPLE_RATE,
  findings: Findings,
): Promise<Loader> {
  const graph = await bundle.graphOf(plugin);
  const owner = bundle.plugins.length > 1 ? `in ${show(endOf(plugin) || plugin)}, ` : '';
  const ports = describePorts(graph, plugin, sampleRate, owner, findings);
  return loaderOf(ports, describePresets(graph, plugin, ports, owner, findings));
}

/** A function of its own, so that the statements can be collected while the parameters are being made. */
function loaderOf(ports: readonly Described[], presets: readonly Preset[]): Loader {
  return (registry, { namespace, reported }, findings) =>
    Object.assign(buildSet(registry, namespace, ports, indexReported(reported), findings), { presets });
}
