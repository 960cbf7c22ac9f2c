import { bytesOf, decodeStrictly, decodeText, detectUtf16, type Source } from '../decoding/text.js';
import { show } from '../errors/wording.js';
import type { Findings } from './findings.js';
import { MAX_TEXT_LENGTH } from './limits.js';

/** UTF-16 takes two bytes for each character that is allowed. */
export const MAX_SOURCE_BYTES = 2 * MAX_TEXT_LENGTH + 2;
export const TOO_LONG = 'the file has more than 16 MiB of text, which is the limit.';

const SLICE_LENGTH = 65_536;
const SNIFFED_BYTES = 512;
const DECLARED_ENCODING = /^\s*<\?xml[^>]*?encoding\s*=\s*["']\s*([\w.:-]+)/i;

/** The encoding that an XML declaration names, unless the bytes belie it. */
function declaredEncoding(bytes: Uint8Array, findings: Findings): string | undefined {
  const label = DECLARED_ENCODING.exec(String.fromCharCode(...bytes.subarray(0, SNIFFED_BYTES)))?.[1];
  // A declaration that could be read as single bytes is wrong to say UTF-16, and ASCII is a part of UTF-8.
  if (!label || /^(utf|ucs|unicode|(us-)?ascii)/i.test(label)) return undefined;
  // An editor that saves as UTF-8 leaves the old declaration, and text in a code page is hardly ever valid UTF-8.
  if (bytes.some((byte) => byte >= 0x80) && decodeStrictly('utf-8', bytes) !== undefined) {
    findings.warn(`the file declares the encoding ${show(label)}, but is UTF-8, and was read as that.`);
    return undefined;
  }
  try {
    return new TextDecoder(label).encoding;
  } catch {
    if (bytes.every((byte) => byte < 0x80)) return undefined;
    return findings.stop(`the encoding ${show(label)} is unknown. Save the file as UTF-8.`, 0);
  }
}

function textOf(source: Source, findings: Findings): string {
  if (typeof source === 'string') return decodeText(source, findings);
  const bytes = bytesOf(source) ?? findings.stop(`the source is ${show(source)}, but must be a string or bytes.`);
  if (bytes.length > (detectUtf16(bytes) ? MAX_SOURCE_BYTES : MAX_TEXT_LENGTH)) findings.stopAtLimit(TOO_LONG);
  return decodeText(bytes, findings, declaredEncoding(bytes, findings));
}

/** In slices, because a replacement holds some 60 bytes for each match until its result is joined. */
function withPlainSpaces(text: string): string {
  const slices: string[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    for (end = start + SLICE_LENGTH; text[end - 1] === '\r';) end++;
    const slice = text.slice(start, end).split('\xa0').join(' ');
    slices.push(slice.replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length))));
  }
  return slices.join('');
}

/** A parameter file's text, with LF for every line end, plain spaces for no-break ones, and accents composed. */
export function decode(source: Source, findings: Findings): string {
  let text = textOf(source, findings);
  if (text.length > MAX_TEXT_LENGTH) findings.stopAtLimit(TOO_LONG);
  // Text below the first combining mark is composed already, and checking for that is far quicker.
  if (/[\u0300-\uffff]/.test(text)) text = text.normalize();
  findings.text = /[\r\xa0]/.test(text) ? withPlainSpaces(text) : text;
  if (!/\S/.test(findings.text)) findings.stop('the file is empty.', 0);
  return findings.text;
}
