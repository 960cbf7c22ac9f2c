import type { Role } from '../../types/spec.js';
import type { Parameter } from './parameter.js';
import type { Member } from './synapse.js';

/**
 * `parameter.spec.role`, without building the spec, which most parameters never need. A follower whose owners all have a
 * role counts as having one, even where the spec that it shares came from a former partner without.
 */
export function roleOf(parameter: Parameter | Member): Role | undefined {
  const { fixedDomain, synapse, assignment } = parameter as Member;
  let { role } = fixedDomain ?? synapse.domain;
  if (fixedDomain || role || !assignment.isFollower) return role;
  for (const owner of synapse.owners) if (!(role = owner.fixedDomain?.role)) break;
  return role;
}

/** Whether the value belongs to the moment, as a meter's, a pressed button's or a note's does. Nothing brings such a value back. */
export function isTransient(parameter: Parameter | Member): boolean {
  const role = roleOf(parameter);
  return role !== undefined && role !== 'setting';
}

/** Whether `persist` and a hub's store keep the parameter's value. */
export function isValueStored(parameter: Parameter): boolean {
  return !isTransient(parameter) && parameter.metadata.stored !== false;
}
