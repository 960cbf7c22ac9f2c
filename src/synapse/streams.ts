import { distinctUntilChanged, map, Observable } from 'rxjs';
import { greet, type Aspect } from './delivery.js';
import type { Parameter } from './parameter.js';
import type { Member } from './synapse.js';

/** The key under which rxjs looks for an interoperable Observable. */
export const OBSERVABLE: typeof Symbol.observable = Symbol.observable ?? '@@observable';

/** One aspect of a parameter, now and on each change, until it is disposed. */
export function streamOf<A extends Aspect>(parameter: Parameter & Member, aspect: A): Observable<Parameter[A]> {
  return new Observable((subscriber) => {
    const emit = (item: Parameter[A]): void => subscriber.next(item);
    const complete = (): void => subscriber.complete();
    if (!parameter.isDisposed) subscriber.add(parameter.observe({ [aspect]: emit, dispose: complete }));
    if (aspect !== 'value' || !parameter.synapse.domain.isTrigger) greet(parameter, () => emit(parameter[aspect]));
    if (parameter.isDisposed) complete();
  });
}

export function gestureStreamOf(parameter: Parameter & Member): Observable<boolean> {
  return streamOf(parameter, 'gestures').pipe(
    map((gestures) => gestures.length > 0),
    distinctUntilChanged(),
  );
}
