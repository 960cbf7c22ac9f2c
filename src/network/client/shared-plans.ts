import type { Clock } from '../../clock/clock.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { batch } from '../../synapse/index.js';
import type { Planned, Planner } from '../../time/entry.js';
import { Fade } from '../../time/fade.js';
import { type PlanEvent } from '../../time/plan.js';
import { observePlansIn } from '../../time/registry-plans.js';
import { Scheduler } from '../../time/scheduler.js';
import { errorOf, type HubMessage } from '../protocol/messages.js';
import {
  canTravel,
  ENTRIES_AT_ONCE,
  idAt,
  planCopy,
  toGroups,
  type PlanEnd,
  type PlannedWrite,
} from '../protocol/plans.js';
import type { Entries } from './entries.js';
import type { Entry } from './entry.js';

/** In seconds. */
const CLOCK_ERROR = 0.005;

/** Whether all that is left of a ramp or a fade has gone to a hub, and so goes on without this client. */
export function isRunByHub(planned: Planned): boolean {
  const entries = planned instanceof Fade ? [...planned.entries] : [planned as PlannedWrite];
  return entries.every(({ origin, planner }) => origin !== planner.origin);
}

/**
 * The entries that the hub runs, of which this client runs copies: those that were made here, by negative ids, and those
 * that the hub sent. Their writes are not sent. Any other plan's are, as plain values.
 */
export class SharedPlans implements Planner {
  readonly origin = { planned: true, remote: true };
  private readonly ownOrigin = { planned: true };
  /** Whether new entries go to the hub: it is there, runs plans, and takes this client's writes. */
  isSharing = false;
  private readonly byId = new Map<number, PlannedWrite>();
  private readonly ids = new WeakMap<PlannedWrite, number>();
  private count = 0;
  private readonly unsent = new Set<PlannedWrite>();
  /** Each with the number of the write that followed it, whose confirmation is its own too. */
  private readonly unconfirmed = new Map<PlannedWrite, number>();
  private ends: PlanEnd[] = [];
  /** The entries made here that the hub has said it still has, on a new connection. */
  private stillOwn = new Set<number>();
  private isHearingHub = false;
  private readonly stopObserving: () => void;

  constructor(
    private readonly registry: ParametersRegistry,
    private readonly entries: Entries,
    private readonly outbox: { add(entry: Entry, aspect: 'value'): void; wake(): void },
    private readonly clock: Clock,
    private readonly isHearingState: () => boolean,
  ) {
    this.stopObserving = observePlansIn(registry, (entry, event) => this.note(entry, event));
  }

  get hasWork(): boolean {
    return this.unsent.size > 0 || this.ends.length > 0;
  }

  isReplay(origin: unknown): boolean {
    return origin === this.origin || origin === this.ownOrigin;
  }

  noteEnd(): void {}

  /** The frame that goes before the write `seq`, if any. New entries wait until the values before them have gone. */
  takeFrame(seq: number, hasValues: boolean): string | undefined {
    const ends = this.ends.splice(0, 10_000);
    const entries: PlannedWrite[] = [];
    for (const entry of hasValues || this.ends.length ? [] : this.unsent) {
      this.unsent.delete(entry);
      this.unconfirmed.set(entry, seq);
      if (entries.push(entry) === ENTRIES_AT_ONCE) break;
    }
    if (!ends.length && !entries.length) return undefined;
    const now = this.clock.now();
    const groups = entries.length ? toGroups(entries, (entry) => this.ids.get(entry)!, now) : undefined;
    for (const group of groups ?? []) if (group.seconds && group.at <= now) group.begun = true;
    return JSON.stringify({ type: 'plans', ends: ends.length ? ends : undefined, groups });
  }

  /** What the hub says next comes after all that was due there. Timers here may be late, and the clock a little behind. */
  catchUp(): void {
    if (this.byId.size) Scheduler.of(this.clock).run(CLOCK_ERROR);
  }

  confirm(ack: number): void {
    for (const [entry, seq] of this.unconfirmed) {
      if (seq > ack) return;
      this.unconfirmed.delete(entry);
    }
  }

