import { parseTOML, type AST } from 'toml-eslint-parser';

export type KeyPath = readonly (string | number)[];

/** A syntax tree takes some hundred times the memory of its text. Past this length a finding names its table only. */
const MAX_LOCATED_LENGTH = 1024 * 1024;

function offsetsIn(text: string): Map<string, number> {
  const offsets = new Map<string, number>();
  const note = (path: KeyPath, node: AST.TOMLNode): void => {
    for (let length = path.length; length > 0 && !offsets.has(path.slice(0, length).join('\n')); length--) {
      offsets.set(path.slice(0, length).join('\n'), node.range[0]);
    }
  };
  const visit = (node: AST.TOMLNode, parent: KeyPath): void => {
    let path = parent;
    if (node.type === 'TOMLTable') path = node.resolvedKey;
    if (node.type === 'TOMLKeyValue')
      path = [...parent, ...node.key.keys.map((key) => (key.type === 'TOMLBare' ? key.name : key.value))];
    note(path, node);
    if (node.type === 'TOMLKeyValue') visit(node.value, path);
    else if (node.type === 'TOMLArray') node.elements.forEach((element, i) => visit(element, [...path, i]));
    else if ('body' in node) for (const child of node.body) visit(child, path);
  };
  try {
    if (text.length <= MAX_LOCATED_LENGTH) visit(parseTOML(text, { tomlVersion: 'latest' }), []);
  } catch {
    // Where the two parsers disagree, the file still loads, and its findings go without a line.
  }
  return offsets;
}

/**
 * Finds where a key stands, or the nearest table around it. The parser that loads a map is fast because it keeps no
 * positions, so a second one reads the text, and only if there is something to report.
 */
export function locator(text: string): (path: KeyPath) => number | undefined {
  let offsets: Map<string, number> | undefined;
  return (path): number | undefined => {
    offsets ??= offsetsIn(text);
    for (let length = path.length; length > 0; length--) {
      const offset = offsets.get(path.slice(0, length).join('\n'));
      if (offset !== undefined) return offset;
    }
    return undefined;
  };
}
