import { patchOf, sameJson } from '../../data/json.js';
import {
  assignmentOf,
  groupOf,
  isTransient,
  restingValueOf,
  type Assignment,
  type Metadata,
  type Parameter,
} from '../../synapse/index.js';
import { behaviourOf, hasDomainOf } from '../../types/catalogue.js';
import type { ParameterValue, Spec } from '../../types/spec.js';
import { trySpec } from '../apply.js';
import type { UndoAction } from './actions.js';

/** How to put one parameter back as it was before a step. */
export interface Reversal {
  parameter: Parameter;
  /** Whose state the step changed: the parameter itself, or the one outside the scope that it followed. */
  owner: Parameter;
  /** The owner's assignment then. Under any other, the state that the step changed is gone. */
  assignment: Assignment;
  /** Undefined for a typed parameter, whose spec never changes. */
  readonly spec: Spec | undefined;
  readonly value: ParameterValue;
  /** Present if the step changed the type: the patch that takes back the metadata that came with it. */
  retyping: Metadata | undefined;
  /** Whether only listeners wrote the parameter, as they do a macro's target. */
  isAnswer: boolean;
  /** Whether the change is a ramp, of which nothing may show yet. */
  isRamp?: true;
}

export class Step {
  reversals: Reversal[] = [];
  actions: UndoAction[] | undefined = undefined;
  /** The label that the app gave it. */
  label: string | undefined = undefined;
  /** That of its preset, or of the parameter that it began with. */
  fallbackLabel: string | undefined = undefined;
  /** The history's count of changes that it did not record, when the step ended. */
  endedAt = 0;
  /** The reversals before this place are of disposed parameters. That keeps the search short while a large set goes. */
  private disposedCount = 0;

  /** Whether it still has something to put back. */
  get isLive(): boolean {
    const { reversals } = this;
    while (reversals[this.disposedCount]?.parameter.isDisposed) this.disposedCount++;
    for (let i = this.disposedCount; i < reversals.length; i++) if (canReverse(reversals[i]!)) return true;
    return !!this.actions?.length;
  }

  /** Points what it knows of disposed parameters at those that were made again, by path, in the same domain. */
  passTo(successors: ReadonlyMap<string, Parameter>): void {
    for (const reversal of this.reversals) {
      const { parameter, owner, assignment } = reversal;
      const next = parameter.isDisposed && assignmentOf(parameter) === assignment && successors.get(parameter.path);
      if (!next || owner !== parameter || next.isSuper !== parameter.isSuper || !hasDomainOf(next, parameter.spec))
        continue;
      Object.assign(reversal, { parameter: next, owner: next, assignment: assignmentOf(next) });
      this.disposedCount = 0;
    }
  }
}

export function isChanged({ parameter, spec, value, isRamp }: Reversal): boolean {
  const now = parameter.value;
  const isSameValue = value === now || (typeof value === 'object' && behaviourOf(parameter).same(value, now));
  return !isSameValue || !!isRamp || (!!spec && !sameJson(spec, parameter.spec));
}

/** Whether the parameter still stands for the state that the step changed, in a type that gives the value its meaning. */
export function canReverse({ parameter, owner, assignment, spec, retyping }: Reversal): boolean {
  if (parameter.isDisposed || assignmentOf(owner) !== assignment || groupOf(owner) !== groupOf(parameter)) return false;
  return !!retyping || (!isTransient(parameter) && (!spec || hasDomainOf(parameter, spec)));
}

/** The reversal that would bring back what the parameter holds now, after `reversal` has been applied. */
export function oppositeOf(reversal: Reversal): Reversal {
  const { parameter, spec, retyping } = reversal;
  return {
    ...reversal,
    spec: spec && parameter.spec,
    value: restingValueOf(parameter),
    retyping: retyping && patchOf(parameter.metadata, Object.keys(retyping)),
  };
}

export function reverse({ parameter, spec, value, retyping }: Reversal, origin: unknown): void {
  if (spec && retyping) {
    if (!trySpec(parameter, spec, origin)) return;
    parameter.setMetadata(retyping);
  }
  if (value !== undefined && (!spec || hasDomainOf(parameter, spec))) parameter.set(value, origin);
}
