// The first release refuses a spec with a field that it does not know, and then drops the whole message. So a peer that has
// not said that it understands roles is sent each spec as it can read it, and what it sends back is read in that light.
// The second release knows roles, but not the role `event`.
import { sameJson } from '../../data/json.js';
import type { Parameter } from '../../synapse/index.js';
import { hasDomainOf } from '../../types/catalogue.js';
import { releasedSpec } from '../../types/released.js';
import type { Spec } from '../../types/spec.js';
import type { Change, Update } from './messages.js';

function withSpecs<Item extends Change | Update>(item: Item, convert: (spec: Spec) => Spec): Item {
  const { spec, create } = item;
  if (!spec && !create) return item;
  return {
    ...item,
    ...(spec && { spec: convert(spec) }),
    ...(create && { create: { ...create, spec: convert(create.spec) } }),
  };
}

function toReleased(spec: Spec, knowsRoles: boolean): Spec {
  const { role, ...rest } = spec;
  if (knowsRoles) return role === 'event' ? (rest as Spec) : spec;
  return releasedSpec(role === undefined ? spec : (rest as Spec));
}

export function forReleasedPeer<Item extends Change | Update>(item: Item, knowsRoles: boolean): Item {
  return withSpecs(item, (spec) => toReleased(spec, knowsRoles));
}

/** A spec that is the parameter's own, as far as such a peer can tell, is its own. */
export function fromReleasedPeer<Item extends Change | Update>(
  item: Item,
  parameter: Parameter | undefined,
  knowsRoles: boolean,
): Item {
  if (!parameter) return item;
  return withSpecs(item, (spec) => {
    const released = toReleased(parameter.spec, knowsRoles);
    if (sameJson(released, parameter.spec)) return spec;
    try {
      const isOwn = parameter.isSuper
        ? sameJson(released, spec)
        : hasDomainOf({ path: parameter.path, spec: released }, spec);
      return isOwn ? parameter.spec : spec;
    } catch {
      // Whoever applies the spec says what is wrong with it.
      return spec;
    }
  });
}
