import { changedKeys, patchOf } from '../../data/json.js';
import { observeScope, type Scope } from '../../registry/scope.js';
import {
  afterDelivery,
  asParameter,
  assignmentOf,
  currentChange,
  findOwner,
  isHearingOwnEdit,
  isTransient,
  kindOfOrigin,
  type Change,
  type Metadata,
  type Parameter,
  type ParameterObserver,
} from '../../synapse/index.js';
import type { ParameterValue, Spec } from '../../types/spec.js';
import { Step, type Reversal } from './step.js';

/** What the recorder needs from its history. */
export interface RecorderOwner {
  /** The origin of undo and redo. */
  readonly origin: unknown;
  /** The step that an undoable change belongs to, if any. */
  stepFor(change: Change): Step | undefined;
  /** A delivery or a gesture is over, or a parameter has gone or been reassigned. */
  settle(): void;
}

type Heard = { -readonly [Key in 'spec' | 'value' | 'assignment']: Reversal[Key] } & { metadata: Metadata };

function read(parameter: Parameter): Heard {
  const { value, metadata } = parameter;
  return { spec: parameter.isSuper ? parameter.spec : undefined, value, metadata, assignment: assignmentOf(parameter) };
}

/** Whether someone here is dragging it. A key that is down does not make one step of all that is turned meanwhile. */
export function isHeldHere(parameter: Parameter): boolean {
  const { gestures } = parameter;
  return gestures.length > 0 && !isTransient(parameter) && gestures.some(({ origin }) => !kindOfOrigin(origin));
}

/** What the recorder knows of one parameter. */
class Track implements ParameterObserver {
  /** What it held when it was last heard of, which is the state before the change that is heard next. */
  heard: Heard;
  /** Its newest reversal, and the step that has it. */
  reversal: Reversal | undefined = undefined;
  step: Step | undefined = undefined;
  /** The step to which a further edit adds nothing, as in a drag. */
  coveredBy: Step | undefined = undefined;

  constructor(
    private readonly recorder: Recorder,
    readonly parameter: Parameter,
    /** The recorder's count at the last change that is part of no step. Being made is one. */
    public lastUnrecorded: number,
  ) {
    this.heard = read(parameter);
  }

  value(value: ParameterValue): void {
    if (value === undefined) return;
    if (this.coveredBy !== this.recorder.open || !isHearingOwnEdit()) this.recorder.note(this, false);
    this.heard.value = value;
  }

  spec(spec: Spec): void {
    if (!this.parameter.isSuper) return;
    this.recorder.note(this, true);
    this.heard.spec = spec;
    // A trigger's empty value is never announced, so the spec has to bring it.
    if (spec.type === 'void') this.heard.value = undefined;
  }

  ramp(): void {
    this.recorder.note(this, false);
    if (this.step === this.recorder.open) this.reversal!.isRamp = true;
  }

  metadata(metadata: Metadata): void {
    this.heard.metadata = metadata;
  }

  /** Until the delivery ends, a change could belong to the former state or to the new one, so none is recorded. */
  reassign(): void {
    this.coveredBy = undefined;
    afterDelivery(() => (this.heard = read(this.parameter)));
    this.recorder.settleSoon();
  }

  gestures(): void {
    this.recorder.noteGestures(this.parameter);
  }
}

/** Watches a scope, and notes in a step how to take back each change that someone made here. */
export class Recorder {
  /** The step that is being recorded. */
  open = new Step();
  /** How many changes have been heard that are part of no step. */
  unrecordedCount = 0;
  /** While it is there, it gets each parameter that the scope gains, by path. */
  made: Map<string, Parameter> | undefined = undefined;
  readonly dispose: () => void;
  private readonly tracks = new Map<Parameter, Track>();
  /** The parameters whose gestures keep the step open, each with the end of its observer if it is outside the scope. */
  private readonly held = new Map<Parameter, (() => void) | undefined>();
  private isSettling = false;

  constructor(
    scope: Scope,
    private readonly owner: RecorderOwner,
  ) {
    const stop = observeScope(scope, (parameter) => this.watch(parameter));
    this.dispose = (): void => {
      stop();
      for (const stopObserving of this.held.values()) stopObserving?.();
      this.held.clear();
    };
  }

  get isInGesture(): boolean {
    return this.held.size > 0;
  }

  covers(parameter: Parameter): boolean {
    return this.tracks.has(parameter) && !isTransient(parameter);
  }

