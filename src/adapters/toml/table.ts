import { isPlainObject } from '../../data/json.js';
import { DECIMAL_COMMA } from '../../decoding/causes.js';
import { show, suggest } from '../../errors/wording.js';
import type { Findings, Place } from '../findings.js';
import { Locator, type KeyPath } from './locate.js';
import { MemoryEstimate } from './memory.js';
import { parseToml } from './parse.js';

interface Context {
  readonly findings: Findings;
  readonly locator: Locator;
  readonly memory: MemoryEstimate;
}

const LONGEST_KEY = 80;
const NUMBER = /^[+-]?(\d+(_\d+)*(\.\d+(_\d+)*)?(e[+-]?\d+)?|0x[\da-f]+|0o[0-7]+|0b[01]+)$/;

function shorten(key: string): string {
  return key.length > LONGEST_KEY ? `${key.slice(0, LONGEST_KEY)}…` : key;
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
    readonly data: Readonly<Record<string, unknown>>,
    private readonly context: Context,
    private readonly parent?: Table,
    private readonly key?: string,
    private readonly position?: number,
  ) {}

  static parse(findings: Findings): Table {
    const memory = new MemoryEstimate(findings);
    return new Table(parseToml(findings, memory), { findings, memory, locator: new Locator(findings.text) });
  }

  get memory(): MemoryEstimate {
    return this.context.memory;
  }

  get findings(): Findings {
    return this.context.findings;
  }

  private get path(): KeyPath {
    if (!this.parent) return [];
    return [...this.parent.path, this.key!, ...(this.position === undefined ? [] : [this.position])];
  }

  /** Such as `plugin.module[0].submodule[1].parameter[2] (index 7): unusedIf`. */
  name(key?: string): string {
    const path = this.path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${shorten(step)}`)).join('');
    const index = this.data.index ?? this.parent?.data.index;
    const table = path.slice(1) + (typeof index === 'number' ? ` (index ${index})` : '');
    return key === undefined ? table : table ? `${table}: ${shorten(key)}` : shorten(key);
  }

  place(key?: string): Place {
    return { announce: () => this.context.locator.announce(key === undefined ? this.path : [...this.path, key]) };
  }

  error(key: string, problem: string): undefined {
    return this.findings.error(`${this.name(key)} ${problem}`, this.place(key));
  }

  warn(key: string, problem: string): void {
    if (!this.findings.isFull) this.findings.warn(`${this.name(key)} ${problem}`, this.place(key));
  }

  has(key: string): boolean {
    return this.data[key] !== undefined;
  }

  expectKeys(known: readonly string[]): this {
    for (const key in this.data)
      if (!known.includes(key) && !this.findings.isFull)
        this.warn(key, `is an unknown key, and ignored.${suggest(key, known)}`);
    return this;
  }

  /** A name such as 808 may be written without quotes. */
  string(key: string): string | undefined {
    const value = this.data[key];
    if (typeof value === 'string' || typeof value === 'number') return `${value}`.trim() || undefined;
    return this.refuse(key, value, 'a string');
  }

  number(key: string): number | undefined {
    const value = unquoted(this.data[key]);
    return Number.isFinite(value) ? (value as number) : this.refuse(key, value, 'a finite number');
  }

  whole(key: string, min = -Infinity, max = Infinity): number | undefined {
    const value = unquoted(this.data[key]) as number;
    if (value === undefined || (Number.isSafeInteger(value) && value >= min && value <= max)) return value;
    return this.refuse(
      key,
      value,
      `a whole number${min > -Infinity ? ` from ${min}` : ''}${max < Infinity ? ` to ${max}` : ''}`,
    );
  }

  boolean(key: string): boolean | undefined {
    const value = unquoted(this.data[key]);
    return typeof value === 'boolean' || value === 0 || value === 1
      ? !!value
      : this.refuse(key, value, 'true or false');
  }

  strings(key: string): string[] | undefined {
    const value = this.data[key];
    const isText = (item: unknown): boolean => typeof item === 'string' || typeof item === 'number';
    if (!Array.isArray(value) || !value.every(isText)) return this.refuse(key, value, 'a list of strings');
    this.memory.add('text', value.length);
    return value.map(String);
  }

  /** The tables under a key, whether it was written as `[key]` or as `[[key]]`. */
  tables(key: string): Table[] {
    const value = this.data[key];
    if (isPlainObject(value)) return [new Table(value, this.context, this, key)];
    if (Array.isArray(value) && value.every(isPlainObject))
      return value.map((item, i) => new Table(item, this.context, this, key, i));
    return this.refuse(key, value, 'a table or a list of tables') ?? [];
  }

  /** The tables under a key by their names, as in `[key.NAME]`. */
  namedTables(key: string): [string, Table][] {
    return this.tables(key).flatMap((holder) =>
      Object.keys(holder.data).flatMap((name) => holder.tables(name).map((table): [string, Table] => [name, table])),
    );
  }

  /** A key that is absent is no fault. */
  private refuse(key: string, value: unknown, rule: string): undefined {
    if (value === undefined) return undefined;
    const hasComma = rule.includes('number') && typeof value === 'string' && /^\s*[+-]?\d+,\d+\s*$/.test(value);
    return this.error(key, `is ${show(this.data[key])}, but must be ${rule}${hasComma ? `: ${DECIMAL_COMMA}` : '.'}`);
  }
}
