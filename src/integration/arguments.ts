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
