import { matcher } from '../../registry/path.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import type { Parameter } from '../../synapse/parameter.js';
import { Holds } from '../protocol/holds.js';
import type { Whole } from '../protocol/messages.js';
import { wholeOf } from '../protocol/state.js';
import { Entry, type Aspect } from './entry.js';
import { Lookout } from './lookout.js';
import type { Outbox } from './outbox.js';

/** Keeps an entry for each shared path, and joins it to the local parameter there. */
export class Tracker {
  readonly entries = new Map<string, Entry>();
  /** The origin of the hub's writes and gestures. */
  readonly origin = { remote: true };
  readonly holds = new Holds(this.origin);
  /** The entries whose parameters the connection is creating at this moment. */
  readonly arriving = new Set<Entry>();
  /**
   * Other clients' parameters that a restarted hub has yet to be offered again, with the writes that wait for them.
   * Keeping them for a while keeps the application's references and bindings alive.
   */
  readonly awaited = new Map<Entry, Set<Aspect>>();
  readonly publishes: (path: string) => boolean;
  private readonly stopWatching: () => void;

  constructor(
    readonly registry: ParametersRegistry,
    readonly outbox: Outbox,
    publish: string | undefined,
  ) {
    this.publishes = publish === undefined ? (): boolean => false : matcher(publish);
    const subscription = registry.watch('**').subscribe((parameter) => this.noteCreated(parameter));
    this.stopWatching = (): void => subscription.unsubscribe();
  }

  entryAt(path: string): Entry {
    let entry = this.entries.get(path);
    if (!entry) this.entries.set(path, (entry = new Entry(path)));
    return entry;
  }

  /** `known` is the state from which any difference counts as a local write. */
  attach(entry: Entry, parameter: Parameter, known: Whole): Lookout {
    entry.parameter = parameter;
    entry.known = known;
    entry.hasReportedConflict = false;
    const lookout = new Lookout(this, entry);
    entry.stopObserving = parameter.observe(lookout);
    lookout.gestures();
    if (entry.isHeldThere) this.holds.set(entry.path, parameter, true);
    return lookout;
  }

  detach(entry: Entry): void {
    this.awaited.delete(entry);
    entry.stopObserving?.();
    entry.parameter = entry.stopObserving = undefined;
    entry.isHeldHere = false;
    for (const aspect of entry.unconfirmed.keys())
      if (aspect !== 'remove' && aspect !== 'held') entry.stopAwaiting(aspect);
    this.holds.set(entry.path, undefined, false);
  }

  /** The hub ends a lost client's gestures, and knows best which of its own are still going on. */
  noteOffline(): void {
    this.holds.endAll();
    for (const entry of this.entries.values()) {
      entry.isHeldThere = false;
      if (entry.isHeldHere) this.outbox.mark(entry, 'held');
    }
  }

  /** Lets go of a path that the hub does not have. */
  forget(entry: Entry): void {
    this.detach(entry);
    this.entries.delete(entry.path);
  }

  giveUpAwaited(): void {
    for (const entry of this.awaited.keys()) {
      const { parameter } = entry;
      this.forget(entry);
      parameter?.dispose();
    }
  }

  close(): void {
    this.stopWatching();
    for (const entry of this.entries.values()) this.detach(entry);
    this.entries.clear();
  }

  private noteCreated(parameter: Parameter): void {
    const entry = this.entries.get(parameter.path);
    if (entry && this.arriving.delete(entry)) {
      entry.isOwn = false;
      // An earlier watcher may have written to it already.
      this.attach(entry, parameter, { ...entry.shadow!, isSuper: parameter.isSuper }).look();
    } else if (this.publishes(parameter.path)) {
      const own = entry ?? this.entryAt(parameter.path);
      own.isOwn = true;
      this.attach(own, parameter, wholeOf(parameter));
      this.outbox.mark(own, 'create');
    }
  }
}
