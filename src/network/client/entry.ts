import { changedKeys, ownValue, sameJson } from '../../data/json.js';
import { assignmentOf, type Assignment, type Parameter } from '../../synapse/index.js';
import { sharedOwnerOf, targetOf, type FindShared } from '../protocol/assignment.js';
import type { Change, HubAssignment, ParameterState } from '../protocol/messages.js';
import { fieldOf, keyOf, type MetadataField } from '../protocol/metadata-keys.js';
import { storedValueOf } from '../protocol/state.js';

/** A part of a parameter that can be written on its own. */
export type Aspect =
  'create' | 'remove' | 'assign' | 'spec' | 'value' | 'held' | 'copyValue' | 'copyMetadata' | MetadataField;

/** Why a listener made a write: because of a value from the hub (`derived`), or of a write made here (`answers`). */
export type Reason = Pick<Change, 'derived' | 'answers'>;

const NOTHING_PENDING: ReadonlyMap<Aspect, number> = new Map();

/** Whether an aspect is a write to the parameter's state, which is meant for whatever the parameter stands for then. */
export function isStateAspect(aspect: Aspect): boolean {
  return aspect !== 'create' && aspect !== 'remove' && aspect !== 'held' && aspect !== 'assign';
}

/** What a client knows about one shared path. */
export class Entry {
  /** The hub's state, as last heard. */
  hubState: ParameterState | undefined = undefined;
  /** The age of that state's value, and whether it was worked out from another value. */
  age = 0;
  isDerived = false;
  /** Whether the hub has sent a value, or metadata, that the parameter has yet to take. */
  hasNewValue = false;
  hasNewMetadata = false;
  /** What the hub's SuperParameter follows, as last heard and as last applied here. */
  hubAssignment: HubAssignment | undefined = undefined;
  takenAssignment: HubAssignment | undefined = undefined;
  /** Whether `takenAssignment` is from an earlier run of the hub. */
  hasFormerAssignment = false;
  /** With an offer to a new hub among tabs: when the former hub sent the state that is offered. */
  heardAt: number | undefined = undefined;
  /** The local parameter, while it is joined to the path. */
  parameter: Parameter | undefined = undefined;
  stopObserving: (() => void) | undefined = undefined;
  /** The local state as last looked at. Whatever differs from it has been written here. */
  lastSeen: ParameterState | undefined = undefined;
  lastAssignment: Assignment | undefined = undefined;
  /** The partners that `copyValue` and `copyMetadata` name. */
  leaders: { copyValue?: string; copyMetadata?: string } | undefined = undefined;
  /** Whether the application made the parameter, rather than the connection. */
  isOwn = false;
  /** Whether a client made it, rather than the hub. */
  isPublished = false;
  /** Whether its removal, made here or on the hub, asks stores to drop its value. */
  isForgotten = false;
  /** How often a momentary has been changed here since its value was last sent, and whether it is pressed from here. */
  momentaryChanges = 0;
  isPressedHere = false;
  isHeldHere = false;
  isHeldThere = false;
  hasReportedConflict = false;
  /** Whether the hub has ever run an entry for it, and whether the copy of such a ramp is running here. */
  hasHadPlan = false;
  isRamping = false;
  /** Made by the first write: most clients only listen to most parameters. */
  private seqs: Map<Aspect, number> | undefined = undefined;
  private reasons: Map<Aspect, Reason> | undefined = undefined;

  constructor(readonly path: string) {}

  /** For each aspect that the hub has not confirmed, the number of the message that carries it. */
  get pendingSeq(): ReadonlyMap<Aspect, number> {
    return this.seqs ?? NOTHING_PENDING;
  }

  /** Whether a value from the hub has to wait, because a write made here, or a ramp, will come after it. */
  get delaysHubValue(): boolean {
    return this.isPending('value') || this.isPending('copyValue') || this.isPending('assign') || this.isRamping;
  }

