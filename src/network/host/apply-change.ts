import { fail } from '../../errors/error.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { batch, boundTogether, type Parameter } from '../../synapse/index.js';
import { hasDomainOf } from '../../types/catalogue.js';
import { MAX_METADATA_LENGTH, MAX_PARAMETERS, type Change, type ParameterState } from '../protocol/messages.js';
import { createParameters, matchMetadata, storedValueOf, writeStored } from '../protocol/state.js';
import { tapper } from '../protocol/taps.js';
import type { HostedParameter } from './hosted-parameter.js';
import type { HostedRegistry } from './hosted-registry.js';

function checkMetadataSize(parameter: Parameter): void {
  if (JSON.stringify(parameter.metadata).length > MAX_METADATA_LENGTH) {
    fail('LIMIT_EXCEEDED', parameter, 'a client may not grow metadata past 64 KiB.');
  }
}

/** Creates a parameter that a client offers, and says whether it is new. An existing one keeps the hub's state. */
export function acceptOffer(registry: ParametersRegistry, path: string, offered: ParameterState): boolean {
  if (registry.has(path)) {
    const existing = registry.get(path);
    if ((existing.isSuper && offered.isSuper) || hasDomainOf(existing, offered.spec)) return false;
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
    length = JSON.stringify(offered.metadata).length;
  } catch {
    length = Infinity;
  }
  if (length > MAX_METADATA_LENGTH)
    fail('LIMIT_EXCEEDED', { path }, 'its metadata is larger than 64 KiB, or nested too deeply.');
  createParameters(registry, [[path, offered]]);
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

/** Gives a SuperParameter all of the state that came with a reassignment. */
export function applyState(parameter: Parameter, { spec, value, metadata }: ParameterState, origin: unknown): void {
  batch(() => {
    writeStored(parameter, spec, value, origin);
    matchMetadata(parameter, metadata);
    checkMetadataSize(parameter);
  });
}

/**
 * A copy that a client asks for in order to keep its own binding. It takes its age along and never replaces anything
 * newer, so clients whose bindings overlap cannot pass values round in a circle. Must be called outside a batch.
 */
export function copyBetween(
  registry: HostedRegistry,
  part: 'copyValue' | 'copyMetadata',
  leader: HostedParameter,
  target: HostedParameter,
  origin: unknown,
): void {
  const field = part === 'copyValue' ? 'valueStamp' : 'metadataStamp';
  const [from, to] = [leader.parameter, target.parameter];
  if (leader[field].age < target[field].age) return;
  if (leader[field].age === target[field].age)
    registry.clock.during(undefined, () => (leader[field] = registry.clock.now()));
  const stamp = leader[field];
  // Presses that are over by now left no value to copy. They too take their age along, and so are played once.
  const missed = part === 'copyValue' && (leader.presses?.age ?? 0) > (target.presses?.age ?? 0) && leader.presses;
  registry.clock.during(undefined, () => {
    if (part === 'copyMetadata') return matchMetadata(to, from.metadata);
    writeStored(to, from.spec, storedValueOf(from), origin);
    if (missed) tapper(origin)(to, missed.count - Number(from.value));
  });
  if (missed) target.presses = missed;
  // A listener's correction is a write of its own, and stays the newer one.
  if (part === 'copyValue' && storedValueOf(to) !== storedValueOf(from)) return;
  for (const member of boundTogether(to)) Object.assign(registry.of(member) ?? {}, { [field]: stamp });
}
