import { ParasyncError } from '../../errors/error.js';
import { sameJson } from '../../synapse/json.js';
import type { Parameter } from '../../synapse/parameter.js';
import { batch } from '../../synapse/transaction.js';
import { firer } from '../protocol/firings.js';
import { errorOf, type Update, type Whole } from '../protocol/messages.js';
import { changedKeys, createWholes, hasDomainOf, matchMetadata, wholeOf, writeStored } from '../protocol/state.js';
import type { Entry } from './entry.js';
import type { Tracker } from './tracker.js';

export interface StateMessage {
  readonly updates: readonly Update[];
  readonly ack: number | undefined;
  /** The first state after a welcome lists everything, so a path that it lacks does not exist. */
  readonly isComplete: boolean;
  /** Whether it is the first state from another hub, or another run of the hub, than before. */
  readonly isNewHub: boolean;
  readonly isReadOnly: boolean;
}

/** Moves an item to the end: among bound parameters, the one that changed last has to win. */
function touch(set: Set<Entry>, entry: Entry): void {
  if (set.size < set.add(entry).size) return;
  set.delete(entry);
  set.add(entry);
}

/** The work of one state message: it updates the shadows, then brings each parameter to its shadow in one batch. */
export class Arrival {
  private readonly values = new Set<Entry>();
  private readonly metadata = new Set<Entry>();
  /** Entries that may have come into being, or gone. */
  private readonly lives = new Set<Entry>();
  /** Entries that the hub has removed, rather than never had. */
  private readonly removed = new Set<Entry>();
  private readonly errors: unknown[] = [];

  constructor(
    private readonly tracker: Tracker,
    private readonly message: StateMessage,
  ) {}

  apply(): void {
    const { tracker, message } = this;
    if (message.isComplete) {
      for (const entry of tracker.entries.values()) {
        entry.shadow = undefined;
        this.lives.add(entry);
      }
    }
    for (const update of message.updates) if (update.refused) this.noteRefusal(update);
    if (message.ack !== undefined) this.confirm(message.ack);
    for (const update of message.updates) this.note(update);
    batch(() => {
      if (this.lives.size) this.settleLives();
      for (const entry of this.values) this.guarded(() => this.takeValue(entry));
      for (const entry of this.metadata) this.guarded(() => this.takeMetadata(entry));
      this.alignPartners(this.values, 'copyValue');
      this.alignPartners(this.metadata, 'copyMetadata');
      this.takeEvents();
    });
    for (const error of this.errors) tracker.registry.report(error);
  }

