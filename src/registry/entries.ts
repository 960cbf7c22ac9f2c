import type { Definition, Metadata } from '../synapse/index.js';
import { refuseField } from '../types/fields.js';
import type { ParameterValue, Spec } from '../types/spec.js';
import { checkNamespace } from './path.js';

/** One member of an indexed set. */
export interface SetEntry {
  /** Its index: a whole number from 0. */
  readonly index: number;
  /** Its path within the set. */
  readonly path: string;
  /** What it can hold. */
  readonly spec: Spec;
  /** Its starting value, where that is not the default. */
  readonly value?: ParameterValue;
  /** Its starting metadata. */
  readonly metadata?: Metadata;
  /** @internal Says that the metadata is valid and deeply frozen. */
  readonly hasCheckedMetadata?: boolean;
  /** Makes it a SuperParameter. */
  readonly isSuper?: boolean;
}

export function sortEntries(namespace: string, entries: readonly SetEntry[]): SetEntry[] {
  const list = typeof entries === 'object' && entries?.[Symbol.iterator] ? [...entries] : undefined;
  if (!list?.every((entry) => typeof entry?.path === 'string' && typeof entry.index === 'number'))
    refuseField({ path: namespace }, 'entries', entries, 'a list of objects, each with an index, a path and a spec');
  return list.sort((a, b) => a.index - b.index);
}

export function entriesOf(namespace: string, definitions: Record<string, Definition>): SetEntry[] {
  checkNamespace(namespace);
  if (typeof definitions !== 'object' || !definitions)
    refuseField({ path: namespace }, 'definitions', definitions, 'an object');
  return Object.entries(definitions).map(([path, spec], index) => ({ index, path, spec, metadata: spec?.metadata }));
}
