// What lets a value that an earlier version of an instrument stored reach today's parameter.
import { isPlainObject, ownValue } from '../data/json.js';
import { isTextList } from '../display/format.js';
import { assignmentOf, FIRST_ASSIGNMENT, makerOf, presentDomainOf, type Parameter } from '../synapse/index.js';
import type { Domain } from '../types/domain.js';

/**
 * The full paths that `metadata.formerly` may stand for, the likeliest first. Each entry is read within the parameter's
 * set, within `scopeNamespace`, and as it is. Where the set is not known, as on a client, any namespace above may be it.
 */
export function formerPaths(parameter: Parameter, scopeNamespace?: string): string[] {
  const { formerly } = parameter.metadata;
  // A knob that has been reassigned wears the metadata of its target, whose past is not its own.
  if (!isTextList(formerly) || (parameter.isSuper && assignmentOf(parameter) !== FIRST_ASSIGNMENT)) return [];
  const own = makerOf(parameter).namespace;
  const above = parameter.namespace.split('/').map((_, i, names) => names.slice(0, i + 1).join('/'));
  const namespaces = own === undefined ? [scopeNamespace, ...above] : [own, scopeNamespace];
  return formerly.flatMap((path) => [...namespaces.flatMap((start) => (start ? `${start}/${path}` : [])), path]);
}

/** The state of a switch that a value stands for, if any. */
function stateOf(value: unknown): boolean | undefined {
  const word = typeof value === 'object' ? '' : String(value);
  return /^(on|true|yes|1)$/i.test(word) ? true : /^(off|false|no|0)$/i.test(word) ? false : undefined;
}

function theOne<Item>(items: readonly Item[]): Item | undefined {
  return items.length === 1 ? items[0] : undefined;
}

/** A domain's value for the state of a switch: of a list with one "On", or of a range from 0 to 1. */
function switchValue({ choices, axis }: Domain, state: boolean): unknown {
  const values = choices ?? (axis ? [axis.fromPosition(0), axis.fromPosition(1)] : []);
  const [off, on] = [false, true].map((wanted) => theOne(values.filter((value) => stateOf(value) === wanted)));
  // The 1 in a list of 1, 2 and 4 is no "On".
  if (on === undefined || (`${on}` === '1' && (values.length !== 2 || off === undefined))) return undefined;
  return state ? on : (off ?? theOne(values.filter((value) => value !== on)));
}

/**
 * What a stored value means to a parameter that cannot hold it as it is: a renamed choice, a choice in another letter
 * case, or a switch of another type. Any other value comes back as it is, still to be constrained.
 */
export function adaptStored(
  parameter: Parameter,
  stored: unknown,
  domain: Domain = presentDomainOf(parameter),
): unknown {
  const { formerValues } = parameter.metadata;
  // A number in a range or a list of numbers is clamped or snapped, unless it has been renamed.
  const isNumber = typeof stored === 'number' && typeof domain.initial === 'number';
  if ((isNumber && !formerValues) || typeof stored === 'object' || !domain.axis || domain.contains(stored))
    return stored;
  const renamed = isPlainObject(formerValues) ? ownValue(formerValues, String(stored)) : undefined;
  if (renamed !== undefined && domain.contains(renamed)) return renamed;
  if (isNumber) return stored;
  const fold = (value: unknown): unknown => (typeof value === 'string' ? value.toLowerCase() : value);
  const state = stateOf(stored);
  return (
    theOne(domain.choices?.filter((choice) => fold(choice) === fold(stored)) ?? []) ??
    (state === undefined ? undefined : switchValue(domain, state)) ??
    stored
  );
}
