import { isPlainObject } from '../../data/json.js';
import { show } from '../../errors/wording.js';
import { menuOf, rangeSpec, type Point, type Warn } from '../control.js';
import type { Shape } from '../description.js';

/** A group or a widget of Faust's `ui` tree, before it has been checked. */
export type Item = Readonly<Record<string, unknown>>;

type Meta = ReadonlyMap<string, string>;

/** The compiler turns the quotes around a choice into hyphens or underscores, depending on its version. */
const CHOICE = /\s*(['"_-])(.*?)\1\s*:\s*([-+]?[\d.]+(?:e[-+]?\d+)?)f?\s*(?:;|(?=\}))/giy;

function entriesOf({ meta }: Item): [key: string, text: string][] {
  const entries = Array.isArray(meta) ? meta.filter(isPlainObject).flatMap((entry) => Object.entries(entry)) : [];
  return entries.flatMap(([key, value]) => (typeof value === 'object' ? [] : [[key, `${value}`.trim()]]));
}

export function metaOf(item: Item): Meta {
  return new Map(entriesOf(item));
}

/** A control may listen to several messages. */
export function midiOf(item: Item): { midi?: string; midiEntries?: string[] } {
  const entries = entriesOf(item).flatMap(([key, text]) => (key === 'midi' ? text : []));
  return { midi: entries.at(-1), midiEntries: entries.length > 1 ? entries : undefined };
}

/** The compiler writes an empty label as 0x00. */
export function labelOf({ label }: Item): string {
  return typeof label === 'string' && label !== '0x00' ? label.trim() : '';
}

/** Older compilers wrote numbers as strings. */
function numberOf(value: unknown): number | undefined {
  const number = typeof value === 'string' && value.trim() ? +value : value;
  return Number.isFinite(number) ? (number as number) : undefined;
}

function choicesOf(style: string, warn: Warn): Point[] | undefined {
  const list = /^(?:menu|radio)\s*\{([^]*)/.exec(style)?.[1];
  if (list === undefined) return undefined;
  const matches = [...list.matchAll(CHOICE)];
  const points = matches.map(([, , label, value]) => ({ label: label!, value: +value! }));
  const rest = list.slice(matches.reduce((length, [text]) => length + text.length, 0));
  if (points.length && rest.trim() === '}' && points.every(({ value }) => Number.isFinite(value))) return points;
  warn(`has the menu ${show(style)}, which cannot be read, and stays a slider.`);
  return undefined;
}

function slider(item: Item, meta: Meta, warn: Warn): Shape {
  const [min, max, initial, step] = [item.min, item.max, item.init, item.step].map(numberOf);
  const choices = choicesOf(meta.get('style') ?? '', warn);
  if (choices) return menuOf(choices, initial, warn);
  const scale = meta.get('scale');
  const curve = scale === 'log' || scale === 'exp' ? scale : undefined;
  return { spec: rangeSpec({ min, max, initial, step, curve }, warn) };
}

function bargraph(item: Item, meta: Meta, warn: Warn): Shape {
  // A meter rests at its lower end: 0 would be full scale on one in dB.
  const init = Math.min(numberOf(item.min) ?? 0, numberOf(item.max) ?? Infinity);
  return { spec: { ...slider({ ...item, init }, meta, warn).spec!, role: 'output' } };
}

/** How each type of widget is read. */
export const WIDGETS = /* @__PURE__ */ new Map<unknown, (item: Item, meta: Meta, warn: Warn) => Shape>([
  ['hslider', slider],
  ['vslider', slider],
  ['nentry', slider],
  ['hbargraph', bargraph],
  ['vbargraph', bargraph],
  ['checkbox', (): Shape => ({ spec: { type: 'boolean' } })],
  ['button', (): Shape => ({ spec: { type: 'boolean', role: 'momentary' } })],
]);
