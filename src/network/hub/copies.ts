import type { Parameter } from '../../synapse/parameter.js';
import { matchMetadata, storedValueOf, writeStored } from '../protocol/state.js';

export type Part = 'copyValue' | 'copyMetadata';

/** When the content of each part was first written, on the hub's own count. */
export type Ages = Record<Part, number>;

/**
 * Copies between parameters, which clients ask for in order to keep their own bindings. A copy takes its age along and
 * never replaces anything newer, so clients whose bindings overlap cannot pass values round in a circle.
 */
export class Copies {
  private clock = 0;
  private readonly ages = new WeakMap<Parameter, Ages>();

  /** Starts to keep a parameter's ages. The caller sets them from `tick` at each change. */
  track(parameter: Parameter): Ages {
    const ages = { copyValue: 0, copyMetadata: 0 };
    this.ages.set(parameter, ages);
    return ages;
  }

  tick(): number {
    return ++this.clock;
  }

  /** Must be called outside a batch, so that the change has been counted when the write returns. */
  copy(part: Part, leader: Parameter, target: Parameter, origin: unknown): void {
    const [from, to] = [this.ages.get(leader)!, this.ages.get(target)!];
    if (from[part] < to[part]) return;
    if (from[part] === to[part]) from[part] = this.tick();
    const age = from[part];
    if (part === 'copyMetadata') matchMetadata(target, leader.metadata);
    else writeStored(target, leader.spec, storedValueOf(leader), origin);
    // A listener's correction is a write of its own, and stays the newer one.
    if (part === 'copyValue' && storedValueOf(target) !== storedValueOf(leader)) return;
    for (const member of [target, ...target.partners]) Object.assign(this.ages.get(member) ?? {}, { [part]: age });
  }
}
