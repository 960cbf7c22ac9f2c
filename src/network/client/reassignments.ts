// Makes each shared SuperParameter follow here what it follows on the hub.
import { assignmentOf } from '../../synapse/index.js';
import { bindToTarget, hasTarget } from '../protocol/assignment.js';
import type { Entry } from './entry.js';
import type { Tracker } from './tracker.js';

export interface Circumstances {
  readonly isReadOnly: boolean;
  /** The entries whose own reassignment the message confirms. */
  readonly confirmed: ReadonlySet<Entry>;
}

/** Whether ours is the assignment to keep: the hub has never had one, or has lost a client's in a restart. */
function outranksHub(
  { parameter, hubAssignment, takenAssignment, hasFormerAssignment }: Entry,
  { isReadOnly }: Circumstances,
): boolean {
  if (isReadOnly || !parameter!.isFollower) return false;
  return takenAssignment
    ? hasFormerAssignment && !!takenAssignment.byClient && !hubAssignment?.byClient
    : !hubAssignment;
}

function mustMove(tracker: Tracker, entry: Entry, { confirmed }: Circumstances): boolean {
  const { hubAssignment: wanted, takenAssignment: taken } = entry;
  if (!hasTarget(entry.parameter!, wanted ?? {}, tracker.entries.find)) return true;
  if (wanted?.follows !== undefined || confirmed.has(entry)) return false;
  // It follows nothing now, but has followed something since we last heard, and holds a copy of that.
  return !entry.hasFormerAssignment && wanted !== undefined && wanted.generation !== taken?.generation;
}

/** Returns the entries that have to take the hub's state afresh. Must be called inside a batch. */
export function takeAssignments(tracker: Tracker, circumstances: Circumstances): Entry[] {
  const { entries, outbox } = tracker;
  const settled: Entry[] = [];
  const moved = new Set<Entry>();
  for (const [entry, observer] of tracker.supers) {
    const parameter = entry.parameter!;
    const isChanged = assignmentOf(parameter) !== entry.lastAssignment;
    // The application's own code has just bound it, as parameters came and went.
    if (isChanged && parameter.isFollower && !hasTarget(parameter, entry.takenAssignment ?? {}, entries.find))
      observer.look();
    if (!entry.hubState?.isSuper || entry.isPending('create') || entry.isPending('assign')) continue;
    if (!circumstances.confirmed.has(entry) && outranksHub(entry, circumstances)) outbox.add(entry, 'assign');
    else settled.push(entry);
  }
  // All leave before any joins, since two may trade places. One that leaves can cost another its owner.
  for (let count = -1; count !== moved.size;) {
    count = moved.size;
    for (const entry of settled) {
      if (moved.has(entry) || !mustMove(tracker, entry, circumstances)) continue;
      moved.add(entry);
      outbox.dropWrites(entry, 'was reassigned');
      entry.parameter!.unbind();
    }
  }
  for (const entry of moved) bindToTarget(entry.parameter!, entry.hubAssignment ?? {}, entries.find);
  for (const entry of settled)
    Object.assign(entry, { takenAssignment: entry.hubAssignment, hasFormerAssignment: false });
  // None of this is the application's doing, so none of it is sent.
  for (const entry of tracker.supers.keys()) {
    if (assignmentOf(entry.parameter!) === entry.lastAssignment) continue;
    entry.noteAssignment();
    moved.add(entry);
  }
  return [...moved];
}
