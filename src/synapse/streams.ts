import { Observable } from 'rxjs';
import { greet, type Aspect } from './delivery.js';
import type { Gesture, Parameter } from './parameter.js';
import type { Member } from './synapse.js';

/** The key under which rxjs looks for an interoperable Observable. */
export const OBSERVABLE: typeof Symbol.observable = Symbol.observable ?? '@@observable';

/** One aspect of a parameter, now and on each change, until it is disposed. Of gestures, it says whether there are any. */
export function streamOf(parameter: Parameter & Member, aspect: Aspect): Observable<unknown> {
  return new Observable((subscriber) => {
    let isHeld: boolean | undefined;
    const emit = (item: unknown): void => {
      if (aspect !== 'gestures') return subscriber.next(item);
      const wasHeld = isHeld;
      isHeld = (item as readonly Gesture[]).length > 0;
      if (isHeld !== wasHeld) subscriber.next(isHeld);
    };
    const complete = (): void => subscriber.complete();
    if (!parameter.isDisposed) subscriber.add(parameter.observe({ [aspect]: emit, dispose: complete }));
    if (aspect !== 'value' || !parameter.synapse.domain.isTrigger) greet(parameter, () => emit(parameter[aspect]));
    if (parameter.isDisposed) complete();
  });
}