  take({ own, ends = [], groups = [], refused }: Extract<HubMessage, { type: 'plans' }>): void {
    if (own) this.stillOwn = new Set(own);
    this.asHub(() => {
      for (const [id, outcome] of ends) this.end(this.byId.get(id), outcome);
      for (const group of groups)
        group.to.forEach((target, place) => {
          const entry = this.entries.get(target[0]);
          const id = idAt(group, place);
          if (!entry?.parameter || entry.parameter.isFollower || this.byId.has(id)) return;
          try {
            this.remember(planCopy(entry.parameter, group, target, this, this.clock), id);
          } catch (error) {
            this.registry.report(error);
          }
        });
    });
    if (refused) this.registry.report(errorOf(refused));
  }

  /**
   * Before a connection's first state. The hub sends its entries again. Of those made here, one that it has not heard of
   * goes on as plain values, and one that a new hub lacks is sent again unless it has started.
   */
  goOnline(applied: number, isNewHub: boolean): void {
    this.confirm(applied);
    const unheard = [...this.unconfirmed.keys(), ...this.unsent].filter(
      (entry) => !this.stillOwn.has(this.ids.get(entry)!),
    );
    this.unconfirmed.clear();
    this.unsent.clear();
    for (const entry of unheard) this.runHere(entry);
    this.ends = isNewHub ? [] : this.ends;
    this.asHub(() => {
      for (const [id, entry] of this.byId) {
        if (this.stillOwn.has(id)) continue;
        if (id > 0 || !isNewHub || entry.from !== undefined) this.end(entry, 'cancelled');
        else if (this.isSharing) this.unsent.add(entry);
        else this.runHere(entry);
      }
    });
    this.stillOwn = new Set();
  }

  /** The hub's entries end, and those made here go on. */
  close(): void {
    this.stopObserving();
    batch(() => this.byId.forEach((entry, id) => id > 0 && this.end(entry, 'cancelled')));
  }

  private asHub(action: () => void): void {
    batch(() => {
      this.isHearingHub = true;
      try {
        action();
      } finally {
        this.isHearingHub = false;
      }
    });
  }

  private end(entry: PlannedWrite | undefined, outcome: PlanEnd[1]): void {
    entry?.plan.end(entry, outcome);
  }

  private runHere(entry: PlannedWrite): void {
    const shared = this.entries.of(entry.plan.parameter);
    entry.origin = entry.planner.origin;
    if (shared && entry.hasRun && !entry.outcome) shared.isRamping = false;
    this.byId.delete(this.ids.get(entry)!);
    if (shared && entry.from !== undefined && !entry.plan.domain.fires) this.outbox.add(shared, 'value');
  }

  private remember(entry: PlannedWrite, id: number): void {
    this.byId.set(id, entry);
    this.ids.set(entry, id);
    this.entries.of(entry.plan.parameter)!.hasHadPlan = true;
  }

  private note(entry: PlannedWrite, event: PlanEvent): void {
    if (event === 'added') return this.noteAdded(entry);
    const id = this.ids.get(entry);
    if (id === undefined || this.byId.get(id) !== entry) return;
    const { outcome, next, from, plan } = entry;
    const shared = this.entries.of(plan.parameter);
    if (shared && entry.hasRun) shared.isRamping = event === 'started';
    if (event === 'started') return;
    this.byId.delete(id);
    if (outcome === 'finished' || this.isHearingHub) return;
    if (this.unsent.delete(entry)) return void (from !== undefined && this.runHere(entry));
    // The hub sees for itself that the next entry has started, or that the parameter is held, or what its own state does.
    const isKnown = next
      ? this.isReplay(next.origin)
      : (outcome === 'interrupted' && !entry.hasRun) || this.isHearingState();
    if (isKnown) return;
    this.ends.push([id, outcome!]);
    this.outbox.wake();
  }

  private noteAdded(entry: PlannedWrite): void {
    const { parameter } = entry.plan;
    if (!this.isSharing || entry.clock !== this.clock || entry.planner === this || !this.entries.of(parameter)) return;
    const isOver = !entry.seconds && entry.at <= this.clock.now();
    if (isOver || this.entries.carrying(parameter).length > 1 || !canTravel(entry)) return;
    entry.origin = this.ownOrigin;
    this.remember(entry, -++this.count);
    this.unsent.add(entry);
    this.outbox.wake();
  }
}
