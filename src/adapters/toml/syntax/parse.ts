import type { Findings } from '../../findings.js';
import { MAX_LEVELS, MAX_TOML_TABLES } from '../../limits.js';
import { CONTROL_CHARACTER, endOfLiteral, isQuote, scalarOf, type Scalar } from './literals.js';
import { refuseSyntax } from './refuse.js';
import { IMPLIED, LIST, OPEN_TO_HEADERS, OPEN_TO_KEYS, ROOT, TABLE, Tree, type Key, type Node } from './tree.js';

const BARE_KEY = /[\w-]+/y;
const REDEFINED = 'this would redefine a table or a value';
const DOTTED = TABLE | OPEN_TO_HEADERS | OPEN_TO_KEYS;

/** Reads TOML 1.1. Each method starts at `at`, and leaves it behind what it has read. */
class Parser {
  private readonly text: string;
  private readonly tree: Tree;
  private at = 0;
  /** How many keys and list positions lead to what is being read. */
  private depth = 0;
  private tablesAndLists = 0;

  constructor(private readonly findings: Findings) {
    this.text = findings.text;
    // A node takes two characters or more, but for the lists that are still open where the text ends.
    this.tree = new Tree(this.text, (this.text.length >> 1) + 2 * MAX_LEVELS);
  }

  document(): Tree {
    this.take('\ufeff');
    for (let table = ROOT; this.skipVoid();) {
      if (this.text[this.at] === '[') table = this.header();
      else this.pair(table);
      this.skipBlanks();
      if (!'#\n'.includes(this.text[this.at] ?? '\n')) this.refuse('the line should end here');
    }
    return this.tree;
  }

  /** Gives the table that the following keys go into. */
  private header(): Node {
    const { tree } = this;
    const place = this.at++;
    const isList = this.take('[');
    const implied = (isList ? DOTTED : TABLE | OPEN_TO_HEADERS) | IMPLIED;
    this.depth = 0;
    let node = ROOT;
    for (let isLast = false; !isLast;) {
      // A header that goes through a list of tables means its latest one.
      const table = tree.is(node, LIST) ? tree.lastChildren[node]! : node;
      const key = this.key();
      isLast = !this.take('.');
      const kind = isLast && isList ? LIST | OPEN_TO_HEADERS : implied;
      node = tree.find(table, key.name) ?? tree.addKey(table, key, this.counted(kind), place);
      if (!tree.is(node, OPEN_TO_HEADERS) || (isLast && !tree.is(node, isList ? LIST : IMPLIED)))
        this.refuse(REDEFINED, key.start);
    }
    this.expect(isList ? ']]' : ']');
    tree.kinds[node]! &= ~IMPLIED;
    if (!isList) return node;
    this.descend();
    return tree.addItem(node, this.counted(TABLE), place);
  }

  private pair(table: Node): void {
    const { tree, depth } = this;
    let key = this.key();
    for (; this.take('.'); key = this.key()) {
      table = tree.find(table, key.name) ?? tree.addKey(table, key, this.counted(DOTTED));
      if (!tree.is(table, OPEN_TO_KEYS)) this.refuse(REDEFINED, key.start);
    }
    this.expect('=');
    if (tree.find(table, key.name)) this.refuse(REDEFINED, key.start);
    this.skipBlanks();
    this.value(tree.addKey(table, key, 0));
    this.depth = depth;
  }

  private key(): Key {
    this.skipBlanks();
    this.descend();
    const { text, at: start } = this;
    BARE_KEY.lastIndex = start;
    const isQuoted = isQuote(text[start]) && !text.startsWith(text[start]!.repeat(3), start);
    if (!isQuoted && !BARE_KEY.test(text)) this.refuse('a key is missing');
    const name = isQuoted ? (this.literal() as string) : text.slice(start, (this.at = BARE_KEY.lastIndex));
    const end = this.at;
    this.skipBlanks();
    return { name, start, end };
  }

  private value(node: Node): void {
    const { tree } = this;
    tree.starts[node] = this.at;
    if (this.take('{')) this.members(node, TABLE, '}');
    else if (this.take('[')) this.members(node, LIST, ']');
    else this.literal();
    tree.ends[node] = this.at;
  }

  private members(node: Node, kind: number, closer: string): void {
    const { tree, depth } = this;
    tree.kinds[node] = this.counted(kind);
    while (this.skipVoid() && this.text[this.at] !== closer) {
      if (kind === TABLE) this.pair(node);
      else {
        this.descend();
        this.value(tree.addItem(node, 0, this.at));
        this.depth = depth;
      }
      if (this.skipVoid() && this.text[this.at] !== closer && !this.take(','))
        this.refuse(`a comma or "${closer}" is missing`);
    }
    if (!this.take(closer)) this.refuse(`this is never closed by "${closer}"`, tree.starts[node]);
  }

  private literal(): Scalar {
    const start = this.at;
    this.at = endOfLiteral(this.text, start) ?? this.refuse('this string is never closed');
    return scalarOf(this.text.slice(start, this.at), (problem, offset) => this.refuse(problem, start + offset));
  }

  private descend(): void {
    if (++this.depth > MAX_LEVELS) this.findings.exceed(MAX_LEVELS, 'levels', this.at);
  }

  private counted(kind: number): number {
    if (++this.tablesAndLists <= MAX_TOML_TABLES) return kind;
    return this.findings.exceed(MAX_TOML_TABLES, 'tables and lists', this.at);
  }

  /** Skips spaces, line ends and comments, and says whether any text is left. */
  private skipVoid(): boolean {
    const { text } = this;
    for (this.skipBlanks(); this.take('\n') || text[this.at] === '#'; this.skipBlanks()) {
      if (text[this.at] !== '#') continue;
      const end = text.indexOf('\n', this.at) + 1 || text.length;
      const control = text.slice(this.at, end).search(CONTROL_CHARACTER);
      if (control >= 0) this.refuse('control characters are not allowed in comments', this.at + control);
      this.at = end;
    }
    return this.at < text.length;
  }

  private skipBlanks(): void {
    while (this.text[this.at] === ' ' || this.text[this.at] === '\t') this.at++;
  }

  private take(char: string): boolean {
    if (this.text[this.at] !== char) return false;
    this.at++;
    return true;
  }

  private expect(chars: string): void {
    for (const char of chars) if (!this.take(char)) this.refuse(`"${char}" is missing`);
  }

  private refuse(problem: string, offset = this.at): never {
    return refuseSyntax(this.findings, problem, offset);
  }
}

export function parseToml(findings: Findings): Tree {
  return new Parser(findings).document();
}
