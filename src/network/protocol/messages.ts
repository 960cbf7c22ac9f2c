import * as v from 'valibot';
import { isPlainObject } from '../../data/json.js';
import { ParasyncError, type ErrorCode } from '../../errors/error.js';
import type { Metadata } from '../../synapse/index.js';
import type { Spec } from '../../types/spec.js';
import { MAX_INDICES } from './numbers.js';
import { expandPair, isPair, MAX_PATH_LENGTH, pairsOfUsual, type Pair } from './pairs.js';
import { MAX_NAME_LENGTH, peersSchema } from './people.js';
import { planEndSchema, planGroupSchema } from './plans.js';

export const PROTOCOL_VERSION = 1;
export const MAX_FRAME_BYTES = 4 * 1024 * 1024;
export const MAX_PARAMETERS = 100_000;
export const MAX_PATTERN_LENGTH = 256;
export const MAX_METADATA_LENGTH = 64 * 1024;
/** How often one message from a client may fire triggers, in all. */
export const MAX_FIRINGS = 10_000;

const FIRST_ISSUE_ONLY = { abortEarly: true };

const pathSchema = v.pipe(v.string(), v.maxLength(MAX_PATH_LENGTH));
export const valueSchema = v.union([v.number(), v.string(), v.boolean(), v.null()]);
// What is inside these two is for the parameter's type and the metadata rules to check.
export const specSchema = v.custom<Spec>(isPlainObject, 'Expected an object');
export const metadataSchema = v.custom<Metadata>(isPlainObject, 'Expected an object');
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const features = v.optional(v.array(v.string()));
const flag = v.optional(v.boolean());
const fault = v.object({
  code: v.pipe(
    v.string(),
    v.transform((code) => code as ErrorCode),
  ),
  message: v.string(),
});

export const stateSchema = v.object({
  spec: specSchema,
  isSuper: v.boolean(),
  value: valueSchema,
  metadata: metadataSchema,
});

/** What a SuperParameter follows: nothing, the shared parameter at a path, or one that is `outside` the shared ones. */
export const targetSchema = v.object({ follows: v.optional(pathSchema), outside: flag });

/** What both directions can say about a path. */
const common = {
  path: pathSchema,
  remove: flag,
  forget: flag,
  create: v.optional(stateSchema),
  spec: v.optional(specSchema),
  value: v.optional(valueSchema),
  metadata: v.optional(metadataSchema),
  held: flag,
  fired: v.optional(count),
  event: v.optional(valueSchema),
};
const seconds = v.pipe(v.number(), v.finite());
const plans = {
  type: v.literal('plans'),
  ends: v.optional(v.array(planEndSchema)),
  groups: v.optional(v.array(planGroupSchema)),
};

const changeSchema = v.object({
  ...common,
  unset: v.optional(v.array(v.string())),
  copyValue: v.optional(pathSchema),
  copyMetadata: v.optional(pathSchema),
  assign: v.optional(v.object({ ...targetSchema.entries, state: v.optional(stateSchema) })),
  derived: v.optional(v.object({ from: pathSchema, age: v.optional(count) })),
  answers: v.optional(pathSchema),
  taps: v.optional(count),
  heardAt: v.optional(count),
});
const assignmentSchema = v.object({ ...targetSchema.entries, generation: count, byClient: flag });
const updateSchema = v.object({
  ...common,
  published: flag,
  refused: v.optional(fault),
  assignment: v.optional(assignmentSchema),
  age: v.optional(count),
  isDerived: flag,
});

function listOf<Item extends v.GenericSchema>(item: Item): v.GenericSchema<unknown, v.InferOutput<Item>[]> {
  const pair = v.custom<Pair>(isPair);
  const mixed = v.array(v.lazy((input) => (Array.isArray(input) ? pair : item)));
  const expanded = v.transform((list: unknown[]) =>
    list.map((one) => (Array.isArray(one) ? expandPair(one as Pair) : one)),
  );
  const [ofPairs, ofAny] = [v.pipe(v.custom<unknown[]>(Array.isArray), expanded), v.pipe(mixed, expanded)];
  return v.lazy((list) => (Array.isArray(list) && list.every(isPair) ? ofPairs : ofAny));
}

