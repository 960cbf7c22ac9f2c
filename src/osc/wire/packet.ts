import { fromBuffer, toBuffer, type OscArgInput, type OscArgOutputOrArray } from 'osc-min';
import { MAX_BUNDLE_DEPTH } from '../limits.js';
import { messageOf, quote, refuse } from '../problems.js';
import { shortestDecimal } from './float32.js';

/** A message's first argument: undefined without one, null for nil or an impulse, `OTHER` for a colour and the like. */
export type Argument = number | string | Uint8Array | null | undefined | typeof OTHER;
const OTHER = Symbol('other');

export interface Message {
  readonly address: string;
  readonly argument: Argument;
  /** All of its arguments, if they are several numbers. */
  readonly numbers?: number[];
  /** Red, green, blue and alpha in 0..1, if its argument is a colour. */
  readonly color?: number[];
}

/** Messages by the time at which they are due, in milliseconds since 1970; 0 for those that are due now. */
export type Timetable = Map<number, Message[]>;

const BUNDLE = Buffer.from('#bundle\0');
const BUNDLE_HEADER_BYTES = 16;
const SECONDS_FROM_1900_TO_1970 = 2_208_988_800;
/** A bundle that is dated further ahead comes from a wrong clock. */
const LONGEST_WAIT_MS = 10_000;
/** Those of a colour with an alpha. */
const MOST_PARTS = 4;
const SLASH = 0x2f;
const COMMA = 0x2c;
const UNKNOWN_TAG = /[^ifsbhtdScrmTFNI[\]]/;
const [FLOAT_TAGS, INTEGER_TAGS] = [0x2c660000, 0x2c690000];

/** Reads the usual message, one `f` or `i` on an ASCII address, many times faster than osc-min. Any other is undefined. */
export function readOneNumber(packet: Buffer): Message | undefined {
  const tagsAt = packet.length - 8;
  if (tagsAt < 4 || tagsAt % 4 !== 0 || packet[0] !== SLASH) return undefined;
  const tags = packet.readInt32BE(tagsAt);
  if (tags !== FLOAT_TAGS && tags !== INTEGER_TAGS) return undefined;
  let end = 1;
  while (end < tagsAt && packet[end]! > 0 && packet[end]! < 0x80) end++;
  if (end === tagsAt || end < tagsAt - 4) return undefined;
  for (let i = end; i < tagsAt; i++) if (packet[i] !== 0) return undefined;
  return {
    address: packet.toString('latin1', 0, end),
    argument: tags === FLOAT_TAGS ? shortestDecimal(packet.readFloatBE(tagsAt + 4)) : packet.readInt32BE(tagsAt + 4),
  };
}

function readArgument(argument: OscArgOutputOrArray | undefined): Argument {
  switch (argument?.type) {
    case undefined:
      return undefined;
    case 'float':
      return shortestDecimal(argument.value);
    case 'integer':
    case 'double':
    case 'bigint':
    case 'true':
    case 'false':
      return Number(argument.value);
    case 'string':
    case 'symbol':
    case 'character':
      return argument.value;
    case 'blob':
      return new Uint8Array(argument.value.buffer, argument.value.byteOffset, argument.value.byteLength).slice();
    case 'null':
    case 'bang':
      return null;
    default:
      return OTHER;
  }
}

export function readAnyMessage(packet: Buffer): Message {
  try {
    // A copy, since osc-min lets a blob's length reach past the end of a view, into other packets.
    const message = fromBuffer(new Uint8Array(packet));
    if (message.oscType !== 'message') throw new Error('a bundle is cut short');
    const { address, args } = message;
    const [first] = args;
    if (first?.type === 'color') {
      const { red, green, blue, alpha } = first.value;
      return { address, argument: OTHER, color: [red, green, blue, alpha].map((byte) => byte / 255) };
    }
    const argument = readArgument(first);
    const all = args.length > 1 && args.length <= MOST_PARTS ? args.map(readArgument) : undefined;
    return all?.every((one) => typeof one === 'number') ? { address, argument, numbers: all } : { address, argument };
  } catch (error) {
    const cause = error instanceof RangeError ? 'it is cut short' : JSON.stringify(messageOf(error)).slice(1, -1);
    return refuse('PROTOCOL', `a packet is not OSC (${cause}).`);
  }
}

/** The first type tag of a message that OSC does not define. */
function unknownTagOf(message: Buffer): string | undefined {
  const start = (message.indexOf(0) + 4) & ~3;
  const end = message.indexOf(0, start);
  if (message[0] !== SLASH || message[start] !== COMMA || end < 0) return undefined;
  return UNKNOWN_TAG.exec(message.toString('latin1', start + 1, end))?.[0];
}

function dueTimeOf(bundle: Buffer, now: number): number {
  const seconds = bundle.readUInt32BE(8);
  const nowSeconds = Math.floor(now / 1000);
  // The difference is taken in 32 bits, since the seconds of a time tag start again in 2036.
  const secondsAhead = (seconds - SECONDS_FROM_1900_TO_1970 - nowSeconds) | 0;
  const due = (nowSeconds + secondsAhead + bundle.readUInt32BE(12) / 2 ** 32) * 1000;
  return seconds !== 0 && due > now && due <= now + LONGEST_WAIT_MS ? due : 0;
}

/**
 * Throws unless the whole packet is sound. Bundles are taken apart here, since osc-min skips their broken elements.
 * As OSC 1.0 asks, a message in one that has an unknown type tag is left out, and `passOver` hears why.
 */
export function readPacket(packet: Buffer, now: number, passOver: (problem: string) => void): Timetable {
  const timetable: Timetable = new Map();
  const read = (bytes: Buffer, due: number, depth: number): void => {
    if (bytes.length < BUNDLE_HEADER_BYTES || BUNDLE.compare(bytes, 0, BUNDLE.length) !== 0) {
      const usual = readOneNumber(bytes);
      const tag = usual || !depth ? undefined : unknownTagOf(bytes);
      if (tag) return passOver(`a message has the unknown type tag ${quote(tag)}, and is passed over.`);
      if (!timetable.has(due)) timetable.set(due, []);
      return void timetable.get(due)!.push(usual ?? readAnyMessage(bytes));
    }
    if (depth === MAX_BUNDLE_DEPTH) refuse('LIMIT_EXCEEDED', `bundles nest ${MAX_BUNDLE_DEPTH} deep at most.`);
    const ownDue = Math.max(due, dueTimeOf(bytes, now));
    for (let at = BUNDLE_HEADER_BYTES; at < bytes.length;) {
      const end = at + 4 <= bytes.length ? at + 4 + bytes.readUInt32BE(at) : Infinity;
      if (end > bytes.length) refuse('PROTOCOL', 'a packet is not OSC (a bundle is cut short).');
      read(bytes.subarray(at + 4, end), ownDue, depth + 1);
      at = end;
    }
  };
  read(packet, 0, 0);
  return timetable;
}

export function writeMessage(address: string, args: OscArgInput[]): Buffer {
  const { buffer, byteOffset, byteLength } = toBuffer({ address, args });
  return Buffer.from(buffer, byteOffset, byteLength);
}
