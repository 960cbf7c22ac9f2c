// Batches. The first time that a batch changes a synapse it takes a snapshot. When the outermost batch ends, listeners
// hear the difference between each snapshot and the present; when one throws, its snapshots are put back.
//
// Each level of nesting takes snapshots of its own, so that it can fail alone:
//
//   batch(() => {          // a is 0
//     a.set(1);            // snapshots: [a=0]
//     try { batch(() => {  // levelStart = 1
//       a.set(2);          // snapshots: [a=0, a=1], the second with `first` pointing at the first
//       throw error;       // a is 1 again
//     }); } catch {}
//   });                    // only snapshots without `first` are announced: 0 → 1
//
// A synapse keeps its newest snapshot after the batch, with `position` -1, for the next batch to fill in again.
import { sameJson } from '../../data/json.js';
import { refuseValue } from '../../errors/error.js';
import { sameSpec } from '../../types/domain.js';
import {
  asList,
  listenersOf,
  stateOf,
  Synapse,
  type Assignment,
  type Audience,
  type Listener,
  type Member,
  type Snapshot,
  type State,
} from '../parameter/synapse.js';
import type { AnswerFilter } from './change.js';
import { afterDelivery, enqueue, flow, kindOfWrite, settle, withKind } from './delivery.js';
import { KINDS, type ChangeKind } from './kinds.js';
import { BINDING } from './origin.js';

const snapshots: Snapshot[] = [];
/** Whatever else a failed batch has to take back, in the order in which it happened. */
const reversals: (() => void)[] = [];
/** Each firing of a trigger or an event with its audience, and each tap of a momentary with its synapse. */
const firings: [source: Member, to: Audience | Synapse, origin: unknown, kind: ChangeKind, value?: unknown][] = [];
/** What a listener last knew, for those who joined or changed synapse during the batch. */
const movedListeners = new Map<Listener, State>();
/** The parameters that the batch has reassigned, with the assignment that each had before it. */
const reassigned = new Map<Member, Assignment>();
/** Where the innermost batch's snapshots start. */
let levelStart = 0;
/** Whether the batch has done nothing but write values, as a preset does, which spares `announce` a pass. */
let hasOnlyValues = true;

function blankSnapshot(synapse: Synapse, source: Member): Snapshot {
  const { domain, value, metadata, gestures } = synapse;
  return {
    domain,
    value,
    metadata,
    gestures,
    synapse,
    source,
    position: -1,
    first: undefined,
    originBefore: undefined,
    kindBefore: undefined,
    origin: undefined,
    kind: undefined,
    metadataKind: undefined,
  };
}

/** Records a synapse before it is changed. Must be called inside a batch. */
export function touch(synapse: Synapse, source: Member): Snapshot {
  hasOnlyValues = false;
  return touchValue(synapse, source);
}

/** The same, for a change of the value alone. */
export function touchValue(synapse: Synapse, source: Member): Snapshot {
  const newest = synapse.snapshot;
  if (newest !== undefined && newest.position >= levelStart) return newest;
  const isOpen = newest !== undefined && newest.position >= 0;
  // A preset would otherwise leave a record for each parameter to the garbage collector.
  const snapshot = newest !== undefined && !isOpen ? newest : blankSnapshot(synapse, source);
  snapshot.domain = synapse.domain;
  snapshot.value = synapse.value;
  snapshot.metadata = synapse.metadata;
  snapshot.gestures = synapse.gestures;
  snapshot.source = source;
  snapshot.position = snapshots.push(snapshot) - 1;
  snapshot.first = isOpen ? (newest.first ?? newest) : undefined;
  snapshot.origin = snapshot.originBefore = isOpen ? newest.origin : undefined;
  snapshot.kind = snapshot.kindBefore = isOpen ? newest.kind : undefined;
  snapshot.metadataKind = isOpen ? newest.metadataKind : undefined;
  return (synapse.snapshot = snapshot);
}

/** Listeners hear a batch's writes to a synapse as one, which has the last origin, and can be undone if any of them can. */
export function noteWrite(snapshot: Snapshot, origin: unknown, kind: ChangeKind): void {
  snapshot.origin = origin;
  if (!snapshot.kind?.isUndoable) snapshot.kind = kind;
}

