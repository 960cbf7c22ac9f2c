/** A file's text, or its bytes in any usual encoding. */
export type Source = string | Uint8Array | ArrayBuffer;

/** Where the decoder tells what it had to guess, and why it gives up. */
export interface DecodingReport {
  warn?(message: string): void;
  stop(message: string): never;
}

/** The bytes of a buffer or a view, also one from another realm, and undefined for anything else. */
export function bytesOf(source: unknown): Uint8Array | undefined {
  if (!ArrayBuffer.isView(source) && (source as ArrayBuffer)?.[Symbol.toStringTag] !== 'ArrayBuffer') return undefined;
  const { buffer = source, byteOffset, byteLength } = source as Partial<ArrayBufferView>;
  // A buffer that was transferred to another thread is empty, and cannot be viewed.
  return byteLength ? new Uint8Array(buffer as ArrayBuffer, byteOffset, byteLength) : new Uint8Array();
}

/** Every format starts with ASCII, whose other half is a zero byte in UTF-16. */
export function detectUtf16(bytes: Uint8Array): string | undefined {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return undefined;
}

function decodeAs(encoding: string, bytes: Uint8Array, fatal = false): string {
  // Without `stream`, some releases of Node read Windows-1252 as Latin-1, which has no € or ™.
  return new TextDecoder(encoding, { fatal }).decode(bytes, { stream: encoding === 'windows-1252' });
}

/** Undefined where the bytes are not valid in that encoding. */
export function decodeStrictly(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return decodeAs(encoding, bytes, true);
  } catch {
    return undefined;
  }
}

function decodeBytes(bytes: Uint8Array, report: DecodingReport, declared: string | undefined): string {
  // Only in UTF-32 is one half of the first four bytes empty.
  if (bytes.length > 3 && !(bytes[0] || bytes[1]) !== !(bytes[2] || bytes[3]))
    report.stop('the file is in UTF-32. Save it as UTF-8.');
  const wide = detectUtf16(bytes);
  // A resource may end in a single NUL byte.
  if (wide) bytes = bytes.subarray(0, bytes.length & ~1);
  const encoding = wide ?? declared ?? 'utf-8';
  const exact = decodeStrictly(encoding, bytes);
  if (exact !== undefined) return exact;
  const text = decodeAs(encoding, bytes);
  let lettersOverStrays = 0;
  for (const char of text) if (char > '\x7f') lettersOverStrays += char === '\ufffd' ? -1 : 1;
  // A byte-order mark, or more sound letters than broken ones, tells UTF-8 with stray bytes from a code page.
  if (encoding !== 'utf-8' || bytes[0] === 0xef || lettersOverStrays >= 0) {
    report.warn?.(`the file has bytes that are not ${encoding.toUpperCase()}, each of which is read as \ufffd.`);
    return text;
  }
  report.warn?.('the file is not UTF-8, and was read as Windows-1252. Save it as UTF-8 if letters look wrong.');
  return decodeAs('windows-1252', bytes);
}

/**
 * The one place where a file becomes text, without its byte-order mark and without the NULs or Ctrl-Z that end it.
 * `declared` is the encoding that a file of single bytes names for itself.
 */
export function decodeText(source: string | Uint8Array, report: DecodingReport, declared?: string): string {
  const text = typeof source === 'string' ? source : decodeBytes(source, report, declared);
  let end = text.length;
  for (let at = end; at-- && '\0\x1a\t\n\r '.includes(text[at]!);) if ('\0\x1a'.includes(text[at]!)) end = at;
  return text.slice(0, end).replace(/^\ufeff+/, '');
}
