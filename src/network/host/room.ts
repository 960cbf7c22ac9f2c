import { changedKeys, sameJson } from '../../data/json.js';
import { messageOf, ParasyncError } from '../../errors/error.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { adaptStored, formerPaths } from '../../state/former.js';
import { observeScope } from '../../registry/scope.js';
import {
  batch,
  currentChange,
  disposalReasonOf,
  isComputedMetadata,
  isValueStored,
  presentDomainOf,
  rampTargetOf,
  receiveBatch,
  type Parameter,
} from '../../synapse/index.js';
import { behaviourOf } from '../../types/catalogue.js';
import type { Spec } from '../../types/spec.js';
import { sharedOwnerOf, type FindShared } from '../protocol/assignment.js';
import { payloadOf } from '../protocol/firings.js';
import type { ParameterState } from '../protocol/messages.js';
import { fieldOf, keyOf } from '../protocol/metadata-keys.js';
import type { Peer } from '../protocol/people.js';
import type { RoomEvent } from '../protocol/room-event.js';
import { SharedClock } from '../protocol/shared-clock.js';
import { createParameters, stateOf as presentStateOf, writeStored } from '../protocol/state.js';
import { tapper } from '../protocol/taps.js';
import { deriveStamp } from './ages.js';
import type { HostedRegistry } from './hosted-registry.js';
import { Journal } from './journal.js';
import type { Presence } from './presence.js';
import { RoomAssignments } from './room-assignments.js';
import { RoomEvents } from './room-events.js';
import { RoomLiveValues } from './room-live-values.js';
import { RoomRamps } from './room-ramps.js';
import { Records, type Store, type StoreListener, type Write } from './store.js';

/** How often the store is asked for the time, and how many times in a row. */
const CLOCK_SECONDS = 30;
const CLOCK_QUESTIONS = 5;

interface Kept {
  readonly parameter: Parameter;
  /** The state as last looked at. Whatever differs from it has been written on this hub. */
  lastSeen: ParameterState;
  /** Whether that state was borrowed from an owner, and so is not in the store. */
  wasFollower: boolean;
  /** The spec that this run's code gave it. A record has a spec only where that has been changed. */
  readonly firstSpec: Spec | undefined;
  /** Its metadata when it last owned its state. */
  ownMetadata: ParameterState['metadata'];
  isPublished: boolean;
}

/** The state to store, in which a running ramp has reached its target. */
function stateOf(parameter: Parameter): ParameterState {
  const [state, target] = [presentStateOf(parameter), rampTargetOf(parameter)];
  return target === undefined ? state : { ...state, value: presentDomainOf(parameter).toStored(target) };
}

/** A record needs a value, so the default stands in for one that is not stored. */
function valueToStore({ parameter, lastSeen }: Kept): ParameterState['value'] {
  return isValueStored(parameter) ? lastSeen.value : behaviourOf(parameter).toStored(behaviourOf(parameter).initial);
}

/** Keeps a hub's registry and its store in step. Like a client with its hub, it applies its own writes at once. */
export class Room implements StoreListener {
  /** The store's state, with our unconfirmed writes on top. It includes paths that have no parameter at present. */
  private records = new Records();
  private readonly kept = new Map<string, Kept>();
  private readonly journal: Journal;
  private readonly events: RoomEvents;
  private readonly assignments: RoomAssignments;
  private readonly liveValues: RoomLiveValues;
  private readonly ramps: RoomRamps;
  /** The clock that the room's hubs share: the store's, if it has one. */
  readonly clock = new SharedClock();
  /** When the store last took state from this hub, on that clock. */
  storedAt: number | undefined;
  private presence: Presence | undefined;
  private clockSetAt = 0;
  private hosted: HostedRegistry | undefined;
  private readonly find: FindShared = (path) => this.kept.get(path)?.parameter;
  private readonly origin = { remote: true };
  private stopWatching: (() => void) | undefined;
  /** The paths whose last value was announced as derived. */
  private readonly derived = new Set<string>();
  private isCreating = false;
  /** Whether the state that parameters have when they are first seen is part of their definition, and so not to be stored. */
  private isDefining = false;
  /** While `define` runs, what starts the keeping of each parameter that it has made. */
  private postponed: (() => void)[] | undefined;

