import { escapeMarkdown, markdownTable, rangeOf } from '../adapters/markdown.js';
import { groupsOf } from '../adapters/vstxml/export.js';
import type { AnyParameterSet } from '../registry/registry.js';
import type { Parameter } from '../synapse/index.js';
import { paint, plural, printable } from './terminal.js';

/** One long name must not push every other row's columns out. */
const WIDEST_COLUMN = 48;

function cellsOf(
  set: AnyParameterSet,
  parameter: Parameter,
): [index: string, name: string, type: string, range: string, text: string] {
  const { label = parameter.id, hidden, unused } = parameter.metadata;
  const text = [parameter.text, unused && '(unused)', hidden && '(hidden)'].filter(Boolean).join(' ');
  const { type, role } = parameter.spec;
  return [`${set.indexOf(parameter)}`, label, role ? `${type} (${role})` : type, rangeOf(parameter), text];
}

/** Parameters, and the names of groups with what those hold. */
type Branch = Map<Parameter | string, Branch | undefined>;

/** Each group appears once, where its first parameter is. */
function branchesOf(set: AnyParameterSet): Branch {
  const root: Branch = new Map();
  for (const parameter of set) {
    let branch = root;
    for (const name of groupsOf(set, parameter)) {
      if (!branch.has(name)) branch.set(name, new Map());
      branch = branch.get(name)!;
    }
    branch.set(parameter, undefined);
  }
  return root;
}

export function toTree(set: AnyParameterSet): string {
  const rows: (string | string[])[] = [['index', 'name', 'type', 'range', 'default']];
  const walk = (branch: Branch, indent: string): void => {
    for (const [child, inner] of branch) {
      if (typeof child === 'string') {
        rows.push(indent + printable(child));
        walk(inner!, `${indent}  `);
      } else rows.push(cellsOf(set, child).map((cell, column) => (column === 1 ? indent : '') + printable(cell)));
    }
  };
  walk(branchesOf(set), '');
  const widths = [0, 1, 2, 3].map((column) =>
    Math.min(
      WIDEST_COLUMN,
      rows.reduce((width, row) => (Array.isArray(row) ? Math.max(width, row[column]!.length) : width), 0),
    ),
  );
  const lines = rows.map((row) => {
    if (!Array.isArray(row)) return `${' '.repeat(widths[0]!)}  ${paint(process.stdout, 'bold', row)}`;
    return row
      .map((cell, column) => (column ? cell.padEnd(widths[column] ?? 0) : cell.padStart(widths[0]!)))
      .join('  ')
      .trimEnd();
  });
  return [
    `${printable(set.namespace)}: ${plural(set.size, 'parameter')}`,
    paint(process.stdout, 'dim', lines[0]!),
    ...lines.slice(1),
  ].join('\n');
}

export function toMarkdown(set: AnyParameterSet): string {
  const rows = [...set].map((parameter) => {
    const [index, ...rest] = cellsOf(set, parameter);
    return [index, groupsOf(set, parameter).join(' / '), ...rest, parameter.path];
  });
  const table = markdownTable(['index', 'group', 'name', 'type', 'range', 'default', 'path'], rows);
  return `# ${escapeMarkdown(set.namespace)}\n\n${table}`;
}
