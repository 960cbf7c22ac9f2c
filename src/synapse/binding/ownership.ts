// What the layers above may ask about who owns the state of bound parameters.
import type { Domain } from '../../types/domain.js';
import type { Parameter } from '../parameter/parameter.js';
import type { Assignment, Maker, Member } from '../parameter/synapse.js';

function asMember(parameter: Parameter): Member {
  return parameter as Parameter & Member;
}

export function asParameter(member: Member): Parameter {
  return member as Member & Parameter;
}

/** The same object for as long as the parameter stands for the same state. */
export function assignmentOf(parameter: Parameter): Assignment {
  return asMember(parameter).assignment;
}

/** The domain of the state that the parameter shares, which is there without its spec being built. */
export function presentDomainOf(parameter: Parameter): Domain {
  return asMember(parameter).synapse.domain;
}

/** Whoever made the parameter, and so its registry's clock. */
export function makerOf(parameter: Parameter): Maker {
  return asMember(parameter).maker;
}

/** The same object for all parameters that are bound together at present. */
export function groupOf(parameter: Parameter): object {
  return asMember(parameter).synapse;
}

/** Whether a parameter is typed and has no partner, so that only a write to it can change it. */
export function standsAlone(parameter: Parameter): boolean {
  return asMember(parameter).fixedDomain !== undefined && asMember(parameter).synapse.size === 1;
}

/** The first of the parameters that own this one's state, itself included, to pass a test. Without a test there is always one. */
export function findOwner(parameter: Parameter, test?: (owner: Parameter) => boolean): Parameter | undefined {
  for (const owner of asMember(parameter).synapse.owners)
    if (!test || test(asParameter(owner))) return asParameter(owner);
  return undefined;
}

/** The parameter and its partners: all that a write to it changes. */
export function boundTogether(member: Member | Parameter): Iterable<Parameter> {
  return (member as Member).synapse.members as Iterable<Member & Parameter>;
}