  constructor(
    private readonly registry: ParametersRegistry,
    private readonly store: Store,
    schedule: (send: () => void) => void,
  ) {
    this.journal = new Journal(store, schedule, (error) => registry.report(error));
    this.events = new RoomEvents(registry, this.origin, (event) => this.journal.announce(event));
    this.liveValues = new RoomLiveValues(this.find, this.origin, this.journal);
    this.ramps = new RoomRamps(
      registry,
      this.find,
      this.clock,
      (event) => this.journal.announce(event),
      ({ path }) => this.lookAt(this.kept.get(path)!),
    );
    this.assignments = new RoomAssignments(this.find, this.origin, (path, assigned) =>
      this.journal.announce({ path, assigned }),
    );
  }

  /** `isDefined` says that the registry is as code has set it up, as after `define`. */
  async open(isDefined = false): Promise<void> {
    this.isDefining = isDefined;
    await this.store.open(this);
    this.isDefining = false;
    await this.setClock();
  }

  /** Runs code that makes parameters and sets them up. None of that is stored, and what is stored then goes on top. */
  define(make: () => void): void {
    const starts: (() => void)[] = (this.postponed = []);
    try {
      make();
    } finally {
      this.postponed = undefined;
      this.isDefining = true;
      receiveBatch(() => starts.forEach((start) => start()));
      this.isDefining = false;
    }
  }

  /** Lets derived values stay derived as they pass between the hubs of the room, and people be seen across them. */
  join(hosted: HostedRegistry, presence: Presence): void {
    this.hosted = hosted;
    this.presence = presence;
  }

  readonly announcePeers = (peers: Peer[]): void =>
    this.journal.announce({ path: '', peers: peers as RoomEvent['peers'] });

  get isFailing(): boolean {
    return this.journal.isFailing || this.store.isAway === true;
  }

  flush(): Promise<void> {
    return this.journal.flush();
  }

  /** Called at each heartbeat. */
  beat(): void {
    this.journal.retry();
    this.events.beat();
    this.liveValues.beat();
    this.assignments.repeat();
    if (this.clock.local.now() - this.clockSetAt > CLOCK_SECONDS) void this.setClock();
  }

  /** From now on, a ramp that ends early leaves its target in the store. */
  keepTargets(): void {
    this.ramps.close();
  }

  /** Stops following the registry. What has been written can still be flushed. */
  detach(): void {
    this.stopWatching?.();
    this.events.close();
    this.ramps.close();
  }

  async close(reason: unknown): Promise<void> {
    await this.store.close();
    this.journal.abandon(reason);
  }

  notePublished(path: string): void {
    const kept = this.kept.get(path);
    if (!kept) return;
    kept.isPublished = true;
    this.write([path, 'definition', { ...kept.lastSeen, value: valueToStore(kept) }]);
    if (!isValueStored(kept.parameter)) this.liveValues.noteWrite(kept.parameter, undefined);
  }

  /** A client has disposed of a parameter. The other hubs lose theirs too, even one that their own code made. */
  noteWithdrawn(path: string): void {
    this.journal.announce({ path, withdrawn: true });
  }

  confirm(): void {
    if (this.journal.isStoring) this.storedAt = this.clock.now();
    this.journal.confirm();
  }

  fail(error: unknown): void {
    this.journal.fail(error);
  }

  replace(state: readonly Write[]): void {
    const before = this.records;
    const after = new Records([...state, ...this.journal.unconfirmed]);
    const gone = [...before]
      .filter(([path, field]) => after.get(path, field) === undefined)
      .map(([path, field]): Write => [path, field]);
    const changed = [...after].filter(([path, field, value]) => !sameJson(before.get(path, field), value));
    this.records = after;
    receiveBatch(() => {
      if (this.stopWatching) return this.take([...gone, ...changed]);
      // Each parameter takes its stored state as it is first seen.
      this.stopWatching = observeScope(this.registry, (parameter) => this.keepInTurn(parameter));
      this.take(changed.filter(([, field]) => field === 'definition'));
    });
  }

