import { ParasyncError, type ParametersRegistry, type Scope } from '../index.js';

export function refuse(subject: string, problem: string): never {
  throw new ParasyncError('INVALID_VALUE', `${subject}: ${problem}`);
}

/** The registry of the scope that `subject` was given as its first argument. */
export function registryOf(scope: Scope, subject: string): ParametersRegistry {
  const isScope = typeof scope?.size === 'number' && ('list' in scope || 'registry' in scope);
  if (!isScope) refuse(subject, 'the first argument must be a ParameterSet or a registry.');
  return 'list' in scope ? scope : scope.registry;
}

/** The program chose the ids, so a path in use is mended by the namespace. */
export function refusePathInUse(path: string): never {
  const advice = 'Give this set a name of its own with the option "namespace", or dispose of the other first.';
  throw new ParasyncError('DUPLICATE_ID', `${path}: is in use. ${advice}`);
}

/** Stands in for Infinity, since a wait has to be finite. */
const LONGEST_WAIT_MS = 2 ** 31 - 1;

export function readMs(name: string, ms: number): number {
  return typeof ms === 'number' && ms > 0
    ? Math.min(ms, LONGEST_WAIT_MS)
    : refuse(name, 'this must be a number of milliseconds above 0.');
}

/** A URL whose scheme is that of the example, or its secure form. */
export function readUrl(given: unknown, example: string): URL {
  const { protocol } = new URL(example);
  try {
    const url = new URL(given as string);
    if ([protocol, protocol.replace(':', 's:')].includes(url.protocol) && !url.hash) return url;
  } catch {
    // It is refused below.
  }
  return refuse('url', `this must be an address such as ${example}.`);
}

export function checkRegistry(registry: ParametersRegistry): void {
  if (typeof registry?.defineIndexed !== 'function') refuse('registry', 'this must be a ParametersRegistry.');
}
