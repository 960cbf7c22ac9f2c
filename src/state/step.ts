import { sameJson } from '../synapse/json.js';
import type { Parameter } from '../synapse/parameter.js';
import { domainOf } from '../types/catalogue.js';
import type { ParameterValue, Spec } from '../types/spec.js';
import { trySpec } from './apply.js';

/** What a parameter held at one moment. Only a SuperParameter's spec is noted, since no other can change. */
export interface Moment {
  readonly spec: Spec | undefined;
  readonly value: ParameterValue;
}

/** For each parameter that changed, what it held before and after. */
export type Step = Map<Parameter, [before: Moment, after: Moment]>;

export function momentOf(parameter: Parameter): Moment {
  return { spec: parameter.isSuper ? parameter.spec : undefined, value: parameter.value };
}

export function sameMoment(parameter: Parameter, a: Moment, b: Moment): boolean {
  return (
    sameJson(a.spec, b.spec) &&
    (a.value === b.value || (typeof a.value === 'object' && domainOf(parameter).same(a.value, b.value)))
  );
}

export function restore(parameter: Parameter, { spec, value }: Moment, origin: unknown): void {
  if (parameter.isDisposed || (spec && !trySpec(parameter, spec, origin))) return;
  if (value !== undefined) parameter.set(value, origin);
}

/** The newest step that still has a parameter to act on. Those above it are dropped. */
export function newestLive(steps: Step[]): Step | undefined {
  for (let step; (step = steps.at(-1)); steps.pop()) {
    for (const parameter of step.keys()) {
      if (!parameter.isDisposed) return step;
      step.delete(parameter);
    }
  }
  return undefined;
}
