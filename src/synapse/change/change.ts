import type { Member } from '../parameter/synapse.js';
import type { ChangeKind } from './kinds.js';

/** The part of a parameter that a change is about. Each is the name of an observer's handler. */
export type Aspect = 'value' | 'spec' | 'metadata' | 'gestures' | 'reassign' | 'ramp';

/** The record of a change that listeners hear: what changed, who changed it and why, and the change that led to it. */
export class Change {
  /** The first change of the chain, which no listener made. */
  readonly root: Change;

  constructor(
    readonly source: Member,
    readonly aspect: Aspect,
    readonly origin: unknown,
    readonly kind: ChangeKind,
    readonly parent: Change | undefined,
  ) {
    this.root = parent?.root ?? this;
  }

  /** Whether this change, or one that led to it, has the origin. */
  comesFrom(origin: unknown): boolean {
    if (this.root.origin === origin) return true;
    for (let link = this.parent; link; link = link.parent) if (link.origin === origin) return true;
    return this.origin === origin;
  }
}

/** What a listener is about to change. A change of type counts as one of the value. */
export type AnswerPart = 'value' | 'metadata' | 'binding';

/** Decides whether a listener's write, its answer to `cause`, takes place. A write that does not is dropped silently. */
export type AnswerFilter = (target: Member, part: AnswerPart, cause: Change, origin: unknown) => boolean;
