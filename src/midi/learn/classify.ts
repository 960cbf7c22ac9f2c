// Everything that was heard is sorted by control. Each control gets a kind and a weight, and the heaviest is the one that is meant.
import { NRPN_LOW, RPN_HIGH, type ControlMessage } from '../controls.js';
import type { MidiMapping } from '../mapping.js';
import { MAX_14_BITS, MAX_7_BITS, toPosition } from '../positions.js';
import { readEncoder } from './encoders.js';

/** What the parameter that is being learned is best played with. */
export interface Wanted {
  /** Whether it is a switch or a trigger. */
  readonly isSwitch: boolean;
  readonly buttonMode: 'toggle' | 'momentary';
}

interface Kind {
  /** What a mapping says of the control, apart from its channel and port. */
  readonly fields: Omit<MidiMapping, 'path'>;
  readonly weight: number;
  /** The silence after which no more is to be expected. */
  readonly waitMs: number;
  /** Where a knob or a fader stands. */
  readonly position?: number;
}

export interface Guess extends Kind {
  /** The control's own. */
  readonly messages: readonly ControlMessage[];
}

/** A move outweighs a press, which may be the finger on a fader. A knob adds the share of its travel that it covered. */
const WEIGHTS = { hint: 1, press: 2, move: 3, turn: 3.5, pressOnSwitch: 5 };
/** `patient` leaves time for an encoder's next click or its turn back, and for a touched fader to move. */
const WAITS = { none: 0, sure: 300, unsure: 700, patient: 1500 };
const ENOUGH_MESSAGES = 12;
const ENOUGH_ENCODER_MESSAGES = 48;
const FIRST_CHANNEL_MODE = 120;
const LOW_HALF = 32;

function press(fields: Kind['fields'], { isSwitch }: Wanted, waitMs: number): Kind {
  return { fields, weight: isSwitch ? WEIGHTS.pressOnSwitch : WEIGHTS.press, waitMs };
}

/** Undefined for a worn knob that flickers between two neighbouring values. */
function knob(fields: Kind['fields'], positions: readonly number[], count: number): Kind | undefined {
  const span = Math.max(...positions) - Math.min(...positions);
  const places = new Set(positions).size;
  const isSlight = places <= 2 && span < 1.5 / MAX_7_BITS;
  if (isSlight && places === 2 && positions.filter((at, i) => at !== positions[i - 1]).length > 2) return undefined;
  const waitMs = count >= ENOUGH_MESSAGES ? WAITS.none : places > 1 ? WAITS.sure : WAITS.unsure;
  return { fields, weight: isSlight ? WEIGHTS.hint : WEIGHTS.move + span, waitMs, position: positions.at(-1) };
}

/** A 14-bit pair, or an NRPN. */
function halves(fields: Kind['fields'], messages: readonly ControlMessage[]): Kind | undefined {
  const isLow = ({ type, number, part }: ControlMessage): boolean =>
    type === 'nrpn' ? part === 'low' : number >= LOW_HALF;
  // A device that sends the high half first may send low halves alone before it, but never ends a move on a high one.
  const lowFirst = messages.length % 2 === 0 && messages.every((message, i) => isLow(message) === (i % 2 === 0));
  const hasLow = messages.some(isLow);
  const positions: number[] = [];
  let [high, low] = [0, 0];
  for (const message of messages) {
    if (isLow(message)) low = message.value;
    else high = message.part === 'step' ? high + message.value : message.value;
    if (!hasLow) positions.push(toPosition(high, MAX_7_BITS));
    else if (isLow(message) !== lowFirst) positions.push(toPosition(high * 128 + low, MAX_14_BITS));
  }
  // Half a pair does not show its order.
  const count = messages.length % 2 && messages.length < 2 * ENOUGH_MESSAGES ? 0 : messages.length;
  return knob({ ...fields, lowFirst: lowFirst || undefined }, positions, count);
}

