// What is planned for the state that bound parameters share. The plan is kept with one of that state's owners.
import type { Clock } from '../clock/clock.js';
import {
  asParameter,
  assignmentOf,
  boundTogether,
  currentChange,
  findOwner,
  flow,
  KINDS,
  kindOfWrite,
  onRollback,
  presentDomainOf,
  rampTargetOf,
  rampTargets,
  whenSettled,
  type Assignment,
  type Member,
  type Parameter,
  type ParameterObserver,
} from '../synapse/index.js';
import { sameDomain, type Domain } from '../types/domain.js';
import type { ParameterValue } from '../types/spec.js';
import { Entry, type EntryOwner, type Outcome, type Planner } from './entry.js';
import { isPlanned, writePlanned } from './planned-write.js';
import { Scheduler, type Running } from './scheduler.js';
import { Way, type Curve } from './way.js';

/** Hears of every entry of every plan, as it is made, as a ramp starts, and as it ends. */
export type PlanListener = (entry: Entry, event: PlanEvent) => void;
export type PlanEvent = 'added' | 'started' | 'ended';

const plans = /* @__PURE__ */ new WeakMap<Parameter, Plan>();
const listeners = /* @__PURE__ */ new Set<PlanListener>();

export function observePlans(listener: PlanListener): () => void {
  listeners.add(listener);
  return (): void => void listeners.delete(listener);
}

function tell(entry: Entry, event: PlanEvent): void {
  if (listeners.size) for (const listener of listeners) listener(entry, event);
}

/** No listener hears a write of the value that a parameter has already, but it is a hand all the same, unless it is an echo from elsewhere. */
function noteEqualWrite(member: Member, origin: unknown): void {
  const parameter = asParameter(member);
  if (rampTargetOf(parameter) === undefined || [KINDS.planned, KINDS.remote].includes(kindOfWrite(origin))) return;
  if (!isPlanned(currentChange())) findPlan(parameter)?.interruptOnceSettled();
}

class Ramp extends Way implements Running {
  readonly end: number;
  /** What it wrote last. Any other value is a write that has yet to be heard. */
  written: ParameterValue;

  constructor(
    private readonly plan: Plan,
    readonly entry: Entry,
  ) {
    super(plan.domain);
    this.written = plan.parameter.value;
    this.end = entry.at + entry.seconds;
    this.lay(entry.from, entry.value, entry.at, entry.seconds, entry.curve);
  }

  read(time: number): ParameterValue {
    return this.valueAt(time, this.entry.from, this.entry.value);
  }

  advance(time: number): void {
    const { plan, entry } = this;
    if (plan.isCurrent) this.written = plan.parameter.set(this.read(time), entry.origin);
    if (time === Infinity) plan.end(entry, 'finished');
  }
}

export class Plan implements EntryOwner, ParameterObserver {
  /** Those that wait and the one that runs, in no order. */
  readonly entries: Entry[] = [];
  readonly domain: Domain;
  /** The entry that was started last. */
  latest: Entry | undefined = undefined;
  private running: Ramp | undefined = undefined;
  private readonly assignment: Assignment;
  private readonly stopObserving: () => void;

  constructor(readonly parameter: Parameter) {
    this.domain = presentDomainOf(parameter);
    this.assignment = assignmentOf(parameter);
    this.stopObserving = parameter.observe(this);
    plans.set(parameter, this);
  }

  /** Whether the parameter still stands for the state, and has the type, that the entries are for. */
  get isCurrent(): boolean {
    const { parameter } = this;
    if (parameter.isDisposed || assignmentOf(parameter) !== this.assignment) return false;
    return !parameter.isSuper || sameDomain(this.domain, presentDomainOf(parameter));
  }

  /** The caller has constrained `value`, and sees to it that the entry starts. One whose start is past starts now, and still ends on time. */
  add(
    planner: Planner,
    clock: Clock,
    now: number,
    value: ParameterValue,
    at: number,
    seconds: number,
    curve: Curve,
  ): Entry {
    const start = Math.max(at, now);
    const entry = new Entry(
      this,
      planner,
      clock,
      value,
      start,
      at < now ? Math.max(0, at + seconds - now) : seconds,
      curve,
    );
    entry.place = this.entries.push(entry) - 1;
    if (flow.batchDepth) onRollback(() => entry.cancel());
    tell(entry, 'added');
    return entry;
  }

