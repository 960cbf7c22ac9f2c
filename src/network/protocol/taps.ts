// A momentary's value travels like any other, as its newest state. A tap, two changes that cancel out, would be lost
// that way, so taps are counted and played after the value.
import { filterAnswers, groupOf, roleOf, asParameter, type Parameter } from '../../synapse/index.js';

/** How many taps of one path a message carries. More than this in one tick come from no finger. */
const MAX_TAPS = 100;

export function isMomentary(parameter: Parameter): boolean {
  return roleOf(parameter) === 'momentary';
}

export function tapsIn(changeCount: number): number {
  return Math.min(MAX_TAPS, Math.floor(changeCount / 2));
}

/**
 * Gives a function that plays the taps of one message, inside its batch. The sender lists a tap under every path that
 * heard it, so a binding or a link that is here too must not pass it on a second time.
 */
export function tapper(origin: unknown): (parameter: Parameter, taps: number) => void {
  let played: Map<object, { taps: number; value: unknown }> | undefined;
  return (parameter, taps): void => {
    if (!taps || !isMomentary(parameter)) return;
    if (played?.size === 1)
      filterAnswers((member, part, { root }) => {
        const [target, source] = [member, root.source].map((one) => played!.get(groupOf(asParameter(one))));
        return part !== 'value' || !target || target === source || target.value !== source?.value;
      });
    const before = played?.get(groupOf(parameter))?.taps ?? 0;
    (played ??= new Map()).set(groupOf(parameter), { taps: Math.max(taps, before), value: parameter.value });
    for (let i = 2 * (Math.min(taps, MAX_TAPS) - before); i > 0; i--) parameter.set(!parameter.value, origin);
  };
}
