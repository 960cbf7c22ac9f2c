// Between the values of a node's parameters and the arguments of its messages.
import { fromBuffer, toBuffer, type OscArgInput, type OscArgOutputOrArray, type OscPacketOutput } from 'osc-min';
import type { ParameterValue, Spec } from '../../index.js';
import { shortestDecimal } from '../wire/float32.js';

function argumentOf(tag: string | undefined, value: ParameterValue): OscArgInput {
  if (typeof value === 'boolean') return value;
  if (typeof value === 'object') return { type: 'blob', value };
  if (typeof value === 'string') {
    const text = value.replaceAll('\0', '');
    if (tag === 'c') return { type: 'character', value: text[0] ?? ' ' };
    return { type: tag === 'S' ? 'symbol' : 'string', value: text };
  }
  if (value === undefined) return tag === 'I' ? 'bang' : null;
  if (tag === 'h') return { type: 'bigint', value: BigInt(Math.round(value)) };
  return tag === 'i'
    ? { type: 'integer', value: Math.round(value) }
    : { type: tag === 'd' ? 'double' : 'float', value };
}

export function writeNode(address: string, typeTags: string, values: readonly ParameterValue[]): Buffer {
  const tags = typeTags.replace(/[\s[\]]/g, '');
  const [red = 0, green = 0, blue = 0, alpha = 0] =
    tags === 'r' ? values.map((part) => Math.round(255 * (part as number))) : [];
  const flat: OscArgInput[] =
    tags === 'r'
      ? [{ type: 'color', value: { red, green, blue, alpha } }]
      : values.map((value, i) => argumentOf(tags[i], value));
  // A trigger goes without arguments, which is what every server takes.
  const args = /^N?$/.test(tags) ? [] : typeTags.includes('[') ? [flat] : flat;
  const { buffer, byteOffset, byteLength } = toBuffer({ address, args });
  return Buffer.from(buffer, byteOffset, byteLength);
}

function partsOf(argument: OscArgOutputOrArray): unknown[] {
  switch (argument.type) {
    case 'array':
      return argument.value.flatMap(partsOf);
    case 'color': {
      const { red, green, blue, alpha } = argument.value;
      return [red, green, blue, alpha].map((channel) => channel / 255);
    }
    case 'float':
      return [shortestDecimal(argument.value)];
    case 'bigint':
      return [Number(argument.value)];
    case 'blob':
      return [new Uint8Array(argument.value.buffer, argument.value.byteOffset, argument.value.byteLength).slice()];
    default:
      return [argument.value];
  }
}

/** Each message of a packet, with an item for each part. It throws for what is not OSC. */
export function readMessages(packet: Uint8Array): [address: string, parts: unknown[]][] {
  const read = (one: OscPacketOutput): [string, unknown[]][] =>
    one.oscType === 'bundle' ? one.elements.flatMap(read) : [[one.address, one.args.flatMap(partsOf)]];
  return read(fromBuffer(new Uint8Array(packet)));
}

/** Undefined for a part that is of another type than the parameter. */
export function valueFor({ type }: Spec, part: unknown): ParameterValue {
  if (type === 'blob') return part instanceof Uint8Array ? part : undefined;
  if (type === 'string' || type === 'stringArray') return typeof part === 'string' ? part : undefined;
  if (typeof part !== 'boolean' && !Number.isFinite(part)) return undefined;
  return type === 'boolean' ? !!part : Number(part);
}
