import * as v from 'valibot';
import { ParasyncError } from '../../../errors/error.js';
import { readJson } from '../../protocol/messages.js';
import type { Write } from '../../host/store.js';
import { roomEventSchema, type RoomEvent } from '../../protocol/room-event.js';
import { FORMAT } from './scripts.js';

export interface Step {
  readonly writes: readonly Write[];
  readonly events: readonly RoomEvent[];
}

/** A place in a room's history. */
export interface Position {
  readonly epoch: string;
  readonly revision: number;
  /** The last step that has a name, as `HUB:NUMBER`, or '' if there is none. */
  readonly last: string;
}

export type RawEntry = [id: string, fields: string[]];

/** An entry of the log. One from a hub of the first release has no `number`, `after` or `time`. */
export interface Entry {
  readonly revision: number;
  /** The revision that it was written on. Only a write-back skips any. */
  readonly base: number;
  readonly hub: string;
  readonly number?: number;
  readonly after?: string;
  /** By its hub's clock. */
  readonly time?: number;
  readonly json: string;
}

/** A room as it was loaded. */
export interface Snapshot extends Position {
  /** The position that the last write-back was made from, as `EPOCH:REVISION`, or ''. */
  readonly restored: string;
  /** The parameters' fields of the Hash, as they are stored. */
  readonly fields: ReadonlyMap<string, string>;
  /** Left empty where it could not tell of lost writes. */
  readonly log: readonly Entry[];
}

const fieldSchema = v.strictTuple([v.string(), v.string()]);
const stepSchema = v.object({
  writes: v.array(v.tuple([v.string(), v.string(), v.optional(v.unknown())])),
  events: v.array(roomEventSchema),
});

function mapOf(flat: readonly string[]): Map<string, string> {
  const map = new Map<string, string>();
  for (let i = 0; i < flat.length; i += 2) map.set(flat[i]!, flat[i + 1]!);
  return map;
}

/** A write's field in the Hash and its value there, which is '' for a deletion. */
export function printField([path, field, value]: Write): [string, string] {
  return [JSON.stringify([path, field]), JSON.stringify(value) ?? ''];
}

export function printStep({ writes, events }: Step): string {
  return JSON.stringify({
    writes: writes.map((write) => (write[2] === undefined ? write.slice(0, 2) : write)),
    events,
  });
}

export function readStep({ json }: Entry, room: string): Step {
  return readJson(stepSchema, json, 'INVALID_FILE', `An entry of the Redis room "${room}"`);
}

export function readEntry([id, flat]: RawEntry): Entry {
  const fields = mapOf(flat);
  const revision = parseInt(id);
  return {
    revision,
    base: +(fields.get('base') ?? revision - 1),
    hub: fields.get('hub') ?? '',
    number: fields.has('number') ? +fields.get('number')! : undefined,
    after: fields.get('after'),
    time: fields.has('time') ? +fields.get('time')! : undefined,
    json: fields.get('step') ?? '',
  };
}

export function readSnapshot(flat: readonly string[], log: readonly RawEntry[], room: string): Snapshot {
  const all = mapOf(flat);
  const format = all.get('format') ?? FORMAT;
  if (format !== FORMAT)
    throw new ParasyncError(
      'INVALID_FILE',
      `The Redis room "${room}" has the format ${format}, not ${FORMAT}. Update parasync to open it.`,
    );
  return {
    epoch: all.get('epoch') ?? '',
    revision: +(all.get('revision') ?? 0),
    last: all.get('last') ?? '',
    restored: all.get('restored') ?? '',
    fields: new Map([...all].filter(([key]) => key[0] === '[')),
    log: log.map(readEntry),
  };
}

export function readState({ fields }: Snapshot, room: string): Write[] {
  const subject = `The Redis room "${room}"`;
  return Array.from(fields, ([key, value]): Write => [
    ...readJson(fieldSchema, key, 'INVALID_FILE', subject),
    readJson(v.unknown(), value, 'INVALID_FILE', subject),
  ]);
}
