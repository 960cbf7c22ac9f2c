import { fail } from '../errors/error.js';
import type { Parameter } from '../synapse/parameter.js';
import { refuseValue } from '../types/domain.js';

/** How an AudioParam follows its parameter. */
export interface AudioParamOptions {
  /** The time in which a change gets within 1% of its value, in milliseconds; 30 by default. */
  readonly ms?: number;
}

/** After this many time constants, less than 1% of the way is left. */
const TIME_CONSTANTS = 5;

/**
 * Makes a Web Audio parameter take a parameter's value at once, and glide to each later one, without zipper noise.
 * Returns the function that ends it.
 */
export function bindAudioParam(
  audioParam: AudioParam,
  parameter: Parameter,
  { ms = 30 }: AudioParamOptions = {},
): () => void {
  if (!(ms >= 0 && ms < Infinity)) refuseValue(parameter, ms, 'a number of milliseconds');
  const isNumeric = (value: unknown): boolean => typeof value === 'number' || typeof value === 'boolean';
  if (!isNumeric(parameter.value))
    fail('INCOMPATIBLE_BINDING', parameter, `a ${parameter.spec.type} is no number, and cannot drive an AudioParam.`);
  audioParam.value = Number(parameter.value);
  // An AudioParam does not reveal its context's clock, but a time in the past counts as now.
  return parameter.onChange(
    (value) => isNumeric(value) && audioParam.setTargetAtTime(Number(value), 0, ms / 1000 / TIME_CONSTANTS),
  );
}
