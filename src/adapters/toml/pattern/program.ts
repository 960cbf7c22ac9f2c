import type { AST } from '@eslint-community/regexpp';
import { MAX_PATTERN_SIZE } from '../../limits.js';
import { groupsIn, isAtom, nodesIn, sourceOf, type Syntax } from './syntax.js';

/** `direction` is -1 within a look-behind, which is matched from right to left. */
export type Step =
  | { readonly kind: 'match' }
  | { readonly kind: 'test'; readonly pattern: RegExp; readonly direction: number; readonly next: Step }
  | { readonly kind: 'choose'; readonly id: number; first: Step; second: Step }
  | { readonly kind: 'open' | 'close'; readonly group: number; readonly next: Step }
  /** Starts a round of a repeat, which forgets the groups within it. An optional round has to consume something. */
  | { readonly kind: 'round'; readonly groups: readonly number[]; readonly isOptional: boolean; readonly next: Step }
  | { readonly kind: 'consumed'; readonly next: Step }
  | { readonly kind: 'look'; readonly body: Step; readonly negate: boolean; readonly next: Step }
  | {
      readonly kind: 'reference';
      readonly groups: readonly number[];
      readonly ignoresCase: boolean;
      readonly direction: number;
      readonly next: Step;
    };

/** A pattern as a graph of steps. */
export interface Program {
  readonly start: Step;
  readonly groupCount: number;
  /** The groups that a back-reference names. */
  readonly referenced: readonly number[];
  /** Without look-arounds and back-references, the steps grow only as the name does. */
  readonly isLinear: boolean;
}

const MATCH: Step = { kind: 'match' };

function flagsWithin({ modifiers }: AST.Group, flags: string): string {
  const removed = modifiers?.remove?.raw ?? '';
  return [...new Set(flags + (modifiers?.add.raw ?? ''))].filter((flag) => !removed.includes(flag)).join('');
}

/** Throws a RangeError for a pattern that is too large. */
export function compile({ root, ignoresCase }: Syntax): Program {
  const numbers = new Map(groupsIn(root).map((group, i) => [group, i + 1]));
  const referenced = new Set<number>();
  const tests = new Map<string, RegExp>();
  let size = 0;
  let choices = 0;
  const choose = (first: Step, second: Step): Step & { kind: 'choose' } => ({
    kind: 'choose',
    id: choices++,
    first,
    second,
  });

  function test(source: string, flags: string, direction: number, next: Step): Step {
    const key = `${flags}/${source}`;
    if (!tests.has(key)) tests.set(key, new RegExp(source, `${flags}y`));
    return { kind: 'test', pattern: tests.get(key)!, direction, next };
  }

  function repeat({ element, min, max, greedy }: AST.Quantifier, flags: string, direction: number, next: Step): Step {
    const groups = groupsIn(element).map((group) => numbers.get(group)!);
    const round = (isOptional: boolean, then: Step): Step => {
      const body = build(element, flags, direction, isOptional ? { kind: 'consumed', next: then } : then);
      return { kind: 'round', groups, isOptional, next: body };
    };
    let start = next;
    for (let count = max === Infinity ? 1 : max - min; count > 0; count--) {
      const choice = choose(next, next);
      choice[greedy ? 'first' : 'second'] = round(true, max === Infinity ? choice : start);
      start = choice;
    }
    for (let count = min; count > 0; count--) start = round(false, start);
    return start;
  }

  /** The steps that match a node and then go on to `next`. */
  function build(node: AST.Node, flags: string, direction: number, next: Step): Step {
    if (++size > MAX_PATTERN_SIZE) throw new RangeError('The pattern is too large.');
    if (isAtom(node)) return test(sourceOf(node), flags, direction, next);
    if (node.type === 'Quantifier') return repeat(node, flags, direction, next);
    if (node.type === 'Alternative') {
      const lastFirst = direction > 0 ? [...node.elements].reverse() : node.elements;
      return lastFirst.reduce((then: Step, element) => build(element, flags, direction, then), next);
    }
    if (node.type === 'Backreference') {
      const groups = [node.resolved].flat().map((group) => numbers.get(group)!);
      for (const group of groups) referenced.add(group);
      return { kind: 'reference', groups, ignoresCase: flags.includes('i'), direction, next };
    }
    if (!('alternatives' in node)) return test(node.raw, flags, 0, next);
    const inner = node.type === 'Group' ? flagsWithin(node, flags) : flags;
    const either = (way: number, then: Step): Step =>
      node.alternatives
        .map((one) => build(one, inner, way, then))
        .reduceRight((second, first) => choose(first, second));
    if (node.type === 'Assertion')
      return { kind: 'look', body: either(node.kind === 'lookahead' ? 1 : -1, MATCH), negate: node.negate, next };
    if (node.type === 'Group') return either(direction, next);
    const group = node.type === 'CapturingGroup' ? numbers.get(node)! : 0;
    return { kind: 'open', group, next: either(direction, { kind: 'close', group, next }) };
  }

  const start = build(root, ignoresCase ? 'i' : '', 1, MATCH);
  const looksAround = nodesIn(root).some((node) => node.type === 'Assertion' && 'alternatives' in node);
  return { start, groupCount: numbers.size, referenced: [...referenced], isLinear: !looksAround && !referenced.size };
}