  /** Whether the parameter was made, or changed in a way that cannot be undone, since the step. */
  hasChangedSince(parameter: Parameter, step: Step): boolean {
    return (this.tracks.get(parameter)?.lastUnrecorded ?? 0) > step.endedAt;
  }

  /** For the step that is being recorded, or the opposite of an undo that is under way. */
  reversalIn(step: Step, parameter: Parameter): Reversal | undefined {
    const track = this.tracks.get(parameter);
    return track?.step === step ? track.reversal : undefined;
  }

  /** Makes further changes build on the reversals that a step has got from elsewhere. */
  adopt(step: Step): void {
    for (const reversal of step.reversals) Object.assign(this.tracks.get(reversal.parameter) ?? {}, { step, reversal });
  }

  noteGestures(parameter: Parameter): void {
    if (!parameter.isDisposed && isHeldHere(parameter)) {
      if (this.held.has(parameter)) return;
      const update = (): void => this.noteGestures(parameter);
      const isInside = this.tracks.has(parameter);
      this.held.set(parameter, isInside ? undefined : parameter.observe({ gestures: update, dispose: update }));
    } else if (this.held.size && this.held.has(parameter)) {
      this.held.get(parameter)?.();
      this.held.delete(parameter);
      this.settleSoon();
    }
  }

  note(track: Track, isRetyping: boolean): void {
    const { parameter, heard } = track;
    const change = currentChange()!;
    const { root } = change;
    const isEdit =
      change.kind.isUndoable && heard.assignment === assignmentOf(parameter) && (isRetyping || !isTransient(parameter));
    const step = isEdit ? this.owner.stepFor(change) : undefined;
    if (!step) return void (track.lastUnrecorded = ++this.unrecordedCount);
    this.settleSoon();
    const source = asParameter(root.source);
    // A fader outside the scope, such as a morph's, holds the step open too.
    this.noteGestures(source);
    step.fallbackLabel ??=
      root.kind.label ?? source.metadata.label ?? (source.isFollower ? findOwner(source)! : source).id;
    const isOwnEdit = change === root && root.origin !== this.owner.origin;
    if (isOwnEdit) track.coveredBy = step;
    // An owner in the scope records the change itself, or was redefined, which is no step.
    if (parameter.isFollower && findOwner(parameter, (one) => (isRetyping ? this.tracks.has(one) : this.covers(one))))
      return;
    const reversal = this.reversalFor(track, step);
    if (isOwnEdit) reversal.isAnswer = false;
    if (isRetyping)
      reversal.retyping = {
        ...patchOf(heard.metadata, changedKeys(heard.metadata, parameter.metadata)),
        ...reversal.retyping,
      };
  }

  settleSoon(): void {
    if (this.isSettling) return;
    this.isSettling = true;
    afterDelivery(this.settle);
  }

  private readonly settle = (): void => {
    this.isSettling = false;
    this.owner.settle();
  };

  private reversalFor(track: Track, step: Step): Reversal {
    const { parameter, heard } = track;
    const owner = parameter.isFollower ? findOwner(parameter)! : parameter;
    const assignment = assignmentOf(owner);
    const known = track.step === step ? track.reversal : undefined;
    if (known?.owner === owner && known.assignment === assignment) return known;
    const reversal = {
      parameter,
      owner,
      assignment,
      spec: heard.spec,
      value: heard.value,
      retyping: undefined,
      isAnswer: true,
    };
    if (known) return Object.assign(known, reversal);
    // Most steps have one, and `push` would make room for seventeen.
    if (step.reversals.length) step.reversals.push(reversal);
    else step.reversals = [reversal];
    track.step = step;
    return (track.reversal = reversal);
  }

  private watch(parameter: Parameter): () => void {
    const track = new Track(this, parameter, ++this.unrecordedCount);
    const stop = parameter.observe(track);
    this.tracks.set(parameter, track);
    this.made?.set(parameter.path, parameter);
    this.noteGestures(parameter);
    return (): void => {
      stop();
      // What a transaction wrote before it disposed of the parameter is never heard.
      const isUnheard = this.open.label !== undefined && track.heard.value !== parameter.value;
      if (isUnheard && track.heard.assignment === assignmentOf(parameter))
        this.reversalFor(track, this.open).isAnswer = false;
      this.tracks.delete(parameter);
      if (!parameter.isDisposed) return;
      this.noteGestures(parameter);
      this.settleSoon();
    };
  }
}
