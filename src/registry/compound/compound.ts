import { COLOR_TEXT, parseColor, printColor } from '../../display/color-text.js';
import { fail, refuseValue } from '../../errors/error.js';
import { batch, type Parameter } from '../../synapse/index.js';
import type { ParameterSet } from '../registry.js';
import { isRegistry, ownRegistryOf, type Scope } from '../scope.js';
import { COLOR, findParts, POINT } from './parts.js';

/** A point or a colour: a few parameters that are read, written and heard as one. */
export interface Compound<Value extends readonly number[] = readonly number[]> {
  /** The parts' `look`: `pad` for a point. */
  readonly look: 'pad' | 'color';
  /** The namespace of the parts. */
  readonly path: string;
  /** x, y and perhaps z, or r, g, b and perhaps a. */
  readonly parts: { readonly [Index in keyof Value]: Parameter<number> };
  /** The parts' values. It is the same frozen array until one of them changes. */
  readonly value: Value;
  /** A colour's `#rrggbb` or `#rrggbbaa`, or the texts of a point's parts, joined by commas. */
  readonly text: string;
  /** Stores a number in each part, in one batch and all or nothing, and returns what it stored. */
  set(value: readonly number[], origin?: unknown): Value;
  /** The same for a text. A colour takes hex, `rgb()` and `hsl()`, and drops an alpha for which it has no part. */
  setText(text: string, origin?: unknown): Value;
  /** Calls the listener now, and once for each write or batch that changes a part. Returns the function that ends it. */
  subscribe(listener: (value: Value, origin: unknown) => void): () => void;
}

type Numbers = readonly number[];

export function makeCompound(look: Compound['look'], parts: readonly Parameter<number>[]): Compound {
  const subject = { path: parts[0]!.namespace };
  let latest: Numbers = [];
  const read = (): Numbers => {
    if (parts.some((part, i) => part.value !== latest[i])) latest = Object.freeze(parts.map((part) => part.value));
    return latest;
  };
  const print = (): string =>
    look === 'color' ? printColor(parts.map((part) => part.normalized)) : parts.map((part) => part.text).join(', ');
  const writeEach = (write: (part: Parameter<number>, index: number) => void): Numbers => {
    batch(() => parts.forEach(write));
    return read();
  };
  return {
    look,
    path: subject.path,
    parts: Object.freeze([...parts]),
    get value(): Numbers {
      return read();
    },
    get text(): string {
      return print();
    },
    set(value, origin): Numbers {
      if (typeof value !== 'object' || value?.length !== parts.length)
        refuseValue(subject, value, `a list of ${parts.length} numbers`);
      return writeEach((part, i) => part.set(value[i]!, origin));
    },
    setText(text, origin): Numbers {
      // As with a single parameter, entering the text that is shown never rounds the value.
      if (text === print()) return writeEach((part) => part.set(part.value, origin));
      if (look === 'color') {
        const { channels } = parseColor(text) ?? refuseValue(subject, text, COLOR_TEXT);
        return writeEach((part, i) => part.setNormalized(channels[i]!, origin));
      }
      const texts = typeof text === 'string' ? text.split(',') : [];
      if (texts.length !== parts.length) refuseValue(subject, text, `${parts.length} values, joined by commas`);
      return writeEach((part, i) => part.setText(texts[i]!.trim(), origin));
    },
    subscribe(listener): () => void {
      if (typeof listener !== 'function') refuseValue(subject, listener, 'a function');
      let heard: Numbers | undefined;
      // Every write of a batch is stored before the first is heard, so the other parts bring nothing new.
      const hear = (_: unknown, origin: unknown): void => {
        if (heard !== read()) listener((heard = read()), origin);
      };
      const stops = parts.map((part) => part.subscribe(hear));
      return (): void => stops.forEach((stop) => stop());
    },
  };
}

type NameIn<Key> = Key extends `${infer Name}/${'x' | 'r'}` ? Name : never;
type ValueAt<Key, Name extends string> = string extends Key
  ? Numbers
  : `${Name}/a` extends Key
    ? readonly [number, number, number, number]
    : [Extract<Key, `${Name}/${'r' | 'z'}`>] extends [never]
      ? readonly [number, number]
      : readonly [number, number, number];
type KeyOf<Given> =
  Given extends Pick<ParameterSet<infer Members>, 'memberTypes' | 'namespace'>
    ? unknown extends Members
      ? string
      : keyof Members
    : string;

/** The point or the colour at a path within a set or a registry. Throws `NOT_FOUND` unless its parts are there. */
export function compoundOf<
  Given extends Scope,
  const Name extends (string extends KeyOf<Given> ? string : NameIn<KeyOf<Given>>),
>(scope: Given, name: Name): Compound<ValueAt<KeyOf<Given>, Name>>;
export function compoundOf(scope: Scope, name: string): Compound {
  const registry = ownRegistryOf(scope);
  if (typeof name !== 'string') refuseValue({ path: 'compoundOf' }, name, 'a path');
  const path = isRegistry(scope) ? name : name ? `${scope.namespace}/${name}` : scope.namespace;
  const find = (id: string): Parameter | undefined => {
    const part = registry.has(`${path}/${id}`) ? registry.get(`${path}/${id}`) : undefined;
    return part && (isRegistry(scope) || scope.indexOf(part) >= 0) ? part : undefined;
  };
  for (const shape of [POINT, COLOR]) {
    const parts = findParts(shape, find);
    if (parts) return makeCompound(shape.look, parts);
  }
  const wanted = 'A point has the numbers x and y with the look "pad", and a colour r, g and b with the look "color".';
  return fail('NOT_FOUND', { path }, `is no point or colour. ${wanted}`);
}
