import type { Clock } from '../clock/clock.js';
import { afterDelivery, boundTogether, type Parameter } from '../synapse/index.js';
import { contextOf } from '../time/audio-clock.js';
import type { Entry } from '../time/entry.js';
import { entriesOf } from '../time/plan-of.js';
import { observePlans } from '../time/plan.js';
import { Way } from '../time/way.js';
import { behaviourOf } from '../types/catalogue.js';
import { Range } from '../types/range.js';
import type { ParameterValue } from '../types/spec.js';

/** The list of events of an AudioParam or a Tone.js param, in the parameter's own values. */
export interface EventList {
  /** Whether a straight line or an exponential curve between two values is the same there. */
  readonly keepsCurves: boolean;
  cancel(time: number): void;
  set(value: number, time: number): void;
  ramp(value: number, time: number, isExponential: boolean): void;
}

/** One entry as it has been scheduled. */
interface Leg {
  readonly entry: Entry;
  readonly from: ParameterValue;
}

/** A curve that Web Audio lacks is drawn in lines of this length, and in no more than this many. */
const LINE_SECONDS = 0.001;
const MAX_LINES = 512;
/** A longer plan is scheduled anew once a tick, or changing it entry by entry would take quadratic time. */
const PROMPT_LENGTH = 64;

/** Keeps the entries that a parameter has on an audio clock in a list of events. */
export class AudioParamPlan {
  private legs = new Map<Entry, Leg>();
  private last: Leg | undefined;
  private clock: Clock | undefined;
  /** The line to the last plain write. */
  private glide = { from: 0, to: 0, start: 0, end: 0 };
  private hasLanded = false;
  private isStale = false;
  private isStopped = false;
  private readonly stops: (() => void)[];

  constructor(
    private readonly parameter: Parameter,
    private readonly list: EventList,
    private readonly glideSeconds: number,
  ) {
    this.stops = [
      observePlans((entry, event) => {
        if (event === 'ended') this.end(entry);
        else if (event === 'added' && [...boundTogether(entry.plan.parameter)].includes(parameter)) this.add(entry);
      }),
      parameter.observe({ reassign: () => this.scheduleSoon(), dispose: () => this.stop() }),
    ];
    this.schedule();
  }

  /** Says whether the list has taken care of a write. */
  take(origin: unknown): boolean {
    const { legs } = this;
    if (!legs.size && !this.hasLanded) return false;
    const [first] = legs.keys();
    const isPlanned = (origin as { planned?: unknown } | undefined)?.planned === true;
    if (!isPlanned || !(this.hasLanded || legs.has(first!.plan.latest!))) this.scheduleSoon();
    return true;
  }

  stop(): void {
    if (this.isStopped) return;
    this.isStopped = true;
    for (const stop of this.stops) stop();
    if (this.legs.size) this.schedule();
  }

  private add(entry: Entry): void {
    const { last } = this;
    if (!contextOf(entry.clock)) return;
    if (this.isStale || !last || entry.clock !== this.clock || entry.at < last.entry.at + last.entry.seconds)
      return this.scheduleSoon();
    this.draw({ entry, from: last.entry.value }, entry.at, Infinity);
  }

  private end(entry: Entry): void {
    if (!this.legs.has(entry)) return;
    const isReplaced = entry.from !== undefined && entry.plan.latest !== entry && this.legs.has(entry.plan.latest!);
    if (entry.outcome !== 'finished' && !isReplaced) return this.scheduleSoon();
    this.legs.delete(entry);
    if (entry === this.last?.entry) this.last = undefined;
    const value = Number(entry.value);
    this.glide = { from: value, to: value, start: 0, end: 0 };
    this.hasLanded = true;
    afterDelivery(() => (this.hasLanded = false));
  }

  private scheduleSoon(): void {
    if (this.isStale) return;
    this.isStale = true;
    (this.legs.size > PROMPT_LENGTH ? queueMicrotask : afterDelivery)(() => this.schedule());
  }