  start(entry: Entry): void {
    const { parameter, running: ramp } = this;
    if (!this.isCurrent) return this.end(entry, 'cancelled');
    const from = ramp?.read(ramp.entry.clock === entry.clock ? entry.at : ramp.entry.clock.now()) ?? parameter.value;
    if (entry.seconds && parameter.gestures.length) return this.end(entry, 'interrupted');
    entry.from ??= from;
    this.latest = entry;
    if (ramp) this.end(ramp.entry, 'interrupted');
    if (!entry.seconds) {
      return writePlanned(() => {
        parameter.set(entry.value, entry.origin);
        this.end(entry, 'finished');
      });
    }
    entry.hasRun = true;
    this.running = new Ramp(this, entry);
    rampTargets.set(parameter, entry.value);
    flow.onEqualWrite = noteEqualWrite;
    Scheduler.of(entry.clock).noteRunning(this.running, entry.at);
    tell(entry, 'started');
  }

  cancel(entry: Entry, outcome: Outcome = 'cancelled'): void {
    if (entry === this.running?.entry) this.stop(outcome);
    else this.end(entry, outcome);
  }

  end(entry: Entry, outcome: Outcome): void {
    if (entry.outcome) return;
    const { entries, parameter } = this;
    const ramp = entry === this.running?.entry ? this.running : undefined;
    const last = entries.pop()!;
    if (last !== entry) entries[(last.place = entry.place)] = last;
    entry.conclude(outcome);
    if (ramp) {
      this.running = undefined;
      rampTargets.delete(parameter);
      if (!rampTargets.size) flow.onEqualWrite = undefined;
    }
    if (ramp || entry.isWaiting) Scheduler.of(entry.clock).noteEnd(ramp);
    if (!entries.length) {
      this.stopObserving();
      if (plans.get(parameter) === this) plans.delete(parameter);
    }
    tell(entry, 'ended');
    entry.planner.noteEnd(entry);
  }

  interruptOnceSettled(): void {
    const { running: ramp } = this;
    whenSettled(() => ramp && this.end(ramp.entry, 'interrupted'));
  }

  value(_value: ParameterValue, origin: unknown): void {
    const { running: ramp } = this;
    if (ramp && origin !== ramp.entry.origin && !isPlanned(currentChange())) this.end(ramp.entry, 'interrupted');
  }

  gestures(): void {
    if (this.parameter.gestures.length) this.stop('interrupted');
  }

  spec(): void {
    if (!this.isCurrent) this.dispose();
  }

  reassign(): void {
    this.dispose();
  }

  dispose(): void {
    for (const entry of [...this.entries]) this.end(entry, 'cancelled');
  }

  /** Ends the running ramp, and leaves the value where it is at this moment, as the audio side does. */
  private stop(outcome: Outcome): void {
    const { running: ramp, parameter } = this;
    if (!ramp) return;
    const { entry } = ramp;
    const isUntouched = this.isCurrent && parameter.value === ramp.written;
    // Whoever hears of the end finds the final value once this batch has been delivered.
    writePlanned(() => {
      this.end(entry, outcome);
      if (isUntouched) parameter.set(ramp.read(entry.clock.now()), entry.origin);
    });
  }
}

/** The plan of the state that a parameter stands for, if anything is planned for it. */
export function findPlan(parameter: Parameter): Plan | undefined {
  if (!parameter.isBound) return plans.get(parameter)?.isCurrent ? plans.get(parameter) : undefined;
  for (const member of boundTogether(parameter)) if (plans.get(member)?.isCurrent) return plans.get(member);
  return undefined;
}

export function planFor(parameter: Parameter): Plan {
  return findPlan(parameter) ?? new Plan(parameter.isFollower ? findOwner(parameter)! : parameter);
}
