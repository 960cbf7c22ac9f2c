import * as v from 'valibot';
import { isPlainObject } from '../../../data/json.js';
import { inspectJson } from '../../../decoding/inspect-json.js';
import { decodeJson } from '../../../decoding/json.js';
import { decodeText } from '../../../decoding/text.js';
import { ParasyncError } from '../../../errors/error.js';
import { show } from '../../../errors/wording.js';
import { Records } from '../../host/store.js';
import { metadataSchema, specSchema, stateSchema, valueSchema } from '../../protocol/messages.js';

const FORMAT = 1;
/** Far beyond any real file, and well within what JSON.stringify can write again. */
const MAX_DEPTH = 1000;
const NAMED_IN_A_WARNING = 5;

type Keys = Record<string, unknown>;

/** Everything in a state file. Keys that this release does not know are carried along, and written out again. */
export class StateDocument {
  readonly records = new Records();
  unknownAtTop: Keys = {};
  readonly unknownInEntry = new Map<string, Keys>();
  readonly unknownInDefinition = new Map<string, Keys>();
}

export interface Reading {
  readonly document: StateDocument;
  readonly warnings: readonly string[];
  /** What the file says that the document cannot say again. */
  readonly loss?: string;
}

const entrySchema = v.object({
  definition: v.optional(stateSchema),
  spec: v.optional(specSchema),
  value: v.optional(valueSchema),
  metadata: v.optional(metadataSchema),
  unset: v.optional(v.array(v.string())),
});

function keysBeyond(object: Keys, known: object): Keys | undefined {
  const others = Object.entries(object).filter(([key]) => !Object.hasOwn(known, key));
  return others.length ? Object.fromEntries(others) : undefined;
}

function readParameters(top: unknown, refuse: (problem: string) => never): Keys {
  if (!isPlainObject(top)) refuse('this is not a state file, which is an object with "format" and "parameters".');
  const { format, parameters, values } = top as Keys;
  if (typeof format === 'number' && format > FORMAT)
    refuse(`its format ${format} is newer than ${FORMAT}. Update parasync to open it.`);
  if (parameters === undefined)
    refuse(`"parameters" is missing${values ? '. This looks like a preset, not a state file' : ''}.`);
  if (format !== FORMAT) refuse(format === undefined ? '"format" is missing.' : `"format" must be ${FORMAT}.`);
  if (!isPlainObject(parameters)) refuse('"parameters" must be an object, with an entry for each path.');
  return parameters as Keys;
}

function readEntry(document: StateDocument, path: string, entry: unknown, refuse: (problem: string) => never): void {
  if (!isPlainObject(entry)) refuse(`the entry of ${show(path)} must be an object such as { "value": 1 }.`);
  const { success, output, issues } = v.safeParse(entrySchema, entry, { abortEarly: true });
  if (!success) {
    const [issue] = issues;
    const problem = issue.input === undefined ? 'is missing' : `must be ${issue.expected ?? 'an object'}`;
    refuse(`in the entry of ${show(path)}, "${v.getDotPath(issue)}" ${problem}.`);
  }
  const { definition, spec, value, metadata = {}, unset = [] } = output;
  const { records, unknownInEntry, unknownInDefinition } = document;
  records.put([path, 'definition', definition]);
  if (value !== undefined) records.put([path, 'value', { value, spec }]);
  for (const [key, value] of Object.entries(metadata)) records.put([path, `.${key}`, { value }]);
  for (const key of unset) records.put([path, `.${key}`, {}]);

  const inEntry = keysBeyond(entry as Keys, entrySchema.entries);
  // A spec means something only beside a value.
  const loneSpec = spec && value === undefined ? { spec } : undefined;
  if (inEntry || loneSpec) unknownInEntry.set(path, { ...inEntry, ...loneSpec });
  const inDefinition = definition && keysBeyond((entry as Keys).definition as Keys, stateSchema.entries);
  if (inDefinition) unknownInDefinition.set(path, inDefinition);
}

function describeUnknown({ unknownAtTop, unknownInEntry, unknownInDefinition }: StateDocument): string[] {
  const keys = [
    ...Object.keys(unknownAtTop).map((key) => show(key)),
    ...[...unknownInEntry, ...unknownInDefinition].flatMap(([path, keys]) =>
      Object.keys(keys).map((key) => `${show(key)} of ${show(path)}`),
    ),
  ];
  if (!keys.length) return [];
  const more = keys.length > NAMED_IN_A_WARNING ? ` and ${keys.length - NAMED_IN_A_WARNING} more` : '';
  return [`not understood, so kept but not applied: ${keys.slice(0, NAMED_IN_A_WARNING).join(', ')}${more}.`];
}

/** Throws `INVALID_FILE`. */
export function readDocument(bytes: Uint8Array, file: string): Reading {
  const refuse = (problem: string): never => {
    throw new ParasyncError('INVALID_FILE', `${file}: ${problem}`, { file });
  };
  const warnings: string[] = [];
  const text = decodeText(bytes, { stop: refuse, warn: (message) => warnings.push(message) });
  const top = decodeJson(text, { file });
  const { depth, loss } = inspectJson(text);
  const parameters = readParameters(top, refuse);
  if (depth > MAX_DEPTH) refuse(`it is nested more than ${MAX_DEPTH} levels deep.`);

  const document = new StateDocument();
  document.unknownAtTop = keysBeyond(top as Keys, { format: true, parameters: true }) ?? {};
  for (const [path, entry] of Object.entries(parameters)) readEntry(document, path, entry, refuse);
  const hasBrokenBytes = warnings.length > 0 && text.includes('\ufffd');
  return {
    document,
    warnings: [...warnings, ...describeUnknown(document)],
    loss: loss ?? (hasBrokenBytes ? 'some of its bytes are not text' : undefined),
  };
}

function printEntry({ records, unknownInEntry, unknownInDefinition }: StateDocument, path: string): string {
  const fields = records.paths.get(path) ?? new Map<string, unknown>();
  const keys = [...(fields as Map<string, { value?: unknown }>)].filter(([field]) => field[0] === '.');
  const set = keys.filter(([, { value }]) => value !== undefined).map(([field, { value }]) => [field.slice(1), value]);
  const unset = keys.filter(([, { value }]) => value === undefined).map(([field]) => field.slice(1));
  const definition = fields.get('definition') as object | undefined;
  const entry = {
    ...unknownInEntry.get(path),
    ...(fields.get('value') as object),
    metadata: set.length ? Object.fromEntries(set) : undefined,
    unset: unset.length ? unset : undefined,
    definition: definition && { ...definition, ...unknownInDefinition.get(path) },
  };
  return `\n    ${JSON.stringify(path)}: ${JSON.stringify(entry)}`;
}

/** One parameter a line, so that the file reads and compares well. */
export function printDocument(document: StateDocument): string {
  const { records, unknownAtTop, unknownInEntry } = document;
  const paths = [...records.paths.keys(), ...[...unknownInEntry.keys()].filter((path) => !records.paths.has(path))];
  const others = Object.entries(unknownAtTop).map(
    ([key, value]) => `\n  ${JSON.stringify(key)}: ${JSON.stringify(value)},`,
  );
  const lines = paths.map((path) => printEntry(document, path));
  return `{\n  "format": ${FORMAT},${others.join('')}\n  "parameters": {${lines.join(',')}\n  }\n}\n`;
}