  apply(writes: readonly Write[], events: readonly RoomEvent[], hub: string): void {
    const accepted = writes.filter((write) => !this.journal.overrides(write));
    for (const write of accepted) this.records.put(write);
    receiveBatch(() => {
      for (const { path, withdrawn } of events) if (withdrawn && !this.kept.get(path)?.isPublished) this.drop(path);
      this.take(accepted, events);
      const tap = tapper(this.origin);
      for (const event of events)
        if (event.value !== undefined) this.guarded(event.path, () => this.liveValues.apply(event, tap));
      this.events.apply(events, hub);
    });
    for (const { path, derivedFrom } of events) if (derivedFrom) this.noteDerived(path, derivedFrom);
    for (const { peers } of events) if (peers) this.presence?.hear(hub, peers);
  }

  /** A store that does not answer leaves the clock running as it is. Its failure is reported by the writes. */
  private async setClock(): Promise<void> {
    const { clock, store } = this;
    this.clockSetAt = clock.local.now();
    for (let i = 0; i < CLOCK_QUESTIONS && store.carriesEvents; i++) {
      const askedAt = clock.local.now();
      const time = await store.readTime?.().catch(() => undefined);
      if (time === undefined) return;
      clock.note(askedAt, time);
    }
  }

  private write(write: Write): void {
    this.records.put(write);
    this.journal.write(write);
  }

  private take(writes: readonly Write[], events: readonly RoomEvent[] = []): void {
    for (const [path, field, definition] of writes)
      if (field === 'definition')
        this.guarded(path, () => this.redefine(path, definition as ParameterState | undefined));
    for (const event of events) if (event.assigned) this.guarded(event.path, () => this.reassign(event));
    const written = new Set(writes.flatMap(([path, field]) => (field === 'value' ? path : [])));
    const ramping = new Set<string>();
    for (const event of events)
      if (event.ramp && written.has(event.path))
        this.guarded(event.path, () => this.startRamp(event) && ramping.add(event.path));
    for (const [path, field] of writes) if (field !== 'value' || !ramping.has(path)) this.restore(path, field);
  }

  private startRamp(event: RoomEvent): boolean {
    const { value } = (this.records.get(event.path, 'value') ?? {}) as Partial<ParameterState>;
    if (!this.ramps.apply(event, value)) return false;
    this.kept.get(event.path)!.lastSeen.value = value!;
    return true;
  }

  private reassign({ path, assigned }: RoomEvent): void {
    const kept = this.kept.get(path);
    if (!kept || !this.assignments.apply(kept.parameter, assigned!)) return;
    kept.wasFollower = kept.parameter.isFollower;
    kept.lastSeen = stateOf(kept.parameter);
    this.restoreAll(path);
  }

  private noteDerived(path: string, from: string): void {
    const [target, source] = [path, from].map((known) => this.hosted?.parameters.get(known));
    if (target && source && target !== source)
      target.valueStamp = deriveStamp(source.parameter, source.valueStamp, source.valueStamp.age, undefined);
  }

  private redefine(path: string, definition: ParameterState | undefined): void {
    const existing = this.kept.get(path);
    // What this hub's own code has made outranks a stored definition.
    if (existing && !existing.isPublished) return;
    this.drop(path);
    if (!definition) return;
    this.isCreating = true;
    try {
      createParameters(this.registry, [[path, definition]]);
    } finally {
      this.isCreating = false;
    }
  }

  /** Disposes of a parameter without that counting as a write of this hub. */
  private drop(path: string): void {
    const kept = this.kept.get(path);
    this.kept.delete(path);
    kept?.parameter.dispose();
  }

