import { hasMoreValues, MAX_JSON_VALUES } from '../decoding/count-values.js';
import { decodeJson } from '../decoding/json.js';
import type { Source } from '../decoding/text.js';
import type { ParasyncError } from '../errors/error.js';
import { decode } from './decode.js';
import type { Findings } from './findings.js';

/** The value of a parameter file in JSON. A syntax error becomes a finding. */
export function parseJson(source: Source, findings: Findings): unknown {
  const text = decode(source, findings);
  if (hasMoreValues(text, MAX_JSON_VALUES)) findings.exceed(MAX_JSON_VALUES, 'JSON values');
  try {
    return decodeJson(text);
  } catch (error) {
    const { message, line = 1, column = 1 } = error as ParasyncError;
    return findings.stop(message.replace(/^line \d+, column \d+: /, ''), findings.offsetOf(line, column));
  }
}
