import { fail } from '../../errors/error.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import type { Parameter } from '../../synapse/parameter.js';
import { batch } from '../../synapse/transaction.js';
import { MAX_METADATA_LENGTH, MAX_PARAMETERS, type Change, type Whole } from '../protocol/messages.js';
import { createWholes, hasDomainOf, matchMetadata, storedValueOf, writeStored } from '../protocol/state.js';

function checkMetadataSize(parameter: Parameter): void {
  if (JSON.stringify(parameter.metadata).length > MAX_METADATA_LENGTH) {
    fail('LIMIT_EXCEEDED', parameter, 'a client may not grow metadata past 64 KiB.');
  }
}

/** Creates a parameter that a client offers, and says whether it is new. An existing one keeps the hub's state. */
export function acceptOffer(registry: ParametersRegistry, path: string, whole: Whole): boolean {
  if (registry.has(path)) {
    const existing = registry.get(path);
    if ((existing.isSuper && whole.isSuper) || hasDomainOf(existing, whole.spec)) return false;
    fail(
      'INCOMPATIBLE_BINDING',
      existing,
      `is ${JSON.stringify(existing.spec)} on the hub, so yours is left alone. Give both one domain.`,
    );
  }
  if (registry.size >= MAX_PARAMETERS)
    fail('LIMIT_EXCEEDED', { path }, 'the hub holds 100,000 parameters, which is the limit.');
  let length: number;
  try {
    length = JSON.stringify(whole.metadata).length;
  } catch {
    length = Infinity;
  }
  if (length > MAX_METADATA_LENGTH)
    fail('LIMIT_EXCEEDED', { path }, 'its metadata is larger than 64 KiB, or nested too deeply.');
  createWholes(registry, [[path, whole]]);
  return true;
}

/** Applies the spec, value and metadata of a client's change: all of them, or none if one is refused. */
export function applyChange(registry: ParametersRegistry, parameter: Parameter, change: Change, origin: unknown): void {
  const { spec, value, metadata, unset, copyValue, copyMetadata } = change;
  if (!metadata && !unset && copyValue === undefined && copyMetadata === undefined)
    return writeStored(parameter, spec, value, origin);
  const leaderAt = (path: string | undefined): Parameter | undefined =>
    path && registry.has(path) ? registry.get(path) : undefined;
  batch(() => {
    const [valueLeader, metadataLeader] = [leaderAt(copyValue), leaderAt(copyMetadata)];
    if (valueLeader) writeStored(parameter, valueLeader.spec, storedValueOf(valueLeader), origin);
    if (metadataLeader) matchMetadata(parameter, metadataLeader.metadata);
    writeStored(parameter, spec, value, origin);
    if (!metadata && !unset) return;
    parameter.setMetadata({ ...Object.fromEntries((unset ?? []).map((key) => [key, undefined])), ...metadata });
    checkMetadataSize(parameter);
  });
}