  private fieldsOf(path: string): string[] {
    return [...(this.records.paths.get(path)?.keys() ?? [])];
  }

  /** Metadata comes first, since it says whether the value is a stored one. */
  private restoreAll(path: string): void {
    if (this.records.paths.has(path)) batch(() => (this.restoreMetadata(path), this.restore(path, 'value')));
  }

  /** Stored, a new definition's metadata would hide the next edit. What was set at run time goes on top, as at a start. */
  private restoreMetadata(path: string): void {
    for (const field of this.fieldsOf(path)) if (keyOf(field) !== undefined) this.restore(path, field);
  }

  private restore(path: string, field: string): void {
    const kept = this.kept.get(path);
    const stored = this.records.get(path, field) as Partial<ParameterState> | undefined;
    // What is written to a follower lands in its owner, which the record was not meant for.
    if (!kept || !stored || kept.parameter.isFollower) return;
    const { parameter } = kept;
    const key = keyOf(field);
    this.guarded(path, () => {
      if (field === 'value') this.restoreValue(kept, stored);
      else if (key !== undefined && !isComputedMetadata(parameter, key)) parameter.setMetadata({ [key]: stored.value });
    });
    kept.lastSeen = stateOf(parameter);
    kept.ownMetadata = parameter.metadata;
  }

  private restoreValue({ parameter, firstSpec }: Kept, { spec = firstSpec, value }: Partial<ParameterState>): void {
    if (parameter.isSuper && spec && !sameJson(spec, parameter.spec))
      return writeStored(parameter, spec, value, this.origin);
    if (isValueStored(parameter))
      writeStored(parameter, undefined, adaptStored(parameter, value) as typeof value, this.origin);
  }

  /** A parameter that has moved takes over a copy of what was stored under its former path, which stays for older versions. */
  private adoptFormerRecords(parameter: Parameter): void {
    const { path } = parameter;
    if (this.records.get(path, 'value') !== undefined || !isValueStored(parameter)) return;
    const former = this.vacantFormerPaths(parameter).find((old) => this.records.get(old, 'value') !== undefined);
    for (const [field, stored] of former === undefined ? [] : this.records.paths.get(former)!)
      if (field !== 'definition' && this.records.get(path, field) === undefined) this.write([path, field, stored]);
  }

  private vacantFormerPaths(parameter: Parameter): string[] {
    return formerPaths(parameter).filter((old) => !this.registry.has(old));
  }

  /** A stored entry that no longer fits is reported and kept, and the rest still applies. */
  private guarded(path: string, step: () => void): void {
    try {
      step();
    } catch (cause) {
      const code = cause instanceof ParasyncError ? cause.code : 'INVALID_VALUE';
      this.registry.report(
        new ParasyncError(code, `The stored state of ${path} was not applied. ${messageOf(cause)}`, { cause }),
      );
    }
  }

  private keepInTurn(parameter: Parameter): () => void {
    if (!this.postponed) return this.keep(parameter);
    let stop: (() => void) | undefined;
    this.postponed.push(() => (stop = parameter.isDisposed ? undefined : this.keep(parameter)));
    return (): void => stop?.();
  }