/** Moves a parameter to another synapse. Must be called inside a batch. */
export function move(member: Member, to: Synapse): void {
  const from = member.synapse;
  const snapshot = touch(from, member);
  touch(to, member);
  for (const listener of listenersOf(member))
    if (!movedListeners.has(listener)) movedListeners.set(listener, snapshot.first ?? snapshot);
  onRollback(() => member.isDisposed || from.adopt(member));
  to.adopt(member);
}

/** Notes that a parameter stands for other state than before. Must be called inside a batch. */
export function reassign(member: Member, isFollower: boolean): void {
  const before = member.assignment;
  if (!reassigned.has(member)) reassigned.set(member, before);
  onRollback(() => member.isDisposed || member.synapse.assign(member, before));
  member.synapse.assign(member, { isFollower });
}

/** Calls `reverse` if the innermost open batch, or one around it, throws. Must be called inside a batch. */
export function onRollback(reverse: () => void): void {
  reversals.push(reverse);
}

/** A listener that joins a synapse which the batch has yet to touch knows the same as the others there. */
export function noteNewListener(listener: Listener): void {
  const { synapse } = listener.owner;
  if (synapse.snapshot && synapse.snapshot.position >= 0) movedListeners.set(listener, stateOf(synapse));
}

/** Holds a trigger's or an event's firing back until the batch ends. */
export function noteFiring(source: Member, origin: unknown, value: unknown): void {
  touchValue(source.synapse, source);
  firings.push([source, source.synapse.audience, origin, kindOfWrite(origin, source), value]);
}

/** Keeps a momentary's press and release, which leave no difference to announce, until the batch ends. */
export function noteTap(source: Member, origin: unknown): void {
  firings.push([source, source.synapse, origin, kindOfWrite(origin, source)]);
}

/** Snapshots stay in the list: gestures are not taken back, and `announce` still has to compare them. */
function rollBack(reversalCount: number, firingCount: number): void {
  firings.length = firingCount;
  for (const reverse of reversals.splice(reversalCount).reverse()) reverse();
  for (const { synapse, domain, value, metadata, originBefore, kindBefore } of snapshots.slice(levelStart).reverse()) {
    Object.assign(synapse, { domain, value, metadata });
    Object.assign(synapse.snapshot!, { origin: originBefore, kind: kindBefore });
  }
}

function audienceOf(synapse: Synapse, moved: Listener | undefined): Audience {
  if (moved) return moved;
  return movedListeners.size
    ? asList(synapse.audience).filter((listener) => !movedListeners.has(listener))
    : synapse.audience;
}

function originOf(before: State & Partial<Snapshot>, now: Synapse): unknown {
  const origin = now.snapshot?.origin;
  return origin === undefined && (before.synapse ?? now) !== now ? BINDING : origin;
}

/** A parameter that moved without being reassigned, as an owner does, took along what was written to it. */
function kindOf(before: State & Partial<Snapshot>, now: Synapse, moved?: Listener): ChangeKind | undefined {
  if (moved && reassigned.has(moved.owner)) return now.snapshot?.kind;
  return now.snapshot?.kind ?? before.synapse?.snapshot?.kind;
}

/** What a listener needs in order to understand a value comes before it; the end of a gesture comes after it. */
function announceContext(source: Member, before: State, now: Synapse, moved?: Listener): void {
  if (!sameSpec(before.domain, now.domain))
    enqueue(source, audienceOf(now, moved), 'spec', now.domain.spec, originOf(before, now), kindOf(before, now, moved));
  if (!sameJson(before.metadata, now.metadata))
    enqueue(source, audienceOf(now, moved), 'metadata', now.metadata, undefined, now.snapshot?.metadataKind);
  if (now.gestures.length && now.gestures !== before.gestures)
    enqueue(source, audienceOf(now, moved), 'gestures', now.gestures);
}

function announceValue(source: Member, before: State, now: Synapse, moved?: Listener): void {
  if (!now.domain.same(before.value, now.value) && !now.domain.fires) {
    enqueue(source, audienceOf(now, moved), 'value', now.value, originOf(before, now), kindOf(before, now, moved));
  }
  if (now.gestures !== before.gestures && !now.gestures.length && before.gestures.length)
    enqueue(source, audienceOf(now, moved), 'gestures', now.gestures);
}

