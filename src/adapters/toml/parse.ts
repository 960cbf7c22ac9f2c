import { parse, TomlError } from 'smol-toml';
import { isPlainObject } from '../../data/json.js';
import { CURLY_QUOTE, CURLY_QUOTES, DECIMAL_COMMA } from '../../decoding/causes.js';
import { show } from '../../errors/wording.js';
import type { Findings } from '../findings.js';
import type { MemoryEstimate } from './memory.js';
import { countOf, survey } from './survey.js';

type Data = Record<string, unknown>;

/** The parser gets this much of the text after a fault, and this much before one is searched for its cause. */
const CONTEXT = 1000;
/** Stands in for a section that was read apart. It is random, so that no file has it as a key. */
const SECTION_KEY = `s${Math.random().toString(36).slice(2)}`;
/** One pass is quicker, and its records for this many keys are small beside the limit. */
const KEYS_PARSED_TOGETHER = 50_000;
const STRING_OR_COMMENT = /(?:"(?:[^"\\]|\\.)*"|'[^']*')(?=[\s,\]}.=#]|$)|#.*/g;

/** The usual slips of people, which the parser would report only by what follows from them. */
function causeIn(line: string, isAtComma: boolean): [column: number, cause: string] | undefined {
  const bare = line.replace(STRING_OR_COMMENT, (text) => ' '.repeat(text.length));
  const causes: [RegExp | false, string][] = [
    [/^```/, "Markdown's code fence is no part of the file."],
    [CURLY_QUOTES, CURLY_QUOTE],
    [/(?<==\s*[+-]?\d+),(?=\d)/, DECIMAL_COMMA],
    [/(?<=[=,[]\s*)(?:True|TRUE|False|FALSE)\b/, 'true and false are written in lower case.'],
    [isAtComma && /,\s*$/, 'a trailing comma is not allowed after a value.'],
  ];
  for (const [pattern, cause] of causes) {
    const column = pattern ? bare.search(pattern) : -1;
    if (column >= 0) return [column, cause];
  }
  return undefined;
}

function refuse(findings: Findings, offset: number, problem: string, brokenAt: number | undefined): never {
  const { text } = findings;
  const start = Math.max(offset && text.lastIndexOf('\n', offset - 1) + 1, offset - CONTEXT);
  const line = text.slice(start, offset + CONTEXT).split('\n', 1)[0]!;
  const isAtComma = brokenAt !== undefined && line[brokenAt - start] === ',';
  const [column, cause] = causeIn(line, isAtComma) ?? [offset - start, `${problem}.`];
  return findings.stop(`broken TOML: ${cause}`, start + column);
}

/** Puts the sections that were read apart where their stand-ins are. */
function rejoin(value: unknown, bodies: readonly Data[], onClash: (section: number, key: string) => never): unknown {
  if (Array.isArray(value)) value.forEach((item, i) => (value[i] = rejoin(item, bodies, onClash)));
  if (!isPlainObject(value)) return value;
  const section = value[SECTION_KEY] as number | undefined;
  const body = section === undefined ? undefined : bodies[section]!;
  for (const key in value) {
    rejoin(value[key], bodies, onClash);
    if (body && Object.hasOwn(body, key)) onClash(section!, key);
  }
  if (!body) return value;
  delete value[SECTION_KEY];
  return Object.keys(value).length ? { ...body, ...value } : body;
}

/**
 * The data of a TOML text. The parser holds some 300 bytes for every key until it returns, so the many sections of a
 * large map are parsed one by one, and the rest with a stand-in for each.
 */
export function parseToml(findings: Findings, memory: MemoryEstimate, keysParsedTogether = KEYS_PARSED_TOGETHER): Data {
  const { text } = findings;
  const { sections, brokenAt } = survey(findings, memory, keysParsedTogether);
  /** `part` has the lines of the text from `start` on. */
  const parsePart = (part: string, start: number): Data => {
    try {
      return parse(part);
    } catch (error) {
      if (!(error instanceof TomlError)) throw error;
      let lineStart = start;
      for (let line = 1; line < error.line; line++) lineStart = text.indexOf('\n', lineStart) + 1;
      const problem = error.message.replace(/^Invalid TOML document: |\n[^]*/g, '');
      return refuse(findings, lineStart + error.column - 1, problem, brokenAt);
    }
  };
  const rest: string[] = [];
  let copied = 0;
  const bodies = sections.map(([start, end], section) => {
    const body = text.slice(start, end);
    rest.push(text.slice(copied, start), `${SECTION_KEY}=${section}${'\n'.repeat(countOf(body, '\n'))}`);
    copied = end;
    // A copy has a compact layout, while the parser's tables are hash maps.
    return { ...parsePart(body, start) };
  });
  rest.push(text.slice(copied, brokenAt === undefined ? undefined : brokenAt + CONTEXT));
  const data = parsePart(rest.join(''), 0);
  if (brokenAt !== undefined) refuse(findings, brokenAt, 'this is no key, value or header', brokenAt);
  if (!bodies.length) return data;
  return rejoin(data, bodies, (section, key) =>
    findings.stop(
      `broken TOML: the key ${show(key)} is defined here, and again by a later header.`,
      sections[section]![0],
    ),
  ) as Data;
}