  isPending(aspect: Aspect): boolean {
    return this.seqs !== undefined && this.seqs.has(aspect);
  }

  reasonFor(aspect: Aspect): Reason | undefined {
    return this.reasons?.get(aspect);
  }

  setPending(aspect: Aspect, seq: number, reason: Reason | undefined): void {
    (this.seqs ??= new Map()).set(aspect, seq);
    if (reason) (this.reasons ??= new Map()).set(aspect, reason);
    else this.reasons?.delete(aspect);
  }

  clearPending(aspect: Aspect): void {
    this.seqs?.delete(aspect);
    this.reasons?.delete(aspect);
  }

  /** What has been written here since the last look. */
  takeLocalWrites(): Aspect[] {
    const seen = this.lastSeen!;
    const { spec, value, metadata } = seen;
    this.noteState();
    const aspects: Aspect[] = metadata === seen.metadata ? [] : changedKeys(metadata, seen.metadata).map(fieldOf);
    if (this.parameter!.isSuper && !sameJson(spec, seen.spec)) aspects.push('spec', 'value');
    else if (value !== seen.value) aspects.push('value');
    return aspects;
  }

  /** Takes the parameter's spec and value as seen, so that they do not count as a local write. */
  noteValue(): void {
    this.lastSeen!.spec = this.parameter!.spec;
    this.lastSeen!.value = storedValueOf(this.parameter!);
  }

  noteMetadata(): void {
    this.lastSeen!.metadata = this.parameter!.metadata;
  }

  noteState(): void {
    this.noteValue();
    this.noteMetadata();
  }

  /** Takes what the parameter follows, and the state that came with it, as seen. */
  noteAssignment(): void {
    this.lastAssignment = assignmentOf(this.parameter!);
    this.noteState();
  }

  /** Adds the aspects that are due in message `seq`, as they are now. Those with a reason travel in a change of their own. */
  addChanges(seq: number, find: FindShared, changes: Change[]): void {
    const plain: Change = { path: this.path };
    let byReason: Map<Reason, Change> | undefined;
    let hasPlain = false;
    const isNew = this.seqs?.get('create') === seq;
    const isReassigned = this.seqs?.get('assign') === seq;
    for (const [aspect, due] of this.pendingSeq) {
      // A reassignment brings the whole state with it.
      if (due !== seq || (isReassigned && isStateAspect(aspect))) continue;
      // A new type cannot arrive apart from its value.
      const reason = isNew ? undefined : this.reasons?.get(aspect === 'spec' ? 'value' : aspect);
      if (!reason) hasPlain = true;
      else if (!(byReason ??= new Map()).has(reason)) byReason.set(reason, { path: this.path, ...reason });
      this.describe(aspect, reason ? byReason!.get(reason)! : plain, find);
    }
    if (hasPlain) changes.push(plain);
    if (byReason) changes.push(...byReason.values());
  }

  private describe(aspect: Aspect, change: Change, find: FindShared): void {
    const now = this.lastSeen!;
    if (aspect === 'value') change.value = now.value;
    else if (aspect === 'remove') Object.assign(change, { remove: true, forget: this.isForgotten || undefined });
    else if (aspect === 'create') Object.assign(change, { create: now, heardAt: this.heardAt });
    else if (aspect === 'spec') change.spec = now.spec;
    else if (aspect === 'held') change.held = this.isHeldHere;
    else if (aspect === 'copyValue' || aspect === 'copyMetadata') change[aspect] = this.leaders![aspect];
    else if (aspect === 'assign') {
      const parameter = this.parameter!;
      change.assign = { ...targetOf(parameter, find), state: sharedOwnerOf(parameter, find) ? undefined : now };
    } else {
      const key = keyOf(aspect)!;
      const value = ownValue(now.metadata, key);
      if (value === undefined) (change.unset ??= []).push(key);
      else change.metadata = { ...change.metadata, [key]: value };
    }
  }
}
