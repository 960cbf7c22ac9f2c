import { ParasyncError, refuseValue } from './error.js';
import { notOneOf } from './wording.js';

/** Takes the errors that have no caller to throw to, as a registry does. */
export interface Reporter {
  /** Must not throw. */
  report(error: unknown): void;
}

/** For where there is no registry. */
export const CONSOLE: Reporter = { report: (error) => console.error(error) };

const reported = /* @__PURE__ */ new WeakMap<Reporter, Set<string>>();

/** Tells a reporter, once, of a key that the function `name` does not know. The key's value may be a secret, and is not shown. */
export function reportUnknown(reporter: Reporter, name: string, key: string, known: readonly string[]): void {
  const message = `${name}: an option is ignored, since ${notOneOf(key, known)}`;
  const messages = reported.get(reporter) ?? new Set();
  if (messages.has(message)) return;
  reported.set(reporter, messages.add(message));
  reporter.report(new ParasyncError('INVALID_VALUE', message));
}

/**
 * Gives the optional options of the function `name` as an object to take apart, and refuses what is no object. A key that
 * is not `known` is reported once, with the nearest known one, and does not throw.
 */
export function checkOptions<Options extends object>(
  reporter: Reporter,
  name: string,
  options: Options | undefined,
  known: readonly (keyof Options & string)[],
): Partial<Options> {
  if (options === undefined) return {};
  if (typeof reporter?.report !== 'function' || typeof name !== 'string' || !Array.isArray(known))
    refuseValue({ path: 'checkOptions' }, reporter, 'a registry, before a name and keys');
  if (typeof options !== 'object' || !options) refuseValue({ path: name }, options, 'an object of options');
  for (const key of Object.keys(options))
    if (!(known as readonly string[]).includes(key)) reportUnknown(reporter, name, key, known);
  return options;
}
