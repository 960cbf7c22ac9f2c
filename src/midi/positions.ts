import { domainOf, type Hold, type Parameter } from '../index.js';
import { clamp } from '../integration/clamp.js';
import type { MidiEncoding } from './mapping.js';

export const MAX_7_BITS = 127;
export const MAX_14_BITS = 16383;
const TICKS_PER_TRAVEL = 128;

/** An even count of values has no middle one, so each half has a scale of its own, and 64 or 8192 is exactly 0.5. */
export function toPosition(value: number, max: number): number {
  const center = (max + 1) / 2;
  return value <= center ? value / center / 2 : 0.5 + (value - center) / (max - center) / 2;
}

export function fromPosition(position: number, max: number): number {
  const center = (max + 1) / 2;
  return Math.round(position <= 0.5 ? position * 2 * center : center + (clamp(position) - 0.5) * 2 * (max - center));
}

export function ticksOf(value: number, encoding: MidiEncoding = 'twos-complement'): number {
  if (encoding === 'offset') return value - 64;
  if (encoding === 'twos-complement') return value < 64 ? value : value - 128;
  return value >= 64 === (encoding === 'sign-up') ? value & 63 : -(value & 63);
}

/** Turns a parameter as an encoder does: by states where it has few, else by 1/128 of the travel, between two positions. */
export function turn(parameter: Parameter, grip: Hold, ticks: number, min = 0, max = 1): void {
  const { states } = domainOf(parameter);
  const comesRound = 'wrap' in parameter.spec && parameter.spec.wrap === true && min === 0 && max === 1;
  if (states > 0 && states <= TICKS_PER_TRAVEL) {
    grip.nudge(ticks);
    if (parameter.normalized !== clamp(parameter.normalized, min, max))
      grip.setNormalized(clamp(parameter.normalized, min, max));
    return;
  }
  const before = parameter.value;
  const position = parameter.normalized + ticks / TICKS_PER_TRAVEL;
  grip.setNormalized(comesRound && position !== 1 ? position - Math.floor(position) : clamp(position, min, max));
  // On a bent scale, one state can be wider than a tick.
  if (states > 0 && parameter.value === before && position > min && position < max) grip.nudge(Math.sign(ticks));
}

/** Whether a control may write to the parameter at present. */
export function isWritable(parameter: Parameter | undefined): parameter is Parameter {
  return parameter !== undefined && parameter.spec.role !== 'output' && !parameter.metadata.unused;
}
