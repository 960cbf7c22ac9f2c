import type { ParametersRegistry } from '../../registry/registry.js';
import { assignmentOf, findOwner, type Assignment, type Parameter } from '../../synapse/index.js';

interface Following {
  readonly ownerPath: string;
  /** What the knob was left with when its owner went. Any other means that it has been reassigned since. */
  left?: Assignment;
}

/** The knobs that followed a file's parameters, until those are there again. That may be several saves later. */
export class Followers {
  private readonly waiting = new Map<string, Following>();

  constructor(private readonly registry: ParametersRegistry) {}

  /** Call it before these parameters are disposed. */
  remember(leaving: Iterable<Parameter>): void {
    for (const parameter of leaving)
      for (const knob of parameter.isBound ? [parameter, ...parameter.partners] : []) {
        const owner = knob.isFollower && knob.isSuper ? findOwner(knob, (one) => this.holds(one)) : undefined;
        if (owner && this.holds(knob)) this.waiting.set(knob.path, { ownerPath: owner.path });
      }
  }

  rebind(): void {
    const { registry, waiting } = this;
    for (const [path, following] of waiting) {
      const knob = registry.has(path) ? registry.get(path) : undefined;
      const isFree =
        knob?.isSuper && !knob.isFollower && assignmentOf(knob) === (following.left ??= assignmentOf(knob));
      if (isFree && !registry.has(following.ownerPath)) continue;
      waiting.delete(path);
      if (isFree) knob.bindFrom(registry.get(following.ownerPath));
    }
  }

  private holds(parameter: Parameter): boolean {
    return this.registry.has(parameter.path) && this.registry.get(parameter.path) === parameter;
  }
}
