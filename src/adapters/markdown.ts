import { printable } from '../display/printable.js';
import { showList } from '../errors/wording.js';
import { membersOf, type Scope } from '../registry/scope.js';
import { printValue, type Parameter } from '../synapse/index.js';
import { behaviourOf } from '../types/catalogue.js';

/** A backslash makes any ASCII punctuation literal; these are the marks that can mean something within a line. */
export function escapeMarkdown(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>|&~#$@]|:(?=\/\/|\w+:)|(?<=www)\./gi, '\\$&');
}

/** A table of plain texts. A column named `index` is set to the right. */
export function markdownTable(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const rule = head.map((name) => (name === 'index' ? '---:' : '---'));
  const lines = [head, rule, ...rows.map((cells) => cells.map(escapeMarkdown))];
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** The two ends or the choices, as the parameter prints them. */
export function rangeOf(parameter: Parameter, list: (choices: string[]) => string = showList): string {
  const domain = behaviourOf(parameter);
  const textOf = (value: Parameter['value']): string => printValue(domain, value, parameter.metadata);
  if (domain.choices) return list(domain.choices.map(textOf));
  return domain.axis ? [0, 1].map((position) => textOf(domain.fromPosition(position, parameter))).join(' … ') : '';
}

/**
 * The reference table of a set's or a registry's parameters, in Markdown: path, label, range, default, unit and
 * description. Every name and description stays plain text.
 */
export function toMarkdown(scope: Scope): string {
  const { parameters, keys } = membersOf(scope);
  const rows = parameters.map((parameter, i) => {
    const domain = behaviourOf(parameter);
    const { metadata } = parameter;
    return [
      keys[i]!,
      metadata.label ?? parameter.id,
      rangeOf(parameter, (choices) => choices.join(', ')),
      printValue(domain, domain.initial, metadata),
      metadata.format?.unit ?? domain.unit ?? metadata.unit ?? '',
      (metadata.description ?? '').trim().replace(/\s+/g, ' '),
    ];
  });
  return `${markdownTable(['path', 'label', 'range', 'default', 'unit', 'description'], rows)}\n`;
}
