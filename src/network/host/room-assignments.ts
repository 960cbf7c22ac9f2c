import { v4 as uuid } from 'uuid';
import { assignmentOf, type Assignment, type Parameter } from '../../synapse/index.js';
import { bindToTarget, hasTarget, sharedOwnerOf, targetOf, type FindShared } from '../protocol/assignment.js';
import type { AssignmentEvent } from '../protocol/room-event.js';
import { stateOf } from '../protocol/state.js';
import { applyState } from './apply-change.js';

type Version = AssignmentEvent['version'];

function isLater(a: Version, b: Version): boolean {
  return a[0] !== b[0] ? a[0] > b[0] : a[1] !== b[1] ? a[1] > b[1] : a[2] > b[2];
}

const AT_START: Version = [0, 0, ''];

/**
 * Keeps the hubs of a room agreed on what each SuperParameter follows. No store keeps that, since each run's own code
 * decides where its knobs start. So every hub repeats it at each heartbeat, for those that start later or missed it.
 */
export class RoomAssignments {
  private readonly id = uuid();
  private readonly known = new Map<Parameter, { version: Version; assignment: Assignment | undefined }>();

  constructor(
    private readonly find: FindShared,
    private readonly origin: unknown,
    private readonly announce: (path: string, event: AssignmentEvent) => void,
  ) {}

  noteReassigned(parameter: Parameter): void {
    const { version = AT_START, assignment } = this.known.get(parameter) ?? {};
    if (assignment !== assignmentOf(parameter)) this.publish(parameter, [version[0] + 1, 0, this.id]);
  }

  /** The state of a follower has changed. The other hubs can hear of that only from here, if its owner is not shared. */
  noteWritten(parameter: Parameter): void {
    const [reassignments, writes] = this.known.get(parameter)?.version ?? AT_START;
    if (!sharedOwnerOf(parameter, this.find)) this.publish(parameter, [reassignments, writes + 1, this.id]);
  }

  forget(parameter: Parameter): void {
    this.known.delete(parameter);
  }

  repeat(): void {
    for (const [parameter, { version }] of this.known) this.publish(parameter, version);
  }

  /** Says whether the event was news. Must be called inside a batch. */
  apply(parameter: Parameter, event: AssignmentEvent): boolean {
    const { version, state } = event;
    if (!parameter.isSuper || !isLater(version, this.known.get(parameter)?.version ?? AT_START)) return false;
    if (!hasTarget(parameter, event, this.find)) {
      parameter.unbind();
      bindToTarget(parameter, event, this.find);
    }
    this.known.set(parameter, { version, assignment: assignmentOf(parameter) });
    if (state) applyState(parameter, state, this.origin);
    return true;
  }

  private publish(parameter: Parameter, version: Version): void {
    this.known.set(parameter, { version, assignment: assignmentOf(parameter) });
    const target = targetOf(parameter, this.find);
    this.announce(parameter.path, { ...target, version, state: target.outside ? stateOf(parameter) : undefined });
  }
}
