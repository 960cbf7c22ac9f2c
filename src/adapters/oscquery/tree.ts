import { isPlainObject } from '../../data/json.js';
import { show } from '../../errors/wording.js';
import type { SetEntry } from '../../registry/entries.js';
import { NO_METADATA, patchMetadata, type Metadata } from '../../synapse/index.js';
import { segmentOf, type Warn } from '../control.js';
import type { Findings } from '../findings.js';
import { MAX_LEVELS, MAX_PARAMETERS, MAX_PATH_CHARACTERS, MAX_STATES } from '../limits.js';
import { checkNames } from '../names.js';
import { itemOf, numberOf, readArgument, readColor, switchOf, type Argument, type Node } from './argument.js';

/** One parameter of an OSCQuery tree, ready for `defineIndexed`. */
export interface OscQueryEntry extends SetEntry {
  /** The OSC address of its node, which the parts of a point or a colour share. */
  readonly address: string;
  /** The node's type tags, such as `f`, `ff` or `r`. They are empty for a trigger that states none. */
  readonly typeTags: string;
  /** Its place among the parts of a point or a colour, from 0. Any other parameter has none. */
  readonly part?: number;
}

/** The ids of the parts of a node with several numbers, and how they are drawn together. */
interface Compound {
  readonly ids: readonly string[];
  readonly look: 'pad' | 'color';
}

const ACCESS = { none: 0, read: 1 };
/** Many servers put a name into DESCRIPTION. A longer text is a sentence. */
const LONGEST_LABEL = 40;
const UNIT_RANGE = { MIN: 0, MAX: 1 };

/** A node without TYPE is a group, unless it has a value or can be written. */
function typeTagsOf({ TYPE, VALUE, CONTENTS, ACCESS: access }: Node): unknown {
  const tags = Array.isArray(TYPE) && TYPE.every((tag) => typeof tag === 'string') ? TYPE.join('') : TYPE;
  if (tags) return tags;
  if (CONTENTS) return undefined;
  const items: unknown[] = [VALUE].flat().filter((item) => item !== undefined && item !== null && !isPlainObject(item));
  const tagOf = (item: unknown): string => ({ number: 'f', string: 's', boolean: 'T' })[typeof item as string] ?? '?';
  if (items.length) return items.map(tagOf).join('');
  return (numberOf(access) ?? (tags === '' ? Infinity : ACCESS.none)) > ACCESS.read ? '' : undefined;
}

function compoundOf(node: Node, tags: string): Compound | undefined {
  if (tags === 'r') return { ids: [...'rgba'], look: 'color' };
  const isNamed = (pattern: RegExp): boolean =>
    [node.UNIT, node.EXTENDED_TYPE]
      .map((given) => itemOf(given, 0))
      .some((name) => typeof name === 'string' && pattern.test(name));
  if (/^[fd]{3,4}$/.test(tags) && isNamed(/^color\.rgba?(\.|$)/))
    return { ids: [...'rgba'].slice(0, tags.length), look: 'color' };
  return /^[fdih]{2,3}$/.test(tags) ? { ids: [...'xyz'].slice(0, tags.length), look: 'pad' } : undefined;
}

function readParts(node: Node, tags: string, { ids, look }: Compound, warn: Warn): Argument[] {
  if (tags === 'r') return readColor(node, warn);
  const ranged = look === 'color' ? { ...node, RANGE: node.RANGE ?? UNIT_RANGE } : node;
  return ids.map((_, place) => readArgument(ranged, tags[place]!, place, warn)!);
}

