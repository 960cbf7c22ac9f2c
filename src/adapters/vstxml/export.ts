import { positionOfState, stateAt } from '../../arithmetic/shares.js';
import { refuseValue } from '../../errors/error.js';
import { relativePath } from '../../registry/path.js';
import type { AnyParameterSet } from '../../registry/registry.js';
import { printValue, type Parameter } from '../../synapse/index.js';
import type { Axis } from '../../types/axis.js';
import { behaviourOf } from '../../types/catalogue.js';
import { justAbove } from './value-type.js';

type Attributes = Record<string, string | number | undefined>;

/** What XML cannot hold in any form: most control characters, and halves of surrogate pairs. */
const UNWRITABLE = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Line breaks and the marks that reorder text are written as references too, so that the result is safe to print. */
function escape(text: string): string {
  return text
    .replace(UNWRITABLE, '\ufffd')
    .replace(
      /[&<>"\t\n\r\x7f-\xa0\u2028-\u202e\u2066-\u2069]/g,
      (char) => ENTITIES[char] ?? `&#${char.charCodeAt(0)};`,
    );
}

function tag(name: string, attributes: Attributes, end = '/>'): string {
  const written = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `<${name}${written.map(([key, value]) => ` ${key}="${escape(`${value}`)}"`).join('')}${end}`;
}

/** An edge just above a short number came from a bracket that faces outwards, and is written as one again. */
function writeEdge(edge: number): [endOfLower: string, startOfUpper: string] {
  const short = +edge.toFixed(12);
  return justAbove(short) === edge ? [`${short}]`, `]${short}`] : [`${edge}[`, `[${edge}`];
}

function entriesOf(names: readonly string[], edges: readonly number[] | undefined): string[] {
  const ends = edges?.map(writeEdge);
  return names.map((name, i) =>
    tag('Entry', { name, value: ends && `${ends[i - 1]?.[1] ?? '[0'}, ${ends[i]?.[0] ?? '1]'}` }),
  );
}

/** The states that a parameter needs a value type for: all but an even switch and an even, unnamed count. */
function stateNames(parameter: Parameter, { count, edges }: Axis): readonly string[] | undefined {
  const domain = behaviourOf(parameter);
  const { format, precision, marks, sides } = parameter.metadata;
  if (format?.texts?.length === count) return format.texts;
  const isListed = domain.choices && domain.control !== 'toggle';
  if (!isListed && !edges && count !== 1) return undefined;
  const valueOf = (state: number): ReturnType<typeof domain.fromPosition> =>
    domain.fromPosition(positionOfState(state, count, edges), parameter);
  return Array.from({ length: count }, (_, state) => printValue(domain, valueOf(state), { precision, marks, sides }));
}

/** A comma ends a name, so one within a name becomes a space; a final comma keeps colons from splitting. */
function joinShortNames(names: readonly string[] | undefined): string | undefined {
  const joined = names?.map((name) => name.replace(/,\s*/g, ' ')).join(',');
  return names?.length === 1 && /(?<!\d):|:(?!\d)/.test(joined!) ? `${joined},` : joined || undefined;
}

function attributesOf(parameter: Parameter, valueTypes: Map<string, string>): Attributes {
  const domain = behaviourOf(parameter);
  const { label = parameter.id, shortNames, unit = domain.unit } = parameter.metadata;
  const position = domain.toPosition(domain.initial);
  const attributes: Attributes = { name: label, shortName: joinShortNames(shortNames), label: unit };
  const { axis } = domain;
  const names = axis && stateNames(parameter, axis);
  if (names) {
    const entries = entriesOf(names, axis.edges).join('\n      ');
    if (!valueTypes.has(entries)) valueTypes.set(entries, `States${valueTypes.size + 1}`);
    attributes.type = valueTypes.get(entries);
  } else if (domain.control === 'toggle') attributes.type = 'switch';
  // Steps on a curved scale are not equal shares, and would lose the default's position.
  else if (axis?.count && Math.abs(positionOfState(stateAt(position, axis.count), axis.count) - position) < 1e-9) {
    attributes.numberOfStates = axis.count;
  }
  return { ...attributes, defaultValue: position || undefined };
}

export function groupsOf(set: AnyParameterSet, parameter: Parameter): readonly string[] {
  return parameter.metadata.group ?? relativePath(set, parameter).split('/').slice(0, -1);
}

/** A .vstxml for any set, with its indices, groups, labels, short names, units, states and default positions. Outputs are left out. */
export function toVstXml(set: AnyParameterSet): string {
  if (typeof set?.namespace !== 'string' || typeof set.indexOf !== 'function' || !set[Symbol.iterator])
    refuseValue({ path: 'set' }, set, 'a set of parameters');
  const valueTypes = new Map<string, string>();
  const lines: string[] = [];
  const open: string[] = [];
  const write = (line: string): void => void lines.push('  '.repeat(open.length + 2) + line);
  const enter = (groups: readonly string[]): void => {
    while (open.some((name, level) => name !== groups[level])) {
      open.pop();
      write('</Group>');
    }
    for (const name of groups.slice(open.length)) {
      write(tag('Group', { name }, '>'));
      open.push(name);
    }
  };
  for (const parameter of set) {
    // The format cannot say that a parameter is read-only, so a host would offer a meter as a control.
    if (parameter.spec.role === 'output') continue;
    enter(groupsOf(set, parameter));
    write(tag('Param', { id: set.indexOf(parameter), ...attributesOf(parameter, valueTypes) }));
  }
  enter([]);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<VSTPluginProperties>',
    '  <VSTParametersStructure>',
    ...Array.from(
      valueTypes,
      ([entries, name]) => `    ${tag('ValueType', { name }, '>')}\n      ${entries}\n    </ValueType>`,
    ),
    ...lines,
    '  </VSTParametersStructure>',
    '</VSTPluginProperties>\n',
  ].join('\n');
}
