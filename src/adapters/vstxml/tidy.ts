import { CURLY_QUOTE, CURLY_QUOTES } from '../../decoding/causes.js';
import { show } from '../../errors/wording.js';
import type { Findings } from '../findings.js';
import { MAX_COMMENTS, MAX_ELEMENTS, MAX_LEVELS, MAX_PARAMETERS } from '../limits.js';

/** Unicode noncharacters stand in for a bare `<` and `&` while the parser reads, so that offsets stay as they are. */
const LESS_THAN = '\ufdd0';
const AMPERSAND = '\ufdd1';

const START_TAG = /<([^\s<>/="'!?]+)(?:\s+[^\s<>/="']+\s*=\s*(?:"[^"]*"|'[^']*')){0,1000}\s*\/?>/y;
const END_TAG = /<\/([^\s<>]+)\s*>/y;
const DOCTYPE = /<!DOCTYPE[^[>]*(?:\[[^]*?\]\s*)?>/iy;
const TAG_OPENER = /[\p{L}_:/!?]/u;
const BARE_AMPERSAND = /&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/g;
const UNKNOWN_ENTITY = new RegExp(`${AMPERSAND}[A-Za-z][A-Za-z\\d]{1,30};`);
/** A mail or web address in angle brackets. */
const ADDRESS = /<(?=[^\s<>"]*>)[^\s<>"]*?(?:@|:\/\/)/y;
const KNOWN_OPENER = /<(?:[!?]|\/?(?:VST\w*|ValueType|Entry|Template|Group|Param)\b)/iy;
/** An attribute or the end of a tag, in what should be text. */
const TAG_REMAINS = /\w\s*=\s*["']|\/>/;
const CURLY_DELIMITER = new RegExp(`(?<==\\s*)${CURLY_QUOTES.source}|${CURLY_QUOTES.source}(?=\\s*/?>|\\s+\\w+\\s*=)`);
const SKIPPED = [
  ['<!--', '-->'],
  ['<?', '?>'],
  ['<![CDATA[', ']]>'],
] as const;
/** The root, the structure, a template and a few wrappers come on top of the levels of groups. */
const MAX_XML_DEPTH = MAX_LEVELS + 8;
/** The parser gets this much of the text after a broken tag: enough to say what is wrong with it. */
const CONTEXT_AFTER_FAULT = 1000;

export function restoreBareCharacters(value: string): string {
  return value.replaceAll(LESS_THAN, '<').replaceAll(AMPERSAND, '&');
}

/** The first entity in a parsed value that XML does not define, such as HTML's `&ouml;`. */
export function unknownEntityIn(value: string): string | undefined {
  return UNKNOWN_ENTITY.exec(value)?.[0].replace(AMPERSAND, '&');
}

/** Stray text is ignored, but where a tag has lost its start, a parameter would go with it. */
function warnOfLostTag(text: string, start: number, end: number | undefined, findings: Findings): void {
  const stray = text.slice(start, end);
  const found = stray.search(TAG_REMAINS);
  if (found < 0) return;
  const line = stray.slice(stray.lastIndexOf('\n', found) + 1).trimStart();
  findings.warn(
    `${show(restoreBareCharacters(line.split('\n', 1)[0]!.slice(0, 100).trimEnd()))} is read as text, and ignored. A tag starts with "<" and, with no space, its name.`,
    start + stray.length - line.length,
  );
}

/** The parser would report only what follows from a curly quote in the broken tag that starts here. */
function refuseCurlyQuote(text: string, start: number, findings: Findings): void {
  const found = text
    .slice(start + 1, start + CONTEXT_AFTER_FAULT)
    .split('<', 1)[0]!
    .search(CURLY_DELIMITER);
  if (found >= 0) findings.stop(`broken XML: ${CURLY_QUOTE}`, start + 1 + found);
}

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** Whether the `<` here is no more than a character. */
function opensText(text: string, offset: number): boolean {
  const next = text[offset + 1] ?? '/';
  return !TAG_OPENER.test(next) || (next !== '!' && !!matchAt(ADDRESS, text, offset));
}

/** Where a comment, instruction, CDATA section or DOCTYPE that starts here ends, or -1. */
function endOfSkipped(text: string, offset: number): number {
  for (const [opener, closer] of SKIPPED) {
    if (!text.startsWith(opener, offset)) continue;
    const end = text.indexOf(closer, offset + opener.length);
    return end < 0 ? -1 : end + closer.length;
  }
  return matchAt(DOCTYPE, text, offset) ? DOCTYPE.lastIndex : -1;
}

/**
 * One pass ahead of the parser. It refuses a file that is past a limit before a tree is built for it, and mends what
 * generators get wrong, always with text of the same length. What holds no parameters, the DOCTYPE included, is blanked.
 */
export function tidy(source: string, findings: Findings): { text: string; hasBareCharacters: boolean } {
  const text = source.includes('&') ? source.replace(BARE_AMPERSAND, AMPERSAND) : source;
  let hasBareCharacters = text !== source;
  const parts: string[] = [];
  let copied = 0;
  const replace = (offset: number, replacement: string): void => {
    parts.push(text.slice(copied, offset), replacement);
    copied = offset + replacement.length;
  };
  const open: string[] = [];
  let elements = 0;
  let params = 0;
  let openers = 0;
  let hasStructure = false;
  let textStart = 0;
  let at = 0;
  while ((at = text.indexOf('<', at)) >= 0) {
    let tag: RegExpExecArray | null;
    if (++openers > 2 * MAX_ELEMENTS + MAX_COMMENTS)
      findings.exceed(2 * MAX_ELEMENTS + MAX_COMMENTS, 'tags and comments', at);
    // After the root, only a part of the format counts as a tag: the rest is a signature or a web page's footer.
    if (opensText(text, at) || (hasStructure && !open.length && !matchAt(KNOWN_OPENER, text, at))) {
      replace(at++, ' ');
      continue;
    }
    if (at - textStart > 1) warnOfLostTag(text, textStart, at, findings);
    if (text[at + 1] === '!' || text[at + 1] === '?') {
      const end = endOfSkipped(text, at);
      if (end < 0) break;
      replace(at, ' '.repeat(end - at));
      at = end;
    } else if ((tag = matchAt(START_TAG, text, at))) {
      const [whole, name = ''] = tag;
      if (name.length === 5 && name.toLowerCase() === 'param' && ++params > MAX_PARAMETERS) {
        findings.exceed(MAX_PARAMETERS, 'parameters', at);
      }
      if (++elements > MAX_ELEMENTS) findings.exceed(MAX_ELEMENTS, 'elements', at);
      hasStructure ||= name.toLowerCase() === 'vstparametersstructure';
      if (!whole.endsWith('/>') && open.push(name) > MAX_XML_DEPTH) findings.exceed(MAX_LEVELS, 'levels', at);
      if (whole.includes('<', 1)) {
        replace(at + 1, whole.slice(1).replaceAll('<', LESS_THAN));
        hasBareCharacters = true;
      }
      at += whole.length;
    } else if ((tag = matchAt(END_TAG, text, at))) {
      const [whole, name = ''] = tag;
      const opened = open.pop();
      if (opened?.length !== name.length || opened.toLowerCase() !== name.toLowerCase()) {
        findings.stop(
          opened
            ? `broken XML: </${name}> stands where </${opened}> is due.`
            : `broken XML: </${name}> closes nothing.`,
          at,
        );
      }
      if (opened !== name) replace(at + 2, opened);
      at += whole.length;
    } else break;
    textStart = at;
  }
  if (at < 0) warnOfLostTag(text, textStart, undefined, findings);
  else refuseCurlyQuote(text, at, findings);
  if (at < 0 && open.length)
    findings.stop(`broken XML: the file ends before </${open.at(-1)}>. Is it cut short?`, text.trimEnd().length);
  parts.push(text.slice(copied, at < 0 ? undefined : at + CONTEXT_AFTER_FAULT));
  return { text: parts.join(''), hasBareCharacters };
}
