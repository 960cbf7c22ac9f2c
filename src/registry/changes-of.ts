import { Observable } from 'rxjs';
import type { Metadata, Parameter } from '../synapse/index.js';
import type { ParameterValue, Spec } from '../types/spec.js';
import { observeScope, registryOf, type Scope } from './scope.js';

/** One change in a scope. `value` is the change's own: the value, spec or metadata that it brought. */
export type ScopeChange = {
  /** The path within the scope. */
  readonly path: string;
  /** The member that changed. */
  readonly parameter: Parameter;
  /** The token that the writer of a value or a spec passed. */
  readonly origin: unknown;
} & (
  | Readonly<Record<'kind', 'add' | 'remove' | 'value'> & Record<'value', ParameterValue>>
  | Readonly<Record<'kind', 'spec'> & Record<'value', Spec>>
  | Readonly<Record<'kind', 'metadata'> & Record<'value', Metadata>>
);

/** Every change in a scope as one stream, which starts with an `add` for each member. */
export function changesOf(scope: Scope): Observable<ScopeChange> {
  registryOf(scope);
  return new Observable((subscriber) =>
    observeScope(scope, (parameter, path) => {
      const emitter =
        (kind: ScopeChange['kind']) =>
        (value: unknown, origin?: unknown): void =>
          subscriber.next({ kind, path, parameter, value, origin } as ScopeChange);
      const stop = parameter.observe({ value: emitter('value'), spec: emitter('spec'), metadata: emitter('metadata') });
      emitter('add')(parameter.value);
      return (): void => {
        stop();
        emitter('remove')(parameter.value);
      };
    }),
  );
}
