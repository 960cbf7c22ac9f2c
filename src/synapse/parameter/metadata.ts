import { isPlainObject } from '../../data/json.js';
import { displayOf, isDigitCount, isKnownFormat, isTextList, type DisplayFormat } from '../../display/format.js';
import { fail, type ErrorCode, type Subject } from '../../errors/error.js';
import { show } from '../../errors/wording.js';

/** What describes a parameter to people: a deeply frozen JSON map. Keys of your own are welcome. */
export interface Metadata {
  /** The name to show. */
  readonly label?: string;
  /** Other names, for narrow displays. */
  readonly shortNames?: readonly string[];
  /** A sentence of help. */
  readonly description?: string;
  /** Appended to the text. */
  readonly unit?: string;
  /** Decimals in the text, from 0 to 20. */
  readonly precision?: number;
  /** A CSS colour. */
  readonly color?: string;
  /** The names of the groups around the parameter, outermost first. */
  readonly group?: readonly string[];
  /** Asks interfaces not to show the parameter. */
  readonly hidden?: boolean;
  /** Says that the parameter has no effect at present. Its text is then empty. */
  readonly unused?: boolean;
  /** Replaces the type's own text. */
  readonly format?: DisplayFormat;
  /** As `[{ value, label }]`, names points of a range, or the two positions of a switch. Any other JSON is kept and ignored. */
  readonly marks?: unknown;
  /** As three names, such as `['L', 'C', 'R']`, prints a range around 0 as a pan. Any other JSON is kept and ignored. */
  readonly sides?: unknown;
  /** As a list of paths that the parameter had in its set or registry, lets it find what was stored there. Any other JSON is kept and ignored. */
  readonly formerly?: unknown;
  /** As `{ Sawtooth: 'saw' }`, gives today's name of each choice that was renamed. Any other JSON is kept and ignored. */
  readonly formerValues?: unknown;
  /** As `false`, keeps the value out of `persist` and a hub's store, for one that another program owns. Any other JSON is kept and ignored. */
  readonly stored?: unknown;
  /** As a number, how many states, or percent of a range without any, one nudge moves. Any other JSON is kept and ignored. */
  readonly nudgeSize?: unknown;
  /** Any other JSON. */
  readonly [key: string]: unknown;
}

export const NO_METADATA: Metadata = /* @__PURE__ */ Object.freeze({});

const MAX_DEPTH = 32;

/** What a known key must hold, when its value is something else. */
function ruleBroken(key: string, value: unknown): string | false {
  switch (key) {
    case 'label':
    case 'description':
    case 'unit':
    case 'color':
      return typeof value !== 'string' && 'a string';
    case 'shortNames':
    case 'group':
      return !isTextList(value) && 'a list of strings';
    case 'hidden':
    case 'unused':
      return typeof value !== 'boolean' && 'true or false';
    case 'precision':
      return !isDigitCount(value) && 'a whole number from 0 to 20';
    case 'format':
      return !(isPlainObject(value) && displayOf(value)) && 'a display with texts or an expression';
    default:
      return false;
  }
}

/** A deeply frozen copy without undefined properties, or undefined for what JSON cannot hold. */
function frozenCopy(value: unknown, depth: number): unknown {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : undefined;
  if (depth > MAX_DEPTH) return undefined;
  if (Array.isArray(value)) {
    if (Object.isFrozen(value) && isTextList(value)) return value;
    const items = [...value];
    for (let i = 0; i < items.length; i++)
      if ((items[i] = frozenCopy(items[i], depth + 1)) === undefined) return undefined;
    return Object.freeze(items);
  }
  if (!isPlainObject(value)) return undefined;
  if (isKnownFormat(value)) return value;
  const copy: Record<string, unknown> = {};
  for (const key in value) {
    if (value[key] === undefined) continue;
    if (key === '__proto__' || (copy[key] = frozenCopy(value[key], depth + 1)) === undefined) return undefined;
  }
  return Object.freeze(copy);
}

/** `base` with a patch applied, checked and frozen. The caller's objects are copied, never frozen. */
export function patchMetadata(base: Metadata, patch: unknown, subject: Subject, code: ErrorCode): Metadata {
  if (!isPlainObject(patch)) fail(code, subject, `metadata is ${show(patch)}, but must be a plain object.`);
  const next: Record<string, unknown> = base === NO_METADATA ? {} : { ...base };
  for (const key in patch) {
    const given = patch[key];
    if (given === undefined) {
      if (Object.hasOwn(next, key)) delete next[key];
      continue;
    }
    const value = key === '__proto__' ? undefined : frozenCopy(given, 1);
    const rule =
      value === undefined ? `JSON of at most ${MAX_DEPTH} levels, with no key __proto__` : ruleBroken(key, value);
    if (rule) fail(code, subject, `metadata.${key} is ${show(given)}, but must be ${rule}.`);
    next[key] = value;
  }
  return Object.freeze(next);
}
