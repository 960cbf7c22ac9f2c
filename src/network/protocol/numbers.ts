// A state that only moves numbers can travel as a binary frame, in which a path is an index that the hub has named before.
import { ParasyncError } from '../../errors/error.js';
import type { Pair } from './pairs.js';

/** The name under which a client says that it reads such frames. */
export const NUMBERS = 'numbers';
/** Every index is below this. */
export const MAX_INDICES = 100_000;

/** Set in an index that has an age after its value. */
const HAS_AGE = 2 ** 31;
const PAIR_BYTES = 12;
const AGE_BYTES = 8;

/** The pairs must have numbers for values. */
export function packNumbers(pairs: readonly Pair[], indices: readonly number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(pairs.length * (PAIR_BYTES + AGE_BYTES)));
  let at = 0;
  pairs.forEach(([, value, age], i) => {
    view.setUint32(at, indices[i]! + (age === undefined ? 0 : HAS_AGE), true);
    view.setFloat64(at + 4, value as number, true);
    at += PAIR_BYTES;
    if (age === undefined) return;
    view.setFloat64(at, age, true);
    at += AGE_BYTES;
  });
  return new Uint8Array(view.buffer, 0, at);
}

function refuse(problem: string): never {
  throw new ParasyncError('PROTOCOL', `The hub's binary frame ${problem}.`);
}

export function unpackNumbers(bytes: Uint8Array, paths: ReadonlyMap<number, string>): Pair[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const pairs: Pair[] = [];
  for (let at = 0; at < bytes.length;) {
    const hasAge = bytes[at + 3]! >= 0x80;
    const end = at + PAIR_BYTES + (hasAge ? AGE_BYTES : 0);
    if (end > bytes.length) refuse('ends within a change');
    const path = paths.get(view.getInt32(at, true) & (HAS_AGE - 1)) ?? refuse('has an index that was not named');
    const value = view.getFloat64(at + 4, true);
    const age = hasAge ? view.getFloat64(at + PAIR_BYTES, true) : 0;
    if (!Number.isFinite(value) || !Number.isFinite(age)) refuse('has a number that is not finite');
    pairs.push(hasAge ? [path, value, age] : [path, value]);
    at = end;
  }
  return pairs;
}