  /** One bad value from the hub must not take back the rest of the batch. */
  private guarded(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.errors.push(error);
    }
  }

  private confirm(ack: number): void {
    this.tracker.outbox.confirm(ack, (entry, aspect) => {
      this.tracker.awaited.get(entry)?.add(aspect);
      if (aspect === 'create') this.removed.add(entry);
      if (aspect === 'create' || aspect === 'remove') this.touchAll(entry);
      else if (aspect === 'copyMetadata' || aspect[0] === '.') this.metadata.add(entry);
      else if (aspect !== 'held') this.values.add(entry);
    });
  }

  private touchAll(entry: Entry): void {
    for (const set of [this.lives, this.values, this.metadata]) touch(set, entry);
  }

  private noteRefusal({ path, refused }: Update): void {
    this.errors.push(errorOf(refused!));
    const entry = this.tracker.entries.get(path);
    if (!entry) return;
    // A binding that the hub cannot follow would be tried again without end.
    if (entry.awaits('copyValue') || entry.awaits('copyMetadata')) entry.parameter?.unbind();
    // A parameter that the hub does not take stays the application's own.
    if (entry.awaits('create')) this.tracker.detach(entry);
  }

  private note({ path, remove, create, published = false, spec, value, metadata }: Update): void {
    const entry = create ? this.tracker.entryAt(path) : this.tracker.entries.get(path);
    if (!entry) return;
    if (create || remove) {
      entry.shadow = create;
      entry.isPublished = published;
      if (create) this.resendAwaited(entry);
      if (remove) this.removed.add(entry);
      const isToBeBorn = !entry.parameter && !this.tracker.registry.has(path);
      return isToBeBorn ? touch(this.lives, entry) : this.touchAll(entry);
    }
    if (!entry.shadow || (value === undefined && !metadata)) return;
    const { shadow } = entry;
    if (spec) shadow.spec = spec;
    if (value !== undefined) shadow.value = value;
    if (metadata) shadow.metadata = metadata;
    if (spec) this.touchAll(entry);
    if (value !== undefined) touch(this.values, entry);
    if (metadata) touch(this.metadata, entry);
  }

  /** The hub ignored the writes that came before the parameter did. */
  private resendAwaited(entry: Entry): void {
    const { awaited, outbox } = this.tracker;
    const ignored = awaited.get(entry);
    if (ignored) for (const aspect of [...ignored, ...entry.unconfirmed.keys()]) outbox.mark(entry, aspect);
    awaited.delete(entry);
  }

  private settleLives(): void {
    const { tracker } = this;
    const missing: [string, Whole][] = [];
    for (const entry of this.lives) {
      if (entry.awaits('remove') || entry.awaits('create')) continue;
      if (!entry.shadow) this.noteAbsent(entry);
      else this.guarded(() => this.notePresent(entry, entry.shadow!));
      if (!entry.shadow || tracker.registry.has(entry.path)) continue;
      missing.push([entry.path, entry.shadow]);
      tracker.arriving.add(entry);
      // It is born with the hub's state, and a watcher may then write to it.
      this.values.delete(entry);
      this.metadata.delete(entry);
    }
    if (missing.length) this.guarded(() => createWholes(tracker.registry, missing));
    tracker.arriving.clear();
  }

  private noteAbsent(entry: Entry): void {
    const { tracker } = this;
    const { parameter } = entry;
    const isRemoved = this.removed.has(entry);
    if (parameter && entry.isOwn && !isRemoved && tracker.publishes(entry.path))
      return tracker.outbox.mark(entry, 'create');
    if (parameter && !entry.isOwn && entry.isPublished && (this.message.isNewHub || tracker.awaited.has(entry))) {
      if (!tracker.awaited.has(entry)) tracker.awaited.set(entry, new Set());
      return;
    }
    tracker.forget(entry);
    if (!entry.isOwn || isRemoved) parameter?.dispose();
  }

  private notePresent(entry: Entry, shadow: Whole): void {
    const { tracker } = this;
    const parameter =
      entry.parameter ?? (tracker.registry.has(entry.path) ? tracker.registry.get(entry.path) : undefined);
    if (!parameter) return;
    if (!entry.parameter) entry.isOwn = true;
    const isSameKind = entry.isOwn || parameter.isSuper === shadow.isSuper;
    const isSameSpec = entry.isOwn ? hasDomainOf(parameter, shadow.spec) : sameJson(parameter.spec, shadow.spec);
    if (isSameKind && ((parameter.isSuper && shadow.isSuper) || isSameSpec)) {
      if (entry.parameter) return;
      tracker.attach(entry, parameter, wholeOf(parameter));
      // A listener may have made it only just now.
      this.values.add(entry);
      this.metadata.add(entry);
      return;
    }
    tracker.detach(entry);
    if (!entry.isOwn) return parameter.dispose();
    if (entry.hasReportedConflict) return;
    entry.hasReportedConflict = true;
    const specs = `is ${JSON.stringify(parameter.spec)} here but ${JSON.stringify(shadow.spec)} on the hub`;
    throw new ParasyncError(
      'INCOMPATIBLE_BINDING',
      `${entry.path}: ${specs}, so it is left alone. Give both one domain.`,
    );
  }

  private isReady(entry: Entry): boolean {
    return !!entry.parameter && !!entry.shadow && !entry.awaits('create');
  }

  private takeValue(entry: Entry): void {
    if (!this.isReady(entry) || entry.holdsValueBack) return void this.values.delete(entry);
    const parameter = entry.parameter!;
    const { spec, value } = entry.shadow!;
    const isSameSpec = !parameter.isSuper || sameJson(spec, parameter.spec);
    if (!isSameSpec && parameter.partners.some((partner) => !partner.isSuper) && !hasDomainOf(parameter, spec)) {
      parameter.unbind();
      this.errors.push(
        new ParasyncError(
          'INCOMPATIBLE_BINDING',
          `${entry.path}: its type changed on the hub, so it left its typed partner.`,
        ),
      );
    }
    writeStored(parameter, isSameSpec ? undefined : spec, value, this.tracker.origin);
    this.remember(entry, 'copyValue');
  }

  private takeMetadata(entry: Entry): void {
    if (!this.isReady(entry) || entry.awaits('copyMetadata')) return void this.metadata.delete(entry);
    matchMetadata(entry.parameter!, entry.shadow!.metadata, (key) => entry.awaits(`.${key}`));
    this.remember(entry, 'copyMetadata');
  }

  /** Keeps what came from the hub from counting as a local write. */
  private remember(entry: Entry, part: 'copyValue' | 'copyMetadata'): void {
    if (part === 'copyValue') entry.noteValue();
    else entry.known!.metadata = entry.parameter!.metadata;
  }

  /**
   * Shared parameters that are bound only here have to be brought together on the hub. Sending the value would let two
   * clients trade stale ones for ever, so the hub is asked to copy whatever the leader holds by then.
   */
  private alignPartners(changed: Set<Entry>, part: 'copyValue' | 'copyMetadata'): void {
    const { tracker } = this;
    const leaders: Entry[] = [];
    for (const entry of changed) if (entry.parameter?.isBound) leaders.push(entry);
    if (!leaders.length) return;
    const seen = new Set<Parameter>();
    for (const leader of leaders.reverse()) {
      if (seen.has(leader.parameter!)) continue;
      for (const partner of leader.parameter!.partners) {
        seen.add(partner);
        const entry = tracker.entries.get(partner.path);
        if (entry?.parameter !== partner || !this.isReady(entry)) continue;
        this.remember(entry, part);
        // A copy that is under way may come from an older leader, so the shadow proves nothing until it is confirmed.
        if (this.message.isReadOnly || (!entry.awaits(part) && this.agrees(entry, part))) continue;
        entry.leaders = { ...entry.leaders, [part]: leader.path };
        tracker.outbox.mark(entry, part);
      }
    }
  }

  private agrees({ known, shadow, unconfirmed }: Entry, part: 'copyValue' | 'copyMetadata'): boolean {
    if (part === 'copyMetadata')
      return changedKeys(known!.metadata, shadow!.metadata).every((key) => unconfirmed.has(`.${key}`));
    return (
      known!.value === shadow!.value && (!shadow!.isSuper || !known!.isSuper || sameJson(known!.spec, shadow!.spec))
    );
  }

  private takeEvents(): void {
    const { entries, holds, origin } = this.tracker;
    const fire = firer(origin);
    for (const { path, held, fired } of this.message.updates) {
      const entry = held !== undefined || fired ? entries.get(path) : undefined;
      if (entry && held !== undefined) holds.set(path, entry.parameter, (entry.isHeldThere = held));
      if (entry?.parameter && fired) fire(entry.parameter, fired);
    }
  }
}
