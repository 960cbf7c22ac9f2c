import { changedKeys, patchOf, sameJson } from '../../data/json.js';
import type { SetEntry } from '../../registry/entries.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import {
  presentDomainOf,
  type Metadata,
  type Parameter,
  type SuperParameter,
  type SuperParameterTypeChangeRequest,
} from '../../synapse/index.js';
import { behaviourOf, hasDomainOf } from '../../types/catalogue.js';
import type { StoredValue } from '../../types/domain.js';
import type { ParameterValue, Spec } from '../../types/spec.js';
import type { ParameterState } from './messages.js';

export function storedValueOf(parameter: Parameter): StoredValue {
  const { value } = parameter;
  return typeof value === 'object' || value === undefined ? behaviourOf(parameter).toStored(value) : value;
}

export function stateOf(parameter: Parameter): ParameterState {
  const { spec, isSuper, metadata } = parameter;
  return { spec, isSuper, value: storedValueOf(parameter), metadata };
}

/** Writes a value that travelled, with its spec if that came too. It never fires a trigger or an event. */
export function writeStored(
  parameter: Parameter,
  spec: Spec | undefined,
  stored: StoredValue | undefined,
  origin: unknown,
): void {
  if (spec && !sameJson(spec, parameter.spec) && (parameter.isSuper || !hasDomainOf(parameter, spec))) {
    const value = stored === undefined ? undefined : behaviourOf({ path: parameter.path, spec }).fromStored(stored);
    (parameter as SuperParameter).changeType(
      { ...spec, metadata: undefined, value } as SuperParameterTypeChangeRequest,
      origin,
    );
  } else if (presentDomainOf(parameter).role === 'event') return;
  else if (typeof stored === 'number') parameter.set(stored, origin);
  else if (stored !== undefined && (stored !== null || parameter.value !== undefined)) {
    parameter.set(behaviourOf(parameter).fromStored(stored) as ParameterValue, origin);
  }
}

/** Makes the metadata equal to `wanted`, leaving alone the keys that are equal already, and those to `keep`. */
export function matchMetadata(parameter: Parameter, wanted: Metadata, keep?: (key: string) => boolean): void {
  const keys = changedKeys(parameter.metadata, wanted).filter((key) => !keep?.(key));
  if (keys.length) parameter.setMetadata(patchOf(wanted, keys));
}

/** Creates parameters that came from elsewhere, with their values in place before any watcher sees them. */
export function createParameters(
  registry: ParametersRegistry,
  states: Iterable<readonly [path: string, state: ParameterState]>,
): void {
  const byRoot = new Map<string, SetEntry[]>();
  // Most of a plug-in's parameters have the spec of the last one of their type, and then share it with its domain.
  const lastOfType = new Map<string, Spec>();
  for (const [path, { spec: given, isSuper, value: stored, metadata }] of states) {
    if (!sameJson(lastOfType.get(given.type), given)) lastOfType.set(given.type, given);
    const spec = lastOfType.get(given.type)!;
    const slash = path.indexOf('/');
    const root = path.slice(0, Math.max(0, slash));
    const value = (
      typeof stored === 'number' ? stored : behaviourOf({ path, spec }).fromStored(stored)
    ) as ParameterValue;
    const entries = byRoot.get(root) ?? byRoot.set(root, []).get(root)!;
    entries.push({ index: entries.length, path: path.slice(slash + 1), spec, value, metadata, isSuper });
  }
  for (const [root, entries] of byRoot) registry.defineIndexed(root, entries);
}
