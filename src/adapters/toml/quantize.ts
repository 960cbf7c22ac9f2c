import type { ParameterSet } from '../../registry/registry.js';
import {
  batch,
  setComputedMetadata,
  type SuperParameter,
  type SuperParameterTypeChangeRequest,
} from '../../synapse/index.js';
import { createDomain, behaviourOf } from '../../types/catalogue.js';
import { sameSpec } from '../../types/domain.js';
import type { IntegerSpec } from '../../types/spec.js';
import { percentFormat } from '../build.js';
import type { Placed } from './layout.js';

/** The way to switch one parameter between its two ranges. */
function switcherOf(parameter: SuperParameter, range: IntegerSpec): (on: boolean) => void {
  const free = behaviourOf(parameter);
  const freeDefault = createDomain(range, parameter).fromPosition(free.toPosition(free.initial), parameter);
  const quantized = createDomain({ default: freeDefault, ...range }, parameter);
  // A percentage stands in for a meaning that the whole numbers then have by themselves.
  const percent = parameter.metadata.format === percentFormat() ? percentFormat() : undefined;
  const updateFormat = (): void => {
    const domain = behaviourOf(parameter);
    if (!percent || !(sameSpec(domain, free) || sameSpec(domain, quantized))) return;
    setComputedMetadata(parameter, { format: sameSpec(domain, free) ? percent : undefined });
  };
  // A preset, an undo or a store brings a range back without going through `setQuantize`.
  if (percent) parameter.observe({ spec: updateFormat });
  updateFormat();
  return (on): void => {
    const domain = on ? quantized : free;
    // A follower's range is its owner's.
    if (parameter.isDisposed || parameter.isFollower || sameSpec(behaviourOf(parameter), domain)) return;
    const value = domain.fromPosition(parameter.normalized, parameter);
    parameter.changeType({ ...domain.spec, value } as SuperParameterTypeChangeRequest);
    updateFormat();
  };
}

/** Gives `setQuantize`, which changes all parameters that have a quantized range in one batch. */
export function quantizer(set: ParameterSet, placed: readonly Placed[]): (on: boolean) => void {
  const switchers = placed.flatMap(({ index, parameter: { quantized } }) => {
    const parameter = set.at(index);
    return quantized && parameter ? switcherOf(parameter as SuperParameter, quantized) : [];
  });
  return (on): void => batch(() => switchers.forEach((switchTo) => switchTo(on)));
}
