// A plan on the hub's clock travels once, and every side runs its own copy of it.
import * as v from 'valibot';
import type { Clock } from '../../clock/clock.js';
import { refuseValue } from '../../errors/error.js';
import { presentDomainOf, type Parameter } from '../../synapse/index.js';
import type { Entry as PlannedWrite, Planner } from '../../time/entry.js';
import { planFor } from '../../time/plan.js';
import { Scheduler } from '../../time/scheduler.js';
import type { ParameterValue } from '../../types/spec.js';
import { MAX_PATH_LENGTH } from './pairs.js';

export type { PlannedWrite };

/** How many entries one message has at most. With the limits on a path and a value, they fit in a frame. */
export const ENTRIES_AT_ONCE = 250;
const LONGEST_VALUE = 256;
/** A ramp that has run for less than this starts from what the receiver holds, which saves sending that. */
const FRESH_SECONDS = 0.05;

const value = v.union([v.number(), v.string(), v.boolean(), v.null()]);
const id = v.pipe(v.number(), v.safeInteger());

/** Entries with the same times. Their ids count on from `id`, away from 0. */
export const planGroupSchema = v.object({
  id,
  at: v.pipe(v.number(), v.finite()),
  seconds: v.pipe(v.number(), v.finite(), v.minValue(0)),
  ease: v.optional(v.boolean()),
  /** From a client: these ramps have started there. */
  begun: v.optional(v.boolean()),
  to: v.array(v.tuple([v.pipe(v.string(), v.maxLength(MAX_PATH_LENGTH)), value, v.optional(value)])),
});
export const planEndSchema = v.tuple([id, v.picklist(['interrupted', 'cancelled'])]);

export type PlanGroup = v.InferOutput<typeof planGroupSchema>;
export type PlanEnd = v.InferOutput<typeof planEndSchema>;
export type PlanTarget = PlanGroup['to'][number];

/** A longer text or blob is sent as a plain value when its time comes. */
export function canTravel({ value, plan: { parameter } }: PlannedWrite): boolean {
  const isShort = (one: ParameterValue): boolean => ((one as string | undefined)?.length ?? 0) <= LONGEST_VALUE;
  return isShort(value) && isShort(parameter.value) && parameter.path.length <= MAX_PATH_LENGTH;
}

export function idAt({ id }: PlanGroup, place: number): number {
  return id + Math.sign(id) * place;
}

export function toGroups(
  entries: Iterable<PlannedWrite>,
  idOf: (entry: PlannedWrite) => number,
  now: number,
): PlanGroup[] {
  const groups: PlanGroup[] = [];
  for (const entry of entries) {
    const { at, seconds, from, plan } = entry;
    const [id, ease] = [idOf(entry), entry.curve === 'ease' || undefined];
    let group = groups.at(-1);
    if (group?.at !== at || group.seconds !== seconds || group.ease !== ease || idAt(group, group.to.length) !== id)
      groups.push((group = { id, at, seconds, ease, to: [] }));
    const domain = presentDomainOf(plan.parameter);
    const target: unknown[] = [plan.parameter.path, domain.toStored(entry.value)];
    if (seconds && from !== undefined && now - at > FRESH_SECONDS && !((from as string).length > LONGEST_VALUE))
      target.push(domain.toStored(from));
    group.to.push(target as PlanTarget);
  }
  return groups;
}

/** Plans a copy of an entry that travelled. It keeps its times even where they are past, so every side has one curve. */
export function planCopy(
  parameter: Parameter,
  { at, seconds, ease }: Omit<PlanGroup, 'id' | 'to'>,
  [, value, from]: PlanTarget,
  planner: Planner,
  clock: Clock,
): PlannedWrite {
  const domain = presentDomainOf(parameter);
  const read = (stored: unknown): ParameterValue => domain.constrain(domain.fromStored(stored), parameter);
  const [to, start] = [read(value), from === undefined ? undefined : read(from)];
  if (at + seconds === Infinity || (seconds && domain.fires))
    refuseValue(parameter, seconds, 'a length for this parameter');
  const entry = planFor(parameter).add(planner, clock, at, to, at, seconds, ease ? 'ease' : 'linear');
  entry.from = start;
  Scheduler.of(clock).add(entry, clock.now());
  return entry;
}
