import { boundTogether, checkLiveParameter, type Parameter } from '../synapse/index.js';

type Shown = Pick<Parameter, 'value' | 'normalized' | 'text'>;

const replaced = /* @__PURE__ */ new WeakMap<Parameter, [before: Shown, restored: unknown]>();

/** Runs a restore, and notes what it replaces. Only a page has a server's markup to match. */
export function notingReplaced<Result>(parameters: readonly Parameter[], restore: () => Result): Result {
  if (!globalThis.document) return restore();
  const shown = parameters.map((parameter): Shown => {
    const { value, normalized, text } = beforeRestore(parameter);
    return Object.freeze({ value, normalized, text });
  });
  const result = restore();
  parameters.forEach((parameter, i) => {
    if (parameter.value !== shown[i]!.value || parameter.isSuper) replaced.set(parameter, [shown[i]!, parameter.value]);
  });
  return result;
}

/**
 * What a parameter showed before `persist` restored it in a page, and so what a server has rendered. Where nothing was
 * restored, or the value has changed since, it is what the parameter shows now.
 */
export function beforeRestore(parameter: Parameter): Pick<Parameter, 'value' | 'normalized' | 'text'> {
  if (!parameter?.isDisposed) checkLiveParameter(parameter, { path: 'beforeRestore' });
  for (const member of parameter.isBound ? [parameter, ...boundTogether(parameter)] : [parameter]) {
    const entry = replaced.get(member);
    if (entry && entry[1] === member.value) return entry[0];
  }
  return parameter;
}
