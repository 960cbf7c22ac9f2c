import type { Clock, Modulator, Parameter, ParameterValue } from '../index.js';
import { planOf, type PlanEntry } from '../time/index.js';

/** A Web Audio Module's queue of events. */
export interface WamQueue {
  schedule(events: { type: 'wam-automation'; time: number; data: object }[]): void;
  clear(): void;
  /** Writes a value now. */
  write(id: string, value: number): void;
}

/** An entry in the queue, the value that it starts from, and the time of its last event. */
interface Leg {
  readonly entry: PlanEntry;
  readonly from: ParameterValue;
  readonly until: number;
}

interface Lane {
  readonly parameter: Parameter;
  readonly toNumber: (value: ParameterValue) => number;
  entries: readonly PlanEntry[];
  legs: Leg[];
  /** Whether the write that is being heard is in the queue. */
  isQueued: boolean;
}

/** The queue has no ramps, so one is a point about each block, and no more points than this. */
const POINT_SECONDS = 0.003;
const MAX_POINTS = 2000;
/** An audio thread renders up to this far ahead of the time that its context shows. */
const LEAD_SECONDS = 0.1;
const SAME_TIME = 1e-6;

/** Keeps the entries that a plug-in's parameters have on its context's clock in its queue of events. */
export class WamPlans {
  private readonly lanes = new Map<string, Lane>();

  constructor(
    private readonly clock: Clock,
    private readonly queue: WamQueue,
  ) {}

  /** Must come before the parameter is mirrored, so that `isQueued` is known when the mirror writes. */
  follow(id: string, parameter: Parameter, toNumber: Lane['toNumber'], modulation?: Modulator): void {
    const lane: Lane = { parameter, toNumber, entries: [], legs: [], isQueued: false };
    this.lanes.set(id, lane);
    parameter.onChange((_value, origin) => {
      const next = lane.legs[0]?.entry;
      const isDue = !!next && next.at <= this.clock.now() + SAME_TIME;
      lane.isQueued = isDue && (origin as { planned?: unknown } | undefined)?.planned === true;
      // A ramp that is yet to come starts from this value.
      if (next?.seconds && !isDue) this.refill();
    });
    const heard = modulation?.of(parameter);
    let planned: readonly PlanEntry[] = [];
    let wasModulated = false;
    // What is queued ahead lacks the modulation, so a modulated parameter's plan is followed as it is played.
    const isModulated = (): boolean => heard?.range[0] !== heard?.range[1];
    const update = (): void => {
      wasModulated = isModulated();
      this.update(id, lane, wasModulated ? [] : planned);
    };
    heard?.subscribe(() => wasModulated !== isModulated() && ((lane.isQueued = false), update()));
    planOf(parameter).subscribe({
      next: (entries) => ((planned = entries), update()),
      complete: () => (this.lanes.delete(id), lane.legs.length && this.refill()),
    });
  }

  /** Whether the write that is being heard is one that the plug-in makes by itself. */
  isQueued(id: string): boolean {
    return !!this.lanes.get(id)?.isQueued;
  }

  /** Whether the plug-in may be ahead of the parameter, so that what it reports is no change of its own. */
  isPlaying(id: string): boolean {
    return (this.lanes.get(id)?.legs[0]?.entry.at ?? Infinity) <= this.clock.now() + LEAD_SECONDS;
  }

  private update(id: string, lane: Lane, all: readonly PlanEntry[]): void {
    const now = this.clock.now();
    const entries = (lane.entries = all.filter(({ clock }) => clock === this.clock));
    const listed = new Set(entries);
    const isCut = lane.legs.some(({ entry, until }) => !listed.has(entry) && until > now + SAME_TIME);
    const legs = (lane.legs = lane.legs.filter(({ entry }) => listed.has(entry)));
    const isAppended =
      legs.every(({ entry }, i) => entry === entries[i]) &&
      (entries[legs.length]?.at ?? Infinity) >= (legs.at(-1)?.until ?? -Infinity);
    if (!isCut && isAppended) return this.append(id, lane);
    this.refill();
    if (isCut && !this.isPlaying(id)) this.queue.write(id, lane.toNumber(lane.parameter.value));
  }

  /** The queue can only be cleared whole. */
  private refill(): void {
    this.queue.clear();
    for (const [id, lane] of this.lanes) {
      lane.legs = [];
      if (!lane.parameter.isDisposed) this.append(id, lane);
    }
  }

  private append(id: string, { entries, legs, parameter, toNumber }: Lane): void {
    const now = this.clock.now();
    const events: Parameters<WamQueue['schedule']>[0] = [];
    for (let i = legs.length; i < entries.length; i++) {
      const entry = entries[i]!;
      const last = legs.at(-1);
      const from = entry.from ?? (last ? last.entry.valueAt(entry.at, last.from) : parameter.value);
      const end = entry.at + entry.seconds;
      const until = Math.min(end, entries[i + 1]?.at ?? Infinity);
      const start = Math.min(until, Math.max(entry.at, now));
      const points = Math.min(MAX_POINTS, Math.ceil((until - start) / POINT_SECONDS));
      legs.push({ entry, from, until });
      for (let point = Math.min(1, points), sent; point <= points; point++) {
        const time = point < points ? start + ((until - start) * point) / points : until;
        const value = toNumber(entry.valueAt(time, from));
        if (value !== sent) events.push({ type: 'wam-automation', time, data: { id, value, normalized: false } });
        sent = value;
      }
    }
    // They are passed as arguments, of which an engine takes only so many.
    for (let i = 0; i < events.length; i += MAX_POINTS) this.queue.schedule(events.slice(i, i + MAX_POINTS));
  }
}
