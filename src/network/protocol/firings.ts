import { ParasyncError } from '../../errors/error.js';
import { presentDomainOf, type Parameter } from '../../synapse/index.js';
import type { StoredValue } from '../../types/domain.js';
import type { ParameterValue } from '../../types/spec.js';

export interface Run {
  readonly path: string;
  fired: number;
  /** The payload of an event, each of which is a run of its own. */
  readonly event?: StoredValue;
}

const ORDERED_RUNS = 1000;
const MAX_EVENTS = 10_000;

export function isEvent(parameter: Parameter): boolean {
  return presentDomainOf(parameter).role === 'event' && parameter.value !== undefined;
}

/** What travels with a firing that has been heard: nothing for a trigger. */
export function payloadOf(parameter: Parameter, value: ParameterValue): StoredValue | undefined {
  return value === undefined ? undefined : presentDomainOf(parameter).toStored(value);
}

/** Firings that wait to be sent. Triggers keep their order while there are few, and become a count per path after that. */
export class FiringQueue {
  private runs: Run[] = [];
  private limit = ORDERED_RUNS;
  /** How many events have been added since it was last empty. */
  private eventCount = 0;

  constructor(private readonly report: (error: unknown) => void) {}

  get isEmpty(): boolean {
    return this.runs.length === 0;
  }

  add(path: string, exists: (path: string) => boolean, event?: StoredValue): void {
    const last = this.runs.at(-1);
    if (!last) this.eventCount = 0;
    if (event !== undefined) this.addEvent(path, event);
    else if (last?.path === path && last.event === undefined) last.fired++;
    else if (this.runs.push({ path, fired: 1 }) > this.limit + Math.min(this.eventCount, MAX_EVENTS)) {
      const counts = new Map<string, number>();
      for (const { path, fired, event } of this.runs)
        if (event === undefined && exists(path)) counts.set(path, (counts.get(path) ?? 0) + fired);
      const events = this.runs.filter(({ event }) => event !== undefined);
      this.runs = [...events, ...Array.from(counts, ([path, fired]) => ({ path, fired }))];
      this.limit = ORDERED_RUNS + 2 * counts.size;
    }
  }

  remove(path: string): void {
    this.runs = this.runs.filter((run) => run.path !== path);
  }

  /** Takes up to `most` firings from the front. */
  take(most = Infinity): Run[] {
    let whole = 0;
    for (; whole < this.runs.length && this.runs[whole]!.fired <= most; whole++) most -= this.runs[whole]!.fired;
    const taken = this.runs.splice(0, whole);
    const [next] = this.runs;
    if (!next || !most) return taken;
    next.fired -= most;
    return [...taken, { path: next.path, fired: most }];
  }

  private addEvent(path: string, event: StoredValue): void {
    if (++this.eventCount <= MAX_EVENTS) this.runs.push({ path, fired: 1, event });
    else if (this.eventCount === MAX_EVENTS + 1)
      this.report(
        new ParasyncError(
          'LIMIT_EXCEEDED',
          `${path}: more than 10,000 events wait to be sent, so the rest are dropped.`,
        ),
      );
  }
}

/**
 * Gives a function that fires the triggers and events of one message. The sender lists a firing under every path that heard it,
 * so triggers that are bound here too fire as often as the most frequent of them, not the sum.
 */
export function firer(origin: unknown): (parameter: Parameter, times: number, event?: StoredValue) => void {
  let owed: Map<Parameter, number> | undefined;
  return (parameter, times, event): void => {
    if (event === undefined ? parameter.value !== undefined : !isEvent(parameter)) return;
    owed ??= new Map();
    const due = (owed.get(parameter) ?? 0) + times;
    owed.set(parameter, Math.min(0, due));
    if (due <= 0) return;
    for (const partner of parameter.partners) owed.set(partner, (owed.get(partner) ?? 0) - due);
    for (let i = 0; i < due; i++) parameter.set(presentDomainOf(parameter).fromStored(event) as ParameterValue, origin);
  };
}