/** Comes before all else, so that whoever is writing to a knob stops before it hears the new target's state. */
function announceReassignments(): void {
  for (const [member, before] of reassigned)
    if (member.assignment !== before && !member.isDisposed)
      enqueue(member, listenersOf(member), 'reassign', undefined, BINDING);
}

/** Queues the difference between what each listener knew and what holds now. */
function announce(): void {
  if (reassigned.size) announceReassignments();
  if (!hasOnlyValues || movedListeners.size) {
    for (const before of snapshots) if (!before.first) announceContext(before.source, before, before.synapse);
    for (const [moved, before] of movedListeners) announceContext(moved.owner, before, moved.owner.synapse, moved);
    for (const [moved, before] of movedListeners) announceValue(moved.owner, before, moved.owner.synapse, moved);
  }
  for (const before of snapshots) {
    if (!before.first) announceValue(before.source, before, before.synapse);
    before.position = -1;
    before.value = before.origin = before.originBefore = undefined;
  }
  for (const [source, to, origin, kind, fired] of firings) {
    if (!(to instanceof Synapse)) enqueue(source, to, 'value', fired, origin, kind);
    else if (typeof to.value === 'boolean')
      for (const value of [!to.value, to.value])
        enqueue(source, audienceOf(to, undefined), 'value', value, origin, kind);
  }
  snapshots.length = 0;
  if (reversals.length || firings.length) reversals.length = firings.length = 0;
  if (movedListeners.size) movedListeners.clear();
  if (reassigned.size) reassigned.clear();
  hasOnlyValues = true;
}

/**
 * Runs `action` and returns its result. Its writes read back at once, and listeners hear each final value once,
 * afterwards. If it throws, values, specs, metadata and bindings are restored and nobody hears. Batches nest.
 */
export function batch<Result>(action: () => Result): Result {
  if (typeof action !== 'function') refuseValue({ path: 'batch' }, action, 'a function');
  const outerStart = levelStart;
  const reversalCount = reversals.length;
  const firingCount = firings.length;
  levelStart = snapshots.length;
  flow.batchDepth++;
  try {
    return action();
  } catch (error) {
    rollBack(reversalCount, firingCount);
    throw error;
  } finally {
    levelStart = outerStart;
    if (--flow.batchDepth === 0) {
      const root = snapshots[0]?.source;
      announce();
      if (flow.hasPending) settle(root);
    }
  }
}

/**
 * A batch for an action that does not throw, and writes nothing but values, to each synapse once at most. With nothing
 * to take back or to merge, its writes go straight into the queue.
 */
export function writeTogether(action: () => void): void {
  if (flow.batchDepth || flow.isDelivering || flow.isRunningCallbacks) return batch(action);
  flow.isDelivering = true;
  try {
    action();
  } finally {
    flow.isDelivering = false;
    if (flow.hasPending) settle(undefined);
  }
}

/**
 * Runs `callback` once, synchronously, after the current top-level write or batch and all that its listeners wrote
 * have been delivered. With none under way it runs at once. A batch that throws drops the callbacks that it asked for.
 */
export function whenSettled(callback: () => void): void {
  if (typeof callback !== 'function') refuseValue({ path: 'whenSettled' }, callback, 'a function');
  if (!flow.batchDepth) return afterDelivery(callback);
  let isWanted = true;
  onRollback(() => (isWanted = false));
  afterDelivery(() => isWanted && callback());
}

/** Puts listeners' writes through a filter, from now until everything has settled. Must be called inside a batch. */
export function filterAnswers(filter: AnswerFilter): void {
  const before = flow.filters;
  if (flow.batchDepth) onRollback(() => (flow.filters = before));
  flow.filters = before ? [...before, filter] : [filter];
  flow.hasPending = true;
}

/** A batch that applies another machine's message. All that listeners make of it counts as remote too. */
export function receiveBatch(action: () => void, filter?: AnswerFilter, run: typeof writeTogether = batch): void {
  withKind(KINDS.remote, () =>
    run(() => {
      if (filter) filterAnswers(filter);
      action();
    }),
  );
}
