import { Observable } from 'rxjs';
import type { Aspect } from '../change/change.js';
import { deliverCurrent } from '../change/delivery.js';
import type { Gesture, Parameter } from '../parameter/parameter.js';
import type { Member } from '../parameter/synapse.js';

/** The key under which rxjs looks for an interoperable Observable. */
export const OBSERVABLE: typeof Symbol.observable = Symbol.observable ?? '@@observable';

/** What a stream gives: an aspect as it is, the text, or whether there are any gestures. */
export type StreamedAspect = Exclude<Aspect, 'reassign' | 'ramp'> | 'text';

/** One aspect of a parameter, now and on each change, until it is disposed. */
function createStream(parameter: Parameter & Member, aspect: StreamedAspect): Observable<unknown> {
  return new Observable((subscriber) => {
    let last: unknown;
    const emit = (item: unknown): void => {
      if (aspect !== 'gestures' && aspect !== 'text') return subscriber.next(item);
      const next = aspect === 'text' ? parameter.text : (item as readonly Gesture[]).length > 0;
      if (next !== last) subscriber.next((last = next));
    };
    const complete = (): void => subscriber.complete();
    const handlers = aspect === 'text' ? { value: emit, spec: emit, metadata: emit } : { [aspect]: emit };
    if (!parameter.isDisposed) subscriber.add(parameter.observe({ ...handlers, dispose: complete }));
    if (aspect !== 'value' || !parameter.synapse.domain.fires) deliverCurrent(parameter, () => emit(parameter[aspect]));
    if (parameter.isDisposed) complete();
  });
}

/** Kept so that frameworks that compare streams by identity do not resubscribe, and beside the parameters since few have any. */
const streams = /* @__PURE__ */ new WeakMap<Parameter, Partial<Record<StreamedAspect, Observable<unknown>>>>();

export function streamOf<Item>(parameter: Parameter & Member, aspect: StreamedAspect): Observable<Item> {
  const known = streams.get(parameter) ?? {};
  streams.set(parameter, known);
  return (known[aspect] ??= createStream(parameter, aspect)) as Observable<Item>;
}
