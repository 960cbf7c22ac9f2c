import type { XmlElement } from '@rgrove/parse-xml';
import { show, suggest } from '../../errors/wording.js';
import type { Described } from '../description.js';
import { CONSTANTS } from '../parse-expression.js';
import type { VstDocument } from './document.js';
import { Names } from './names.js';
import type { Contents, Formula, GroupNode, ParamNode } from './structure.js';

/** The variables that each enclosing group sets, innermost first. */
type Scope = readonly Names<number>[];

/** Walks the structure, using each template as often as it is asked for, and gives every parameter its index. */
export function expand(structure: Contents, document: VstDocument): Described[] {
  /** By index, which also keeps them in its order. */
  const described: Record<number, Described> = {};

  function evaluate(formula: Formula, scope: Scope, element: XmlElement, attribute: string): number | undefined {
    if (typeof formula === 'number') return formula;
    let unknown: string | undefined;
    const result = formula((name) => {
      const value =
        scope.find((variables) => variables.has(name))?.find(name) ??
        CONSTANTS.get(name) ??
        scope.find((variables) => variables.find(name) !== undefined)?.find(name);
      if (value === undefined) unknown ??= name;
      return value ?? NaN;
    });
    if (unknown === undefined) return result;
    const hint = suggest(
      unknown,
      scope.flatMap((variables) => [...variables.keys()]),
    );
    const message = `the variable ${show(unknown)} in ${attribute} is unknown.${hint || ' Set it in the values of a Group.'}`;
    return document.error(message, element, attribute);
  }

  function addParam(node: ParamNode, groups: readonly string[], scope: Scope): void {
    const index = evaluate(node.id, scope, node.element, 'id');
    if (index === undefined) return;
    if (!Number.isSafeInteger(index) || index < 0) {
      document.error(`the id is ${index}, but must be a whole number from 0.`, node.element, 'id');
    } else if (described[index]) {
      const message = `the index ${index} already belongs to ${show(described[index].name ?? '')}, so ${show(node.described.name ?? '')} is left out.`;
      document.warn(message, node.element, 'id');
    } else described[index] = { ...node.described, index: index + 0, groups };
  }

  function addGroup({ element, name, values, contents }: GroupNode, groups: readonly string[], scope: Scope): void {
    const variables = new Names<number>();
    for (const [variable, formula] of values) {
      // The outer meaning of a name comes first, so that "n=n+1; m=n" does not depend on its order.
      const value = evaluate(formula, [...scope, variables], element, 'values');
      if (value === undefined) return;
      variables.set(variable, value);
    }
    const innerGroups = name ? [...groups, name] : groups;
    for (const part of contents) addAll(part, innerGroups, values.length ? [variables, ...scope] : scope);
  }

  function addAll({ nodes }: Contents, groups: readonly string[], scope: Scope): void {
    for (const node of nodes) {
      if ('id' in node) addParam(node, groups, scope);
      else addGroup(node, groups, scope);
    }
  }

  addAll(structure, [], []);
  return Object.values(described);
}