const fromClient = v.variant('type', [
  v.object({
    type: v.literal('write'),
    seq: count,
    changes: listOf(changeSchema),
    more: flag,
    flush: flag,
    generation: v.optional(count),
  }),
  v.object({
    type: v.literal('hello'),
    version: v.number(),
    understands: features,
    client: v.optional(v.pipe(v.string(), v.maxLength(64))),
    confirmed: v.optional(count),
    token: v.optional(v.string()),
    name: v.optional(v.pipe(v.string(), v.maxLength(MAX_NAME_LENGTH))),
    paths: v.optional(v.pipe(v.string(), v.maxLength(MAX_PATTERN_LENGTH))),
  }),
  v.object({ type: v.literal('ping') }),
  v.object({ type: v.literal('time'), asked: seconds }),
  v.object(plans),
]);
const fromHub = v.variant('type', [
  v.object({
    type: v.literal('state'),
    changes: listOf(updateSchema),
    more: flag,
    ack: v.optional(count),
    generation: v.optional(count),
  }),
  v.object({
    type: v.literal('welcome'),
    version: v.number(),
    understands: features,
    hub: v.string(),
    readOnly: v.boolean(),
    time: v.optional(seconds),
    stores: flag,
  }),
  v.object({ type: v.literal('notes'), problems: v.array(v.string()), order: v.optional(v.array(pathSchema)) }),
  v.object({
    type: v.literal('you'),
    name: v.optional(v.string()),
    readOnly: flag,
    write: v.optional(v.array(v.string())),
    locked: v.optional(v.array(v.string())),
  }),
  v.object({ type: v.literal('peers'), peers: peersSchema }),
  v.object({
    type: v.literal('indices'),
    paths: v.array(v.tuple([v.pipe(count, v.maxValue(MAX_INDICES - 1)), pathSchema])),
  }),
  v.object({ type: v.literal('stored'), seq: count, error: v.optional(fault) }),
  v.object({ type: v.literal('error'), ...fault.entries }),
  v.object({ type: v.literal('pong') }),
  v.object({ type: v.literal('time'), asked: seconds, time: seconds }),
  v.object({ ...plans, own: v.optional(v.array(v.number())), refused: v.optional(fault) }),
]);

/** All of a parameter's state. */
export type ParameterState = v.InferOutput<typeof stateSchema>;
/** What a client asks of a path. Its `metadata` is a patch. */
export type Change = v.InferOutput<typeof changeSchema>;
/** What the hub says of a path. Its `metadata` is whole. */
export type Update = v.InferOutput<typeof updateSchema>;
export type Target = v.InferOutput<typeof targetSchema>;
export type HubAssignment = v.InferOutput<typeof assignmentSchema>;
export type Fault = v.InferOutput<typeof fault>;
export type ClientMessage = v.InferOutput<typeof fromClient>;
export type HubMessage = v.InferOutput<typeof fromHub>;
export type Notes = Omit<Extract<HubMessage, { type: 'notes' }>, 'type'>;

function parse(text: string, code: ErrorCode, subject: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new ParasyncError(code, `${subject} is empty, cut short or not JSON.`);
  }
}

function check<Schema extends v.GenericSchema>(
  schema: Schema,
  json: unknown,
  code: ErrorCode,
  subject: string,
): v.InferOutput<Schema> {
  const { success, output, issues } = v.safeParse(schema, json, FIRST_ISSUE_ONLY);
  if (success) return output;
  const [issue] = issues!;
  throw new ParasyncError(
    code,
    `${subject} has the wrong shape: ${v.getDotPath(issue)?.slice(0, 200) ?? 'it'} must be ${issue.expected ?? 'of another kind'}.`,
  );
}

/** Parses JSON of a known shape. The error never quotes the text, which may hold a token. */
export function readJson<Schema extends v.GenericSchema>(
  schema: Schema,
  text: string,
  code: ErrorCode,
  subject: string,
): v.InferOutput<Schema> {
  return check(schema, parse(text, code, subject), code, subject);
}

export function readClientMessage(text: string): ClientMessage {
  const json = parse(text, 'PROTOCOL', 'The message');
  const pairs = pairsOfUsual(json, 'write', 'seq');
  const seq = pairs ? (json as { seq: number }).seq : NaN;
  if (pairs && Number.isSafeInteger(seq) && seq >= 0) return { type: 'write', seq, changes: pairs.map(expandPair) };
  return check(fromClient, json, 'PROTOCOL', 'The message');
}

/** A `state` that has nothing but pairs comes back as those. */
export function readHubMessage(text: string): HubMessage | Pair[] {
  const json = parse(text, 'PROTOCOL', "The hub's message");
  return pairsOfUsual(json, 'state') ?? check(fromHub, json, 'PROTOCOL', "The hub's message");
}

export function faultOf(error: unknown): Fault {
  const { code, message } =
    error instanceof ParasyncError
      ? error
      : { code: 'INVALID_VALUE' as const, message: 'The hub could not apply this.' };
  return { code, message: message.slice(0, 2 * MAX_PATH_LENGTH) };
}

export function errorOf({ code, message }: Fault): ParasyncError {
  return new ParasyncError(code, message);
}

/** The words for a write that was meant for what its path stood for before. */
export function staleWrite(path: string, event: string): string {
  return `${path}: ${event} before a write to it arrived, so that write was dropped.`;
}
