import { refuseValue } from '../errors/error.js';
import { refuseSecondCopy, type Parameter } from '../synapse/index.js';
import type { IndexedSet } from './indexed-set.js';
import { relativePath } from './path.js';
import { ParametersRegistry, type AnyParameterSet } from './registry.js';

/** The parameters that a preset, a history or a panel covers. */
export type Scope = AnyParameterSet | ParametersRegistry;

/** Parameters, and at the same places their paths within the scope. */
export interface Members {
  readonly parameters: readonly Parameter[];
  readonly keys: readonly string[];
  /** What a set's paths start with. */
  readonly namespace?: string;
}

/** An app may bring a set of its own making, which has only the public members. */
type AnySet = AnyParameterSet & Partial<Pick<IndexedSet<ParametersRegistry>, 'follows' | 'listFollowed'>>;

/** Each list holds until a parameter comes or goes in the registry. */
const membersOfSets = new WeakMap<AnyParameterSet, Members & { revision: number }>();

/** The same string as a property key, which compares with a preset's keys by identity rather than by content. */
function interned(text: string): string {
  return Object.keys({ [text]: 0 })[0]!;
}

export function isRegistry(scope: Scope): scope is ParametersRegistry {
  const isScope = typeof scope?.size === 'number' && ('list' in scope || 'registry' in scope);
  if (!isScope) refuseValue({ path: 'scope' }, scope, 'a ParameterSet or a registry');
  return 'list' in scope;
}

export function registryOf(scope: Scope): ParametersRegistry {
  return isRegistry(scope) ? scope : scope.registry;
}

/** For whatever depends on batches and on the causes of writes, which a second copy of the package keeps to itself. */
export function ownRegistryOf(scope: Scope): ParametersRegistry {
  const registry = registryOf(scope);
  return registry instanceof ParametersRegistry ? registry : refuseSecondCopy({ path: 'scope' });
}

/** A parameter's path within a scope. */
export function pathIn(scope: Scope, parameter: { readonly path: string }): string {
  return 'list' in scope ? parameter.path : relativePath(scope, parameter);
}

function listOf(scope: Scope): Parameter[] {
  return isRegistry(scope) ? scope.list() : ((scope as AnySet).listFollowed?.() ?? [...scope]);
}

export function membersOf(scope: Scope): Members {
  if (isRegistry(scope)) {
    const parameters = scope.list();
    return { parameters, keys: parameters.map(({ path }) => path) };
  }
  const { revision } = scope.registry;
  let members = membersOfSets.get(scope);
  if (members && members.revision === revision && 'follows' in scope) return members;
  const parameters = listOf(scope);
  const keys = parameters.map((parameter) => interned(relativePath(scope, parameter)));
  membersOfSets.set(scope, (members = { parameters, keys, namespace: scope.namespace, revision }));
  return members;
}

/**
 * Calls `visit` for each member of a scope, now and as it comes, with its path in the scope. A function that `visit`
 * returns is called when that member goes, or when the function that this returns ends it all. A set follows the paths
 * that it has had and those that `redefine` adds, so a member that is replaced goes, and its successor comes.
 */
export function observeScope(
  scope: Scope,
  visit: (parameter: Parameter, path: string) => (() => void) | void,
): () => void {
  const registry = registryOf(scope);
  if (typeof visit !== 'function') refuseValue({ path: 'observeScope' }, visit, 'a function');
  const present = new Map<string, { parameter: Parameter; leave?: unknown }>();
  let isStopped = false;
  const attempt = (action: unknown): unknown => {
    try {
      return typeof action === 'function' && action();
    } catch (error) {
      return registry.report(error);
    }
  };
  const remove = (parameter: Parameter): void => {
    const member = present.get(parameter.path);
    if (member?.parameter === parameter && present.delete(parameter.path)) attempt(member.leave);
  };
  const add = (parameter: Parameter): void => {
    const former = present.get(parameter.path)?.parameter;
    if (isStopped || parameter.isDisposed || former === parameter) return;
    // Whoever heard of a disposal first may have made the successor already.
    if (former) remove(former);
    const member = { parameter, leave: undefined as unknown };
    present.set(parameter.path, member);
    member.leave = attempt(() => visit(parameter, pathIn(scope, parameter)));
    if (present.get(parameter.path) !== member) attempt(member.leave);
  };
  // A set of the app's own making cannot say what it follows, so its first paths stand for it.
  const paths = isRegistry(scope) || 'follows' in scope ? undefined : new Set(listOf(scope).map(({ path }) => path));
  const follows = (made: Parameter): boolean => (scope as AnySet).follows?.(made) ?? paths?.has(made.path) ?? true;
  const stop = registry.follow((made) => follows(made) && add(made), remove);
  listOf(scope).forEach(add);
  return (): void => {
    isStopped = true;
    stop();
    for (const { parameter } of present.values()) remove(parameter);
  };
}
