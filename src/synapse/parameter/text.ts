import { displayOf, type Display } from '../../display/format.js';
import { readQuantity } from '../../display/typed-text.js';
import { refuseValue, type Subject } from '../../errors/error.js';
import { checkNumber, type Domain } from '../../types/domain.js';
import { marksOf, parseLabel, printPan } from '../../types/labels.js';
import type { ParameterValue } from '../../types/spec.js';
import type { Metadata } from './metadata.js';
import type { Parameter } from './parameter.js';
import type { State } from './synapse.js';

/** A format describes positions, so a type without them ignores it. */
function displayFor(domain: Domain, { format }: Metadata): Display | undefined {
  return domain.axis && format && displayOf(format);
}

/** The text of any value of a domain. */
export function printValue(domain: Domain, value: ParameterValue, metadata: Metadata): string {
  return (
    marksOf(domain, metadata).find((mark) => mark.value === value)?.label ??
    displayFor(domain, metadata)?.print(domain.toPosition(value)) ??
    printPan(domain, value as number, metadata) ??
    domain.print(value, metadata)
  );
}

function readText({ domain, value, metadata }: State, text: string, subject: Subject): unknown {
  const display = displayFor(domain, metadata);
  const named = parseLabel(domain, text, metadata);
  // A plain number, or one of a format's texts, keeps its meaning where a label looks like it.
  const { format, unit } = metadata;
  const plain = format?.texts ? display?.parse(text) : readQuantity(text, [[format?.unit ?? domain.unit ?? unit, 1]]);
  if (Number.isNaN(plain) && !Number.isNaN(named)) return named;
  if (!display) return domain.parse(text, metadata, subject, value);
  const position = display.parse(text);
  if (Number.isNaN(position)) refuseValue(subject, text, `a text like "${display.print(0)}" or "${display.print(1)}"`);
  return domain.fromPosition(position, subject);
}

export function parseText(state: State, text: unknown, subject: Subject): unknown {
  if (typeof text !== 'string') return refuseValue(subject, text, 'a string');
  const { domain, value, metadata } = state;
  const typed = readText(state, text, subject);
  const showsText = (candidate: ParameterValue): boolean => printValue(domain, candidate, metadata) === text;
  // Entering the text that is shown never changes it, as rounding it onto a mark, into silence or past an end would.
  return showsText(value) && !showsText(domain.constrain(typed, subject)) ? value : typed;
}

/** The longest of a parameter's label and short names that fits in `width` characters, else the shortest, cut. */
export function shortLabel(parameter: Parameter, width: number): string {
  if (!parameter?.metadata) refuseValue({ path: 'shortLabel' }, parameter, 'a parameter');
  checkNumber(width, parameter);
  const { label = parameter.id, shortNames = [] } = parameter.metadata;
  const names = [label, ...shortNames].filter(Boolean).map((name) => [...name]);
  names.sort((a, b) => b.length - a.length);
  return (names.find((name) => name.length <= width) ?? names.at(-1) ?? []).slice(0, Math.max(0, width)).join('');
}
