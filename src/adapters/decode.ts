import { show } from '../errors/wording.js';
import type { Findings } from './findings.js';
import { MAX_TEXT_LENGTH } from './limits.js';

/** A file's text, or its bytes in any usual encoding. */
export type Source = string | Uint8Array | ArrayBuffer;

/** UTF-16 takes two bytes for each character that is allowed. */
export const MAX_SOURCE_BYTES = 2 * MAX_TEXT_LENGTH + 2;
export const TOO_LONG = 'the file has more than 16 MiB of text, which is the limit.';

const SNIFFED_BYTES = 512;
const DECLARED_ENCODING = /^\s*<\?xml[^>]*?encoding\s*=\s*["']\s*([\w.:-]+)/i;

function decodeAs(encoding: string, bytes: Uint8Array, fatal = false): string {
  const decoder = new TextDecoder(encoding, { fatal });
  // Without `stream`, some releases of Node read Windows-1252 as Latin-1, which has no € or ™.
  return encoding === 'windows-1252' ? decoder.decode(bytes, { stream: true }) : decoder.decode(bytes);
}

/** Both formats start with ASCII, whose other half is a zero byte in UTF-16. */
function detectUtf16(bytes: Uint8Array): string | undefined {
  const [first, second] = bytes;
  if (bytes.length < 2) return undefined;
  if ((first === 0xff && second === 0xfe) || (first && !second)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (!first && second)) return 'utf-16be';
  return undefined;
}

function declaredEncoding(bytes: Uint8Array, findings: Findings): string | undefined {
  const label = DECLARED_ENCODING.exec(String.fromCharCode(...bytes.subarray(0, SNIFFED_BYTES)))?.[1];
  // A declaration that could be read as single bytes is wrong to say UTF-16, and ASCII is a part of UTF-8.
  if (!label || /^(utf|ucs|unicode|(us-)?ascii)/i.test(label)) return undefined;
  try {
    return new TextDecoder(label).encoding;
  } catch {
    if (bytes.every((byte) => byte < 0x80)) return undefined;
    return findings.stop(`the encoding ${show(label)} is unknown. Save the file as UTF-8.`, 0);
  }
}

function decodeBytes(bytes: Uint8Array, findings: Findings): string {
  if (bytes.length > MAX_SOURCE_BYTES) findings.stop(TOO_LONG, undefined, 'LIMIT_EXCEEDED');
  const wide = detectUtf16(bytes);
  // A resource may end in a single NUL byte.
  if (wide) return decodeAs(wide, bytes.subarray(0, bytes.length & ~1));
  if (bytes.length > MAX_TEXT_LENGTH) findings.stop(TOO_LONG, undefined, 'LIMIT_EXCEEDED');
  const declared = declaredEncoding(bytes, findings);
  if (declared) return decodeAs(declared, bytes);
  try {
    return decodeAs('utf-8', bytes, true);
  } catch {
    return decodeDamaged(bytes, findings);
  }
}

/** Bytes that are not UTF-8 throughout: either UTF-8 with a stray byte, or the usual Western code page. */
function decodeDamaged(bytes: Uint8Array, findings: Findings): string {
  const text = decodeAs('utf-8', bytes);
  const strays = text.length - text.replaceAll('\ufffd', '').length;
  const letters = text.length - text.replace(/[\x80-\ufffc]/g, '').length;
  if (letters >= strays || bytes[0] === 0xef) {
    findings.warn('the file has bytes that are not UTF-8, each of which is read as \ufffd.');
    return text;
  }
  findings.warn('the file is not UTF-8, and was read as Windows-1252. Save it as UTF-8 if letters look wrong.');
  return decodeAs('windows-1252', bytes);
}

/**
 * The one place where input becomes text: without a byte-order mark or trailing NULs, with LF for every line end, plain
 * spaces for the no-break ones of a web page, and accents composed.
 */
export function decode(source: Source, findings: Findings): string {
  let text: string;
  if (typeof source === 'string') text = source;
  else if (source instanceof ArrayBuffer) text = decodeBytes(new Uint8Array(source), findings);
  else if (ArrayBuffer.isView(source))
    text = decodeBytes(new Uint8Array(source.buffer, source.byteOffset, source.byteLength), findings);
  else return findings.stop(`the source is ${show(source)}, but must be a string or bytes.`);
  if (text.length > MAX_TEXT_LENGTH) findings.stop(TOO_LONG, undefined, 'LIMIT_EXCEEDED');
  let end = text.length;
  while (text[end - 1] === '\0' || text[end - 1] === '\x1a') end--;
  text = text
    .slice(0, end)
    .replace(/^\ufeff+/, '')
    .replaceAll('\xa0', ' ');
  // Text below the first combining mark is composed already, and checking for that is far quicker.
  if (/[\u0300-\uffff]/.test(text)) text = text.normalize();
  findings.text = text.replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
  if (!/\S/.test(findings.text)) findings.stop('the file is empty.', 0);
  return findings.text;
}
