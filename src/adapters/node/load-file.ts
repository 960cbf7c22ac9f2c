import { parse } from 'node:path';
import { fileURLToPath } from 'node:url';
import { refuseValue } from '../../errors/error.js';
import { show, suggest } from '../../errors/wording.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { checkLoadArguments } from '../arguments.js';
import type { LoadedSet } from '../build.js';
import { Findings } from '../findings.js';
import { READERS } from '../readers.js';
import type { ReportedParameter } from '../reported.js';
import { namespaceOf } from '../slug.js';
import type { TomlMapSet } from '../toml/load.js';
import { findIn, readBytes } from './disk.js';
import type { Lv2Set } from './lv2.js';

/** How a file on disk is loaded. */
export interface LoadFileOptions {
  /** What every path starts with. The default is the file's name as a slug. */
  readonly namespace?: string;
  /** What the running plug-in says. The file overrides it attribute by attribute. */
  readonly reported?: readonly ReportedParameter[];
  /** Which one to load, where there are several: a TOML map's name, or an LV2 plug-in's URI or name. */
  readonly plugin?: string;
  /** What the bounds of an LV2 sample-rate port are multiplied by, in Hz; 48,000 by default. */
  readonly sampleRate?: number;
}

/** The parameter file that a path leads to. */
export interface OpenedFile {
  /** The files that were read. */
  readonly sources: readonly string[];
  load(registry: ParametersRegistry, findings: Findings): LoadedSet;
}

const EXTENSIONS = [...Object.keys(READERS), '.dll', '.vst', '.lv2'];

/** Formats of plug-ins that no other name would make readable. */
const UNREAD_FORMATS: Readonly<Record<string, string>> = {
  '.vst3': 'A VST3 plug-in',
  '.clap': 'A CLAP plug-in',
  '.component': 'An Audio Unit',
  '.aaxplugin': 'An AAX plug-in',
  '.so': 'A Linux binary',
  '.dylib': 'A macOS binary',
};

function extensionHint(name: string, extension: string): string {
  const format = UNREAD_FORMATS[extension];
  if (format) return ` ${format} is not read. Describe its parameters in a .toml map or a .vstxml.`;
  if (extension === '.ttl') return ' If it belongs to an LV2 plug-in, load the .lv2 folder that it is in.';
  if (extension === '.dsp') return ' If it is a Faust program, load the .json that "faust -json" writes.';
  // Editors and mail programs add an extension of their own, or put .xml for .vstxml.
  const [, ...inner] = name.toLowerCase().split('.');
  const own = EXTENSIONS.find((known) => inner.includes(known.slice(1)));
  if (own) return ` If it is a ${own} file, rename it to end in that.`;
  if (extension === '.xml') return ' If it is a VST parameter structure, rename it to end in .vstxml.';
  return suggest(extension, EXTENSIONS, 1);
}

function pathOf(path: string | URL): string {
  if (typeof path === 'string') return path;
  try {
    return fileURLToPath(path);
  } catch {
    return refuseValue({ path: 'path' }, path instanceof URL ? path.href : path, 'a path or a file: URL');
  }
}

export function extensionOf(path: string): string {
  return parse(path).ext.toLowerCase();
}

/** The bytes of the file itself, or of the .vstxml that a DLL or a .vst bundle leads to. */
async function bytesAt(path: string, findings: Findings): Promise<Uint8Array> {
  const { dir, name } = parse(path);
  const extension = extensionOf(path);
  // The readers of DLLs and bundles take longer to import than most files take to load.
  if (extension === '.vst') findings.file = await (await import('./bundle.js')).findInBundle(path, findings);
  else if (extension === '.dll') {
    const beside = await findIn(dir || '.', `${name}.vstxml`);
    if (!beside) return (await import('./dll.js')).readResource(path, findings);
    findings.file = beside;
  }
  return readBytes(findings.file ?? path, findings);
}

/** Reads what a path holds, and points `findings` at the file that it came from. */
export async function openFile(path: string, options: LoadFileOptions, findings: Findings): Promise<OpenedFile> {
  const { name, ext } = parse(path);
  const extension = extensionOf(path);
  if (!EXTENSIONS.includes(extension)) {
    findings.stop(`the extension ${show(ext)} is none of ${EXTENSIONS.join(', ')}.${extensionHint(name, extension)}`);
  }
  const chosen = { ...options, namespace: options.namespace ?? namespaceOf(name, extension === '.json') };
  if (extension === '.lv2') {
    const [{ Lv2Bundle }, lv2] = await Promise.all([import('./lv2-bundle.js'), import('./lv2.js')]);
    const bundle = await Lv2Bundle.open(path, findings);
    const plugin = await lv2.choosePlugin(bundle, options.plugin, findings);
    const load = await lv2.readPlugin(bundle, plugin, options.sampleRate ?? undefined, findings);
    return { sources: bundle.sources, load: (registry, findings) => load(registry, chosen, findings) };
  }
  const bytes = await bytesAt(path, findings);
  const read = READERS[extension as keyof typeof READERS] ?? READERS['.vstxml'];
  return { sources: [findings.file!], load: (registry, findings) => read(registry, bytes, chosen, findings) };
}

/** Creates the parameters of a plug-in in an LV2 bundle. It needs the package n3, and runs no binary. */
export function loadFile(
  registry: ParametersRegistry,
  path: `${string}.lv2` | `${string}.lv2/`,
  options?: LoadFileOptions,
): Promise<Lv2Set>;
/** Creates the parameters of a .toml map. */
export function loadFile(
  registry: ParametersRegistry,
  path: `${string}.toml`,
  options?: LoadFileOptions,
): Promise<TomlMapSet>;
/** Creates the parameters of a .vstxml, a .toml map, a .json of definitions, from Faust or from OSCQuery, a DLL, or a .vst or .lv2 bundle. Nothing is run. */
export function loadFile(
  registry: ParametersRegistry,
  path: string | URL,
  options?: LoadFileOptions,
): Promise<LoadedSet>;
export async function loadFile(
  registry: ParametersRegistry,
  path: string | URL,
  options: LoadFileOptions = {},
): Promise<LoadedSet> {
  checkLoadArguments('loadFile', registry, options, ['namespace', 'reported', 'plugin', 'sampleRate']);
  const file = pathOf(path);
  const findings = new Findings(file);
  return (await openFile(file, options ?? {}, findings)).load(registry, findings);
}
