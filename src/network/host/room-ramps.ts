import type { Clock } from '../../clock/clock.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { isValueStored, type Parameter } from '../../synapse/index.js';
import type { Planner } from '../../time/entry.js';
import { observePlansIn } from '../../time/registry-plans.js';
import type { FindShared } from '../protocol/assignment.js';
import { canTravel, planCopy, toGroups, type PlannedWrite } from '../protocol/plans.js';
import type { RoomEvent } from '../protocol/room-event.js';

/**
 * Ramps between the hubs of a room. The store gets a ramp's target as it starts, and the same step tells the other hubs
 * how to get there. Whatever ends it early stores another value, which ends their copies as any write does.
 */
export class RoomRamps implements Planner {
  readonly origin = { planned: true, remote: true };
  private readonly copies = new Set<PlannedWrite>();
  private readonly stopObserving: () => void;

  constructor(
    registry: ParametersRegistry,
    private readonly find: FindShared,
    private readonly clock: Clock,
    announce: (event: RoomEvent) => void,
    /** Stores the value that the parameter is to rest at. */
    look: (parameter: Parameter) => void,
  ) {
    this.stopObserving = observePlansIn(registry, (entry, event) => {
      const { parameter } = entry.plan;
      if (event === 'added' || !entry.hasRun || find(parameter.path) !== parameter || !isValueStored(parameter)) return;
      if (event === 'ended') return void (entry.outcome === 'finished' || entry.next || look(parameter));
      if (entry.planner === this) return;
      look(parameter);
      if (!canTravel(entry)) return;
      const [ramp] = toGroups([entry], () => 1, Infinity);
      if (entry.clock !== clock) ramp!.at += clock.now() - entry.clock.now();
      announce({ path: parameter.path, ramp });
    });
  }

  /** Whether the parameter now runs the event's ramp. It does not where the step has stored another value since. */
  apply({ path, ramp }: RoomEvent, stored: unknown): boolean {
    const [parameter, target] = [this.find(path), ramp!.to[0]];
    if (!parameter || parameter.isFollower || parameter.gestures.length || !target || target[1] !== stored)
      return false;
    this.copies.add(planCopy(parameter, ramp!, target, this, this.clock));
    return true;
  }

  noteEnd(entry: PlannedWrite): void {
    this.copies.delete(entry);
  }

  close(): void {
    this.stopObserving();
    for (const entry of this.copies) entry.plan.end(entry, 'cancelled');
  }
}
