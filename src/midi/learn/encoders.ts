import type { MidiEncoding } from '../mapping.js';
import { ticksOf } from '../positions.js';

/** The largest step of an accelerated encoder, and of one that has not yet repeated a value. */
const LARGEST_TICK = 31;
const LARGEST_FIRST_TICK = 15;
/** Each with the value that some send between two clicks. Where several fit, the first is the most common. */
const RESTS: readonly (readonly [MidiEncoding, number])[] = [
  ['twos-complement', 0],
  ['offset', 64],
  ['sign-down', 0],
  ['sign-up', 0],
];

export interface EncoderReading {
  readonly encoding: MidiEncoding;
  /** `both ways` shows the encoding. `possible` is what a knob could have sent too. */
  readonly evidence: 'both ways' | 'one way' | 'possible';
}

function read(values: readonly number[], encoding: MidiEncoding, rest: number): EncoderReading | undefined {
  const rests = values.length > 1 && values.every((value, i) => value === rest || (values[i - 1] ?? rest) === rest);
  const ticks = values.filter((value) => !rests || value !== rest).map((value) => ticksOf(value, encoding));
  const sizes = ticks.map(Math.abs);
  // A turn starts or ends slowly. The two encodings with a sign differ only in which way is up, so the first turn is up.
  const isUpFirst = ticks[0]! > 0 || !encoding.startsWith('sign');
  if (!isUpFirst || sizes.some((size) => !size || size > LARGEST_TICK) || !sizes.some((size) => size <= 2))
    return undefined;
  const turn = ticks.findIndex((tick) => tick * ticks[0]! < 0);
  // A knob never sends one value twice in a row, does not leap across its travel, and does not slowly skip its centre.
  const repeats = ticks.filter((tick, i) => tick === ticks[i - 1]).length;
  const isRepeating = repeats >= (sizes.every((size) => size === 1) && !rests ? 1 : 2);
  const isSlowTurn = sizes[0] === 1 && sizes[turn] === 1 && (turn > 1 || sizes.every((size) => size === 1));
  const isLeap = encoding === 'offset' ? isSlowTurn && !rests : Math.max(...sizes) <= LARGEST_FIRST_TICK;
  if (turn > 0 && (isRepeating || (isLeap && ticks.length > 2))) return { encoding, evidence: 'both ways' };
  return { encoding, evidence: isRepeating ? 'one way' : 'possible' };
}

/** The encoding in which a controller's values could be the clicks of an encoder. */
export function readEncoder(values: readonly number[]): EncoderReading | undefined {
  const readings = RESTS.flatMap(([encoding, rest]) => read(values, encoding, rest) ?? []);
  return readings.find(({ evidence }) => evidence !== 'possible') ?? readings[0];
}
