// The host gives all writes one order. It knows no socket and no timer, so it also runs in a tab.
//
// A write comes in through a `Session`, which reads the frame and hands it to a `ClientWrite` to apply to the registry.
// `HostedRegistry` hears the change like any listener, and tells the `Host`, which notes it in the tick's `Backlog`. At the
// end of the tick each client's `Feed` sends what that client lacks. A `Room` hears the same change, and stores it.
import { v4 as uuid } from 'uuid';
import type { Clock } from '../../clock/clock.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import type { Parameter } from '../../synapse/index.js';
import type { StoredValue } from '../../types/domain.js';
import type { Notes } from '../protocol/messages.js';
import type { PlannedWrite } from '../protocol/plans.js';
import { SharedClock } from '../protocol/shared-clock.js';
import { Backlog } from './backlog.js';
import type { Feed } from './feed.js';
import { HostedPlans, type PlansListener } from './hosted-plans.js';
import { HostedRegistry, type HostEvent, type HostListener } from './hosted-registry.js';
import { KnownClients } from './known-clients.js';
import type { Room } from './room.js';

export interface HostOptions {
  /** Runs a function once this tick's writes have been made. */
  schedule(deliver: () => void): void;
  readonly room?: Room;
  /** The clock that clients share; one of the hub's own that goes with the system's by default. */
  readonly clock?: Clock;
  /** Whether the state outlasts the hub. */
  readonly stores?: boolean;
}

/** Collects a tick's changes, and has each client's feed pass them on. */
export class Host implements HostListener, PlansListener {
  /** Tells clients whether they have come back to the same run of the same hub. */
  readonly id = uuid();
  readonly hosted: HostedRegistry;
  readonly plans: HostedPlans;
  readonly clients = new KnownClients();
  readonly feeds = new Set<Feed>();
  notes: Notes | undefined;
  private readonly tick: Backlog;
  private readonly stopObserving: () => void;
  private isScheduled = false;

  constructor(
    readonly registry: ParametersRegistry,
    readonly options: HostOptions,
  ) {
    this.hosted = new HostedRegistry(registry, this);
    this.plans = new HostedPlans(this.hosted, options.clock ?? new SharedClock(), this);
    this.tick = new Backlog(this.hosted);
    this.stopObserving = this.hosted.start();
    options.room?.useAges(this.hosted);
  }

  noteChange(path: string, event: HostEvent): void {
    if (!this.feeds.size) return;
    this.tick.note(path, event);
    if (event === 'removed' || event === 'forgotten') for (const feed of this.feeds) feed.noteDisposal(path);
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
    const shared = new Map<string, string[]>();
    for (const feed of this.feeds) {
      feed.tell(this.notes);
      feed.deliver(this.tick, shared);
    }
    this.tick.lacks.clear();
    this.hosted.endTick();
  }

  close(): void {
    this.deliver();
    this.feeds.clear();
    this.stopObserving();
    this.plans.close();
  }
}
