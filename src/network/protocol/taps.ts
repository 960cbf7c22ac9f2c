// A momentary's value travels like any other, as its newest state. A tap, two changes that cancel out, would be lost
// that way, so taps are counted and played after the value.
import { roleOf, type Parameter } from '../../synapse/index.js';

/** How many taps of one path a message carries. More than this in one tick come from no finger. */
const MAX_TAPS = 100;

export function isMomentary(parameter: Parameter): boolean {
  return roleOf(parameter) === 'momentary';
}

export function tapsIn(changeCount: number): number {
  return Math.min(MAX_TAPS, Math.floor(changeCount / 2));
}

export function playTaps(parameter: Parameter, taps: number, origin: unknown): void {
  if (!isMomentary(parameter)) return;
  for (let i = 2 * Math.min(taps, MAX_TAPS); i > 0; i--) parameter.set(!parameter.value, origin);
}
