// The names that metadata gives to points and sides of a range. A key in any other form is a program's own, and ignored.
import { isTextList } from '../display/format.js';
import { readTyped } from '../display/notations.js';
import { findName } from '../display/typed-text.js';
import type { Domain } from './domain.js';
import type { NumberSpec } from './spec.js';

/** On a switch, its value is true or false. */
export interface Mark {
  readonly value: number;
  readonly label: string;
}

interface Labels {
  readonly marks?: unknown;
  readonly sides?: unknown;
}

export function marksOf(domain: Domain, { marks }: Labels): readonly Mark[] {
  return Array.isArray(marks) &&
    /slider|toggle/.test(domain.control) &&
    marks.every((mark: Mark | null) => typeof mark?.value === typeof domain.initial && typeof mark!.label === 'string')
    ? marks
    : [];
}

/** The sides of a pan as marks: its lower end, 0 and its upper end. */
function sidesOf(domain: Domain, { sides }: Labels): readonly Mark[] {
  if (!isTextList(sides) || sides.length !== 3 || sides.includes('')) return [];
  const { min, max } = domain.spec as NumberSpec;
  return min < 0 && max > 0 ? [min, 0, max].map((value, i) => ({ value, label: sides[i]! })) : [];
}

/** The value of the one mark with this label, else NaN. */
function valueNamed(text: string, marks: readonly Mark[]): number {
  const names = marks.map((mark) => mark.label);
  const index = findName(text, names);
  return marks[index] && !names.includes(names[index]!, index + 1) ? marks[index].value : NaN;
}

export function printPan(domain: Domain, value: number, labels: Labels): string | undefined {
  const sides = sidesOf(domain, labels);
  const side = sides[value < 0 ? 0 : 2];
  const percent = side && Math.round((value / side.value) * 100);
  return percent ? percent + side.label : sides[1]?.label;
}

/** The value of a mark's label, or of a pan such as `50L`, `L 50` or `C`, else NaN. */
export function parseLabel(domain: Domain, text: string, labels: Labels): number {
  const sides = sidesOf(domain, labels);
  const named = valueNamed(text, [...marksOf(domain, labels), ...sides.slice(1, 2)]);
  const amount = /[\d０-９.,]+%?/.exec(text)?.[0];
  return amount && Number.isNaN(named)
    ? (readTyped(amount, [['%', 1]]) / 100) * (valueNamed(text.replace(amount, ''), sides) || NaN)
    : named;
}