function controller(number: number, values: readonly number[], wanted: Wanted): Kind | undefined {
  const fields = { type: 'cc', number } as const;
  const { isSwitch, buttonMode } = wanted;
  const isSelector = number >= NRPN_LOW && number <= RPN_HIGH;
  if (number >= FIRST_CHANNEL_MODE && values.every((value) => value === 0)) return undefined;
  const presses = values.filter((value) => value > 0);
  const isReleased = values.lastIndexOf(0) > values.indexOf(presses[0]!);
  const isFull = presses.every((value) => value === MAX_7_BITS);
  // A button goes from 0 to a value and back in one step each. Some send no release, which only a switch takes for a button.
  const travels = !isFull && values.some((value, i) => value > 0 && values[i - 1]! > 0);
  const encoder = readEncoder(values);
  const isEncoder = encoder !== undefined && encoder.evidence !== 'possible';
  const isButton = presses.length > 0 && !travels && (isSwitch || (isReleased && (isFull || !encoder)));
  if (isButton && !(isSelector && !isFull && !isReleased)) {
    const button = { ...fields, mode: buttonMode, pressAt: isFull ? undefined : 1 };
    // One value alone may be the start of a knob's or a pedal's move.
    const kind = press(button, wanted, isReleased ? WAITS.sure : WAITS.unsure);
    return isFull || isReleased ? kind : { ...kind, weight: WEIGHTS.hint };
  }
  const isEnough = values.length >= ENOUGH_ENCODER_MESSAGES;
  if (isEncoder) {
    const { encoding, evidence } = encoder;
    // 64, 65, 64, 65 is also what a knob sends that flickers at its centre.
    const mayBeNoise = evidence === 'one way' && values.includes(64) && new Set(values).size === 2;
    return {
      fields: { ...fields, mode: 'relative', encoding },
      weight: mayBeNoise ? WEIGHTS.hint : WEIGHTS.turn,
      waitMs: evidence === 'one way' ? WAITS.patient : isEnough ? WAITS.none : WAITS.unsure,
    };
  }
  // One selecting controller with value after value is an ordinary knob that has that number.
  if (isSelector && new Set(values).size < 3) return undefined;
  const positions = values.map((value) => toPosition(value, MAX_7_BITS));
  const kind = knob(fields, positions, values.length);
  if (!kind || !encoder || isEnough) return kind;
  return { ...kind, waitMs: values.length > 3 ? WAITS.unsure : WAITS.patient };
}

function kindOf(messages: readonly ControlMessage[], wanted: Wanted): Kind | undefined {
  const { type, number } = messages[0]!;
  const values = messages.map(({ value }) => value);
  switch (type) {
    case 'note':
      if (!values.some((value) => value > 0)) return undefined;
      return press({ type, number }, wanted, wanted.isSwitch || values.at(-1) === 0 ? WAITS.none : WAITS.patient);
    case 'program':
      return press(wanted.isSwitch ? { type, number: values[0] } : { type }, wanted, WAITS.none);
    case 'nrpn':
      return halves({ type, number }, messages);
    case 'cc':
      if (messages.every((message) => message.number === number)) return controller(number, values, wanted);
      return halves({ type: 'cc14', number: number % LOW_HALF }, messages);
    default: {
      const positions = values.map((value) => toPosition(value, type === 'bend' ? MAX_14_BITS : MAX_7_BITS));
      return knob({ type }, positions, values.length);
    }
  }
}

/** The messages of each control, without those that only accompany another's. */
function sortByControl(heard: readonly ControlMessage[]): ControlMessage[][] {
  const keyOf = ({ connection, channel }: ControlMessage, type: string, number = 0): string =>
    `${type} ${number} ${channel} ${connection.device.name}`;
  const types = new Set(heard.filter(({ type, value }) => type !== 'note' || value).map((one) => keyOf(one, one.type)));
  const controls = new Map<string, ControlMessage[]>();
  for (const message of heard) {
    const { type, number } = message;
    const has = (other: string): boolean => types.has(keyOf(message, other));
    const isBankSelect = type === 'cc' && (number === 0 || number === LOW_HALF) && has('program');
    const isSelector = type === 'cc' && number >= NRPN_LOW && number <= RPN_HIGH && has('nrpn');
    if (isBankSelect || isSelector || (type === 'pressure' && has('note'))) continue;
    const key = keyOf(message, type, type === 'cc' && number < 2 * LOW_HALF ? number % LOW_HALF : number);
    (controls.get(key) ?? controls.set(key, []).get(key)!).push(message);
  }
  return [...controls.values()];
}

/** The control that a person means, or undefined if the messages show none yet. */
export function classify(heard: readonly ControlMessage[], wanted: Wanted): Guess | undefined {
  let best: Guess | undefined;
  for (const messages of sortByControl(heard)) {
    const kind = kindOf(messages, wanted);
    if (kind && kind.weight > (best?.weight ?? 0)) best = { ...kind, messages };
  }
  return best;
}
