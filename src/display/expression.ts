/**
 * Arithmetic as plain data, in postfix order: numbers, variables with a leading `$`, and operators or functions.
 * `[1000, '$x', '*']` is 1000 × x.
 */
export type Expression = readonly (number | string)[];

export type Evaluator<Scope> = (scope: Scope) => number;
type Operation = (...operands: number[]) => number;

export const MAX_EXPRESSION_LENGTH = 1000;

export const FUNCTIONS: readonly string[] = [
  'abs',
  'min',
  'max',
  'floor',
  'ceil',
  'round',
  'sqrt',
  'exp',
  'log',
  'log10',
  'log2',
  'pow',
  'sin',
  'cos',
];

/** An operation takes as many operands as its function declares. */
const OPERATORS: Readonly<Record<string, Operation>> = {
  neg: (a) => -a,
  '!': (a) => +!a,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '^': (a, b) => a ** b,
  '<': (a, b) => +(a < b),
  '>': (a, b) => +(a > b),
  '<=': (a, b) => +(a <= b),
  '>=': (a, b) => +(a >= b),
  '==': (a, b) => +(a === b),
  '!=': (a, b) => +(a !== b),
  '&&': (a, b) => +!!(a && b),
  '||': (a, b) => +!!(a || b),
  '?': (a, b, c) => (a ? b : c),
};

export function operationNamed(name: string): Operation | undefined {
  if (Object.hasOwn(OPERATORS, name)) return OPERATORS[name];
  return FUNCTIONS.includes(name) ? (Math[name as keyof Math] as Operation) : undefined;
}

/** Turns an expression into closures, or gives undefined when it is malformed or `variable` refuses a name. */
export function compileExpression<Scope>(
  expression: Expression,
  variable: (name: string) => Evaluator<Scope> | undefined,
): Evaluator<Scope> | undefined {
  if (expression.length > MAX_EXPRESSION_LENGTH) return undefined;
  const stack: Evaluator<Scope>[] = [];
  for (const token of expression) {
    let next: Evaluator<Scope> | undefined;
    if (typeof token === 'number') next = (): number => token;
    else if (typeof token !== 'string') return undefined;
    else if (token[0] === '$') next = variable(token.slice(1));
    else {
      const apply = operationNamed(token);
      if (!apply || stack.length < apply.length) return undefined;
      const [a, b, c] = stack.splice(-apply.length);
      if (c) next = (scope): number => apply(a!(scope), b!(scope), c(scope));
      else if (b) next = (scope): number => apply(a!(scope), b(scope));
      else next = (scope): number => apply(a!(scope));
    }
    if (!next) return undefined;
    stack.push(next);
  }
  return stack.length === 1 ? stack[0] : undefined;
}
