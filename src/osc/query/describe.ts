// The JSON of OSCQuery: https://github.com/Vidvox/OSCQueryProposal
import { domainOf, type Spec } from '../../index.js';
import type { Method, TreeNode } from '../address-space.js';
import { bytesOf, compoundAt, type CompoundNode } from '../compounds.js';
import { toWire } from '../values.js';

export type Description = Record<string, unknown>;

export const ACCESS = { none: 0, read: 1, write: 2, both: 3 };

/** The last three are libossia's. */
const OPTIONAL = [
  'ACCESS',
  'VALUE',
  'RANGE',
  'DESCRIPTION',
  'UNIT',
  'CLIPMODE',
  'DEFAULT_VALUE',
  'STEP_SIZE',
  'HIDDEN',
];
/** Those of the proposal that no node here has. */
export const UNUSED = ['TAGS', 'EXTENDED_TYPE', 'CRITICAL', 'OVERLOADS'];
export const ATTRIBUTES = ['FULL_PATH', 'CONTENTS', 'TYPE', ...OPTIONAL, ...UNUSED];

const PIECE_CHARACTERS = 2 ** 15;

const UNITS = new Map([
  ['hz', 'time.hz'],
  ['ms', 'time.ms'],
  ['s', 'time.second'],
  ['bpm', 'time.bpm'],
  ['db', 'gain.db'],
]);

/** Without OSC_IP and WS_IP, a client uses the address by which it came. Chataigne needs NAME to stay the same. */
export function hostInfo(oscPort: number): Description {
  const offered = [...OPTIONAL, 'LISTEN', 'PATH_CHANGED', 'PATH_ADDED', 'PATH_REMOVED'].map((name) => [name, true]);
  const lacking = [...UNUSED, 'PATH_RENAMED', 'HTML'].map((name) => [name, false]);
  const EXTENSIONS = Object.fromEntries([...offered, ...lacking]);
  return { NAME: 'parasync', OSC_PORT: oscPort, OSC_TRANSPORT: 'UDP', EXTENSIONS };
}

export function rangeOf(spec: Spec): Description | undefined {
  switch (spec.type) {
    case 'number':
    case 'integer':
    case 'frequency':
      return { MIN: spec.min, MAX: spec.max };
    case 'decibel':
      return { MIN: spec.minDb, MAX: spec.maxDb };
    case 'stringArray':
      return { VALS: spec.values };
    case 'numberArray': {
      // Chataigne reads VALS only for strings.
      const { values } = spec;
      return {
        MIN: values.reduce((a, b) => Math.min(a, b)),
        MAX: values.reduce((a, b) => Math.max(a, b)),
        VALS: values,
      };
    }
    default:
      return undefined;
  }
}

function describeMethod({ address, parameter, tag }: Method): Description {
  const { spec, metadata } = parameter;
  const range = rangeOf(spec);
  // With a format, as in a plug-in's map, the unit is that of the text, and the value is a mere position.
  const labelled = metadata.format ? undefined : metadata.unit;
  const unit = spec.type === 'decibel' ? 'dB' : spec.type === 'frequency' ? 'Hz' : labelled;
  const hasValue = tag !== 'N' && tag !== 'b';
  return {
    FULL_PATH: address,
    TYPE: tag,
    ACCESS: spec.role === 'output' ? ACCESS.read : tag === 'N' ? ACCESS.write : ACCESS.both,
    // Chataigne shows this as the name.
    DESCRIPTION: metadata.label ?? metadata.description ?? parameter.id,
    VALUE: tag === 'N' ? undefined : [hasValue ? toWire(spec, parameter.value) : null],
    DEFAULT_VALUE: hasValue ? [toWire(spec, domainOf(parameter).initial)] : undefined,
    RANGE: range && [range],
    CLIPMODE: range && tag !== 's' ? [spec.type === 'number' && spec.wrap ? 'none' : 'both'] : undefined,
    // libossia makes a float of anything with a unit that it knows.
    UNIT: unit && tag === 'f' ? [UNITS.get(unit.toLowerCase()) ?? unit] : undefined,
    STEP_SIZE: spec.type === 'number' ? spec.step : spec.type === 'integer' ? 1 : undefined,
    HIDDEN: metadata.hidden || undefined,
  };
}

function describeCompound({ node, look, parts }: CompoundNode): Description {
  const each = parts.map(describeMethod);
  const { namespace } = parts[0]!.parameter;
  const common = {
    FULL_PATH: node.address,
    ACCESS: each.every((part) => part.ACCESS === ACCESS.read) ? ACCESS.read : ACCESS.both,
    DESCRIPTION: namespace.slice(namespace.lastIndexOf('/') + 1),
    HIDDEN: each.every((part) => part.HIDDEN) || undefined,
  };
  if (look === 'pad') {
    const lists = ['VALUE', 'DEFAULT_VALUE', 'RANGE', 'CLIPMODE'].map((key) => [
      key,
      each.flatMap((part) => part[key]),
    ]);
    return { ...common, TYPE: parts.map(({ tag }) => tag).join(''), ...Object.fromEntries(lists) };
  }
  const positions = parts.map(({ parameter }) => parameter.normalized);
  return { ...common, TYPE: 'r', VALUE: [`#${Buffer.from(bytesOf(positions)).toString('hex').toUpperCase()}`] };
}

/** A node's attributes but CONTENTS. */
export function describe(node: TreeNode): Description {
  if (node.method) return describeMethod(node.method);
  const compound = compoundAt(node);
  return compound ? describeCompound(compound) : { FULL_PATH: node.address, ACCESS: ACCESS.none };
}

/**
 * The JSON of a node and all below it, or of its CONTENTS alone. It becomes bytes piece by piece, since a large tree of
 * objects or strings would be copied by each garbage collection on the way. Suffixes are left out: Chataigne takes a
 * node with CONTENTS for a group and nothing else.
 */
export function treeOf(top: TreeNode, isContentsAlone: boolean): Buffer {
  const pieces: Buffer[] = [];
  let text = '';
  const write = (node: TreeNode, attributes: string): void => {
    if (node.method && !node.children?.size) return void (text += attributes);
    text += attributes === '{}' ? '{"CONTENTS":{' : `${attributes.slice(0, -1)},"CONTENTS":{`;
    let comma = '';
    for (const [name, child] of node.children ?? []) {
      text += `${comma}${JSON.stringify(name)}:`;
      comma = ',';
      write(child, JSON.stringify(describe(child)));
      if (text.length < PIECE_CHARACTERS) continue;
      pieces.push(Buffer.from(text));
      text = '';
    }
    text += '}}';
  };
  write(top, JSON.stringify(isContentsAlone ? {} : describe(top)));
  return Buffer.concat([...pieces, Buffer.from(text)]);
}
