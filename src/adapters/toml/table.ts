import { DECIMAL_COMMA } from '../../decoding/causes.js';
import { show, suggest } from '../../errors/wording.js';
import type { Findings } from '../findings.js';
import { MapSize } from './size.js';
import { parseToml } from './syntax/parse.js';
import { LIST, ROOT, TABLE, type Node, type Tree } from './syntax/tree.js';

interface Context {
  readonly findings: Findings;
  readonly tree: Tree;
  readonly size: MapSize;
}

const LONGEST_KEY = 80;
const NUMBER = /^[+-]?(\d+(_\d+)*(\.\d+(_\d+)*)?(e[+-]?\d+)?|0x[\da-f]+|0o[0-7]+|0b[01]+)$/;

function shorten(key: string): string {
  return key.length > LONGEST_KEY ? `${key.slice(0, LONGEST_KEY)}…` : key;
}

function isText(value: unknown): value is string | number {
  return typeof value === 'string' || typeof value === 'number';
}

/** A number or a truth value means the same in quotes. */
function unquoted(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const word = value.trim().toLowerCase();
  if (word === 'true' || word === 'false') return word === 'true';
  return word.length < 400 && NUMBER.test(word) ? +word.replaceAll('_', '') : value;
}

/** One table of a map. Its readers check each key's type, and note what is wrong together with where it stands. */
export class Table {
  private constructor(
    private readonly node: Node,
    private readonly context: Context,
    private readonly parent?: Table,
    private readonly key?: string,
    private readonly position?: number,
  ) {}

  static parse(findings: Findings): Table {
    const size = new MapSize(findings);
    size.add('character', findings.text.length);
    return new Table(ROOT, { findings, size, tree: parseToml(findings) });
  }

  get size(): MapSize {
    return this.context.size;
  }

  get findings(): Findings {
    return this.context.findings;
  }

  private get path(): string {
    if (!this.parent) return '';
    return `${this.parent.path}.${shorten(this.key!)}${this.position === undefined ? '' : `[${this.position}]`}`;
  }

  /** Such as `plugin.module[0].submodule[1].parameter[2] (index 7): unusedIf`. */
  name(key?: string): string {
    const index = this.value('index') ?? this.parent?.value('index');
    const table = this.path.slice(1) + (typeof index === 'number' ? ` (index ${index})` : '');
    return key === undefined ? table : table ? `${table}: ${shorten(key)}` : shorten(key);
  }

  /** The offset of a key, or else of this table. */
  place(key?: string): number {
    return this.context.tree.places[(key !== undefined && this.find(key)) || this.node]!;
  }

  error(key: string, problem: string): undefined {
    return this.findings.error(`${this.name(key)} ${problem}`, this.place(key));
  }

  warn(key: string, problem: string): void {
    if (!this.findings.isFull) this.findings.warn(`${this.name(key)} ${problem}`, this.place(key));
  }

  has(key: string): boolean {
    return this.find(key) !== undefined;
  }

  /** A scalar as it is, or an empty stand-in for a table or a list. */
  value(key: string): unknown {
    const node = this.find(key);
    return node && this.context.tree.valueAt(node);
  }

  /** The value as it is written. */
  source(key: string): string | undefined {
    const node = this.find(key);
    return node ? this.context.tree.sourceOf(node) : undefined;
  }

  *keys(): Generator<string> {
    const { tree } = this.context;
    for (const child of tree.childrenOf(this.node)) yield tree.nameOf(child);
  }

  expectKeys(known: readonly string[]): this {
    for (const key of this.keys())
      if (!known.includes(key) && !this.findings.isFull)
        this.warn(key, `is an unknown key, and ignored.${suggest(key, known)}`);
    return this;
  }

  /** A name such as 808 may be written without quotes. */
  string(key: string): string | undefined {
    const value = this.value(key);
    if (isText(value)) return `${value}`.trim() || undefined;
    return this.refuse(key, value, 'a string');
  }

  number(key: string): number | undefined {
    const value = unquoted(this.value(key));
    return Number.isFinite(value) ? (value as number) : this.refuse(key, value, 'a finite number');
  }

  whole(key: string, min = -Infinity, max = Infinity): number | undefined {
    const value = unquoted(this.value(key)) as number;
    if (value === undefined || (Number.isSafeInteger(value) && value >= min && value <= max)) return value;
    const range = (min > -Infinity ? ` from ${min}` : '') + (max < Infinity ? ` to ${max}` : '');
    return this.refuse(key, value, `a whole number${range}`);
  }

  boolean(key: string): boolean | undefined {
    const value = unquoted(this.value(key));
    return typeof value === 'boolean' || value === 0 || value === 1
      ? !!value
      : this.refuse(key, value, 'true or false');
  }

  /** Each of them adds to the map's size as `each`. */
  strings(key: string, each: 'text' | 'part'): string[] | undefined {
    const items = this.itemsAt(key);
    this.size.add(each, items?.length ?? 0);
    const values = items && Array.from(items, (item) => this.context.tree.valueAt(item));
    return values?.every(isText) ? values.map(String) : this.refuse(key, this.value(key), 'a list of strings');
  }

  /** The tables under a key, whether it was written as `[key]` or as `[[key]]`. One at a time, as there may be many. */
  *tables(key: string): Generator<Table> {
    const { context } = this;
    const node = this.find(key);
    const items = this.itemsAt(key);
    const isTable = (item: Node): boolean => context.tree.is(item, TABLE);
    if (node && isTable(node)) yield new Table(node, context, this, key);
    else if (!items?.every(isTable)) this.refuse(key, this.value(key), 'a table or a list of tables');
    else for (const [i, item] of items.entries()) yield new Table(item, context, this, key, i);
  }

  /** What `read` makes of the tables under a key, by their names, as in `[key.NAME]`. */
  namedTables<Item>(key: string, read: (table: Table) => Item): Map<string, Item> {
    const items = new Map<string, Item>();
    for (const holder of this.tables(key))
      for (const name of holder.keys())
        for (const table of holder.tables(name)) {
          this.size.add('part');
          items.set(name, read(table));
        }
    return items;
  }

  private find(key: string): Node | undefined {
    return this.context.tree.find(this.node, key);
  }

  private itemsAt(key: string): Uint32Array | undefined {
    const { tree } = this.context;
    const node = this.find(key);
    return node && tree.is(node, LIST) ? tree.childrenOf(node) : undefined;
  }

  /** A key that is absent is no fault. */
  private refuse(key: string, value: unknown, rule: string): undefined {
    if (value === undefined) return undefined;
    const hasComma = rule.includes('number') && typeof value === 'string' && /^\s*[+-]?\d+,\d+\s*$/.test(value);
    return this.error(key, `is ${show(this.value(key))}, but must be ${rule}${hasComma ? `: ${DECIMAL_COMMA}` : '.'}`);
  }
}
