import { isPlainObject } from '../../data/json.js';
import { decodeStored } from '../../decoding/json.js';
import { fail, messageOf } from '../../errors/error.js';
import { show } from '../../errors/wording.js';
import { adaptStored } from '../../state/former.js';
import { presentDomainOf, type Parameter } from '../../synapse/index.js';
import type { Point } from './lane.js';

/** A point as a file holds it. Its value is as a preset's. */
export type StoredPoint = [seconds: number, value: number | boolean | string];

/** Automation as plain JSON. */
export interface AutomationData {
  /** The version of this layout. */
  format: 1;
  /** By path within the scope, points in order of time. A jump is two points at one time. */
  lanes: Record<string, StoredPoint[]>;
}

/** Automation, its JSON text, or the bytes of its file in any usual encoding. */
export type AutomationSource = AutomationData | string | Uint8Array | ArrayBuffer;

const SUBJECT = { path: 'automation' };
const MAX_POINTS = 500_000;
/** A point is three values, and may have a lane to itself. */
const MAX_VALUES = 4 * MAX_POINTS + 100;

function refuseLane(path: string, problem: string): never {
  return fail('INVALID_FILE', SUBJECT, `the lane ${show(path)} ${problem}`);
}

function readLane(path: string, lane: unknown): StoredPoint[] {
  if (!Array.isArray(lane)) refuseLane(path, `is ${show(lane)}, but must be a list of points.`);
  let last = 0;
  return Array.from(lane, (point: unknown, i): StoredPoint => {
    const [seconds, value] = Array.isArray(point) && point.length === 2 ? point : [];
    const isValue = typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
    if (!Number.isFinite(seconds) || !isValue) refuseLane(path, `has a point ${i + 1} that is not [seconds, value].`);
    if (seconds < last) refuseLane(path, `goes back in time at point ${i + 1}, from ${last} to ${seconds}.`);
    return [(last = seconds), value];
  });
}

/** A checked copy of the lanes. `warn` hears that the encoding of bytes had to be guessed. */
export function readLanes(source: AutomationSource, warn: (message: string) => void): Map<string, StoredPoint[]> {
  const refuse = (problem: string): never => fail('INVALID_FILE', SUBJECT, problem);
  const data = decodeStored(source, SUBJECT, MAX_VALUES, warn);
  const { format, lanes } = isPlainObject(data) ? data : refuse(`${show(data)} is no automation.`);
  if (typeof format === 'number' && format > 1)
    refuse(`its format ${format} is newer than 1. Update parasync to open it.`);
  if (format !== 1 || !isPlainObject(lanes)) return refuse('this is no automation, which has "format": 1 and "lanes".');
  const count = Object.values(lanes).reduce<number>((sum, lane) => sum + (Array.isArray(lane) ? lane.length : 0), 0);
  if (count > MAX_POINTS) fail('LIMIT_EXCEEDED', SUBJECT, `it has ${count} points, and the limit is 500,000.`);
  return new Map(Object.entries(lanes).map(([path, lane]) => [path, readLane(path, lane)]));
}

/** What stored points mean to a parameter today. A value that it refuses is `INVALID_FILE`. */
export function adaptLane(path: string, lane: readonly StoredPoint[], parameter: Parameter): Point[] {
  const domain = presentDomainOf(parameter);
  return lane.map(([seconds, stored], i) => {
    try {
      return [seconds, domain.constrain(adaptStored(parameter, domain.fromStored(stored)), { path: `point ${i + 1}` })];
    } catch (error) {
      return refuseLane(path, `does not fit its parameter at ${messageOf(error)}`);
    }
  });
}
