import { refuseValue } from '../errors/error.js';
import { checkOptions, type Reporter } from '../errors/options.js';
import type { Parameter } from '../synapse/index.js';
import { checkId, checkNamespace, splitPath } from './path.js';

export type Watcher = (parameter: Parameter) => void;

/** `watchers` is the set that hears of each new parameter. */
export function whenCreated(
  reporter: Reporter,
  parameters: ReadonlyMap<string, Parameter>,
  watchers: Set<Watcher>,
  path: string,
  options: { readonly signal?: AbortSignal } | undefined,
): Promise<Parameter> {
  return new Promise((resolve, reject) => {
    if (typeof path !== 'string') checkId(path);
    const { signal } = checkOptions(reporter, 'whenCreated', options, ['signal']);
    if (signal && typeof signal.throwIfAborted !== 'function') refuseValue({ path }, signal, 'an AbortSignal');
    signal?.throwIfAborted();
    if (parameters.has(path)) return resolve(parameters.get(path)!);
    const [namespace, id] = splitPath(path);
    checkNamespace(namespace);
    checkId(id);
    const abort = (): void => {
      watchers.delete(watcher);
      reject(signal!.reason);
    };
    const watcher: Watcher = (parameter) => {
      if (parameter.path !== path) return;
      watchers.delete(watcher);
      signal?.removeEventListener('abort', abort);
      resolve(parameter);
    };
    watchers.add(watcher);
    signal?.addEventListener('abort', abort, { once: true });
  });
}
