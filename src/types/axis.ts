/**
 * The arithmetic of a type that has positions, on plain numbers: a choice is its index.
 * The audio thread calls these methods, so none of them may allocate.
 */
export interface Axis {
  /** How many different numbers there are, or 0 for a continuum. */
  readonly count: number;
  /** Where each next state starts, when the states share the positions unevenly. */
  readonly edges?: readonly number[];
  /** The nearest number that the axis holds. The argument is not NaN. */
  constrain(number: number): number;
  toPosition(number: number): number;
  fromPosition(position: number): number;
  /** The number at a position, without snapping it to a step or a state. */
  interpolate(position: number): number;
  /** The number that lies `steps` further on. */
  move(number: number, steps: number, wrap: boolean): number;
}

export function clamp(number: number, min: number, max: number): number {
  return number < min ? min : number > max ? max : number;
}

export function wrapAround(index: number, count: number): number {
  return ((index % count) + count) % count;
}
