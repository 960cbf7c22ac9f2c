import { Observable, type Subscriber } from 'rxjs';
import { sameJson } from '../../data/json.js';
import { refuseValue } from '../../errors/error.js';
import { checkOptions } from '../../errors/options.js';
import { ownRegistryOf, type Scope } from '../../registry/scope.js';
import {
  afterDelivery,
  batch,
  boundTogether,
  filterAnswers,
  isLink,
  kindOfWrite,
  onRollback,
  protectClass,
  type Change,
  type Parameter,
} from '../../synapse/index.js';
import { runActions, type UndoAction } from './actions.js';
import { Recorder } from './recorder.js';
import { canReverse, isChanged, oppositeOf, reverse, Step } from './step.js';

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
  /** The label of the step to undo, if there is one. */
  readonly undoLabel?: string;
  /** The label of the step to redo, if there is one. */
  readonly redoLabel?: string;
}

/** An undo or redo, from when it is made until its listeners have finished. */
interface Travel {
  readonly step: Step;
  /** What it found, and what its listeners changed: the step that takes it back. */
  readonly opposite: Step;
}

const SUBJECT = { path: 'History' };

function labelOf(steps: readonly Step[]): string | undefined {
  const step = steps.findLast(({ isLive }) => isLive);
  return step && (step.label ?? step.fallbackLabel ?? '');
}

/**
 * Undo and redo. A step is one top-level write with all that its listeners wrote, one batch, preset or transaction, or one
 * whole gesture. The writes of `undo` and `redo` have the history as their origin.
 */
export class History {
  private done: Step[] = [];
  private undone: Step[] = [];
  private travel: Travel | undefined;
  private isRunningActions = false;
  private isDisposed = false;
  private readonly recorder: Recorder;
  /** Each with the state that it heard last. */
  private readonly subscribers = new Map<Subscriber<HistoryState>, HistoryState | undefined>();
  private readonly limit: number;

  /** What can be done, now and on each change. */
  readonly state$: Observable<HistoryState> = new Observable<HistoryState>((subscriber) => {
    this.subscribers.set(subscriber, undefined);
    this.publish();
    if (this.isDisposed) subscriber.complete();
    return (): void => void this.subscribers.delete(subscriber);
  });

  /** Starts to record a scope, with the members that it gains later. */
  constructor(scope: Scope, options?: HistoryOptions) {
    const { limit = 1000 } = checkOptions(ownRegistryOf(scope), 'History', options, ['limit']);
    if (typeof limit !== 'number' || !(limit >= 0) || limit % 1) refuseValue(SUBJECT, limit, 'a whole number of steps');
    protectClass(History, 'history', ['undo', 'redo', 'transaction', 'add', 'clear', 'dispose']);
    this.limit = limit;
    this.recorder = new Recorder(scope, {
      origin: this,
      stepFor: (change): Step | undefined => this.stepFor(change),
      settle: (): void => this.settle(),
    });
  }

  /** Whether there is a step to undo. */
  get canUndo(): boolean {
    return this.undoLabel !== undefined;
  }

  /** Whether there is a step to redo. */
  get canRedo(): boolean {
    return this.redoLabel !== undefined;
  }

  /** The label of the step to undo: its own, else its preset's name, else its parameter's label. Undefined without a step. */
  get undoLabel(): string | undefined {
    return labelOf(this.done);
  }

  /** The label of the step to redo. */
  get redoLabel(): string | undefined {
    return labelOf(this.undone);
  }

  /** Takes the newest step back, and says whether there was one. */
  undo(): boolean {
    return this.move('undo');
  }

  /** Makes the newest undone step again, and says whether there was one. */
  redo(): boolean {
    return this.move('redo');
  }

  /**
   * Runs `action` as a batch, and makes one step with this label of all that it writes and adds. Transactions nest, and the
   * outermost names the step. If `action` throws, its writes are taken back and what it added is undone.
   */
  transaction<Result>(label: string, action: () => Result): Result {
    if (typeof label !== 'string') refuseValue(SUBJECT, label, 'a label');
    if (typeof action !== 'function') refuseValue(SUBJECT, action, 'a function');
    return this.withLabel(label, action);
  }

  /** Adds something that the app has just done to the step in progress, or makes it a step of its own. */
  add(action: UndoAction): void {
    if (typeof action?.undo !== 'function' || typeof action.redo !== 'function')
      refuseValue(SUBJECT, action, 'an action with undo and redo');
    if (typeof (action.label ?? '') !== 'string') refuseValue(SUBJECT, action.label, 'a label');
    this.withLabel(action.label, (): void => {
      if (!this.isRecording) return;
      const actions = (this.recorder.open.actions ??= []);
      actions.push(action);
      onRollback(() => {
        actions.pop();
        afterDelivery(() => runActions([action], 'undo'));
      });
    });
  }

  /** Forgets every step. */
  clear(): void {
    this.done = [];
    this.undone = [];
    this.recorder.open = new Step();
    this.publish();
  }

  /** Stops recording, forgets every step and completes `state$`. */
  dispose(): void {
    this.isDisposed = true;
    this.recorder.dispose();
    this.clear();
    for (const subscriber of this.subscribers.keys()) subscriber.complete();
  }

