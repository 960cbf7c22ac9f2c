import type { XmlElement } from '@rgrove/parse-xml';
import { show, suggest } from '../../errors/wording.js';
import { namedStates, type Described } from '../description.js';
import { childrenOf, kindOf, type VstDocument } from './document.js';

export type ValueType = Pick<Described, 'spec' | 'format' | 'unit'>;

interface Interval {
  readonly low: number;
  readonly high: number;
  readonly excludesLow: boolean;
}

interface Entry extends Interval {
  readonly name: string;
  readonly element: XmlElement;
}

/** Ends that were printed from 32-bit floats, or with six decimals, miss the even shares by less than this. */
const PRINTING_ERROR = 1e-6;

/** A decimal number with a point or a comma, else NaN. */
export function readDecimal(text: string): number {
  return /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?f?$/i.test(text) ? parseFloat(text.replace(',', '.')) : NaN;
}

function readInterval(text: string): Interval | undefined {
  const bracketed = /^[[\](].*[[\])]$/s.test(text);
  const inner = bracketed ? text.slice(1, -1) : text;
  // With decimal commas, the ends are told apart by a semicolon or a space, or by each having one comma.
  const ends = [';', ', ', /(?<=\d)\s+(?=\d)/, ',']
    .map((separator) => inner.split(separator, 3))
    .find((parts) => parts.length === 2);
  const pair = ends ?? /^([^,]+,[^,]+),([^,]+,[^,]+)$/.exec(inner)?.slice(1);
  const [low = NaN, high = low] = (bracketed && pair ? pair : [inner]).map((end) => readDecimal(end.trim()));
  return low <= high ? { low, high, excludesLow: bracketed && text[0] !== '[' } : undefined;
}

/** The least number above a position. */
export function justAbove(position: number): number {
  const number = Float64Array.of(Math.max(0, position));
  new BigUint64Array(number.buffer)[0]!++;
  return number[0]!;
}

function readEntries(valueType: XmlElement, document: VstDocument): Entry[] {
  const elements = childrenOf(valueType).filter((element) => {
    if (kindOf(element) === 'entry') return true;
    document.warn(`<${element.name}> in a value type is ignored.${suggest(element.name, ['Entry'])}`, element);
    return false;
  });
  return elements.flatMap((element, i) => {
    const { name = '', value } = document.attributes(element, ['name', 'value']);
    const interval = value
      ? readInterval(value)
      : { low: i / elements.length, high: (i + 1) / elements.length, excludesLow: false };
    if (interval) return { ...interval, name, element };
    const hint =
      value!.split(',', 4).length === 3 ? ' Which comma is a decimal comma is unclear: put ";" between the ends.' : '';
    document.error(`value=${show(value)} is not an interval of positions, such as [0, 0.5[.${hint}`, element, 'value');
    return [];
  });
}

/** The named states of a `ValueType`. A gap between two entries is split in the middle. */
export function readValueType(valueType: XmlElement, unit: string | undefined, document: VstDocument): ValueType {
  const entries = readEntries(valueType, document).sort(
    (a, b) => a.low - b.low || +a.excludesLow - +b.excludesLow || a.high - b.high,
  );
  const kept = entries.slice(0, 1);
  const edges: number[] = [];
  let hasOpenStart = false;
  for (const entry of entries.slice(1)) {
    const gap = entry.low - kept.at(-1)!.high;
    const start = entry.excludesLow || entry.low === kept.at(-1)!.low ? justAbove(entry.low) : entry.low;
    const edge = gap > 0 ? entry.low - gap / 2 : start;
    const warn = (message: string): void => document.warn(message, entry.element, 'value');
    if (edge > (edges.at(-1) ?? 0) && edge <= 1) {
      if (gap < -PRINTING_ERROR)
        warn(`${show(entry.name)} overlaps the entry before it, and applies from ${entry.low}.`);
      hasOpenStart ||= entry.excludesLow && gap <= 0;
      kept.push(entry);
      edges.push(edge);
    } else warn(`no position selects the entry ${show(entry.name)}, so it is left out.`);
  }
  if (!kept.length) {
    document.warn('the value type has no entries, so its parameters are plain faders.', valueType);
    return { unit };
  }
  const isEven = !hasOpenStart && edges.every((edge, i) => Math.abs(edge - (i + 1) / kept.length) < PRINTING_ERROR);
  return {
    unit,
    ...namedStates(
      kept.map((entry) => entry.name),
      isEven ? undefined : edges,
    ),
  };
}
