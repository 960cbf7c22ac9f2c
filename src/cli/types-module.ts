// The TypeScript module that `parasync types` prints. A file's words reach it only as JSON strings and escaped comments.
import { definitionOf } from '../adapters/definitions/export.js';
import { escapeMarkdown, rangeOf } from '../adapters/markdown.js';
import { relativePath } from '../registry/path.js';
import type { AnyParameterSet } from '../registry/registry.js';
import type { Parameter } from '../synapse/index.js';
import { printable } from './terminal.js';

/** Also keeps a text from ending the comment, opening an inline tag, or starting a list or a heading's underline. */
function commentLine(text: string): string {
  return escapeMarkdown(text.trim())
    .replace(/[{}]|(?<=\*)\/|^[-+=/]/g, '\\$&')
    .replace(/^(\d+)([.)])/, '$1\\$2');
}

function docComment(paragraphs: readonly string[], indent: string): string[] {
  const lines = paragraphs.filter((text) => text.trim()).flatMap((text) => ['', ...text.trim().split(/\r?\n/)]);
  const body = lines.slice(1).map((line) => `${indent} * ${commentLine(line)}`.trimEnd());
  return [`${indent}/**`, ...body, `${indent} */`];
}

function keyOf(name: string): string {
  // Written plainly, this key would set the object's prototype.
  if (name === '__proto__') return '["__proto__"]';
  return /^[a-z_$][\w$]*$/i.test(name) ? name : literalOf(name);
}

function literalOf(json: unknown): string {
  if (Array.isArray(json)) return `[${json.map(literalOf).join(', ')}]`;
  if (typeof json !== 'object' || json === null) return printable(JSON.stringify(json));
  const fields = Object.entries(json).map(([name, value]) => `${keyOf(name)}: ${literalOf(value)}`);
  return fields.length ? `{ ${fields.join(', ')} }` : '{}';
}

function entryOf(set: AnyParameterSet, parameter: Parameter): string[] {
  const { metadata, text } = parameter;
  const { label = parameter.id, description = '', group = [] } = metadata;
  const facts = [
    `Index: ${set.indexOf(parameter)}.`,
    rangeOf(parameter) && `Values: ${rangeOf(parameter)}.`,
    text && `Default: ${text}.`,
  ];
  return [
    ...docComment([[...group, label].join(' / '), description, facts.filter(Boolean).join(' ')], '  '),
    `  ${keyOf(relativePath(set, parameter))}: ${literalOf(definitionOf(parameter))},`,
  ];
}

export function toTypesModule(set: AnyParameterSet): string {
  return [
    '// Made by "parasync types". To change it, edit the parameter file and run that again.',
    '',
    ...docComment([`The parameters of ${set.namespace}, for a registry's define or select.`], ''),
    'export const definitions = {',
    ...[...set].flatMap((parameter) => entryOf(set, parameter)),
    '} as const;',
    '',
  ].join('\n');
}
