import jsep from 'jsep';
import { DECIMAL_COMMA } from '../decoding/causes.js';
import { FUNCTIONS, MAX_EXPRESSION_LENGTH, operationNamed, type Expression } from '../display/expression.js';
import { messageOf } from '../errors/error.js';
import { notOneOf, show } from '../errors/wording.js';
import type { Findings, Place } from './findings.js';

type Node = jsep.CoreExpression;
type Tokens = (number | string)[];

/** Gives the token that a name stands for, or throws. */
export type NameResolver = (name: string) => number | string;

export const CONSTANTS: ReadonlyMap<string, number> = new Map([
  ['pi', Math.PI],
  ['e', Math.E],
]);

const SPELLINGS: Readonly<Record<string, string>> = { and: '&&', or: '||', not: '~', '^': '**', '−': '-' };
const BINARY = ['+', '-', '*', '/', '%', '**', '<', '>', '<=', '>=', '==', '!=', '&&', '||'];
const COMMA_IN_NUMBER = /(?<![\p{L}\d_.])\d+,\d/u;
const GROUP = '$';

/**
 * jsep's operator table is global, and the application may be using it too, so the text is adapted instead.
 * Brackets become a call of `$`, because jsep drops them and (-2)^2 must stay apart from -2^2.
 */
function toJsepSyntax(text: string): string {
  const foreign = /[$~]/.exec(text);
  if (foreign) throw new Error(`${show(foreign[0])} is no operator.`);
  return text
    .replace(/(?<![\p{L}_])(?:and|or|not)(?![\p{L}\d_])|[\^−]/gu, (word) => SPELLINGS[word]!)
    .replace(/(?<![\p{L}\d_]\s*)\(/gu, `${GROUP}(`);
}

/** Lifts a prefix over the operator that follows it: a sign over a power, and `not` over all but `and` and `or`. */
function regroup(node: Node): Node {
  if (node.type !== 'BinaryExpression') return node;
  const left = regroup(node.left as Node);
  if (left.type !== 'UnaryExpression') return { ...node, left };
  const takesCall = left.argument.type === 'CallExpression' && (left.argument.callee as Node).name === GROUP;
  const isLooser = left.operator === '~' ? !takesCall && !['&&', '||'].includes(node.operator) : node.operator === '**';
  return isLooser ? { ...left, argument: { ...node, left: left.argument } } : { ...node, left };
}

/** Grows `tokens` in place, so that a long chain of operators is not copied at each of them. */
function append(tokens: Tokens, more: Tokens, operator: string): Tokens {
  tokens.push(...more, operator);
  return tokens;
}

function emitCall({ callee, arguments: operands }: jsep.CallExpression, resolve: NameResolver): Tokens {
  if (callee.type !== 'Identifier') throw new Error('only a function can be called, by its plain name.');
  const name = callee.name as string;
  if (name === GROUP && operands.length === 1) return emit(operands[0] as Node, resolve);
  if (name === GROUP) throw new Error('brackets must hold one value.');
  if (!FUNCTIONS.includes(name)) throw new Error(`the function ${notOneOf(name, FUNCTIONS)}`);
  const parts = operands.map((operand) => emit(operand as Node, resolve));
  if ((name === 'min' || name === 'max') && parts.length) return parts.reduce((a, b) => append(a, b, name));
  const arity = operationNamed(name)!.length;
  if (parts.length !== arity)
    throw new Error(`${name} takes ${arity === 1 ? 'one value' : 'two values'}, not ${parts.length}.`);
  return [...parts.flat(), name];
}

function emit(parsed: Node, resolve: NameResolver, isRegrouped = false): Tokens {
  const node = isRegrouped ? parsed : regroup(parsed);
  const all = (...operands: jsep.Expression[]): Tokens => operands.flatMap((operand) => emit(operand as Node, resolve));
  switch (node.type) {
    case 'Literal':
      if (typeof node.value === 'boolean' || Number.isFinite(node.value)) return [Number(node.value)];
      throw new Error(`${node.raw} is not a finite number.`);
    case 'Identifier':
      return [resolve(node.name)];
    case 'UnaryExpression':
      return node.operator === '+' ? all(node.argument) : [...all(node.argument), node.operator === '-' ? 'neg' : '!'];
    case 'BinaryExpression':
      if (!BINARY.includes(node.operator)) throw new Error(`${show(node.operator)} is no operator.`);
      return append(
        emit(node.left as Node, resolve, true),
        emit(node.right as Node, resolve),
        node.operator === '**' ? '^' : node.operator,
      );
    case 'ConditionalExpression':
      return [...all(node.test, node.consequent, node.alternate), '?'];
    case 'CallExpression':
      return emitCall(node, resolve);
    case 'Compound':
      throw new Error(node.body.length ? 'an operator is missing between two values.' : 'it is empty.');
    default:
      throw new Error('only numbers, names, operators and functions are allowed; members and lists are not.');
  }
}

/** Parses arithmetic into plain data, or notes an error that names `key` and gives undefined. */
export function parseExpression(
  text: string,
  resolve: NameResolver,
  key: string,
  findings: Findings,
  place: Place,
): Expression | undefined {
  if (text.length > MAX_EXPRESSION_LENGTH)
    findings.stopAtLimit(`${key} has more than 1,000 characters, which is the limit for an expression.`, place);
  try {
    const expression = emit(jsep(toJsepSyntax(text)) as Node, resolve);
    // min and max take any number of values, so max(x, 0,5) is valid, though hardly meant.
    if (COMMA_IN_NUMBER.test(text) && text.includes(', ') && !text.includes('.'))
      findings.warn(`${key} = ${show(text)} may have a decimal comma, which is read as parting two values.`, place);
    return expression;
  } catch (error) {
    // jsep's position is in the adapted text, so it is left out.
    const problem = messageOf(error).replace(/ at character \d+$/, '.');
    const cause = COMMA_IN_NUMBER.test(text) ? ` Perhaps ${DECIMAL_COMMA}` : '';
    return findings.error(`${key} = ${show(text)} is not a valid expression: ${problem}${cause}`, place);
  }
}
