import { decodeJson } from '../decoding/json.js';
import type { Source } from '../decoding/text.js';
import type { ParasyncError } from '../errors/error.js';
import { decode } from './decode.js';
import type { Findings } from './findings.js';
import { MAX_JSON_PARTS } from './limits.js';

/** Counted ahead of parsing: JSON is so terse that a file below the limit for text could fill the heap. */
function checkSize(text: string, findings: Findings): void {
  let parts = 0;
  for (let at = 0, isInString = false; at < text.length; at++) {
    const char = text[at];
    if (char === '"') isInString = !isInString;
    else if (isInString) at += char === '\\' ? 1 : 0;
    else if (char === '{' || char === '[' || char === ',') parts++;
  }
  if (parts > MAX_JSON_PARTS) findings.exceed(MAX_JSON_PARTS, 'JSON values');
}

/** The value of a parameter file in JSON. A syntax error becomes a finding. */
export function parseJson(source: Source, findings: Findings): unknown {
  const text = decode(source, findings);
  if (text.length > MAX_JSON_PARTS) checkSize(text, findings);
  try {
    return decodeJson(text);
  } catch (error) {
    const { message, line = 1, column = 1 } = error as ParasyncError;
    return findings.stop(message.replace(/^line \d+, column \d+: /, ''), findings.offsetOf(line, column));
  }
}
