// The host gives all writes one order. It knows no socket and no timer, so it also runs in a tab.
//
// A write comes in through a `Session`, which reads the frame and hands it to a `ClientWrite` to apply to the registry.
// `HostedRegistry` hears the change like any listener, and tells the `Host`, which notes it in the tick's `Backlog`. At the
// end of the tick each client's `Feed` sends what that client lacks. A `Room` hears the same change, and stores it.
import { v4 as uuid } from 'uuid';
import type { Clock } from '../../clock/clock.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { whenSettled, type Parameter } from '../../synapse/index.js';
import type { StoredValue } from '../../types/domain.js';
import type { Notes } from '../protocol/messages.js';
import type { PlannedWrite } from '../protocol/plans.js';
import { SharedClock } from '../protocol/shared-clock.js';
import { Backlog } from './backlog.js';
import type { Feed } from './feed.js';
import { HostedPlans, type PlansListener } from './hosted-plans.js';
import { HostedRegistry, type HostEvent, type HostListener } from './hosted-registry.js';
import { KnownClients } from './known-clients.js';
import { Presence } from './presence.js';
import type { Rights } from './rights.js';
import type { Room } from './room.js';
import { TickLists } from './tick-lists.js';

export interface HostOptions {
  /** Runs a function once this tick's writes have been made. */
  schedule(deliver: () => void): void;
  readonly room?: Room;
  /** The clock that clients share; one of the hub's own that goes with the system's by default. */
  readonly clock?: Clock;
  /** Whether the state outlasts the hub. */
  readonly stores?: boolean;
}

/** A client that has been welcomed. */
export interface Guest {
  /** Asks again what its token allows. */
  reauthorize(): void;
  /** Ends what a named user may no longer hold, and takes in what they may now see. */
  review(tick: Backlog): void;
}

/** Collects a tick's changes, and has each client's feed pass them on. */
export class Host implements HostListener, PlansListener {
  /** Tells clients whether they have come back to the same run of the same hub. */
  readonly id = uuid();
  readonly hosted: HostedRegistry;
  readonly plans: HostedPlans;
  readonly clients = new KnownClients();
  readonly feeds = new Set<Feed>();
  readonly guests = new Set<Guest>();
  readonly presence: Presence;
  notes: Notes | undefined;
  /** Whether a named user has ever been here. Until then nobody's rights depend on bindings. */
  hasHadUsers = false;
  private isReviewDue = false;
  private readonly tick: Backlog;
  private readonly lists: TickLists;
  private readonly stopObserving: () => void;
  private isScheduled = false;

  constructor(
    readonly registry: ParametersRegistry,
    readonly options: HostOptions,
  ) {
    this.presence = new Presence(() => this.wake(), options.room?.announcePeers);
    this.hosted = new HostedRegistry(registry, this);
    this.plans = new HostedPlans(this.hosted, options.clock ?? new SharedClock(), this);
    this.tick = new Backlog(this.hosted);
    this.lists = new TickLists(this.hosted, this.tick);
    this.stopObserving = this.hosted.start();
    options.room?.join(this.hosted, this.presence);
  }

  noteChange(path: string, event: HostEvent): void {
    if (!this.feeds.size) return;
    this.tick.note(path, event);
    if (event === 'removed' || event === 'forgotten') {
      for (const feed of this.feeds) feed.noteDisposal(path);
      this.presence.noteChange();
    }
    this.wake();
  }

  isReplayed(parameter: Parameter, origin: unknown): boolean {
    return this.plans.isReplayed(parameter, origin);
  }

  notePlan(entry: PlannedWrite, event: 'added' | 'ended'): void {
    for (const feed of this.feeds) feed.notePlan(entry, event);
    this.wake();
  }

  noteFiring(path: string, origin: unknown, event: StoredValue | undefined, isReplayed: boolean): void {
    for (const feed of this.feeds) feed.noteFiring(path, origin, event, isReplayed);
    this.wake();
  }

  noteMomentary(path: string, origin: unknown): void {
    for (const feed of this.feeds) feed.noteMomentary(path, origin);
  }

  noteGestures(path: string): void {
    for (const feed of this.feeds) feed.noteGestures(path);
    this.presence.noteChange();
    this.wake();
  }

  noteBindings(): void {
    if (!this.hasHadUsers || this.isReviewDue) return;
    this.isReviewDue = true;
    this.wake();
    // A plan must not make one more write to a state that has left its author's rights.
    whenSettled(() => this.cancelForbiddenPlans());
  }

  /** The list of users has changed. `find` gives the present rights of a user who may have left plans behind. */
  reauthorize(find: (id: string) => Rights | undefined): void {
    for (const guest of this.guests) guest.reauthorize();
    this.plans.cancelUnless((client) => {
      const rights = client.rights && find(client.rights.id);
      if (rights) client.rights = rights;
      return client.rights === rights;
    });
    this.review();
    this.presence.noteChange();
    this.wake();
  }

  /** Replaces what clients are told about the served files. */
  setNotes(notes: Notes): void {
    this.notes = notes;
    this.wake();
  }

  wake(): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    this.options.schedule(() => {
      this.isScheduled = false;
      this.deliver();
    });
  }

  deliver(): void {
    if (this.isReviewDue) this.review();
    this.presence.announceChange();
    for (const feed of this.feeds) {
      feed.tell(this.notes);
      feed.deliver(this.tick, this.lists);
    }
    this.tick.lacks.clear();
    this.lists.endTick();
    this.hosted.endTick();
  }

  close(): void {
    this.deliver();
    this.feeds.clear();
    this.stopObserving();
    this.plans.close();
    this.presence.close();
  }

  private review(): void {
    this.isReviewDue = false;
    this.lists.forgetViews();
    this.cancelForbiddenPlans();
    for (const guest of this.guests) guest.review(this.tick);
  }

  private cancelForbiddenPlans(): void {
    this.plans.cancelUnless(({ rights }, parameter) => rights?.mayWrite(parameter) ?? true);
  }
}
