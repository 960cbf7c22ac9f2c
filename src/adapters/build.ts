import { isKnownFormat, type DisplayFormat } from '../display/format.js';
import { fail, ParasyncError } from '../errors/error.js';
import type { SetEntry } from '../registry/entries.js';
import type { ParameterSet, ParametersRegistry } from '../registry/registry.js';
import { NO_METADATA, patchMetadata, type Metadata } from '../synapse/index.js';
import { behaviourOf } from '../types/catalogue.js';
import type { ParameterValue, Spec } from '../types/spec.js';
import { FADER, NO_GROUPS, type Described } from './description.js';
import type { Findings, Warning } from './findings.js';
import { MAX_NAME_LENGTH, MAX_PARAMETERS, MAX_PATH_CHARACTERS, MAX_STATES } from './limits.js';
import { reportedFormat, type Reported, type ReportedParameter } from './reported.js';
import { slug } from './slug.js';

/** How a file is loaded. */
export interface LoadOptions {
  /** What every path starts with. */
  readonly namespace: string;
  /** What the running plug-in says. The file overrides it attribute by attribute. */
  readonly reported?: readonly ReportedParameter[];
  /** The file's name, for errors and warnings. */
  readonly file?: string;
}

/** The parameters of a file, by plug-in index. */
export interface LoadedSet extends ParameterSet {
  /** What was not as expected, in the order of the file. */
  readonly warnings: readonly Warning[];
}

/** Creates the parameters of a file that has been read. */
export type Loader = (registry: ParametersRegistry, options: LoadOptions, findings: Findings) => LoadedSet;

const SUBJECT = { path: 'file' };

/** A format that is checked and frozen once, so that any number of parameters can share it. */
export function sharedFormat(format: DisplayFormat): DisplayFormat {
  return patchMetadata(NO_METADATA, { format }, SUBJECT, 'INVALID_FILE').format!;
}

let percent: DisplayFormat | undefined;

export function percentFormat(): DisplayFormat {
  return (percent ??= sharedFormat({ expression: [100, '$x', '*'], unit: '%', digitsAfterPoint: 1 }));
}

/** Checked and frozen already, so that the registry need not copy it. */
function metadataOf(item: Described, said: ReportedParameter | undefined): Metadata {
  const unit = item.unit || said?.unit?.trim() || undefined;
  let { format } = item;
  if (format) format = format.unit === undefined && unit ? { ...format, unit } : format;
  else if (said?.display && (!item.spec || item.isOpaque)) format = reportedFormat(said, unit);
  else if (!item.spec) format = percentFormat();
  const label = item.name || said?.name?.trim() || `Parameter ${item.index}`;
  const metadata: Record<string, unknown> = { label, group: Object.freeze(item.groups) };
  if (unit) metadata.unit = unit;
  if (item.shortNames) metadata.shortNames = Object.freeze(item.shortNames);
  if (item.hidden) metadata.hidden = true;
  if (format) metadata.format = isKnownFormat(format) ? format : sharedFormat(format);
  return item.metadata
    ? patchMetadata(metadata, item.metadata, SUBJECT, 'INVALID_DEFINITION')
    : Object.freeze(metadata);
}

function valueAt(spec: Spec, position: number): ParameterValue {
  return behaviourOf({ ...SUBJECT, spec }).fromPosition(position, SUBJECT);
}

function withDefault(spec: Spec, position: number | undefined): Spec {
  if (position === undefined || 'default' in spec) return spec;
  return { ...spec, default: valueAt(spec, position) } as Spec;
}

function stateCount(spec: Spec | undefined, format: DisplayFormat | undefined): number {
  return (spec && 'values' in spec ? spec.values : format?.texts)?.length ?? 0;
}

/** The ids of one group. A repeat waits for its suffix, so that it never takes an id that the file spells out. */
interface Folder {
  readonly prefix: string;
  readonly ids: Set<string>;
}

