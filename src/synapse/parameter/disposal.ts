import type { Parameter } from './parameter.js';

/** `redefined`: its definition has gone or has another domain. `forgotten`: stores are to drop its value. */
export type DisposalReason = 'redefined' | 'forgotten';

const reasons = /* @__PURE__ */ new WeakMap<Parameter, DisposalReason>();

export function noteDisposalReason(parameter: Parameter, reason: DisposalReason): void {
  reasons.set(parameter, reason);
}

/** Why a parameter was disposed, where that was more than a plain `dispose()`. */
export function disposalReasonOf(parameter: Parameter): DisposalReason | undefined {
  return reasons.get(parameter);
}