  private keep(parameter: Parameter): () => void {
    const { path, isFollower } = parameter;
    const look = (): void => this.lookAt(kept);
    const isPublished = this.isCreating && this.records.get(path, 'definition') !== undefined;
    const stop = parameter.observe({
      value: (value, origin) => {
        if (presentDomainOf(parameter).fires)
          return (
            sharedOwnerOf(parameter, this.find) || this.events.noteFiring(path, origin, payloadOf(parameter, value))
          );
        if (isValueStored(parameter) || parameter.isFollower) look();
        else if (this.store.carriesEvents) this.liveValues.noteWrite(parameter, origin);
      },
      spec: look,
      metadata: (heard) => this.lookAt(kept, heard !== parameter.metadata || currentChange()!.kind.isStored),
      reassign: () => {
        if (parameter.isSuper) this.assignments.noteReassigned(parameter);
        look();
      },
      gestures: () => this.events.noteGestures(parameter),
    });
    const kept: Kept = {
      parameter,
      lastSeen: stateOf(parameter),
      wasFollower: isFollower,
      firstSpec: isFollower ? undefined : parameter.spec,
      ownMetadata: isFollower ? {} : parameter.metadata,
      isPublished,
    };
    this.kept.set(path, kept);
    this.adoptFormerRecords(parameter);
    this.restoreAll(path);
    // A value that was set before the hub knew of the parameter is a write too.
    const domain = behaviourOf(parameter);
    const isUnstored =
      this.records.get(path, 'value') === undefined && !isPublished && !isFollower && isValueStored(parameter);
    if (isUnstored && !this.isDefining && !domain.isTrigger && !domain.same(parameter.value, domain.initial))
      this.writeValue(kept);
    if (!isFollower && parameter.metadata.stored === false) this.eraseValue(kept);
    return (): void => (stop(), this.letGo(kept));
  }

  private letGo({ parameter, isPublished }: Kept): void {
    this.assignments.forget(parameter);
    // One that was dropped has gone from `kept` already.
    if (!this.kept.delete(parameter.path) || !parameter.isDisposed) return;
    const isForgotten = disposalReasonOf(parameter) === 'forgotten';
    if (!isForgotten && !isPublished) return;
    // What it had under a former path would come back too.
    for (const path of [parameter.path, ...(isForgotten ? this.vacantFormerPaths(parameter) : [])])
      for (const field of this.fieldsOf(path)) this.write([path, field]);
  }

  /** Takes out a value from before `stored: false`. A record with a spec stays for that. */
  private eraseValue(kept: Kept): void {
    const { path } = kept.parameter;
    const record = this.records.get(path, 'value') as Partial<ParameterState> | undefined;
    if (record && !record.spec) this.write([path, 'value']);
    else if (record && record.value !== valueToStore(kept)) this.writeValue(kept);
  }

  private lookAt(kept: Kept, isToStore = true): void {
    const { parameter, lastSeen: before, wasFollower, ownMetadata } = kept;
    const { spec, value, metadata } = (kept.lastSeen = stateOf(parameter));
    const hasNewValue = value !== before.value || !sameJson(spec, before.spec);
    kept.wasFollower = parameter.isFollower;
    if (parameter.isFollower) {
      if (hasNewValue || metadata !== before.metadata) this.assignments.noteWritten(parameter);
      return;
    }
    // A parameter that has stopped following owns its copy of the state from now on.
    // Of one whose value is not stored, only a new type is kept.
    if (wasFollower || (isValueStored(parameter) ? hasNewValue : !sameJson(spec, before.spec))) this.writeValue(kept);
    kept.ownMetadata = metadata;
    if (metadata !== ownMetadata && !isToStore) this.restoreMetadata(parameter.path);
    for (const key of isToStore ? changedKeys(ownMetadata, metadata) : []) {
      if (isComputedMetadata(parameter, key)) continue;
      this.write([parameter.path, fieldOf(key), Object.hasOwn(metadata, key) ? { value: metadata[key] } : {}]);
    }
    if (parameter.metadata.stored === false) this.eraseValue(kept);
    else if (ownMetadata.stored === false && isValueStored(parameter)) this.writeValue(kept);
  }

  private writeValue(kept: Kept): void {
    const {
      parameter: { path },
      lastSeen: { spec, isSuper },
      firstSpec,
    } = kept;
    const value = valueToStore(kept);
    this.write([path, 'value', isSuper && !sameJson(spec, firstSpec) ? { value, spec } : { value }]);
    if (!this.store.carriesEvents) return;
    const derivedFrom = this.hosted?.clock.peek()?.causes?.parameter.path;
    if (derivedFrom || this.derived.delete(path)) this.journal.announce({ path, derivedFrom });
    if (derivedFrom) this.derived.add(path);
  }
}
