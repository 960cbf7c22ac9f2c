import { from, Observable, takeUntil, type ObservableInput } from 'rxjs';
import { refuseValue } from '../../errors/error.js';
import type { ParameterValue } from '../../types/spec.js';
import { checkLiveParameter } from '../parameter/live-parameter.js';
import type { Parameter } from '../parameter/parameter.js';

/**
 * Writes what a stream, a promise or an iterable emits, until it completes, the parameter is disposed or the returned
 * function is called. A refused value goes to `onError` and the feed carries on. An error of the source goes there too.
 */
export function feed<Value extends ParameterValue>(
  parameter: Parameter<Value>,
  source: ObservableInput<NoInfer<Value>>,
  origin?: unknown,
): () => void {
  const live = checkLiveParameter(parameter, { path: 'feed' });
  const report = (error: unknown): void => live.maker.registry.report(error);
  const disposal = new Observable<void>((subscriber) => live.observe({ dispose: () => subscriber.next() }));
  let values: Observable<Value>;
  try {
    values = from(source);
  } catch {
    return refuseValue(live, source, 'an Observable, a promise or an iterable');
  }
  const subscription = values.pipe(takeUntil(disposal)).subscribe({
    next(value) {
      try {
        live.set(value, origin);
      } catch (error) {
        report(error);
      }
    },
    error: report,
  });
  return (): void => subscription.unsubscribe();
}