/** The parameters of a tree, indexed in its order. */
export function describeNodes(root: Node, findings: Findings): OscQueryEntry[] {
  const entries: OscQueryEntry[] = [];
  const paths = new Set<string>();
  let characters = 0;
  let states = 0;

  function add(
    names: readonly string[],
    { spec, value, metadata: own }: Argument,
    node: Node,
    wire: Pick<OscQueryEntry, 'address' | 'typeTags' | 'part'>,
    more: Metadata,
  ): void {
    const index = entries.length;
    if (index >= MAX_PARAMETERS) findings.exceed(MAX_PARAMETERS, 'parameters');
    if ((states += 'values' in spec ? spec.values.length : 0) > MAX_STATES)
      findings.exceed(MAX_STATES, 'named states in all');
    let path = names.map((name) => segmentOf(name) || '_').join('/');
    if (paths.has(path)) findings.warn(`${show(wire.address)} has the path of another. The later one gets a suffix.`);
    while (paths.has(path)) path += `-${index}`;
    paths.add(path);
    const description = (typeof node.DESCRIPTION === 'string' && node.DESCRIPTION.trim()) || undefined;
    const isName = wire.part === undefined && description && description.length <= LONGEST_LABEL;
    const given = {
      label: isName ? description : names.at(-1),
      description,
      group: names.slice(0, -1),
      hidden: switchOf(node.HIDDEN) || undefined,
      address: wire.address,
      ...more,
      ...own,
      look: own?.look ?? more.look,
    };
    checkNames(path, given, findings);
    const metadata = patchMetadata(NO_METADATA, given, { path }, 'INVALID_FILE');
    const isOutput = numberOf(node.ACCESS) === ACCESS.read && spec.type !== 'void';
    entries.push({ index, path, spec: isOutput ? { ...spec, role: 'output' } : spec, value, metadata, ...wire });
  }

  /** Returns the compound whose parts are the node's own children, as in a tree of ours. */
  function readMethod(node: Node, names: readonly string[], address: string, look?: string): Compound | undefined {
    const warn: Warn = (problem) => findings.isFull || findings.warn(`${show(address)} ${problem}`);
    const typeTags = typeTagsOf(node);
    if (typeTags === undefined) return undefined;
    if (numberOf(node.ACCESS) === ACCESS.none)
      return void (node.CONTENTS || warn('can be neither read nor written, and was left out.'));
    const leaveOut = (): undefined =>
      void warn(`has the type ${show(typeTags)}, which has no parameter here, and was left out.`);
    if (typeof typeTags !== 'string') return leaveOut();
    const tags = typeTags.trim().replace(/^\[(.+)\]$/, '$1');
    const compound = compoundOf(node, tags);
    const { CONTENTS } = node;
    if (compound) {
      const listed = isPlainObject(CONTENTS) && compound.ids.slice(0, 3).every((id) => isPlainObject(CONTENTS[id]));
      if (listed) return compound;
      readParts(node, tags, compound, warn).forEach((argument, part) =>
        add([...names, compound.ids[part]!], argument, node, { address, typeTags, part }, { look: compound.look }),
      );
      return undefined;
    }
    const argument = readArgument(node, tags, 0, warn);
    return argument ? void add(names, argument, node, { address, typeTags }, { look }) : leaveOut();
  }

  function readNode(node: unknown, names: readonly string[], look?: string): void {
    if (names.length > MAX_LEVELS + 1) findings.exceed(MAX_LEVELS, 'levels of groups');
    const place = `/${names.join('/')}`;
    if ((characters += place.length) > MAX_PATH_CHARACTERS)
      findings.exceed(MAX_PATH_CHARACTERS, 'characters in all its paths');
    if (!isPlainObject(node))
      return findings.warn(`${show(place)} is ${show(node)}, which is no node, and was left out.`);
    const { FULL_PATH, CONTENTS } = node;
    const address = typeof FULL_PATH === 'string' && FULL_PATH.startsWith('/') ? FULL_PATH : place;
    const compound = readMethod(node, names.length ? names : ['value'], address, look);
    if (isPlainObject(CONTENTS))
      for (const [name, child] of Object.entries(CONTENTS))
        readNode(child, [...names, name], compound?.ids.includes(name) ? compound.look : undefined);
    else if (Array.isArray(CONTENTS))
      CONTENTS.forEach((child, i) => readNode(child, [...names, namesOf(child).at(-1) ?? `${i}`]));
    else if (CONTENTS) findings.warn(`${show(address)} has CONTENTS that are no nodes, and were left out.`);
  }

  readNode(root, namesOf(root));
  return entries;
}

function namesOf(node: unknown): string[] {
  const path = isPlainObject(node) && node.FULL_PATH;
  return typeof path === 'string' ? path.split('/', 2 * MAX_LEVELS).filter(Boolean) : [];
}
