import { sameJson } from '../../data/json.js';
import { ParasyncError } from '../../errors/error.js';
import { receiveBatch } from '../../synapse/index.js';
import { hasDomainOf } from '../../types/catalogue.js';
import { firer, isEvent } from '../protocol/firings.js';
import { errorOf, type ParameterState, type Update } from '../protocol/messages.js';
import { fieldOf, keyOf } from '../protocol/metadata-keys.js';
import { createParameters, matchMetadata, writeStored } from '../protocol/state.js';
import { RemoteAnswers } from './answers.js';
import type { Aspect, Entry } from './entry.js';
import { applyFate, fateOf } from './existence.js';
import { alignPartners } from './local-bindings.js';
import { moveToEnd } from './outbox.js';
import { takeAssignments } from './reassignments.js';
import type { Tracker } from './tracker.js';

export interface StateMessage {
  readonly updates: readonly Update[];
  readonly ack: number | undefined;
  /** The first state after a welcome lists everything, so a path that it lacks does not exist. */
  readonly isComplete: boolean;
  /** Whether it is the first state from another hub, or another run of the hub, than before. */
  readonly isNewHub: boolean;
  readonly isReadOnly: boolean;
  /** Among tabs, when the last state before this one was sent. A new hub there knows only what its clients offer. */
  readonly formerHubTime: number | undefined;
}

/**
 * The work of one state message. It first notes the hub's state in the entries, then brings the parameters to it in one
 * batch: which exist, what each follows, values, metadata, and last gestures and triggers.
 */
export class IncomingState {
  /** In the hub's order: among bound parameters, the one that changed last has to win. */
  private readonly values = new Set<Entry>();
  private readonly metadata = new Set<Entry>();
  /** Entries that may have come into being, gone, or changed their kind. */
  private readonly existences = new Set<Entry>();
  private readonly removed = new Set<Entry>();
  private readonly confirmedAssignments = new Set<Entry>();
  private readonly errors: unknown[] = [];
  private readonly answers: RemoteAnswers;
  private age = 0;

  constructor(
    private readonly tracker: Tracker,
    private readonly message: StateMessage,
  ) {
    this.answers = new RemoteAnswers(tracker.entries, message.isReadOnly);
  }

  apply(): void {
    const { tracker, message } = this;
    if (message.isComplete) {
      for (const entry of tracker.entries.values()) {
        if (message.isNewHub) entry.hasFormerAssignment = true;
        if (
          message.isNewHub &&
          message.formerHubTime &&
          entry.hubState &&
          entry.parameter &&
          !entry.isPending('create')
        ) {
          entry.heardAt = message.formerHubTime;
          tracker.outbox.add(entry, 'create');
        }
        entry.hubState = undefined;
        this.existences.add(entry);
      }
    }
    for (const update of message.updates) if (update.refused) this.noteRefusal(update);
    if (message.ack !== undefined)
      tracker.outbox.confirm(message.ack, (entry, aspect) => this.noteConfirmed(entry, aspect));
    for (const update of message.updates) this.note(update);
    tracker.hear(this.answers, (filter) => receiveBatch(() => this.take(), filter));
    for (const error of this.errors) tracker.registry.report(error);
  }

  private take(): void {
    const { tracker, message } = this;
    if (this.existences.size) {
      this.takeExistences();
      if (tracker.entries.sharesOwnership) this.guarded(() => this.takeAssignments());
    }
    for (const entry of this.values) this.guarded(() => this.takeValue(entry));
    for (const entry of this.metadata) this.guarded(() => this.takeMetadata(entry));
    alignPartners(tracker, this.values, 'copyValue', message.isReadOnly);
    alignPartners(tracker, this.metadata, 'copyMetadata', message.isReadOnly);
    this.takeEvents();
  }

