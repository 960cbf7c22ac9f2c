import { COLOR_TEXT, parseColor } from '../../display/color-text.js';
import { fail } from '../../errors/error.js';
import { notOneOf, show } from '../../errors/wording.js';
import type { Definition } from '../../synapse/index.js';
import type { DecibelSpec, FrequencySpec, IntegerSpec, NumberSpec } from '../../types/spec.js';
import { checkNamespace } from '../path.js';
import { AXIS_TYPES, COLOR, POINT } from './parts.js';

type Axis = Definition & (NumberSpec | IntegerSpec | DecibelSpec | FrequencySpec);
type Channel = Definition & NumberSpec;
type Length<Text, Counted extends 0[] = []> = Counted['length'] extends 10
  ? 10
  : Text extends `${string}${infer Rest}`
    ? Length<Rest, [...Counted, 0]>
    : Counted['length'];
/** The compiler sees an alpha in hex, after a slash, and after a third comma. */
type AlphaOf<Text> = Text extends `#${infer Digits}`
  ? Length<Digits> extends 4 | 8
    ? 'a'
    : never
  : Text extends `${string}/${string}` | `${string},${string},${string},${string}`
    ? 'a'
    : never;

/** The definitions of `name/x`, `name/y` and perhaps `name/z`, to spread into `define`. A panel shows them as one pad. */
export function pointDefinitions<
  const Name extends string,
  const Axes extends Readonly<Record<'x' | 'y', Axis> & Partial<Record<'z', Axis>>>,
>(name: Name, axes: Axes): { [Id in keyof Axes & string as `${Name}/${Id}`]-?: NonNullable<Axes[Id]> } {
  checkNamespace(name);
  const given: Readonly<Record<string, Axis | undefined>> = axes ?? {};
  const unknown = Object.keys(given).find((id) => !POINT.ids.includes(id));
  if (unknown !== undefined) fail('INVALID_DEFINITION', { path: name }, notOneOf(unknown, POINT.ids));
  const entries = POINT.ids.slice(0, given.z === undefined ? 2 : 3).map((id) => {
    const [path, axis] = [`${name}/${id}`, given[id]];
    if (!axis || !AXIS_TYPES.includes(axis.type))
      fail('INVALID_DEFINITION', { path }, `an axis is a definition of one of the types ${AXIS_TYPES.join(', ')}.`);
    return [path, { ...axis, metadata: { ...axis.metadata, look: POINT.look } }];
  });
  return Object.fromEntries(entries) as never;
}

/**
 * The definitions of `name/r`, `name/g` and `name/b` in 0..1, to spread into `define`, and of `name/a` if the default has
 * an alpha. A panel shows them as one colour control.
 */
export function colorDefinitions<const Name extends string, const Text extends string = '#000000'>(
  name: Name,
  initial: Text = '#000000' as Text,
): { [Id in 'r' | 'g' | 'b' | AlphaOf<Text> as `${Name}/${Id}`]: Channel } {
  checkNamespace(name);
  const { channels, hasAlpha } =
    parseColor(initial) ?? fail('INVALID_DEFINITION', { path: name }, `${show(initial)} is not ${COLOR_TEXT}.`);
  const entries = COLOR.ids
    .slice(0, hasAlpha ? 4 : 3)
    .map((id, i) => [
      `${name}/${id}`,
      { type: 'number', min: 0, max: 1, default: channels[i], metadata: { look: COLOR.look } },
    ]);
  return Object.fromEntries(entries) as never;
}
