import { isQuote, scalarOf, type Scalar } from './literals.js';

/** A table, a list or a scalar of a `Tree`, by its number. */
export type Node = number;

/** One part of a key, and where it is written. */
export interface Key {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

export const ROOT: Node = 1;

/** The bits of a node's kind. A scalar has none. */
export const TABLE = 1;
export const LIST = 2;
/** A later header may add to it. */
export const OPEN_TO_HEADERS = 4;
/** A later dotted key may add to it. */
export const OPEN_TO_KEYS = 8;
/** A header has led through it, and it may still get one of its own. */
export const IMPLIED = 16;

/** Random, so that no file can put all its keys in one bucket. */
const SEED = (Math.random() * 2 ** 32) | 0;

function checkedAlready(problem: string): never {
  throw new Error(problem);
}

/**
 * What a TOML text holds, as offsets into it. TOML is so terse that objects for all of it could fill the heap, which
 * ends the process. Here a value takes none until it is asked for, and each knows where it stands.
 */
export class Tree {
  readonly kinds: Uint8Array;
  /** Where a message about the node points: its key, its header, or the item itself. */
  readonly places: Uint32Array;
  /** Where the value that is written for it starts and ends. */
  readonly starts: Uint32Array;
  readonly ends: Uint32Array;
  /** The children of a node are a chain from the last to the first, which ends at 0. */
  readonly lastChildren: Uint32Array;
  private readonly elders: Uint32Array;
  /** Keys are found by a hash of their table and name. A bucket is a chain too. */
  private readonly buckets: Uint32Array;
  private readonly nextInBucket: Uint32Array;
  private readonly parents: Uint32Array;
  private readonly nameStarts: Uint32Array;
  private readonly nameEnds: Uint32Array;
  private last = ROOT;

  constructor(
    private readonly text: string,
    capacity: number,
  ) {
    const column = (): Uint32Array => new Uint32Array(capacity);
    [this.places, this.starts, this.ends, this.lastChildren] = [column(), column(), column(), column()];
    [this.elders, this.nextInBucket, this.parents, this.nameStarts] = [column(), column(), column(), column()];
    this.nameEnds = column();
    this.buckets = new Uint32Array(capacity >> 2);
    this.kinds = new Uint8Array(capacity);
    this.kinds[ROOT] = TABLE;
  }

  addItem(parent: Node, kind: number, place: number): Node {
    const node = ++this.last;
    this.kinds[node] = kind;
    this.places[node] = place;
    this.elders[node] = this.lastChildren[parent]!;
    return (this.lastChildren[parent] = node);
  }

  addKey(table: Node, { name, start, end }: Key, kind: number, place = start): Node {
    const node = this.addItem(table, kind, place);
    const bucket = this.bucketOf(table, name);
    this.parents[node] = table;
    this.nameStarts[node] = start;
    this.nameEnds[node] = end;
    this.nextInBucket[node] = this.buckets[bucket]!;
    return (this.buckets[bucket] = node);
  }

  /** Whether a node has any of these bits of a kind. */
  is(node: Node, bits: number): boolean {
    return (this.kinds[node]! & bits) !== 0;
  }

  find(table: Node, name: string): Node | undefined {
    for (let node = this.buckets[this.bucketOf(table, name)]; node; node = this.nextInBucket[node])
      if (this.parents[node] === table && this.nameOf(node) === name) return node;
    return undefined;
  }

  /** A table's keys or a list's items, in the order of the text. */
  childrenOf(parent: Node): Uint32Array {
    let count = 0;
    for (let node = this.lastChildren[parent]; node; node = this.elders[node]) count++;
    const children = new Uint32Array(count);
    for (let node = this.lastChildren[parent]; node; node = this.elders[node]) children[--count] = node;
    return children;
  }

  nameOf(key: Node): string {
    const written = this.text.slice(this.nameStarts[key], this.nameEnds[key]);
    return isQuote(written[0]) ? (scalarOf(written, checkedAlready) as string) : written;
  }

  /** A value as it is written. What headers or dotted keys have put together has no one text, and gives none. */
  sourceOf(node: Node): string {
    return this.text.slice(this.starts[node], this.ends[node]);
  }

  /** A scalar, or an empty stand-in for a table or a list. */
  valueAt(node: Node): Scalar | object {
    return this.is(node, TABLE) ? {} : this.is(node, LIST) ? [] : scalarOf(this.sourceOf(node), checkedAlready);
  }

  private bucketOf(table: Node, name: string): number {
    let hash = Math.imul(SEED ^ table, 0x9e3779b1);
    for (let i = 0; i < name.length; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ name.charCodeAt(i), 0x9e3779b1);
    return (hash >>> 1) % this.buckets.length;
  }
}
