import { membersOf, type Scope } from '../../registry/scope.js';
import type { Definition, Parameter } from '../../synapse/index.js';

export function definitionOf({ spec, metadata }: Parameter): Definition {
  return Object.keys(metadata).length ? { ...spec, metadata } : spec;
}

/**
 * The definitions of a set's or a registry's parameters, by their paths in that scope. As JSON it is a file for `loadFile`,
 * and its `parameters` fit a registry's `define`. It holds types and metadata as they are now, and no values or bindings.
 */
export function toDefinitions(scope: Scope): {
  /** The definitions by path. */
  parameters: Record<string, Definition>;
} {
  const { parameters, keys } = membersOf(scope);
  return { parameters: Object.fromEntries(parameters.map((parameter, i) => [keys[i], definitionOf(parameter)])) };
}
