import { CURLY_QUOTE, CURLY_QUOTES, DECIMAL_COMMA } from '../../../decoding/causes.js';
import type { Findings } from '../../findings.js';

/** This much of the line, on either side of a fault, is searched for its cause. */
const CONTEXT = 1000;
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

/** Stops at the place where a text is no longer TOML, or at the slip in that line that led to it. */
export function refuseSyntax(findings: Findings, problem: string, offset: number): never {
  const { text } = findings;
  const start = Math.max(offset && text.lastIndexOf('\n', offset - 1) + 1, offset - CONTEXT);
  const line = text.slice(start, offset + CONTEXT).split('\n', 1)[0]!;
  const [column, cause] = causeIn(line, text[offset] === ',') ?? [offset - start, `${problem}.`];
  return findings.stop(`broken TOML: ${cause}`, start + column);
}
