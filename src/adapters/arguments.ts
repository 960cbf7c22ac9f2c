import { refuseValue } from '../errors/error.js';
import { checkOptions } from '../errors/options.js';
import type { ParametersRegistry } from '../registry/registry.js';

/** Checks what the loader `name` is given, before any file is read. The registry checks the namespace. */
export function checkLoadArguments(
  name: string,
  registry: ParametersRegistry,
  options: object | undefined,
  known: readonly string[] = ['namespace', 'reported', 'file'],
): void {
  if (typeof registry?.defineIndexed !== 'function')
    refuseValue({ path: 'registry' }, registry, 'a ParametersRegistry');
  if (options !== undefined && typeof options !== 'object') refuseValue({ path: 'options' }, options, 'an object');
  const given = checkOptions(registry, name, (options ?? {}) as Record<string, unknown>, known);
  const read = (key: string): unknown => (known.includes(key) ? given[key] : undefined);
  for (const path of ['file', 'plugin']) {
    const value = read(path) ?? '';
    // A file's name is only ever printed, so a URL serves as well.
    if (typeof value !== 'string' && !(path === 'file' && value instanceof URL))
      refuseValue({ path }, value, 'a string');
  }
  const rate = (read('sampleRate') ?? 1) as number;
  if (!Number.isFinite(rate) || rate <= 0) refuseValue({ path: 'sampleRate' }, rate, 'a number of Hz above 0');
}
