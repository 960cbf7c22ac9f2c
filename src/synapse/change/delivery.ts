// Calls listeners in order. A write made while nothing else is under way is heard at once (`deliverNow`). Any other
// waits in a queue (`enqueue`) until the outermost write or batch calls `settle`.
import { Queue } from '../../data/queue.js';
import type { ParameterValue } from '../../types/spec.js';
import { roleOf } from '../parameter/roles.js';
import { asList, type Audience, type Listener, type Member } from '../parameter/synapse.js';
import { Change, type AnswerFilter, type AnswerPart, type Aspect } from './change.js';
import { FeedbackGuard } from './feedback.js';
import { kindOfOrigin, KINDS, type ChangeKind } from './kinds.js';
import { REDEFINITION } from './origin.js';

/** What is under way. Binding works across registries, so there is one flow for all of them. */
export const flow = {
  /** Listeners are being called, so further changes wait their turn. */
  isDelivering: false,
  batchDepth: 0,
  /** The changes have been heard, and `afterDelivery` callbacks are being called. */
  isRunningCallbacks: false,
  /** Whether `settle` has work to do. */
  hasPending: false,
  /** The kind of the changes that have none by their origin or their cause. */
  kind: KINDS.edit,
  /** While any ramp runs, hears of each write that changes nothing. */
  onEqualWrite: undefined as ((parameter: Member, origin: unknown) => void) | undefined,
  /** The filters that listeners' writes have to pass until everything has settled. */
  filters: undefined as readonly AnswerFilter[] | undefined,
};

/** Committed changes that listeners have yet to hear, as `enqueue` lays them out. */
const changes = /* @__PURE__ */ new Queue();
/** Each `afterDelivery` callback, followed by its cause. */
const callbacks = /* @__PURE__ */ new Queue();
/** The first callback of a plain write. It is mostly the only one, as a bridge's is, and so is spared the queue. */
let firstCallback: (() => void) | undefined;
/** The change that is being heard, as loose fields. It becomes a `Change` only if someone asks, which few do. */
const heard = {
  source: undefined as Member | undefined,
  aspect: 'value' as Aspect,
  origin: undefined as unknown,
  /** Undefined for a plain write, whose kind is worked out when someone asks. */
  kind: undefined as ChangeKind | undefined,
};
/** The cause of `heard`; or, once `heard.source` is cleared, of whatever is written now. */
let knownCause: Change | undefined;
let guard: FeedbackGuard | undefined;

export function logError(error: unknown): void {
  console.error(error);
}

/** The change whose listeners, or whose `afterDelivery` callback, are running. */
export function currentChange(): Change | undefined {
  const { source, aspect, origin } = heard;
  if (source !== undefined)
    knownCause = new Change(source, aspect, origin, heard.kind ?? kindOf(origin, source, undefined), knownCause);
  heard.source = undefined;
  return knownCause;
}

/** Whether the change that is being heard is an edit that no listener made. It is asked at each write of a drag, and allocates nothing. */
export function isHearingOwnEdit(): boolean {
  const { source } = heard;
  if (source === undefined || knownCause !== undefined) return false;
  return (heard.kind ?? kindOf(heard.origin, source, undefined)).isUndoable;
}

function kindOf(origin: unknown, target: Member | undefined, cause: Change | undefined): ChangeKind {
  const kind = kindOfOrigin(origin) ?? (cause?.kind.answers ? KINDS[cause.kind.answers] : flow.kind);
  const isReading = target !== undefined && cause === undefined && roleOf(target) === 'output';
  return isReading && kind.isUndoable ? KINDS.background : kind;
}

/** The kind of a change that is made now. `target` is the parameter whose value it writes, if any. */
export function kindOfWrite(origin?: unknown, target?: Member): ChangeKind {
  return kindOf(origin, target, currentChange());
}

/** Gives a kind to the changes that `action` makes, unless their origin or their cause says otherwise. */
export function withKind<Result>(kind: ChangeKind, action: () => Result): Result {
  const outer = flow.kind;
  flow.kind = kind;
  try {
    return action();
  } finally {
    flow.kind = outer;
  }
}

function notifyOne(listener: Listener, value: ParameterValue, origin: unknown): void {
  const { onValue } = listener;
  try {
    onValue(value, origin);
  } catch (error) {
    listener.owner.maker.registry.report(error);
  }
}

/** The `try` stands around the inner loop, which is a tenth faster than one around each call. */
function notifyEach(listeners: readonly Listener[], value: ParameterValue, origin: unknown): void {
  let i = 0;
  while (i < listeners.length) {
    try {
      for (; i < listeners.length; i++) {
        const { onValue } = listeners[i]!;
        onValue(value, origin);
      }
    } catch (error) {
      listeners[i++]!.owner.maker.registry.report(error);
    }
  }
}

function notify(audience: Audience, value: ParameterValue, origin: unknown): void {
  if (Array.isArray(audience)) notifyEach(audience, value, origin);
  else notifyOne(audience, value, origin);
}

