import { fail, ParasyncError, type Subject } from '../errors/error.js';
import { show } from '../errors/wording.js';
import { CURLY_QUOTE, CURLY_QUOTES, DECIMAL_COMMA } from './causes.js';
import { hasMoreValues } from './count-values.js';
import { bytesOf, decodeText } from './text.js';

/** Room for as many parameters as a hub takes, each with the longest path. */
const MAX_LENGTH = 2 ** 27;

const CURLY_CLOSER = /[“”»][\s:,\]}]/;
const SPACE = /[ \t\n\r\xa0]*/y;
const SCALAR = /true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
const UNESCAPED = /[ !#-[\]-\uffff]*/y;
const ESCAPE = /\\(["\\/bfnrt]|u[\da-fA-F]{4})/y;
const STRING_OR_NO_BREAK_SPACE = /("[^"\\]*(?:\\.[^"\\]*)*"?)|\xa0/g;

/** Where text that JSON.parse refused goes wrong, and why. Engines word that differently, and some give no place. */
function findFault(text: string): [offset: number, problem: string] {
  const closers: string[] = [];
  let at = 0;
  /** The start of the last token, and the end. */
  let start = 0;
  let end = 0;
  const take = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    const isThere = pattern.test(text);
    if (isThere) at = pattern.lastIndex;
    return isThere;
  };
  const fault = (due: string): [number, string] => {
    // A string that a curly quote was meant to close runs on, to the line's end or to the next string's start.
    const curly = at === end ? text.slice(start, at + 1).search(CURLY_CLOSER) : -1;
    if (curly >= 0) return [start + curly, CURLY_QUOTE];
    if (at === text.length) return [end, 'the text ends too early. Is it cut short?'];
    if (CURLY_QUOTES.test(text[at]!)) return [at, CURLY_QUOTE];
    if (/^\d,\d$/.test(text.slice(at - 2, at + 1))) return [at - 1, DECIMAL_COMMA];
    if (text[at] === '/') return [at, 'a comment is not allowed in JSON.'];
    if (text[start] === ',' && ']}'.includes(text[at]!)) return [start, 'a trailing comma is not allowed in JSON.'];
    return [at, `not JSON: ${show(/[\w.]+|[^]/u.exec(text.slice(at))![0])} stands where ${due} is due.`];
  };
  for (let due = 'a value'; ;) {
    take(SPACE);
    const char = text[at];
    const closer = closers.at(-1);
    if (due === 'a comma' && !closer) return [at, 'there is trailing text after the end of the JSON.'];
    const tokenStart = at;
    if (char && char === closer && (due === 'a comma' || '[{'.includes(text[start]!))) {
      closers.pop();
      due = 'a comma';
    } else if (due === 'a comma' || due === 'a colon') {
      if (char !== (due === 'a comma' ? ',' : ':')) return fault(due);
      due = char === ',' && closer === '}' ? 'a name in quotes' : 'a value';
    } else if (char === '"') {
      at++;
      while (take(UNESCAPED) && take(ESCAPE));
      if (text[at] !== '"') {
        [start, end] = [tokenStart, at];
        return fault(text[at] === '\\' ? 'a doubled backslash' : 'a closing quote');
      }
      due = due === 'a value' ? 'a comma' : 'a colon';
    } else if (due !== 'a value') return fault(due);
    else if (char === '[' || char === '{') {
      closers.push(char === '[' ? ']' : '}');
      if (char === '{') due = 'a name in quotes';
    } else if (take(SCALAR)) {
      at--;
      due = 'a comma';
    } else return fault(due);
    start = tokenStart;
    end = ++at;
  }
}

/** Throws for a problem, which has a place if it is one of syntax. */
type Stop = (problem: string, place?: { line: number; column: number }) => never;

function parse(text: string, stop: Stop): unknown {
  try {
    return JSON.parse(text.trimStart());
  } catch {
    try {
      // Text that was copied from a web page is indented with no-break spaces.
      return JSON.parse(text.replace(STRING_OR_NO_BREAK_SPACE, '$1 '));
    } catch {
      const [offset, problem] = text ? findFault(text) : [0, 'the file is empty.'];
      const lines = text.slice(0, offset).split(/\r{0,2}\n|\r/);
      return stop(problem, { line: lines.length, column: lines.pop()!.length + 1 });
    }
  }
}

/** The value of a JSON file. A syntax error is `INVALID_FILE`, with its line, its column and its likely cause. */
export function decodeJson(source: string | Uint8Array, { file }: { readonly file?: string } = {}): unknown {
  const stop: Stop = (problem, place) => {
    const where = file
      ? file + (place ? `:${place.line}:${place.column}` : '')
      : place && `line ${place.line}, column ${place.column}`;
    throw new ParasyncError('INVALID_FILE', where ? `${where}: ${problem}` : problem, { file, ...place });
  };
  return parse(decodeText(source, { stop }).trimEnd(), stop);
}

/**
 * The value of stored data that is given as JSON text, as bytes, or parsed already. `limit` is the most values that a text
 * may hold, and `warn` hears that the encoding had to be guessed.
 */
export function decodeStored(
  source: unknown,
  subject: Subject,
  limit: number,
  warn?: (message: string) => void,
): unknown {
  const encoded = typeof source === 'string' ? source : bytesOf(source);
  if (encoded === undefined) return source;
  const stop: Stop = (problem, place) => {
    const where = place ? `line ${place.line}, column ${place.column}: ` : '';
    throw new ParasyncError('INVALID_FILE', `${subject.path}: ${where}${problem}`, place);
  };
  const exceed = (): never => fail('LIMIT_EXCEEDED', subject, `it has more than ${limit} values or 128 MiB.`);
  const text = encoded.length > MAX_LENGTH ? exceed() : decodeText(encoded, { stop, warn }).trimEnd();
  return hasMoreValues(text, limit) ? exceed() : parse(text, stop);
}
