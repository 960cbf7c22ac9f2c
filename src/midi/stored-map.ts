import { ParasyncError, type ErrorCode } from '../index.js';
import { MAX_MAPPINGS, readMapping, type MidiMapData, type MidiMapping } from './mapping.js';

/** The limits of every JSON file. */
const MAX_TEXT_LENGTH = 16 * 1024 * 1024;
const MAX_JSON_VALUES = 1_500_000;

function refuse(problem: string, code: ErrorCode = 'INVALID_FILE'): never {
  throw new ParasyncError(code, `MIDI map: ${problem}`);
}

function countValues(text: string): number {
  let count = 0;
  for (let at = 0, isInString = false; at < text.length; at++) {
    const char = text[at];
    if (char === '"') isInString = !isInString;
    else if (isInString) at += char === '\\' ? 1 : 0;
    else if (char === '{' || char === '[' || char === ',') count++;
  }
  return count;
}

function parse(text: string): unknown {
  if (text.length > MAX_TEXT_LENGTH) refuse('it has more than 16 MiB of text.', 'LIMIT_EXCEEDED');
  if (text.length > MAX_JSON_VALUES && countValues(text) > MAX_JSON_VALUES)
    refuse('it has more than 1,500,000 JSON values.', 'LIMIT_EXCEEDED');
  try {
    // `trim` takes a byte-order mark too.
    return JSON.parse(text.trim());
  } catch (error) {
    return refuse(`the text is empty, cut short or not JSON (${(error as Error).message}).`);
  }
}

/** The mappings of a stored map, or of its JSON text. */
export function readMap(source: unknown): MidiMapping[] {
  const data = typeof source === 'string' ? parse(source) : source;
  if (ArrayBuffer.isView(data) || data instanceof ArrayBuffer) refuse("these are a file's bytes. Give its text.");
  const { format, mappings } = (data ?? {}) as Partial<Record<keyof MidiMapData, unknown>>;
  if (typeof format === 'string') refuse("its format is a text, but a map's is the number 1.");
  if (typeof format === 'number' && format > 1)
    refuse(`its format ${format} is newer than 1. Update parasync to open it.`);
  if (format !== 1 || !Array.isArray(mappings)) refuse('this is not a map, which has "format": 1 and "mappings".');
  if (mappings.length > MAX_MAPPINGS) refuse('it has more than 100,000 mappings.', 'LIMIT_EXCEEDED');
  return Array.from(mappings, (entry, i) => readMapping(entry, `MIDI map, mappings[${i}]`, 'INVALID_FILE'));
}
