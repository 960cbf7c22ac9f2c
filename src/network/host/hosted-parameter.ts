import type { Metadata, Parameter } from '../../synapse/index.js';
import type { Spec } from '../../types/spec.js';
import { NEVER_WRITTEN } from './ages.js';

/**
 * What the hub knows about one of its parameters, beyond its state.
 *
 * The hub counts every event that changes what a path stands for: a creation, a reassignment, a change of type. Each
 * client says which count, or generation, it has heard of. A write from before the last such event at its path was
 * meant for something else, and is dropped.
 */
export class HostedParameter {
  valueStamp = NEVER_WRITTEN;
  metadataStamp = NEVER_WRITTEN;
  /** The age of each metadata key that has changed, and of the last reassignment. */
  keyAges: Map<string, number> | undefined = undefined;
  assignmentAge = 0;
  /** The spec and metadata as last heard, to tell what a change changed. Only a SuperParameter's spec is kept. */
  spec: Spec | undefined;
  metadata: Metadata;
  /** Among tabs: how recent the offer was that its state comes from. Infinity once it has been written under this hub. */
  offerTime = 0;
  /** The age of the last step that pressed a momentary, and how often it did. */
  presses: { readonly age: number; readonly count: number } | undefined = undefined;
  /** Whether a client made it. */
  isPublished = false;
  /** Present once a SuperParameter has followed something. */
  assignment: { readonly generation: number; byClient?: true } | undefined = undefined;
  /** The generation since which it has stood for the same state, and since which that has had the same domain. */
  private boundAt: number;
  private typedAt: number;
  /** In place of those two, for a client that made the last change itself, or that failed to. */
  private exceptions: WeakMap<object, number> | undefined = undefined;

  constructor(
    readonly parameter: Parameter,
    generation: number,
  ) {
    this.spec = parameter.isSuper ? parameter.spec : undefined;
    this.metadata = parameter.metadata;
    this.boundAt = this.typedAt = generation;
    if (parameter.isFollower) this.assignment = { generation };
  }

  /** Takes over from a parameter that was made again as it was, so that writes on their way to it still count. */
  succeed(former: HostedParameter): void {
    this.boundAt = former.boundAt;
    this.typedAt = former.typedAt;
    this.exceptions = former.exceptions;
  }

  notePress(): void {
    const { age } = this.valueStamp;
    this.presses = { age, count: this.presses?.age === age ? this.presses.count + 1 : 1 };
  }

  noteRetyped(generation: number): void {
    this.typedAt = generation;
    this.exceptions = undefined;
  }

  noteReassigned(generation: number): void {
    this.noteRetyped((this.boundAt = generation));
    this.assignment = { generation };
  }

  /** From now on, takes the client's writes once it has heard of this generation. */
  requireOf(client: object, generation: number): void {
    (this.exceptions ??= new WeakMap()).set(client, generation);
  }

  /** Whether a write is meant for what is here now. One that brings its own type, or no value, outlives a change of type. */
  isCurrentFor(client: object, generation: number, needsType: boolean): boolean {
    return generation >= (this.exceptions?.get(client) ?? (needsType ? this.typedAt : this.boundAt));
  }
}
