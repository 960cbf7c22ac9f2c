import type { DisplayFormat } from '../display/format.js';
import type { Metadata } from '../synapse/index.js';
import type { Spec } from '../types/spec.js';

/** What a file says about one parameter. Every adapter ends in a list of these. */
export interface Described {
  readonly index: number;
  /** Its path within the set, where the format has names for code. Otherwise the groups and the name make one. */
  readonly path?: string;
  readonly groups: readonly string[];
  readonly name?: string;
  readonly unit?: string;
  readonly shortNames?: readonly string[];
  /** Undefined for a plain fader. */
  readonly spec?: Spec;
  /** Applies where the spec has no default. */
  readonly defaultPosition?: number;
  readonly format?: DisplayFormat;
  /** Says that the values mean nothing to a reader, so that the plug-in's own display is better. */
  readonly isOpaque?: boolean;
  readonly hidden?: boolean;
  readonly isSuper?: boolean;
  /** Further keys of its metadata. */
  readonly metadata?: Metadata;
}

/** A parameter's values, and how they read. */
export type Shape = Pick<Described, 'spec' | 'format'>;

export const NO_GROUPS: readonly string[] = [];
export const FADER: Spec = { type: 'number', min: 0, max: 1 };
export const SWITCH: Spec = { type: 'boolean' };

/** Named states: a choice of the names, or an integer that prints them when some repeat. */
export function namedStates(names: readonly string[], edges: readonly number[] | undefined): Shape {
  if (new Set(names).size === names.length) return { spec: { type: 'stringArray', values: names, edges } };
  return { spec: { type: 'integer', min: 0, max: names.length - 1, edges }, format: { texts: names, edges } };
}
