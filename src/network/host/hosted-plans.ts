import type { Clock } from '../../clock/clock.js';
import { fail } from '../../errors/error.js';
import { batch, boundTogether, type Parameter } from '../../synapse/index.js';
import type { Planner } from '../../time/entry.js';
import { type PlanEvent } from '../../time/plan.js';
import { observePlansIn } from '../../time/registry-plans.js';
import { canTravel, idAt, planCopy, type PlanGroup, type PlannedWrite } from '../protocol/plans.js';
import type { HostedRegistry } from './hosted-registry.js';
import type { KnownClient } from './known-clients.js';

const MAX_ENTRIES = 1_000_000;
const MAX_ENTRIES_OF_CLIENT = 100_000;

/** Hears of the entries that clients are to have copies of. */
export interface PlansListener {
  notePlan(entry: PlannedWrite, event: 'added' | 'ended'): void;
  /** Copies may have come to differ, so every client is to get the value. */
  noteChange(path: string, event: 'value'): void;
}

/** The client that made an entry, and its id there. */
interface Author {
  readonly client: KnownClient;
  readonly id: number;
}

/** The entries on the hub's clock, its clients' and its own. The hub runs them, and its word on them counts. */
export class HostedPlans implements Planner {
  readonly origin = { planned: true, remote: true };
  /** That of the entries that the hub's own code made. */
  private readonly ownOrigin = { planned: true };
  /** By their serial, which is their id for all clients but their author. */
  readonly entries = new Map<number, PlannedWrite>();
  private readonly authors = new WeakMap<PlannedWrite, Author>();
  private readonly counts = new Map<Parameter, number>();
  /** The author of the entry that is being added at this moment. */
  private adding: Author | undefined;
  private readonly stopObserving: () => void;

  constructor(
    private readonly hosted: HostedRegistry,
    readonly clock: Clock,
    private readonly listener: PlansListener,
  ) {
    this.stopObserving = observePlansIn(hosted.registry, (entry, event) => this.note(entry, event));
  }

  /** Whether a write is one that clients with copies make by themselves. */
  isReplayed(parameter: Parameter, origin: unknown): boolean {
    if (origin !== this.origin && origin !== this.ownOrigin) return false;
    return parameter.value === undefined || parameter.spec.role === 'event'
      ? !parameter.isFollower
      : this.counts.has(parameter);
  }

  /** An author knows its entries by negative ids, of its own choosing. */
  idFor(client: KnownClient, entry: PlannedWrite): number {
    const author = this.authors.get(entry);
    return author?.client === client ? author.id : entry.serial;
  }

  find(client: KnownClient, id: number): PlannedWrite | undefined {
    return id < 0 ? client.plans.get(id) : this.entries.get(id);
  }

  /** Takes the entry at a place in a client's group. One that the client sends again counts once. */
  add(client: KnownClient, parameter: Parameter, group: PlanGroup, place: number): void {
    const id = idAt(group, place);
    if (client.plans.has(id)) return;
    if (client.plans.size >= MAX_ENTRIES_OF_CLIENT || this.entries.size >= MAX_ENTRIES)
      fail(
        'LIMIT_EXCEEDED',
        parameter,
        'a hub runs 100,000 entries for a client, and 1,000,000 in all. Plan less far ahead.',
      );
    this.adding = { client, id };
    try {
      planCopy(parameter, group, group.to[place]!, this, this.clock);
    } finally {
      this.adding = undefined;
    }
  }

  /** Ends the entries that their authors could not plan now, whether or not those are still connected. */
  cancelUnless(isAllowed: (author: KnownClient, parameter: Parameter) => boolean): void {
    batch(() => {
      for (const entry of this.entries.values()) {
        const author = this.authors.get(entry);
        if (author && !isAllowed(author.client, entry.plan.parameter)) entry.plan.cancel(entry, 'cancelled');
      }
    });
  }

  noteEnd(entry: PlannedWrite): void {
    const author = this.authors.get(entry);
    author?.client.plans.delete(author.id);
  }

  /** Clients' entries end with the hub. Its own code's go on. */
  close(): void {
    this.stopObserving();
    batch(() => {
      for (const entry of this.entries.values()) if (entry.planner === this) entry.plan.end(entry, 'cancelled');
    });
  }

  private note(entry: PlannedWrite, event: PlanEvent): void {
    const { parameter } = entry.plan;
    if (event === 'added' && entry.clock === this.clock && this.hosted.of(parameter)) this.noteAdded(entry, parameter);
    if (event !== 'ended' || !this.entries.delete(entry.serial)) return;
    const left = (this.counts.get(parameter) ?? 0) - +this.isSent(entry);
    if (left > 0) this.counts.set(parameter, left);
    else this.counts.delete(parameter);
    this.listener.notePlan(entry, 'ended');
    const isForeseen = entry.outcome === 'finished' || (entry.next && this.isSent(entry.next));
    if ((left <= 0 || !isForeseen) && this.hosted.of(parameter) && parameter.value !== undefined)
      this.listener.noteChange(parameter.path, 'value');
  }

  /** Whether clients get a copy of it, rather than its values. */
  isSent({ origin }: PlannedWrite): boolean {
    return origin === this.origin || origin === this.ownOrigin;
  }

  private noteAdded(entry: PlannedWrite, parameter: Parameter): void {
    const { adding } = this;
    if (adding) {
      this.authors.set(entry, adding);
      adding.client.plans.set(adding.id, entry);
    }
    // A copy would move one path, where the hub moves all that it has bound together.
    const hasPartner = [...boundTogether(parameter)].some(
      (one) => one !== parameter && !one.isFollower && this.hosted.of(one),
    );
    const isOver = !adding && !entry.seconds && entry.at <= this.clock.now();
    const travels = !hasPartner && !isOver && canTravel(entry);
    if (!travels && !adding) return;
    this.entries.set(entry.serial, entry);
    entry.origin = !travels ? { ...this.origin } : adding ? this.origin : this.ownOrigin;
    if (!travels) return;
    this.counts.set(parameter, (this.counts.get(parameter) ?? 0) + 1);
    this.listener.notePlan(entry, 'added');
  }
}
