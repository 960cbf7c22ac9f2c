// Two mistakes that would otherwise show as a TypeError from deep inside, or as a call that silently does nothing.
import { fail, refuseValue, type Subject } from '../../errors/error.js';
import type { Parameter } from './parameter.js';

/** `name` is what people call an instance. */
export function refuseLostThis(name: string): never {
  return fail(
    'INVALID_VALUE',
    { path: name },
    `a method has lost its "this". Pass on (…) => ${name}.method(…) instead.`,
  );
}

/**
 * Prepares a class for being passed around, at its first use. The `methods` say so when they are called without their
 * object; the few on hot paths do that themselves. Vue leaves instances alone, since a proxy would not be the object
 * that others know.
 */
export function protectClass<Instance extends object>(
  Class: abstract new (...args: never[]) => Instance,
  name: string,
  methods: readonly (keyof Instance)[],
): void {
  const { prototype } = Class;
  if (Object.hasOwn(prototype, '__v_skip')) return;
  Object.defineProperty(prototype, '__v_skip', { value: true });
  for (const key of methods) {
    const method = prototype[key];
    prototype[key] = function (this: unknown, ...args: unknown[]): unknown {
      return this instanceof Class ? method.apply(this, args) : refuseLostThis(name);
    };
  }
}

/** A parameter of any copy of the package. */
export function checkParameter(parameter: unknown, subject: Subject): asserts parameter is Parameter {
  if (!(parameter as { synapse?: unknown } | undefined)?.synapse) refuseValue(subject, parameter, 'a parameter');
}

/** Each copy of the package has its own batches and its own order of delivery, which it cannot share. */
const SECOND_COPY = 'a second copy of parasync. Bundle only one: "npm ls parasync" shows where they come from.';

export function refuseSecondCopy(subject: Subject): never {
  return fail('INVALID_VALUE', subject, `comes from ${SECOND_COPY}`);
}

let isCounted = false;

/** The first copy of the package to make a registry leaves a mark, which any other finds. */
export function warnOfSecondCopy(): void {
  if (isCounted) return;
  isCounted = true;
  const mark = Symbol.for('parasync');
  if (mark in globalThis) console.warn(`A registry was made by ${SECOND_COPY}`);
  else Reflect.defineProperty(globalThis, mark, { value: true, configurable: true });
}
