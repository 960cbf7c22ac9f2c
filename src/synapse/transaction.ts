import { sameSpec } from '../types/domain.js';
import { enqueue, flow, settle } from './delivery.js';
import { sameJson } from './json.js';
import { BINDING } from './origin.js';
import {
  asList,
  listenersOf,
  stateOf,
  type Audience,
  type Listener,
  type Member,
  type State,
  type Synapse,
} from './synapse.js';

/** A synapse as it was when one level of a batch first touched it. */
export interface Snapshot extends State {
  readonly synapse: Synapse;
  source: Member;
  /** Its place in the open batch's list, or -1 when that batch is over. */
  position: number;
  /** The record from the batch's first touch, unless this is that record. */
  first: Snapshot | undefined;
  originBefore: unknown;
  /** Of the last write to the value or the spec. */
  origin: unknown;
}

const snapshots: Snapshot[] = [];
const moves: [member: Member, from: Synapse][] = [];
const firings: [source: Member, audience: Audience, origin: unknown][] = [];
/** What a listener last knew, for those who joined or changed synapse during the batch. */
const strays = new Map<Listener, State>();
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
    origin: undefined,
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
  return (synapse.snapshot = snapshot);
}

/** Moves a parameter to another synapse. Must be called inside a batch. */
export function move(member: Member, to: Synapse): void {
  const from = member.synapse;
  const snapshot = touch(from, member);
  touch(to, member);
  for (const listener of listenersOf(member))
    if (!strays.has(listener)) strays.set(listener, snapshot.first ?? snapshot);
  moves.push([member, from]);
  to.adopt(member);
}

/** A listener that joins a synapse which the batch has yet to touch knows the same as the others there. */
export function noteNewListener(listener: Listener): void {
  const { synapse } = listener.owner;
  if (synapse.snapshot && synapse.snapshot.position >= 0) strays.set(listener, stateOf(synapse));
}

/** Holds a trigger's firing back until the batch ends. */
export function noteFiring(source: Member, origin: unknown): void {
  firings.push([source, source.synapse.audience, origin]);
}

/** Snapshots stay in the list: gestures are not taken back, and `announce` still has to compare them. */
function rollBack(moveCount: number, firingCount: number): void {
  firings.length = firingCount;
  for (const [member, from] of moves.splice(moveCount).reverse()) if (!member.isDisposed) from.adopt(member);
  for (const { synapse, domain, value, metadata, originBefore } of snapshots.slice(levelStart).reverse()) {
    Object.assign(synapse, { domain, value, metadata }).snapshot!.origin = originBefore;
  }
}

function audienceOf(synapse: Synapse, stray: Listener | undefined): Audience {
  if (stray) return stray;
  return strays.size ? asList(synapse.audience).filter((listener) => !strays.has(listener)) : synapse.audience;
}

function originOf(before: State & Partial<Snapshot>, now: Synapse): unknown {
  const origin = now.snapshot?.origin;
  return origin === undefined && (before.synapse ?? now) !== now ? BINDING : origin;
}

/** What a listener needs in order to understand a value comes before it; the end of a gesture comes after it. */
function announceContext(source: Member, before: State, now: Synapse, stray?: Listener): void {
  if (!sameSpec(before.domain, now.domain))
    enqueue(source, audienceOf(now, stray), 'spec', now.domain.spec, originOf(before, now));
  if (!sameJson(before.metadata, now.metadata)) enqueue(source, audienceOf(now, stray), 'metadata', now.metadata);
  if (now.gestures.length && now.gestures !== before.gestures)
    enqueue(source, audienceOf(now, stray), 'gestures', now.gestures);
}

function announceValue(source: Member, before: State, now: Synapse, stray?: Listener): void {
  if (!now.domain.same(before.value, now.value) && !now.domain.isTrigger) {
    enqueue(source, audienceOf(now, stray), 'value', now.value, originOf(before, now));
  }
  if (now.gestures !== before.gestures && !now.gestures.length && before.gestures.length)
    enqueue(source, audienceOf(now, stray), 'gestures', now.gestures);
}

/** Queues the difference between what each listener knew and what holds now. */
function announce(): void {
  if (!hasOnlyValues || strays.size) {
    for (const before of snapshots) if (!before.first) announceContext(before.source, before, before.synapse);
    for (const [stray, before] of strays) announceContext(stray.owner, before, stray.owner.synapse, stray);
    for (const [stray, before] of strays) announceValue(stray.owner, before, stray.owner.synapse, stray);
  }
  for (const before of snapshots) {
    if (!before.first) announceValue(before.source, before, before.synapse);
    before.position = -1;
    before.value = before.origin = before.originBefore = undefined;
  }
  for (const [source, audience, origin] of firings) enqueue(source, audience, 'value', undefined, origin);
  snapshots.length = 0;
  if (moves.length || firings.length) moves.length = firings.length = 0;
  if (strays.size) strays.clear();
  hasOnlyValues = true;
}

/**
 * Runs `action` and returns its result. Its writes read back at once, and listeners hear each final value once,
 * afterwards. If it throws, values, specs, metadata and bindings are restored and nobody hears. Batches nest.
 */
export function batch<Result>(action: () => Result): Result {
  const outerStart = levelStart;
  const moveCount = moves.length;
  const firingCount = firings.length;
  levelStart = snapshots.length;
  flow.batches++;
  flow.holds++;
  try {
    return action();
  } catch (error) {
    rollBack(moveCount, firingCount);
    throw error;
  } finally {
    levelStart = outerStart;
    flow.holds--;
    if (--flow.batches === 0) {
      const root = snapshots[0]?.source;
      announce();
      if (flow.pending) settle(root);
    }
  }
}
