import type { Clock } from '../clock/clock.js';
import type { Parameter } from '../synapse/index.js';
import type { Domain } from '../types/domain.js';
import type { ParameterValue } from '../types/spec.js';
import { Way, type Curve } from './way.js';

/** How a planned write ended. A hand, a plain write or the next entry interrupts a ramp. */
export type Outcome = 'finished' | 'interrupted' | 'cancelled';

/** Something that has been planned. */
export interface Planned {
  /** How it ended. It never rejects. */
  readonly done: Promise<Outcome>;
  /** Ends it. A value in mid-ramp stays where it is. */
  cancel(): void;
}

/** One planned write, as plain data. */
export interface PlanEntry {
  /** The value that it ends at. */
  readonly value: ParameterValue;
  /** When it starts, in the seconds of `clock`. */
  readonly at: number;
  /** How long it takes; 0 for a set. */
  readonly seconds: number;
  /** How it gets there. */
  readonly curve: Curve;
  /** The value that a ramp started from, once it is running. */
  readonly from: ParameterValue;
  /** The clock that its times are on. */
  readonly clock: Clock;
  /** Its value at a time, if it starts from `from`. */
  valueAt(time: number, from: ParameterValue): ParameterValue;
}

/** Whoever made an entry, such as a timeline or a fade. */
export interface Planner {
  /** The origin of its entries' writes. It has `planned: true`. */
  readonly origin: object;
  noteEnd(entry: Entry): void;
}

let count = 0;

/** Something that starts at a time and has an outcome. Few are ever awaited, so the promise is made on request. */
export abstract class Due implements Planned {
  /** Orders those of one time by when they were made. */
  readonly serial = ++count;
  /** Whether a scheduler has yet to start it. */
  isWaiting = false;
  abstract readonly at: number;
  outcome: Outcome | undefined = undefined;
  private awaited: { readonly promise: Promise<Outcome>; resolve(outcome: Outcome): void } | undefined = undefined;

  get done(): Promise<Outcome> {
    if (!this.awaited) {
      let resolve!: (outcome: Outcome) => void;
      this.awaited = { promise: new Promise((given) => (resolve = given)), resolve };
      if (this.outcome) resolve(this.outcome);
    }
    return this.awaited.promise;
  }

  abstract start(): void;
  abstract cancel(): void;

  conclude(outcome: Outcome): void {
    this.outcome = outcome;
    this.awaited?.resolve(outcome);
  }
}

/** What an entry needs of the plan that it is in. */
export interface EntryOwner {
  /** The parameter that owns the state. */
  readonly parameter: Parameter;
  readonly domain: Domain;
  readonly latest: Entry | undefined;
  /** Ends an entry. A value in mid-ramp is brought to where it is at this moment. */
  cancel(entry: Entry, outcome?: Outcome): void;
  /** Ends it without a write. */
  end(entry: Entry, outcome: Outcome): void;
  start(entry: Entry): void;
}

export class Entry extends Due implements PlanEntry {
  from: ParameterValue = undefined;
  /** Its place in its plan's list. */
  place = -1;
  /** Whether it is, or was, its plan's running ramp. */
  hasRun = false;
  /** The origin of its writes. Whoever shares it with other machines puts in one that it knows again. */
  origin: object;

  constructor(
    readonly plan: EntryOwner,
    readonly planner: Planner,
    readonly clock: Clock,
    readonly value: ParameterValue,
    readonly at: number,
    readonly seconds: number,
    readonly curve: Curve,
  ) {
    super();
    this.origin = planner.origin;
  }

  /** As a ramp ends, the entry that takes over from it, if one does. */
  get next(): Entry | undefined {
    return this.hasRun && this.plan.latest !== this ? this.plan.latest : undefined;
  }

  valueAt(time: number, from: ParameterValue): ParameterValue {
    const { value, at, seconds } = this;
    if (time >= at + seconds) return value;
    return new Way(this.plan.domain).lay(from, value, at, seconds, this.curve).valueAt(time, from, value);
  }

  start(): void {
    this.plan.start(this);
  }

  cancel(): void {
    this.plan.cancel(this);
  }
}

export function compareByTime(a: Due, b: Due): number {
  return a.at - b.at || a.serial - b.serial;
}
