import { sameSpec } from '../types/domain.js';
import { enqueue, flow, settle } from './delivery.js';
import { sameJson } from './json.js';
import { BINDING } from './origin.js';
import { listenersOf, stateOf, type Listener, type Member, type State, type Synapse } from './synapse.js';

/** A synapse as it was when one level of a batch first touched it. */
export interface Snapshot extends State {
  readonly synapse: Synapse;
  readonly source: Member;
  readonly position: number;
  /** The record from the batch's first touch, unless this is that record. */
  readonly first: Snapshot | undefined;
  readonly originBefore: unknown;
  /** Of the last write to the value or the spec. */
  origin: unknown;
}

let snapshots: Snapshot[] = [];
let moves: [member: Member, from: Synapse][] = [];
let firings: [source: Member, audience: readonly Listener[], origin: unknown][] = [];
/** What a listener last knew, for those who joined or changed synapse during the batch. */
const strays = new Map<Listener, State>();
/** Where the innermost batch's snapshots start. */
let levelStart = 0;

/** Records a synapse before it is changed. Must be called inside a batch. */
export function touch(synapse: Synapse, source: Member): Snapshot {
  const newest = synapse.snapshot;
  if (newest !== undefined && newest.position >= levelStart) return newest;
  const { domain, value, metadata, gestures } = synapse;
  const origin = newest?.origin;
  const first = newest && (newest.first ?? newest);
  const snapshot = {
    domain,
    value,
    metadata,
    gestures,
    synapse,
    source,
    position: snapshots.length,
    first,
    originBefore: origin,
    origin,
  };
  snapshots.push(snapshot);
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

export function noteNewListener(listener: Listener): void {
  if (flow.batches) strays.set(listener, stateOf(listener.owner.synapse));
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

function audienceOf(synapse: Synapse, stray: Listener | undefined): readonly Listener[] {
  if (stray) return [stray];
  return strays.size ? synapse.audience.filter((listener) => !strays.has(listener)) : synapse.audience;
}

function originOf(before: State & Partial<Snapshot>, now: Synapse): unknown {
  const origin = now.snapshot?.origin;
  return origin === undefined && before.synapse && before.synapse !== now ? BINDING : origin;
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
  if (!now.gestures.length && before.gestures.length) enqueue(source, audienceOf(now, stray), 'gestures', now.gestures);
}

/** Queues the difference between what each listener knew and what holds now. */
function announce(): void {
  for (const before of snapshots) if (!before.first) announceContext(before.source, before, before.synapse);
  for (const [stray, before] of strays) announceContext(stray.owner, before, stray.owner.synapse, stray);
  for (const before of snapshots) if (!before.first) announceValue(before.source, before, before.synapse);
  for (const [stray, before] of strays) announceValue(stray.owner, before, stray.owner.synapse, stray);
  for (const [source, audience, origin] of firings) enqueue(source, audience, 'value', undefined, origin);
  for (const { synapse } of snapshots) synapse.snapshot = undefined;
  snapshots = [];
  moves = [];
  firings = [];
  if (strays.size) strays.clear();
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
