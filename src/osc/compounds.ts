// A point or a colour is a group of the tree. A message to it stands for one to each of its parts.
import type { OscArgInput } from 'osc-min';
import { colorDefinitions, compoundOf, domainOf, ParametersRegistry, type Compound } from '../index.js';
import type { Method, TreeNode } from './address-space.js';
import { toArguments, toWire, wireValueOf } from './values.js';
import type { Message } from './wire/packet.js';

/** A compound at its address, with the methods of its parts. */
export interface CompoundNode {
  readonly node: TreeNode;
  readonly look: Compound['look'];
  readonly parts: readonly Method[];
}

/** The point or the colour that a group is, if any. A parameter at the same address goes first. */
export function compoundAt(node: TreeNode | undefined): CompoundNode | undefined {
  if (!node?.children || node.method) return undefined;
  const { children } = node;
  const first = [children.get('x')?.method, children.get('r')?.method].find((method) => method && isPart(method));
  if (!first) return undefined;
  try {
    const { look, parts } = compoundOf(first.registry, first.parameter.namespace);
    const methods = parts.flatMap(({ id }) => children.get(id)?.method ?? []);
    return methods.length === parts.length ? { node, look, parts: methods } : undefined;
  } catch {
    // Some of its parts are missing.
    return undefined;
  }
}

export function isPart({ parameter: { metadata } }: Method): boolean {
  return metadata.look === 'pad' || metadata.look === 'color';
}

/** Red, green, blue and alpha in 0..1. It writes nothing, so a text is read by a stand-in. */
function channelsOf(text: string): readonly number[] | undefined {
  try {
    return compoundOf(new ParametersRegistry().define('osc', colorDefinitions('text', '#0000')), 'text').setText(text);
  } catch {
    return undefined;
  }
}

/** The number for each of the first parts, or undefined if the message has no such arguments. */
export function numbersFor({ look, parts }: CompoundNode, { argument, numbers, color }: Message): number[] | undefined {
  if (look === 'pad') return numbers?.length === parts.length ? numbers : undefined;
  if (numbers) return numbers.length === 3 || numbers.length === 4 ? numbers.slice(0, parts.length) : undefined;
  const channels = typeof argument === 'string' ? channelsOf(argument) : color;
  if (!channels) return undefined;
  return parts.map(
    ({ parameter }, i) => toWire(parameter.spec, domainOf(parameter).fromPosition(channels[i]!)) as number,
  );
}

export function whatItTakes({ node, look, parts }: CompoundNode): string {
  return look === 'pad'
    ? `${node.address} is a point, and takes ${parts.length} numbers.`
    : `${node.address} is a colour, and takes an RGBA colour, 3 or 4 numbers, or a text such as "#ff8800".`;
}

/** Red, green, blue and alpha in 0..255, for these positions. */
export function bytesOf(positions: readonly number[]): number[] {
  return [...positions, 1].slice(0, 4).map((position) => Math.round(position * 255));
}

export function argumentsOf({ look, parts }: CompoundNode): OscArgInput[] {
  if (look === 'pad')
    return parts.flatMap(({ parameter, tag }) => toArguments(wireValueOf(parameter, 'value'), tag, false));
  const [red = 0, green = 0, blue = 0, alpha = 0] = bytesOf(parts.map(({ parameter }) => parameter.normalized));
  return [{ type: 'color', value: { red, green, blue, alpha } }];
}
