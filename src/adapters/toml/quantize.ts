import type { ParameterSet } from '../../registry/parameter-set.js';
import type { SuperParameter, SuperParameterTypeChangeRequest } from '../../synapse/parameter.js';
import { batch } from '../../synapse/transaction.js';
import { createDomain, domainOf } from '../../types/catalogue.js';
import { sameSpec } from '../../types/domain.js';
import type { IntegerSpec } from '../../types/spec.js';
import { percentFormat } from '../build.js';
import type { Placed } from './layout.js';

/** The way to switch one parameter between its two ranges. */
function switcherOf(parameter: SuperParameter, range: IntegerSpec): (on: boolean) => void {
  const free = domainOf(parameter);
  const freeDefault = createDomain(range, parameter).fromPosition(free.toPosition(free.initial), parameter);
  const quantized = createDomain({ default: freeDefault, ...range }, parameter);
  // A percentage stands in for a meaning that the whole numbers then have by themselves.
  const percent = parameter.metadata.format === percentFormat() ? percentFormat() : undefined;
  return (on): void => {
    const domain = on ? quantized : free;
    if (parameter.isDisposed || sameSpec(domainOf(parameter), domain)) return;
    const metadata = percent && { format: on ? undefined : percent };
    const value = domain.fromPosition(parameter.normalized, parameter);
    parameter.changeType({ ...domain.spec, value, metadata } as SuperParameterTypeChangeRequest);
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