function folderFinder(): (groups: readonly string[]) => Folder {
  const byGroups = new Map<readonly string[], Folder>();
  const byPrefix = new Map<string, Folder>();
  return (groups): Folder => {
    let folder = byGroups.get(groups);
    if (folder) return folder;
    const prefix = groups.map((name) => `${slug(name) || 'group'}/`).join('');
    byPrefix.set(prefix, (folder = byPrefix.get(prefix) ?? { prefix, ids: new Set() }));
    byGroups.set(groups, folder);
    return folder;
  };
}

function entriesOf(items: readonly Described[], reported: Reported, findings: Findings): SetEntry[] {
  if (items.length > MAX_PARAMETERS) findings.exceed(MAX_PARAMETERS, 'parameters');
  const folderOf = folderFinder();
  const repeats: [entry: { index: number; path: string }, folder: Folder, id: string][] = [];
  let states = 0;
  let characters = 0;
  const entries = items.map((item): SetEntry => {
    const { index, isSuper } = item;
    if ((states += stateCount(item.spec, item.format)) > MAX_STATES) findings.exceed(MAX_STATES, 'named states in all');
    const said = item.spec?.type === 'void' ? undefined : reported.get(index);
    const spec = withDefault(item.spec ?? FADER, item.defaultPosition ?? said?.value);
    const value = said?.value === undefined ? undefined : valueAt(spec, said.value);
    const metadata = metadataOf(item, said);
    if (metadata.label!.length > MAX_NAME_LENGTH || item.groups.some((name) => name.length > MAX_NAME_LENGTH))
      findings.exceed(MAX_NAME_LENGTH, 'characters in one name');
    const folder = folderOf(item.path ? NO_GROUPS : item.groups);
    characters += (item.path ?? folder.prefix).length + metadata.label!.length + (item.shortNames?.length ?? 0);
    if (characters > MAX_PATH_CHARACTERS) findings.exceed(MAX_PATH_CHARACTERS, 'characters in all its paths');
    const id = item.path || slug(metadata.label!) || `parameter-${index}`;
    const entry = { index, path: folder.prefix + id, spec, value, metadata, isSuper, hasCheckedMetadata: true };
    if (folder.ids.size === folder.ids.add(id).size) repeats.push([entry, folder, id]);
    return entry;
  });
  for (const [entry, { prefix, ids }, name] of repeats) {
    let id = name;
    while (ids.has(id)) id += `-${entry.index}`;
    ids.add(id);
    entry.path = prefix + id;
  }
  return entries;
}

/** The file chose the ids, so a path in use is mended by the namespace, which is all that the caller chooses. */
export function defineSet(
  registry: ParametersRegistry,
  namespace: string,
  entries: readonly SetEntry[],
  findings: Findings,
): LoadedSet {
  try {
    return Object.assign(registry.defineIndexed(namespace, entries), { warnings: findings.all });
  } catch (error) {
    if (!(error instanceof ParasyncError) || error.code !== 'DUPLICATE_ID') throw error;
    const path = entries.map((entry) => `${namespace}/${entry.path}`).find((path) => registry.has(path));
    if (!path) throw error;
    const advice = 'Give this set a name of its own with the option "namespace", or dispose of the other first.';
    return fail('DUPLICATE_ID', { path }, `is in use. ${advice}`);
  }
}

/** Turns a description, completed by what the plug-in reports, into registry entries: all of them or none. */
export function buildSet(
  registry: ParametersRegistry,
  namespace: string,
  described: readonly Described[],
  reported: Reported,
  findings: Findings,
): LoadedSet {
  findings.throwIfErrors();
  const items = [...described];
  if (reported.size) {
    const mentioned = new Set(described.map((item) => item.index));
    for (const index of reported.keys()) if (!mentioned.has(index)) items.push({ index, groups: [] });
  }
  items.sort((a, b) => a.index - b.index);
  return defineSet(registry, namespace, entriesOf(items, reported, findings), findings);
}
