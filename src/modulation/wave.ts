import { cell } from '../arithmetic/cell.js';

/** The shapes, in the order of their choices. */
export const SINE = 0;
const TRIANGLE = 1;
const SAW = 2;
const SQUARE = 3;

/** `random` repeats after this many cycles, so a count of cycles need never be larger. */
export const PERIOD = 65_536;

/** From a count of cycles in `cell` to the wave there, in −1..1. All but `random` rise through 0 as a cycle begins. */
export function waveCell(shape: number, seed: number): void {
  const whole = Math.floor(cell[0]);
  const part = cell[0] - whole;
  if (shape === SINE) cell[0] = Math.sin(2 * Math.PI * part);
  else if (shape === TRIANGLE) cell[0] = part < 0.25 ? 4 * part : part < 0.75 ? 2 - 4 * part : 4 * part - 4;
  else if (shape === SAW) cell[0] = part < 0.5 ? 2 * part : 2 * part - 2;
  else if (shape === SQUARE) cell[0] = part < 0.5 ? 1 : -1;
  else {
    // Whole-number arithmetic gives the same steps on every engine.
    let hash = Math.imul((whole & (PERIOD - 1)) + seed * PERIOD, 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    cell[0] = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35) / 2 ** 31;
  }
}

/** Where an LFO is in its cycle. At the rate that it is locked to, that follows from the time. At any other, it runs on. */
export class Phase {
  lockedRate = NaN;
  /** A time at which the count of cycles was 0, at that rate. */
  epoch = NaN;
  /** How often it has been put somewhere else, which a phase that runs on has to be told. */
  restarts = 0;
  /** The count of cycles that the present span goes on from, and its time. */
  cycles = NaN;
  time = NaN;
  /** The same at the end of the present span. */
  endCycles = NaN;
  endTime = NaN;
  /** Whether it has run on at a modulated rate, and has no epoch for where that led. */
  isFree = false;
  seed = 0;

  /** Makes the next span go on from this one. Until then, this one can be worked out again. */
  advance(): void {
    this.cycles = this.endCycles;
    this.time = this.endTime;
  }
}
