import type { Parameter } from '../../synapse/index.js';

export interface Run {
  readonly path: string;
  fired: number;
}

const ORDERED_RUNS = 1000;

/** Firings that wait to be sent. They keep their order while there are few, and become a count per path after that. */
export class FiringQueue {
  private runs: Run[] = [];
  private limit = ORDERED_RUNS;

  get isEmpty(): boolean {
    return this.runs.length === 0;
  }

  add(path: string, exists: (path: string) => boolean): void {
    const last = this.runs.at(-1);
    if (last?.path === path) last.fired++;
    else if (this.runs.push({ path, fired: 1 }) > this.limit) {
      const counts = new Map<string, number>();
      for (const run of this.runs) if (exists(run.path)) counts.set(run.path, (counts.get(run.path) ?? 0) + run.fired);
      this.runs = Array.from(counts, ([path, fired]) => ({ path, fired }));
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
}

/**
 * Gives a function that fires the triggers of one message. The sender lists a firing under every path that heard it,
 * so triggers that are bound here too fire as often as the most frequent of them, not the sum.
 */
export function firer(origin: unknown): (parameter: Parameter, times: number) => void {
  let owed: Map<Parameter, number> | undefined;
  return (parameter, times): void => {
    if (parameter.value !== undefined) return;
    owed ??= new Map();
    const due = (owed.get(parameter) ?? 0) + times;
    owed.set(parameter, Math.min(0, due));
    if (due <= 0) return;
    for (const partner of parameter.partners) owed.set(partner, (owed.get(partner) ?? 0) - due);
    for (let i = 0; i < due; i++) parameter.set(undefined, origin);
  };
}
