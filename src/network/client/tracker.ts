import { matcher } from '../../registry/path.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { observeScope } from '../../registry/scope.js';
import { assignmentOf, receiveBatch, type AnswerFilter, type Parameter } from '../../synapse/index.js';
import { standInOf } from '../protocol/assignment.js';
import type { ParameterState } from '../protocol/messages.js';
import { PeerGestures } from '../protocol/peer-gestures.js';
import { stateOf } from '../protocol/state.js';
import { isMomentary } from '../protocol/taps.js';
import type { RemoteAnswers } from './answers.js';
import type { Entries } from './entries.js';
import type { Aspect, Entry } from './entry.js';
import { LocalChangeObserver, type ObserverContext } from './local-changes.js';
import type { Outbox } from './outbox.js';
import type { SharedPlans } from './shared-plans.js';

/** Joins each shared path's entry to the local parameter there. */
export class Tracker implements ObserverContext {
  readonly origin = { remote: true };
  readonly hubGestures = new PeerGestures(this.origin);
  answers: RemoteAnswers | undefined;
  /** The entries whose parameters the connection is creating at this moment. */
  readonly beingCreated = new Set<Entry>();
  /**
   * Other clients' parameters that a restarted hub has yet to be offered again, with the writes that wait for them.
   * Keeping them for a while keeps the application's references and bindings alive.
   */
  readonly orphans = new Map<Entry, Set<Aspect>>();
  /** The entries whose parameters are SuperParameters, with their observers. */
  readonly supers = new Map<Entry, LocalChangeObserver>();
  readonly publishes: (path: string) => boolean;
  private readonly stopWatching: () => void;

  constructor(
    readonly registry: ParametersRegistry,
    readonly entries: Entries,
    readonly outbox: Outbox,
    readonly plans: SharedPlans,
    publish: string | undefined,
    /** Asks for the hub's state of a path to be taken again, as by a client that has just connected. */
    readonly rejoin: (entry: Entry) => void,
  ) {
    this.publishes = publish === undefined ? (): boolean => false : matcher(publish);
    this.stopWatching = observeScope(registry, (parameter) => this.noteCreated(parameter));
  }

  /** `seen` is the state from which any difference counts as a local write. */
  attach(entry: Entry, parameter: Parameter, seen: ParameterState): LocalChangeObserver {
    entry.parameter = parameter;
    entry.lastSeen = seen;
    entry.lastAssignment = assignmentOf(parameter);
    entry.takenAssignment = undefined;
    entry.hasReportedConflict = false;
    const observer = new LocalChangeObserver(this, entry);
    entry.stopObserving = parameter.observe(observer);
    if (parameter.isSuper) this.supers.set(entry, observer);
    observer.gestures();
    if (entry.isHeldThere) this.hubGestures.set(entry.path, parameter, true);
    return observer;
  }

  detach(entry: Entry): void {
    const { parameter } = entry;
    this.orphans.delete(entry);
    this.supers.delete(entry);
    entry.stopObserving?.();
    entry.parameter = entry.stopObserving = undefined;
    entry.isHeldHere = entry.isRamping = false;
    for (const aspect of entry.pendingSeq.keys())
      if (aspect !== 'remove' && aspect !== 'held') entry.clearPending(aspect);
    this.hubGestures.set(entry.path, undefined, false);
    if (parameter && standInOf(parameter)) parameter.unbind();
  }

  /** Runs the batch that applies a message, with these rules for what listeners write in answer. */
  hear(answers: RemoteAnswers, apply: (filter: AnswerFilter) => void): void {
    this.answers = answers;
    try {
      apply(answers.filter);
    } finally {
      this.answers = undefined;
    }
    for (const loss of this.outbox.takeLosses()) this.registry.report(loss);
  }

  /** The hub ends a lost client's gestures, and knows best which of its own are still going on. */
  noteOffline(): void {
    this.hubGestures.endAll();
    for (const entry of this.entries.values()) {
      entry.isHeldThere = false;
      if (entry.isHeldHere) this.outbox.add(entry, 'held');
      if (entry.isPressedHere) this.outbox.add(entry, 'value');
      else this.releaseRemotePress(entry);
    }
  }

  /** Lets go of a path that the hub does not have. */
  forget(entry: Entry): void {
    this.detach(entry);
    this.entries.delete(entry.path);
  }

  disposeOrphans(): void {
    for (const entry of this.orphans.keys()) {
      const { parameter } = entry;
      this.forget(entry);
      parameter?.dispose();
    }
  }

  close(): void {
    this.stopWatching();
    for (const entry of this.entries.values()) if (!entry.isPressedHere) this.releaseRemotePress(entry);
    for (const entry of this.entries.values()) this.detach(entry);
    this.entries.clear();
  }

  /** Nobody will say any more when a button that is pressed elsewhere is let go. */
  private releaseRemotePress(entry: Entry): void {
    const { parameter } = entry;
    if (parameter?.value !== true || !isMomentary(parameter) || this.entries.followsShared(entry)) return;
    receiveBatch(
      () => {
        parameter.set(false, this.origin);
        for (const carrier of this.entries.carrying(parameter)) carrier.noteValue();
      },
      (member, part) => part === 'binding' || !this.entries.carrying(member).length,
    );
  }

  private noteCreated(parameter: Parameter): void {
    const entry = this.entries.get(parameter.path);
    if (entry && this.beingCreated.delete(entry)) {
      entry.isOwn = false;
      // An earlier watcher may have written to it already. What one bound it to is no such write.
      const seen = parameter.isFollower ? stateOf(parameter) : { ...entry.hubState!, isSuper: parameter.isSuper };
      this.attach(entry, parameter, seen).look();
    } else if (this.publishes(parameter.path)) {
      const own = entry ?? this.entries.at(parameter.path);
      own.isOwn = true;
      this.attach(own, parameter, stateOf(parameter));
      this.outbox.add(own, 'create');
    } else if (entry?.hasReportedConflict) this.rejoin(entry);
  }
}
