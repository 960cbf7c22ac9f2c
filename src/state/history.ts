import { Observable, type Subscriber } from 'rxjs';
import { whenSettled } from '../synapse/delivery.js';
import { sameJson } from '../synapse/json.js';
import { BINDING, isRemote } from '../synapse/origin.js';
import type { Gesture, Parameter } from '../synapse/parameter.js';
import { batch } from '../synapse/transaction.js';
import { refuseValue } from '../types/domain.js';
import { watchScope, type Scope } from './scope.js';
import { momentOf, newestLive, restore, sameMoment, type Moment, type Step } from './step.js';

/** How a history is set up. */
export interface HistoryOptions {
  /** How many steps are kept; 1000 by default. */
  readonly limit?: number;
}

/** What a history can do at present. */
export interface HistoryState {
  /** Whether there is a step to undo. */
  readonly canUndo: boolean;
  /** Whether there is a step to redo. */
  readonly canRedo: boolean;
}

/** How often restored values are put back after listeners have overwritten them. */
const INSISTENCE = 32;

/**
 * Undo and redo. A step is one top-level write with all that its listeners wrote, one batch or preset, or one whole
 * gesture. The writes of `undo` and `redo` have the history as their origin.
 */
export class History {
  private done: Step[] = [];
  private undone: Step[] = [];
  private open: Step = new Map();
  /** The parameters under a local gesture. */
  private readonly held = new Set<Parameter>();
  private readonly stops = new Map<unknown, () => void>();
  /** Each with the state that it heard last. */
  private readonly subscribers = new Map<Subscriber<HistoryState>, HistoryState | undefined>();
  private readonly limit: number;
  /** Decided by the first change of a delivery: what listeners make of a remote write or a binding is no step either. */
  private isRecording: boolean | undefined;
  /** While an undo or redo settles: what each parameter is to end on. */
  private targets: Map<Parameter, Moment> | undefined;
  /** Whether that undo or redo is the top-level write, so that every other change is an answer to it. */
  private isAlone = false;

  /** What can be done, now and on each change. */
  readonly state$: Observable<HistoryState> = new Observable<HistoryState>((subscriber) => {
    this.subscribers.set(subscriber, undefined);
    this.publish();
    if (!this.stops.size) subscriber.complete();
    return (): void => void this.subscribers.delete(subscriber);
  });

  /** Starts to record a scope. For a registry that includes parameters that are created later. */
  constructor(scope: Scope, { limit = 1000 }: HistoryOptions = {}) {
    if (!(limit >= 0) || limit % 1) refuseValue({ path: 'History' }, limit, 'a whole number of steps');
    this.limit = limit;
    this.stops.set(
      this,
      watchScope(scope, (parameter) => this.track(parameter)),
    );
  }

  /** Whether there is a step to undo. */
  get canUndo(): boolean {
    return !!newestLive(this.done);
  }

  /** Whether there is a step to redo. */
  get canRedo(): boolean {
    return !!newestLive(this.undone);
  }

  /** Takes the newest step back, and says whether there was one. */
  undo(): boolean {
    return this.travel(0);
  }

  /** Makes the newest undone step again, and says whether there was one. */
  redo(): boolean {
    return this.travel(1);
  }

  /** Forgets every step. */
  clear(): void {
    this.done = [];
    this.undone = [];
    this.open.clear();
    this.publish();
  }

  /** Stops recording, forgets every step and completes `state$`. */
  dispose(): void {
    this.stops.forEach((stop) => stop());
    this.stops.clear();
    this.clear();
    for (const subscriber of this.subscribers.keys()) subscriber.complete();
  }

  private track(parameter: Parameter): void {
    let known = momentOf(parameter);
    const change = (next: Moment, origin: unknown): void => {
      const before = known;
      known = next;
      this.record(parameter, before, next, origin);
    };
    const noteGestures = (gestures: readonly Gesture[]): void => {
      if (gestures.some(({ origin }) => !isRemote(origin))) this.held.add(parameter);
      else if (this.held.delete(parameter)) whenSettled(() => this.settle());
    };
    noteGestures(parameter.gestures);
    const stop = parameter.observe({
      value: (value, origin) => value !== undefined && change({ spec: known.spec, value }, origin),
      // A trigger's empty value is never announced, so the spec has to bring it.
      spec: (spec, origin) => change({ spec, value: parameter.value === undefined ? undefined : known.value }, origin),
      gestures: noteGestures,
      dispose: () => {
        this.stops.delete(parameter);
        noteGestures([]);
        this.publish();
      },
    });
    this.stops.set(parameter, stop);
  }

  private record(parameter: Parameter, before: Moment, after: Moment, origin: unknown): void {
    const isLocalWrite = !isRemote(origin) && origin !== BINDING;
    if (this.targets) {
      if (this.isAlone && !this.targets.has(parameter)) this.targets.set(parameter, before);
      return;
    }
    if (this.isRecording === undefined) {
      this.isRecording = isLocalWrite;
      whenSettled(() => this.settle());
    }
    if (this.isRecording && isLocalWrite) this.open.set(parameter, [this.open.get(parameter)?.[0] ?? before, after]);
  }

  private settle(): void {
    this.isRecording = undefined;
    if (!this.held.size) this.closeStep();
  }

  private closeStep(): void {
    const step = this.open;
    for (const [parameter, [before, after]] of step) if (sameMoment(parameter, before, after)) step.delete(parameter);
    if (!step.size) return;
    this.open = new Map();
    this.undone = [];
    if (this.done.push(step) > this.limit) this.done.shift();
    this.publish();
  }

  private travel(side: 0 | 1): boolean {
    this.closeStep();
    const [from, to] = side ? [this.undone, this.done] : [this.done, this.undone];
    const step = newestLive(from);
    if (!step) return false;
    to.push(from.pop()!);
    const isUnderWay = !!this.targets;
    const targets = (this.targets ??= new Map());
    let isTopLevel = false;
    whenSettled(() => (isTopLevel = true));
    this.isAlone = isTopLevel;
    batch(() => {
      for (const [parameter, moments] of step) {
        targets.set(parameter, moments[side]);
        restore(parameter, moments[side], this);
      }
      if (!isUnderWay) whenSettled(() => this.insist(targets));
    });
    return true;
  }

  /** A macro's listener answers an undo by recomputing its targets, which need not give what they held. */
  private insist(targets: Map<Parameter, Moment>): void {
    for (let round = 0; round < INSISTENCE; round++) {
      const strayed = [...targets].filter(([parameter, moment]) => !sameMoment(parameter, moment, momentOf(parameter)));
      if (!strayed.length) break;
      batch(() => strayed.forEach(([parameter, moment]) => restore(parameter, moment, this)));
    }
    this.targets = undefined;
    this.publish();
  }

  private publish(): void {
    for (const [subscriber, heard] of this.subscribers) {
      const state = { canUndo: this.canUndo, canRedo: this.canRedo };
      if (sameJson(state, heard)) continue;
      this.subscribers.set(subscriber, state);
      subscriber.next(state);
    }
  }
}