function deliver(audience: Audience, aspect: Aspect, payload: unknown, origin: unknown): void {
  if (aspect === 'value') return notify(audience, payload as ParameterValue, origin);
  for (const { observer, owner } of asList(audience)) {
    if (aspect === 'spec' && owner.fixedDomain && origin !== REDEFINITION) continue;
    try {
      if (aspect === 'reassign') observer?.reassign?.();
      else observer?.[aspect]?.(payload as never, origin);
    } catch (error) {
      owner.maker.registry.report(error);
    }
  }
}

/** Delivers a value that was written while nothing else was under way. */
export function deliverNow(source: Member, audience: Audience, value: ParameterValue, origin: unknown): void {
  flow.isDelivering = true;
  heard.source = source;
  heard.origin = origin;
  try {
    notify(audience, value, origin);
  } finally {
    flow.isDelivering = false;
    heard.source = knownCause = undefined;
  }
  if (flow.hasPending) settle(source, origin);
}

export function enqueue(
  source: Member,
  audience: Audience,
  aspect: Aspect,
  payload: unknown,
  origin?: unknown,
  kind: ChangeKind = kindOfWrite(origin),
): void {
  if (Array.isArray(audience) && !audience.length) return;
  const cause = currentChange();
  changes.put(source, cause);
  changes.put(audience, aspect);
  changes.put(payload, origin);
  changes.putOne(kind);
  flow.hasPending = true;
  if (cause) (guard ??= new FeedbackGuard()).count(source, cause);
}

/** Whether the parameter is part of a feedback loop that has been cut. */
export function isCut(member: Member): boolean {
  return guard !== undefined && guard.hasCut(member);
}

/** Whether a write takes place: it does not in a feedback loop that has been cut, nor where a filter drops it. */
export function mayWrite(target: Member, part: AnswerPart, origin?: unknown): boolean {
  if (isCut(target)) return false;
  const { filters } = flow;
  if (filters === undefined) return true;
  const cause = currentChange();
  return !cause || filters.every((allows) => allows(target, part, cause, origin));
}

/** Delivers what waits in a loop, so that the stack stays flat however long a chain of writes is. */
function deliverChanges(): void {
  const outerCause = currentChange();
  flow.isDelivering = true;
  try {
    while (!changes.isEmpty) {
      heard.source = changes.take();
      knownCause = changes.take();
      const audience = changes.take<Audience>();
      const aspect = (heard.aspect = changes.take());
      const payload = changes.take();
      const origin = (heard.origin = changes.take());
      heard.kind = changes.take();
      deliver(audience, aspect, payload, origin);
    }
  } finally {
    flow.isDelivering = false;
    heard.source = heard.kind = undefined;
    heard.aspect = 'value';
    knownCause = outerCause;
  }
}

function runCallback(callback: () => void, reporter: Member | undefined): void {
  try {
    callback();
  } catch (error) {
    if (reporter) reporter.maker.registry.report(error);
    else logError(error);
  }
  heard.source = undefined;
}

function runCallbacks(root: Member | undefined, origin: unknown): void {
  const first = firstCallback;
  if (first !== undefined) {
    firstCallback = undefined;
    heard.source = root;
    heard.origin = origin;
    runCallback(first, root);
  }
  while (!callbacks.isEmpty) {
    const callback = callbacks.take<() => void>();
    knownCause = callbacks.take();
    runCallback(callback, knownCause?.source ?? root);
  }
}

/** Finishes what a write or a batch began, unless an outer one will. `root` is a parameter that it wrote. */
export function settle(root: Member | undefined, origin?: unknown): void {
  if (flow.isDelivering || flow.batchDepth) return;
  // A write from a callback is heard at once, while the other callbacks stay with the outer call.
  if (flow.isRunningCallbacks) return deliverChanges();
  try {
    if (!changes.isEmpty) deliverChanges();
    flow.isRunningCallbacks = true;
    runCallbacks(root, origin);
  } finally {
    flow.isRunningCallbacks = flow.hasPending = false;
    flow.filters = guard = knownCause = undefined;
  }
}

/** Calls a new listener with the current state as part of a delivery, so that it is not re-entered when it writes. */
export function deliverCurrent(member: Member, call: () => void): void {
  const wasDelivering = flow.isDelivering;
  flow.isDelivering = true;
  try {
    call();
  } catch (error) {
    member.maker.registry.report(error);
  } finally {
    flow.isDelivering = wasDelivering;
  }
  if (flow.hasPending) settle(member);
}

/** Like `whenSettled`, for the package's own bookkeeping: it also runs after a batch that threw. */
export function afterDelivery(callback: () => void): void {
  if (!flow.isDelivering && !flow.batchDepth) return callback();
  if (flow.hasPending || flow.batchDepth || flow.isRunningCallbacks) callbacks.put(callback, currentChange());
  else firstCallback = callback;
  flow.hasPending = true;
}
