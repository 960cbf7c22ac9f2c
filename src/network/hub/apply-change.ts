import { fail } from '../../errors/error.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import type { Parameter } from '../../synapse/parameter.js';
import { batch } from '../../synapse/transaction.js';
import { MAX_METADATA_LENGTH, MAX_PARAMETERS, type Change, type Whole } from '../protocol/messages.js';
import { createWholes, hasDomainOf, writeStored } from '../protocol/state.js';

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
export function applyChange(parameter: Parameter, { spec, value, metadata, unset }: Change, origin: unknown): void {
  if (!metadata && !unset) return writeStored(parameter, spec, value, origin);
  batch(() => {
    writeStored(parameter, spec, value, origin);
    parameter.setMetadata({ ...Object.fromEntries((unset ?? []).map((key) => [key, undefined])), ...metadata });
    checkMetadataSize(parameter);
  });
}
