import { behaviourOf } from '../../types/catalogue.js';
import type { Control, Domain } from '../../types/domain.js';
import type { ParameterValue, Spec } from '../../types/spec.js';
import { checkParameter } from './misuse.js';
import type { Parameter } from './parameter.js';
import { printValue } from './text.js';

/** What a control needs to know of a spec, whatever its type. */
export interface ParameterDomain<Value extends ParameterValue = ParameterValue> {
  /** The kind of control that suits the type. A role does not change it. */
  readonly control: Control;
  /** Whether values have positions in 0..1. Strings, blobs and triggers have none. */
  readonly hasPosition: boolean;
  /** How many values there are: 0 for a continuum, and for a type without positions. */
  readonly states: number;
  /** Every value in order, for a switch or a list. */
  readonly choices: readonly Value[] | undefined;
  /** The default. */
  readonly initial: Value;
  /** The position that a fill starts from: that of 0 inside a range around it, else 0. */
  readonly anchor: number;
  /** What `normalized` would be after `set(value)`. */
  toPosition(value: Value): number;
  /** What `value` would be after `setNormalized(position)`. */
  fromPosition(position: number): Value;
}

const known = /* @__PURE__ */ new WeakMap<Parameter, [Spec, ParameterDomain]>();

export function anchorOf({ control, axis }: Domain): number {
  return control === 'slider' && axis!.fromPosition(0) < 0 && axis!.fromPosition(1) > 0 ? axis!.toPosition(0) : 0;
}

function describe(parameter: Parameter): ParameterDomain {
  const domain = behaviourOf(parameter);
  const { control, axis, choices, initial } = domain;
  return Object.freeze({
    control,
    hasPosition: !!axis,
    states: axis?.count ?? 0,
    choices,
    initial,
    anchor: anchorOf(domain),
    toPosition: (value: ParameterValue) => domain.toPosition(domain.constrain(value, parameter)),
    fromPosition: (position: number) => domain.fromPosition(position, parameter),
  });
}

/** The domain of a parameter's current spec. It is the same object until that spec changes. */
export function domainOf<Value extends ParameterValue>(parameter: Parameter<Value>): ParameterDomain<Value> {
  checkParameter(parameter, { path: 'domainOf' });
  let entry = known.get(parameter);
  if (entry?.[0] !== parameter.spec) known.set(parameter, (entry = [parameter.spec, describe(parameter)]));
  return entry[1] as ParameterDomain<Value>;
}

/** What a parameter's `text` would be after `set(value)`. */
export function textOf<Value extends ParameterValue>(parameter: Parameter<Value>, value: NoInfer<Value>): string {
  checkParameter(parameter, { path: 'textOf' });
  const domain = behaviourOf(parameter);
  const held = domain.constrain(value, parameter);
  return parameter.metadata.unused ? '' : printValue(domain, held, parameter.metadata);
}
