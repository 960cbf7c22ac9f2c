import { Observable } from 'rxjs';
import { afterDelivery, boundTogether, checkOwnParameter, type Parameter } from '../synapse/index.js';
import { compareByTime, type Entry, type PlanEntry } from './entry.js';
import { findPlan, observePlans } from './plan.js';

/** A longer plan is given out once a tick, or making it entry by entry would take quadratic time. */
const PROMPT_LENGTH = 64;
const readers = /* @__PURE__ */ new Map<Parameter, Set<() => void>>();
let stopObserving: (() => void) | undefined;

function tellReaders({ plan }: Entry): void {
  for (const member of boundTogether(plan.parameter)) readers.get(member)?.forEach((read) => read());
}

/** The entries of the state that a parameter stands for, in the order in which they apply. */
export function entriesOf(parameter: Parameter): Entry[] {
  return [...(findPlan(parameter)?.entries ?? [])].sort(compareByTime);
}

/**
 * What is planned for a parameter, in order, now and on each change, until it is disposed. An entry is the same object
 * for as long as it is listed.
 */
export function planOf(parameter: Parameter): Observable<readonly PlanEntry[]> {
  checkOwnParameter(parameter, { path: 'planOf' });
  return new Observable((subscriber) => {
    let isDue = false;
    let wasEmpty = false;
    const emit = (): void => {
      isDue = false;
      const entries = entriesOf(parameter);
      if (entries.length || !wasEmpty) subscriber.next(entries);
      wasEmpty = !entries.length;
    };
    const emitSoon = (): void => {
      if (isDue) return;
      isDue = true;
      ((findPlan(parameter)?.entries.length ?? 0) > PROMPT_LENGTH ? queueMicrotask : afterDelivery)(emit);
    };
    const own = readers.get(parameter) ?? new Set();
    readers.set(parameter, own.add(emitSoon));
    stopObserving ??= observePlans(tellReaders);
    subscriber.add(() => {
      if (own.delete(emitSoon) && !own.size) readers.delete(parameter);
      if (!readers.size) stopObserving = void stopObserving?.();
    });
    emit();
    return parameter.observe({ reassign: emitSoon, dispose: () => subscriber.complete() });
  });
}
