import type { AST } from '@eslint-community/regexpp';

/** What matches one UTF-16 code unit. */
type Atom = AST.Character | AST.CharacterSet | AST.CharacterClass;

/** A parsed pattern, whose meaning is JavaScript's without the `u` flag. */
export interface Syntax {
  readonly root: AST.Pattern;
  readonly ignoresCase: boolean;
}

function childrenOf(node: AST.Node): readonly AST.Node[] {
  if ('alternatives' in node) return node.alternatives;
  return node.type === 'Alternative' ? node.elements : node.type === 'Quantifier' ? [node.element] : [];
}

/** A node and all that is within it, in the order of the source. */
export function nodesIn(node: AST.Node, nodes: AST.Node[] = []): AST.Node[] {
  nodes.push(node);
  for (const child of childrenOf(node)) nodesIn(child, nodes);
  return nodes;
}

export function groupsIn(node: AST.Node): AST.CapturingGroup[] {
  return nodesIn(node).filter((inner) => inner.type === 'CapturingGroup');
}

export function isAtom(node: AST.Node): node is Atom {
  return node.type === 'Character' || node.type === 'CharacterSet' || node.type === 'CharacterClass';
}

/** An atom's source, such that it means the same outside its pattern. */
export function sourceOf(atom: Atom): string {
  return atom.type === 'Character' ? `\\u${atom.value.toString(16).padStart(4, '0')}` : atom.raw;
}