  private schedule(): void {
    const { parameter, list } = this;
    this.isStale = false;
    const isNumeric = typeof parameter.value === 'number' || typeof parameter.value === 'boolean';
    const planned = this.isStopped || !isNumeric ? [] : entriesOf(parameter).filter(({ clock }) => contextOf(clock));
    if (!planned.length && !this.legs.size && !this.hasLanded) return;
    const clock = (this.clock = planned[0]?.clock ?? this.clock!);
    const entries = planned.filter((entry) => entry.clock === clock);
    const now = clock.now();
    const heard = this.legs.size && now ? this.heardAt(now) : Number(parameter.value);
    const to = isNumeric ? Number(parameter.value) : heard;
    const end = Math.min(now + this.glideSeconds, entries[0]?.at ?? Infinity);
    this.glide = { from: heard, to, start: now, end };
    this.legs = new Map();
    this.last = undefined;
    list.cancel(now);
    list.set(heard, now);
    if (heard !== to && end > now) list.ramp(to, end, false);
    entries.forEach((entry, i) => {
      const { last } = this;
      const from = entry.from ?? (last ? last.entry.valueAt(entry.at, last.from) : parameter.value);
      this.draw({ entry, from }, now, entries[i + 1]?.at ?? Infinity);
    });
  }

  private heardAt(time: number): number {
    const { from, to, start, end } = this.glide;
    let heard = time < end ? from + ((to - from) * (time - start)) / (end - start) : to;
    for (const leg of this.legs.values()) {
      if (leg.entry.at > time) break;
      heard = Number(leg.entry.valueAt(time, leg.from));
    }
    return heard;
  }

  /** Schedules the part of a leg that lies between two times. */
  private draw(leg: Leg, earliest: number, latest: number): void {
    const { list } = this;
    const { entry, from } = leg;
    this.legs.set(entry, (this.last = leg));
    if (latest < earliest) return;
    const start = Math.max(entry.at, earliest);
    const end = Math.min(entry.at + entry.seconds, latest);
    if (!entry.seconds || entry.at + entry.seconds <= start) return list.set(Number(entry.value), start);
    const domain = behaviourOf(entry.plan.parameter);
    const way = new Way(domain).lay(from, entry.value, entry.at, entry.seconds, entry.curve);
    const valueAt = (time: number): number =>
      Number(way.valueAt(time < entry.at + entry.seconds ? time : Infinity, from, entry.value));
    const axis = domain.axis!;
    list.set(valueAt(start), start);
    if (end <= start) return;
    if (list.keepsCurves && axis instanceof Range && !axis.count && !axis.wraps && !axis.isBent && !way.isEased)
      if (axis.skew === 1 || (axis.skew === 0 && way.from * way.to > 0))
        return list.ramp(valueAt(end), end, axis.skew === 0);
    const lines = Math.min(MAX_LINES, Math.max(32, Math.ceil((end - start) / LINE_SECONDS)));
    for (let i = 1, before = start; i <= lines; i++) {
      const time = i < lines ? start + ((end - start) * i) / lines : end;
      const [was, value] = [valueAt(before), valueAt(time)];
      const passesEnd = axis.wraps && Math.abs(axis.toPosition(value) - axis.toPosition(was)) > 0.5;
      if (passesEnd) list.set(value, time);
      else if (!axis.count) list.ramp(value, time, false);
      else if (value !== was)
        list.set(
          value,
          firstTime(before, time, (when) => valueAt(when) === value),
        );
      before = time;
    }
  }
}

/** The first time between two at which something has become true. */
function firstTime(before: number, after: number, isTrue: (time: number) => boolean): number {
  for (let i = 0; i < 30; i++) {
    const middle = (before + after) / 2;
    if (isTrue(middle)) after = middle;
    else before = middle;
  }
  return after;
}
