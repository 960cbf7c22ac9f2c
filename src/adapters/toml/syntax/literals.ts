export type Scalar = string | number | boolean | Date;

/** Is told what is wrong, and how far into the literal. */
export type Refuse = (problem: string, offset: number) => never;

export const CONTROL_CHARACTER = /[^\t\n -~\x80-\uffff]/;

const BARE_VALUE = /[^ \t\n,\]}#]*(?:(?<=-\d\d) \d[^ \t\n,\]}#]*)?/y;
const WORDS = new Map<string, Scalar>(
  Object.entries({ true: true, false: false, inf: Infinity, '+inf': Infinity, '-inf': -Infinity }),
);
const DECIMAL = /^[+-]?(?:0|[1-9][\d_]*)(\.[\d_]+)?(e[+-]?[\d_]+)?$/i;
const PREFIXED = /^0(?:x[\da-fA-F_]+|o[0-7_]+|b[01_]+)$/;
const TIME = /(?:[01]\d|2[0-3]):\d\d(?::\d\d(?:\.\d+)?)?/.source;
const DATE = new RegExp(`^(?:\\d{4}-\\d\\d-\\d\\d(?:[T ]${TIME}(?:Z|[+-]\\d\\d:\\d\\d)?)?|(${TIME}))$`, 'i');
const ESCAPED = new Map(
  Object.entries({ b: '\b', t: '\t', n: '\n', f: '\f', r: '\r', e: '\x1b', '"': '"', '\\': '\\' }),
);
const ESCAPE = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[ \t]*\n[ \t\n]*|[^])/g;
/** A replacement holds all its matches until it ends, so a string's escapes are replaced a run at a time. */
const RUN_OF_ESCAPES = /(?:\\[^][^\\]*){1,1000}/g;

export function isQuote(char: string | undefined): boolean {
  return char === '"' || char === "'";
}

function quotesAt(text: string, start: number): string {
  const quote = text[start]!;
  return text[start + 1] === quote && text[start + 2] === quote ? quote.repeat(3) : quote;
}

/** Where the string, number, truth value or date at `start` ends. Undefined for a string that is never closed. */
export function endOfLiteral(text: string, start: number): number | undefined {
  if (!isQuote(text[start])) {
    BARE_VALUE.lastIndex = start;
    return BARE_VALUE.test(text) ? BARE_VALUE.lastIndex : start;
  }
  const quotes = quotesAt(text, start);
  for (let at = start + quotes.length; at < text.length; at++) {
    const char = text[at];
    if (char === '\n' && quotes.length === 1) break;
    if (char === '\\' && quotes[0] === '"' && text[at + 1] !== '\n') at++;
    else if (char === quotes[0] && text.startsWith(quotes, at)) {
      // A multi-line string may end in two quotes of its own.
      for (let own = 1; own < quotes.length && text[at + 3] === char; own++) at++;
      return at + quotes.length;
    }
  }
  return undefined;
}

function unescaped(escape: string): string | undefined {
  if (escape.includes('\n')) return '';
  if (escape.length === 2) return ESCAPED.get(escape[1]!);
  const code = parseInt(escape.slice(2), 16);
  return code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) ? undefined : String.fromCodePoint(code);
}

function stringOf(literal: string, refuse: Refuse): string {
  const control = literal.search(CONTROL_CHARACTER);
  if (control >= 0) refuse('control characters are not allowed in strings', control);
  const { length } = quotesAt(literal, 0);
  const start = literal[length] === '\n' ? length + 1 : length;
  const body = literal.slice(start, -length);
  if (literal[0] === "'" || !body.includes('\\')) return body;
  return body.replace(RUN_OF_ESCAPES, (run, runAt: number) =>
    run.replace(ESCAPE, (escape, at: number) => unescaped(escape) ?? refuse('invalid escape', start + runAt + at)),
  );
}

function numberOf(literal: string, refuse: Refuse): number | undefined {
  const decimal = DECIMAL.exec(literal);
  if (!decimal && !PREFIXED.test(literal)) return /^[+-]?nan$/.test(literal) ? NaN : undefined;
  const hasUnderscore = literal.includes('_');
  if (hasUnderscore && (decimal ? /\D_|_(?!\d)/ : /^0._|__|_$/).test(literal)) return undefined;
  const number = +(hasUnderscore ? literal.replaceAll('_', '') : literal);
  if (decimal?.[1] || decimal?.[2]) return number;
  // Adding 0 turns -0 into 0, as whole numbers have no sign of zero.
  return Number.isSafeInteger(number) ? number + 0 : refuse('this whole number is too large to be exact', 0);
}

function dateOf(literal: string): Date | undefined {
  const match = DATE.exec(literal);
  const date = match && new Date(match[1] ? `0000-01-01T${literal}` : literal.replace(' ', 'T'));
  return date && !Number.isNaN(+date) ? date : undefined;
}

export function scalarOf(literal: string, refuse: Refuse): Scalar {
  if (isQuote(literal[0])) return stringOf(literal, refuse);
  return numberOf(literal, refuse) ?? WORDS.get(literal) ?? dateOf(literal) ?? refuse('invalid value', 0);
}