  /** It is not while a step is being undone, nor in answer to a change that is no step. */
  private get isRecording(): boolean {
    return !this.isDisposed && !this.travel && kindOfWrite().isUndoable;
  }

  private withLabel<Result>(label: string | undefined, action: () => Result): Result {
    return batch(() => {
      const { open } = this.recorder;
      if (this.isRecording && open.label === undefined) {
        open.label = label;
        onRollback(() => (open.label = undefined));
      }
      const result = action();
      this.recorder.settleSoon();
      return result;
    });
  }

  private stepFor(change: Change): Step | undefined {
    if (!this.travel) return this.recorder.open;
    // What else is written beside an undo is no step, since that would clear redo.
    return change.comesFrom(this) ? this.travel.opposite : undefined;
  }

  private settle(): void {
    if (!this.recorder.isInGesture) this.closeStep();
    if (this.subscribers.size) this.publish();
  }

  private closeStep(): void {
    const { recorder } = this;
    const step = recorder.open;
    recorder.open = new Step();
    if (!step.reversals.every(isChanged)) step.reversals = step.reversals.filter(isChanged);
    if (!step.reversals.length && !step.actions?.length) return;
    step.endedAt = recorder.unrecordedCount;
    if (this.undone.length) this.undone = [];
    if (this.done.push(step) > this.limit) this.done.shift();
  }

  /** Applies the newest step of one list, and puts its opposite on the other. */
  private move(way: 'undo' | 'redo'): boolean {
    if (this.isRunningActions) return false;
    this.closeStep();
    const [source, target] = way === 'undo' ? [this.done, this.undone] : [this.undone, this.done];
    const place = source.findLastIndex(({ isLive }) => isLive);
    if (place < 0) return false;
    const step = source[place]!;
    const { actions, label, fallbackLabel } = step;
    const travel = { step, opposite: Object.assign(new Step(), { actions, label, fallbackLabel }) };
    if (actions) this.runActionsOf(travel, way);
    batch(() => {
      const outer = this.travel;
      const taken = source.splice(place);
      this.travel = travel;
      target.push(travel.opposite);
      onRollback(() => {
        target.pop();
        source.push(...taken);
        this.travel = outer;
        if (actions) afterDelivery(() => this.runActionsOf(travel, way === 'undo' ? 'redo' : 'undo'));
      });
      if (!outer)
        filterAnswers(
          (member, part, cause, origin) => part !== 'value' || this.allows(boundTogether(member), cause, origin),
        );
      this.recorder.made ??= new Map();
      afterDelivery(() => {
        travel.opposite.endedAt = this.recorder.unrecordedCount;
        this.travel = undefined;
        this.passToSuccessors([]);
        this.publish();
      });
      this.restore(travel);
    });
    return true;
  }

  /** They come before the step's values, whose parameters they may make. What they may dispose of is read first. */
  private runActionsOf({ step, opposite }: Travel, way: 'undo' | 'redo'): void {
    opposite.reversals = step.reversals.filter(canReverse).map(oppositeOf);
    this.recorder.made ??= new Map();
    this.isRunningActions = true;
    try {
      runActions(step.actions!, way);
    } finally {
      this.isRunningActions = false;
      this.passToSuccessors([opposite]);
    }
  }

  /** A parameter that an undo or a redo has made again takes over the steps of the one that was at its path. */
  private passToSuccessors(unlisted: readonly Step[]): void {
    const { made } = this.recorder;
    this.recorder.made = undefined;
    if (made?.size) for (const step of [...this.done, ...this.undone, ...unlisted]) step.passTo(made);
  }

  private restore({ step, opposite }: Travel): void {
    const { recorder } = this;
    let due = step.reversals.filter(canReverse);
    // A macro's target that has been worked out again since is left for the macro, which hears its source go back.
    if (due.some(({ isAnswer }) => !isAnswer))
      due = due.filter(({ parameter, isAnswer }) => !isAnswer || !recorder.hasChangedSince(parameter, step));
    const read = new Set(opposite.reversals.map(({ parameter }) => parameter));
    for (const reversal of due) if (!read.has(reversal.parameter)) opposite.reversals.push(oppositeOf(reversal));
    recorder.adopt(opposite);
    for (const reversal of due) reverse(reversal, this);
  }

  /**
   * A macro answers an undo by working its targets out again, which need not give what they held, so such writes are
   * dropped. They go through to what has changed in ways that no step knows of, and a link always keeps its sides together.
   */
  private allows(targets: Iterable<Parameter>, cause: Change, origin: unknown): boolean {
    const { travel, recorder } = this;
    if (!travel || isLink(origin) || !cause.comesFrom(this)) return true;
    for (const target of targets) {
      if (!recorder.covers(target) || target.value === undefined) continue;
      if (recorder.reversalIn(travel.opposite, target)?.isAnswer === false) return false;
      if (!target.isFollower && !recorder.hasChangedSince(target, travel.step)) return false;
    }
    return true;
  }

  private publish(): void {
    for (const [subscriber, heard] of this.subscribers) {
      const { canUndo, canRedo, undoLabel, redoLabel } = this;
      const state = { canUndo, canRedo, ...(undoLabel && { undoLabel }), ...(redoLabel && { redoLabel }) };
      if (sameJson(state, heard)) continue;
      this.subscribers.set(subscriber, state);
      subscriber.next(state);
    }
  }
}
