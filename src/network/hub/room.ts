import { messageOf, ParasyncError } from '../../errors/error.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { watchScope } from '../../state/scope.js';
import { sameJson } from '../../synapse/json.js';
import type { Parameter } from '../../synapse/parameter.js';
import { batch } from '../../synapse/transaction.js';
import { domainOf } from '../../types/catalogue.js';
import type { Whole } from '../protocol/messages.js';
import { changedKeys, createWholes, wholeOf, writeStored } from '../protocol/state.js';
import { Journal } from './journal.js';
import { Neighbours } from './neighbours.js';
import { Records, type RoomEvent, type Store, type StoreListener, type Write } from './stores/store.js';

interface Followed {
  readonly parameter: Parameter;
  /** The state as last looked at. Whatever differs from it has been written on this hub. */
  known: Whole;
  isPublished: boolean;
  stop(): void;
}

/** Keeps a hub's registry and its store in step. Like a client with its hub, it applies its own writes at once. */
export class Room implements StoreListener {
  /** The store's state, with our unconfirmed writes on top. It includes paths that have no parameter at present. */
  private records = new Records();
  private readonly followed = new Map<string, Followed>();
  private readonly journal: Journal;
  private readonly neighbours: Neighbours;
  private readonly origin = { remote: true };
  private stopWatching: (() => void) | undefined;
  private isCreating = false;

  constructor(
    private readonly registry: ParametersRegistry,
    private readonly store: Store,
    schedule: (send: () => void) => void,
  ) {
    this.journal = new Journal(store, schedule, (error) => registry.report(error));
    this.neighbours = new Neighbours(registry, this.origin, (event) => this.journal.announce(event));
  }

  open(): Promise<void> {
    return this.store.open(this);
  }

  flush(): Promise<void> {
    return this.journal.flush();
  }

  /** Called at each heartbeat. */
  beat(): void {
    this.journal.retry();
    this.neighbours.beat();
  }

  /** Stops following the registry. What has been written can still be flushed. */
  detach(): void {
    this.stopWatching?.();
    for (const { stop } of this.followed.values()) stop();
    this.followed.clear();
    this.neighbours.close();
  }

  async close(reason: unknown): Promise<void> {
    await this.store.close();
    this.journal.abandon(reason);
  }

  notePublished(path: string): void {
    const followed = this.followed.get(path);
    if (!followed) return;
    followed.isPublished = true;
    this.write([path, 'definition', followed.known]);
  }

  /** A client has disposed of a parameter. The other hubs lose theirs too, even one that their own code made. */
  noteWithdrawn(path: string): void {
    this.journal.announce({ path, withdrawn: true });
  }

  confirm(): void {
    this.journal.confirm();
  }

  fail(error: unknown): void {
    this.journal.fail(error);
  }

  replace(state: readonly Write[], hasLostWrites: boolean): void {
    if (hasLostWrites) for (const write of this.records) this.journal.write(write);
    const before = this.records;
    const after = new Records([...state, ...this.journal.unconfirmed]);
    const gone = [...before]
      .filter(([path, field]) => after.get(path, field) === undefined)
      .map(([path, field]): Write => [path, field]);
    const changed = [...after].filter(([path, field, value]) => !sameJson(before.get(path, field), value));
    this.records = after;
    batch(() => {
      if (this.stopWatching) return this.take([...gone, ...changed]);
      // Each parameter takes its stored state as it is first followed.
      this.stopWatching = watchScope(this.registry, (parameter) => this.follow(parameter));
      this.take(changed.filter(([, field]) => field === 'definition'));
    });
  }

  apply(writes: readonly Write[], events: readonly RoomEvent[], hub: string): void {
    const accepted = writes.filter((write) => !this.journal.overrides(write));
    for (const write of accepted) this.records.put(write);
    batch(() => {
      for (const { path, withdrawn } of events) if (withdrawn && !this.followed.get(path)?.isPublished) this.drop(path);
      this.take(accepted);
      this.neighbours.apply(events, hub);
    });
  }

  private write(write: Write): void {
    this.records.put(write);
    this.journal.write(write);
  }

  private take(writes: readonly Write[]): void {
    for (const [path, field, definition] of writes)
      if (field === 'definition') this.guarded(path, () => this.redefine(path, definition as Whole | undefined));
    for (const [path, field] of writes) this.restore(path, field);
  }

  private redefine(path: string, definition: Whole | undefined): void {
    const existing = this.followed.get(path);
    // What this hub's own code has made outranks a stored definition.
    if (existing && !existing.isPublished) return;
    this.drop(path);
    if (!definition) return;
    this.isCreating = true;
    try {
      createWholes(this.registry, [[path, definition]]);
    } finally {
      this.isCreating = false;
    }
  }

  /** Disposes of a parameter without that counting as a write of this hub. */
  private drop(path: string): void {
    const followed = this.followed.get(path);
    this.followed.delete(path);
    followed?.stop();
    followed?.parameter.dispose();
  }

  private restore(path: string, field: string): void {
    const followed = this.followed.get(path);
    const stored = this.records.get(path, field) as Partial<Whole> | undefined;
    if (!followed || !stored || field === 'definition') return;
    const { parameter } = followed;
    this.guarded(path, () => {
      if (field === 'value')
        writeStored(parameter, parameter.isSuper ? stored.spec : undefined, stored.value, this.origin);
      else parameter.setMetadata({ [field.slice(1)]: stored.value });
    });
    followed.known = wholeOf(parameter);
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

  private follow(parameter: Parameter): void {
    const { path } = parameter;
    const look = (): void => this.lookAt(followed);
    const isPublished = this.isCreating && this.records.get(path, 'definition') !== undefined;
    const stop = parameter.observe({
      value: (value, origin) => (value === undefined ? this.neighbours.noteFiring(path, origin) : look()),
      spec: look,
      metadata: look,
      gestures: () => this.neighbours.noteGestures(parameter),
      dispose: () => {
        this.followed.delete(path);
        if (followed.isPublished)
          for (const field of [...(this.records.paths.get(path)?.keys() ?? [])]) this.write([path, field]);
      },
    });
    const followed: Followed = { parameter, known: wholeOf(parameter), isPublished, stop };
    this.followed.set(path, followed);
    const fields = this.records.paths.get(path);
    if (fields) batch(() => [...fields.keys()].forEach((field) => this.restore(path, field)));
    // A value that was set before the hub knew of the parameter is a write too.
    const domain = domainOf(parameter);
    if (!fields?.has('value') && !isPublished && !domain.isTrigger && !domain.same(parameter.value, domain.initial))
      this.writeValue(followed);
  }

  private lookAt(followed: Followed): void {
    const before = followed.known;
    const { spec, value, metadata } = (followed.known = wholeOf(followed.parameter));
    if (value !== before.value || !sameJson(spec, before.spec)) this.writeValue(followed);
    for (const key of changedKeys(before.metadata, metadata)) {
      this.write([followed.parameter.path, `.${key}`, Object.hasOwn(metadata, key) ? { value: metadata[key] } : {}]);
    }
  }

  private writeValue({ parameter, known: { spec, isSuper, value } }: Followed): void {
    this.write([parameter.path, 'value', isSuper ? { value, spec } : { value }]);
  }
}