  /** One bad value from the hub must not take back the rest of the batch. */
  private guarded(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.errors.push(error);
    }
  }

  private noteConfirmed(entry: Entry, aspect: Aspect): void {
    this.tracker.orphans.get(entry)?.add(aspect);
    if (aspect === 'value' || aspect === 'spec' || aspect === 'copyValue') this.values.add(entry);
    else if (aspect === 'copyMetadata' || keyOf(aspect) !== undefined) this.metadata.add(entry);
    else if (aspect !== 'held') this.noteAllChanged(entry);
    if (aspect === 'create') {
      this.removed.add(entry);
      entry.heardAt = undefined;
    }
    if (aspect === 'assign') this.confirmedAssignments.add(entry);
  }

  private noteAllChanged(entry: Entry): void {
    for (const set of [this.existences, this.values, this.metadata]) moveToEnd(set, entry);
  }

  private noteRefusal({ path, refused }: Update): void {
    this.errors.push(errorOf(refused!));
    // The hub does not repeat a path that a user may not read. None of a user's offers is taken.
    for (const offer of path ? [] : this.tracker.entries.values())
      if (offer.isPending('create')) this.tracker.detach(offer);
    const entry = this.tracker.entries.get(path);
    if (!entry) return;
    // A binding that the hub cannot follow would be tried again without end.
    if (entry.isPending('copyValue') || entry.isPending('copyMetadata')) entry.parameter?.unbind();
    // A parameter that the hub does not take stays the application's own.
    if (entry.isPending('create')) this.tracker.detach(entry);
  }

  private note(update: Update): void {
    const { path, create, spec, value, metadata, assignment } = update;
    this.age = update.age ?? this.age;
    const entry = create ? this.tracker.entries.at(path) : this.tracker.entries.get(path);
    if (!entry) return;
    if (create || value !== undefined) {
      entry.age = this.age;
      entry.isDerived = update.isDerived === true;
      entry.hasNewValue = true;
    }
    if (create || update.remove) return this.noteExistence(entry, update);
    const { hubState } = entry;
    if (!hubState) return;
    if (assignment) entry.hubAssignment = assignment;
    if (spec) hubState.spec = spec;
    if (spec) this.noteAllChanged(entry);
    if (value !== undefined) {
      hubState.value = value;
      moveToEnd(this.values, entry);
    }
    if (metadata) {
      hubState.metadata = metadata;
      entry.hasNewMetadata = true;
      moveToEnd(this.metadata, entry);
    }
  }

  private noteExistence(entry: Entry, { create, remove, forget = false, published = false, assignment }: Update): void {
    const { orphans, outbox, registry } = this.tracker;
    entry.hubState = create;
    entry.hubAssignment = assignment;
    entry.isPublished = published;
    entry.hasNewMetadata = true;
    if (!entry.isPending('remove')) entry.isForgotten = forget;
    if (remove) this.removed.add(entry);
    // The hub has what we were about to offer, so the parameter takes its state now rather than after a round trip.
    const isOfferNeedless = this.message.isComplete && entry.heardAt === undefined && !entry.isPending('remove');
    if (create && isOfferNeedless) entry.clearPending('create');
    if (create) {
      // The hub ignored the writes that came before the parameter did, and a new parameter has no gesture.
      const ignored = orphans.get(entry);
      if (ignored) for (const aspect of [...ignored, ...entry.pendingSeq.keys()]) outbox.add(entry, aspect);
      orphans.delete(entry);
      if (entry.isHeldHere) outbox.add(entry, 'held');
    }
    if (entry.parameter || registry.has(entry.path)) this.noteAllChanged(entry);
    else moveToEnd(this.existences, entry);
  }

  private takeExistences(): void {
    const { tracker, message } = this;
    const missing: [string, ParameterState][] = [];
    for (const entry of this.existences) {
      if (entry.isPending('remove') || entry.isPending('create')) continue;
      this.guarded(() => {
        const fate = fateOf(tracker, entry, { isRemoved: this.removed.has(entry), isNewHub: message.isNewHub });
        applyFate(tracker, entry, fate);
        // A listener may have made the parameter only just now.
        if (fate === 'attach') for (const set of [this.values, this.metadata]) set.add(entry);
      });
      if (!entry.hubState || tracker.registry.has(entry.path)) continue;
      missing.push([entry.path, entry.hubState]);
      tracker.beingCreated.add(entry);
      // It is made with the hub's state, and a watcher may then write to it.
      entry.hasNewValue = entry.hasNewMetadata = false;
      for (const set of [this.values, this.metadata]) set.delete(entry);
    }
    if (missing.length) this.create(missing);
    tracker.beingCreated.clear();
  }

  /** A later release may have types and fields that this one cannot read. Only those parameters are left out. */
  private create(missing: readonly [string, ParameterState][]): void {
    const { registry, entries } = this.tracker;
    try {
      createParameters(registry, missing);
    } catch (error) {
      const left = missing.filter(([path]) => !registry.has(path));
      if (missing.length > 1) for (const one of left) this.create([one]);
      else if (left.length && !entries.at(left[0]![0]).hasReportedConflict) {
        entries.at(left[0]![0]).hasReportedConflict = true;
        this.errors.push(error);
      }
    }
  }

  private takeAssignments(): void {
    const isReadOnly = this.message.isReadOnly || this.tracker.entries.identity.isUser;
    for (const entry of takeAssignments(this.tracker, { isReadOnly, confirmed: this.confirmedAssignments })) {
      this.answers.noteReassigned(entry);
      for (const set of [this.values, this.metadata]) set.add(entry);
    }
  }

  private takesState(entry: Entry): boolean {
    if (!entry.parameter || !entry.hubState || entry.isPending('create') || entry.isPending('assign')) return false;
    return !this.tracker.entries.followsShared(entry);
  }

  private takeValue(entry: Entry): void {
    if (!this.takesState(entry)) return void (this.values.delete(entry), this.takeFollowerSpec(entry));
    const { entries, outbox, origin } = this.tracker;
    const parameter = entry.parameter!;
    const { spec, value } = entry.hubState!;
    const isSameSpec = !parameter.isSuper || sameJson(spec, parameter.spec);
    const isRetyped = !isSameSpec && !entry.isPending('spec') && !hasDomainOf(parameter, spec);
    if (isRetyped && parameter.partners.some((partner) => !partner.isSuper)) {
      parameter.unbind();
      entry.noteAssignment();
      const problem = 'its type changed on the hub, so it left its typed partner.';
      this.errors.push(new ParasyncError('INCOMPATIBLE_BINDING', `${entry.path}: ${problem}`));
    }
    if (isRetyped && (entry.hasNewValue || !entry.delaysHubValue))
      for (const carrier of entries.carrying(parameter)) outbox.dropValue(carrier, 'changed its type');
    if (entry.delaysHubValue) return void this.values.delete(entry);
    if (!entry.hasNewValue) this.answers.noteTakenBack(entry, 'value');
    // A hub that does not know the role passes an event on as a value.
    const isNews = entry.hasNewValue && !this.message.isComplete && value !== entry.lastSeen!.value;
    if (!entries.knowsTime && isNews && isEvent(parameter)) firer(origin)(parameter, 1, value);
    entry.hasNewValue = false;
    writeStored(parameter, isSameSpec ? undefined : spec, value, origin);
    entry.noteValue();
  }

  private takeFollowerSpec(entry: Entry): void {
    const { parameter, hubState } = entry;
    if (!hubState || !this.tracker.entries.carriesOwnSpec(entry) || entry.pendingSeq.size) return;
    if (hasDomainOf(parameter!, hubState.spec)) writeStored(parameter!, hubState.spec, undefined, this.tracker.origin);
    entry.noteValue();
  }

  private takeMetadata(entry: Entry): void {
    if (!this.takesState(entry) || entry.isPending('copyMetadata')) return void this.metadata.delete(entry);
    if (!entry.hasNewMetadata) this.answers.noteTakenBack(entry, 'metadata');
    entry.hasNewMetadata = false;
    matchMetadata(entry.parameter!, entry.hubState!.metadata, (key) => entry.isPending(fieldOf(key)));
    entry.noteMetadata();
  }

  private takeEvents(): void {
    const { entries, hubGestures, origin } = this.tracker;
    const fire = firer(origin);
    for (const { path, held, fired, event } of this.message.updates) {
      const entry = held !== undefined || fired ? entries.get(path) : undefined;
      if (entry && held !== undefined) hubGestures.set(path, entry.parameter, (entry.isHeldThere = held));
      // A knob that is being reassigned here no longer stands for the trigger that fired.
      if (entry && fired && entry.parameter && !entry.isPending('assign') && !entries.followsShared(entry))
        this.guarded(() => fire(entry.parameter!, fired, event));
    }
  }
}
