import type { ParameterValue } from '../types/spec.js';
import { FeedbackGuard, type Cause } from './feedback.js';
import type { Listener, Member } from './synapse.js';

export type Aspect = 'value' | 'spec' | 'metadata' | 'gestures';

/** A committed change that listeners have yet to hear. */
export interface Change extends Cause {
  readonly audience: readonly Listener[];
  readonly aspect: Aspect;
  readonly payload: unknown;
  readonly origin: unknown;
}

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

let changes: Change[] = [];
let callbacks: [run: () => void, cause: Cause | undefined][] = [];
let currentCause: Cause | undefined;
let guard: FeedbackGuard | undefined;

export function logError(error: unknown): void {
  console.error(error);
}

export function notifyOne(listener: Listener, value: ParameterValue, origin: unknown): void {
  const { onValue } = listener;
  try {
    onValue(value, origin);
  } catch (error) {
    listener.owner.host.report(error);
  }
}

export function notify(audience: readonly Listener[], value: ParameterValue, origin: unknown): void {
  for (let i = 0; i < audience.length; i++) notifyOne(audience[i]!, value, origin);
}

function deliver({ audience, aspect, payload, origin }: Change): void {
  if (aspect === 'value') return notify(audience, payload as ParameterValue, origin);
  for (const { observer, owner } of audience) {
    if (aspect === 'spec' && owner.fixedDomain) continue;
    try {
      observer?.[aspect]?.(payload as never, origin);
    } catch (error) {
      owner.host.report(error);
    }
  }
}

export function enqueue(
  source: Member,
  audience: readonly Listener[],
  aspect: Aspect,
  payload: unknown,
  origin?: unknown,
): void {
  if (!audience.length) return;
  const change: Change = { source, cause: currentCause, audience, aspect, payload, origin };
  changes.push(change);
  flow.pending = true;
  if (currentCause) (guard ??= new FeedbackGuard()).count(change);
}

/** Whether the parameter is part of a feedback loop that has been cut. */
export function isCut(member: Member): boolean {
  return guard !== undefined && guard.hasCut(member);
}

/** Delivers what waits, one generation of changes after another, so that the stack stays flat. */
function deliverChanges(): void {
  const outerCause = currentCause;
  flow.delivering = true;
  try {
    while (changes.length) {
      const generation = changes;
      changes = [];
      for (const change of generation) deliver((currentCause = change));
    }
  } finally {
    flow.delivering = false;
    currentCause = outerCause;
  }
}

function runCallbacks(root: Member | undefined): void {
  while (callbacks.length) {
    const due = callbacks;
    callbacks = [];
    for (const [run, cause] of due) {
      currentCause = cause;
      try {
        run();
      } catch (error) {
        const host = (cause?.source ?? root)?.host;
        if (host) host.report(error);
        else logError(error);
      }
    }
  }
}

/** Finishes what a write or a batch began, unless an outer one will. `root` is a parameter that it wrote. */
export function settle(root: Member | undefined): void {
  if (flow.delivering || flow.batches) return;
  // A write from a `whenSettled` callback is heard at once, while the other callbacks stay with the outer call.
  if (flow.holds) return deliverChanges();
  flow.holds++;
  try {
    deliverChanges();
    runCallbacks(root);
  } finally {
    flow.holds--;
    flow.pending = false;
    guard = currentCause = undefined;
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
  callbacks.push([callback, currentCause]);
  flow.pending = true;
}
