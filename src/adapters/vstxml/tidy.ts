import type { Findings } from '../findings.js';
import { MAX_ELEMENTS, MAX_LEVELS, MAX_PARAMETERS, tooMany } from '../limits.js';

/** Unicode noncharacters stand in for a bare `<` and `&` while the parser reads, so that offsets stay as they are. */
const LESS_THAN = '\ufdd0';
const AMPERSAND = '\ufdd1';

const START_TAG = /<([^\s<>/="'!?]+)(?:\s+[^\s<>/="']+\s*=\s*(?:"[^"]*"|'[^']*')){0,1000}\s*\/?>/y;
const END_TAG = /<\/([^\s<>]+)\s*>/y;
const DOCTYPE = /<!DOCTYPE[^[>]*(?:\[[^]*?\]\s*)?>/iy;
const TAG_OPENER = /[\p{L}_:/!?]/u;
const BARE_AMPERSAND = /&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/g;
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

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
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
  let at = 0;
  while ((at = text.indexOf('<', at)) >= 0) {
    let tag: RegExpExecArray | null;
    if (++elements > 2 * MAX_ELEMENTS)
      findings.stop(tooMany(2 * MAX_ELEMENTS, 'tags and comments'), at, 'LIMIT_EXCEEDED');
    if (text[at + 1] === '!' || text[at + 1] === '?') {
      const end = endOfSkipped(text, at);
      if (end < 0) break;
      replace(at, ' '.repeat(end - at));
      at = end;
    } else if ((tag = matchAt(START_TAG, text, at))) {
      const [whole, name = ''] = tag;
      if (name.length === 5 && name.toLowerCase() === 'param' && ++params > MAX_PARAMETERS) {
        findings.stop(tooMany(MAX_PARAMETERS, 'parameters'), at, 'LIMIT_EXCEEDED');
      }
      // An empty element counts as the two tags that it stands for.
      if (whole.endsWith('/>')) elements++;
      else if (open.push(name) > MAX_XML_DEPTH) findings.stop(tooMany(MAX_LEVELS, 'levels'), at, 'LIMIT_EXCEEDED');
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
    } else if (TAG_OPENER.test(text[at + 1] ?? '/')) break;
    else replace(at++, ' ');
  }
  if (at < 0 && open.length)
    findings.stop(`broken XML: the file ends before </${open.at(-1)}>. Is it cut short?`, text.trimEnd().length);
  parts.push(text.slice(copied, at < 0 ? undefined : at + CONTEXT_AFTER_FAULT));
  return { text: parts.join(''), hasBareCharacters };
}
