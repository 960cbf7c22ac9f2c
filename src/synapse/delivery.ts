import type { ParameterValue } from '../types/spec.js';
import { FeedbackGuard, type Cause } from './feedback.js';
import { Queue } from './queue.js';
import { asList, type Audience, type Listener, type Member } from './synapse.js';

export type Aspect = 'value' | 'spec' | 'metadata' | 'gestures';

/** What is under way. Binding works across registries, so there is one flow for all of them. */
export const flow = {
  /** Listeners are being called, so further changes wait their turn. */
  delivering: false,
  /** How many of these are open: batches, and the run of `whenSettled` callbacks. */
  holds: 0,
  batches: 0,
  /** Whether there are changes or callbacks waiting. */
  pending: false,
};

/** Committed changes that listeners have yet to hear, as `enqueue` lays them out. */
const changes = /* @__PURE__ */ new Queue();
/** Each `whenSettled` callback, followed by its cause. */
const callbacks = /* @__PURE__ */ new Queue();
/** The first callback of a plain write. It is mostly the only one, as a bridge's is, and so is spared the queue. */
let firstCallback: (() => void) | undefined;
/** The cause of whatever is written now. A change's own link is added to it only once one of its listeners writes. */
let knownCause: Cause | undefined;
let unlinkedSource: Member | undefined;
let guard: FeedbackGuard | undefined;

export function logError(error: unknown): void {
  console.error(error);
}

function currentCause(): Cause | undefined {
  if (unlinkedSource !== undefined) knownCause = { source: unlinkedSource, cause: knownCause };
  unlinkedSource = undefined;
  return knownCause;
}

function notifyOne(listener: Listener, value: ParameterValue, origin: unknown): void {
  const { onValue } = listener;
  try {
    onValue(value, origin);
  } catch (error) {
    listener.owner.host.report(error);
  }
}

export function notify(audience: Audience, value: ParameterValue, origin: unknown): void {
  if (!Array.isArray(audience)) notifyOne(audience, value, origin);
  else for (let i = 0; i < audience.length; i++) notifyOne(audience[i]!, value, origin);
}

function deliver(audience: Audience, aspect: Aspect, payload: unknown, origin: unknown): void {
  if (aspect === 'value') return notify(audience, payload as ParameterValue, origin);
  for (const { observer, owner } of asList(audience)) {
    if (aspect === 'spec' && owner.fixedDomain) continue;
    try {
      observer?.[aspect]?.(payload as never, origin);
    } catch (error) {
      owner.host.report(error);
    }
  }
}

export function enqueue(source: Member, audience: Audience, aspect: Aspect, payload: unknown, origin?: unknown): void {
  if (Array.isArray(audience) && !audience.length) return;
  const cause = currentCause();
  changes.put(source, cause);
  changes.put(audience, aspect);
  changes.put(payload, origin);
  flow.pending = true;
  if (cause) (guard ??= new FeedbackGuard()).count({ source, cause });
}

/** Whether the parameter is part of a feedback loop that has been cut. */
export function isCut(member: Member): boolean {
  return guard !== undefined && guard.hasCut(member);
}

/** Delivers what waits in a loop, so that the stack stays flat however long a chain of writes is. */
function deliverChanges(): void {
  const outerCause = knownCause;
  flow.delivering = true;
  try {
    while (!changes.isEmpty) {
      unlinkedSource = changes.take();
      knownCause = changes.take();
      deliver(changes.take(), changes.take(), changes.take(), changes.take());
    }
  } finally {
    flow.delivering = false;
    unlinkedSource = undefined;
    knownCause = outerCause;
  }
}

function runCallback(callback: () => void, cause: Cause | undefined, root: Member | undefined): void {
  knownCause = cause;
  try {
    callback();
  } catch (error) {
    const host = (cause?.source ?? root)?.host;
    if (host) host.report(error);
    else logError(error);
  }
}

function runCallbacks(root: Member | undefined): void {
  const first = firstCallback;
  firstCallback = undefined;
  if (first !== undefined) runCallback(first, undefined, root);
  while (!callbacks.isEmpty) runCallback(callbacks.take(), callbacks.take(), root);
}

/** Finishes what a write or a batch began, unless an outer one will. `root` is a parameter that it wrote. */
export function settle(root: Member | undefined): void {
  if (flow.delivering || flow.batches) return;
  // A write from a `whenSettled` callback is heard at once, while the other callbacks stay with the outer call.
  if (flow.holds) return deliverChanges();
  flow.holds++;
  try {
    if (!changes.isEmpty) deliverChanges();
    runCallbacks(root);
  } finally {
    flow.holds--;
    flow.pending = false;
    guard = knownCause = undefined;
  }
}

/** Calls a new listener as part of a delivery, so that it is not re-entered when it writes. */
export function greet(member: Member, call: () => void): void {
  const wasDelivering = flow.delivering;
  flow.delivering = true;
  try {
    call();
  } catch (error) {
    member.host.report(error);
  } finally {
    flow.delivering = wasDelivering;
  }
  if (flow.pending) settle(member);
}

/**
 * Runs `callback` once, synchronously, after the current top-level write or batch and all that its listeners wrote
 * have been delivered. With none under way it runs at once.
 */
export function whenSettled(callback: () => void): void {
  if (!flow.delivering && !flow.batches) return callback();
  if (flow.pending || flow.holds !== 0) callbacks.put(callback, currentCause());
  else firstCallback = callback;
  flow.pending = true;
}
