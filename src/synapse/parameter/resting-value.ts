import type { ParameterValue } from '../../types/spec.js';
import { boundTogether } from '../binding/ownership.js';
import { enqueue } from '../change/delivery.js';
import type { ChangeKind } from '../change/kinds.js';
import type { Parameter } from './parameter.js';
import type { Member } from './synapse.js';

/** By the owner that it runs on, the value at which a ramp will end. */
export const rampTargets = /* @__PURE__ */ new Map<Parameter, ParameterValue>();

/** The value at which the parameter's running ramp will end, or undefined without one. */
export function rampTargetOf(parameter: Parameter): ParameterValue {
  if (!rampTargets.size || !parameter.isBound) return rampTargets.get(parameter);
  for (const member of boundTogether(parameter)) if (rampTargets.has(member)) return rampTargets.get(member);
  return undefined;
}

/** The value that stores and redo keep: a running ramp's target, else the present one. */
export function restingValueOf(parameter: Parameter): ParameterValue {
  return rampTargets.size ? (rampTargetOf(parameter) ?? parameter.value) : parameter.value;
}

/** Lets histories record a ramp that is about to begin as one write. Must be called inside a batch. */
export function announceRamp(parameter: Parameter, target: ParameterValue, kind: ChangeKind): void {
  const member = parameter as Parameter & Member;
  enqueue(member, member.synapse.audience, 'ramp', target, undefined, kind);
}
