import { matcher } from '../../registry/path.js';
import { boundTogether, type Parameter } from '../../synapse/index.js';
import type { StoredValue } from '../../types/domain.js';
import { FiringQueue } from '../protocol/firings.js';
import { SMALL_BYTES, toFrames, toLists, tooLarge } from '../protocol/frames.js';
import type { Fault, HubMessage, Notes, Update } from '../protocol/messages.js';
import type { PeerGestures } from '../protocol/peer-gestures.js';
import type { PlannedWrite } from '../protocol/plans.js';
import { forReleasedPeer } from '../protocol/released-specs.js';
import { isMomentary, tapsIn } from '../protocol/taps.js';
import { Backlog } from './backlog.js';
import type { HostedPlans } from './hosted-plans.js';
import type { HostedRegistry } from './hosted-registry.js';
import type { KnownClient } from './known-clients.js';
import type { PeopleFeed } from './people-feed.js';
import { PlanFeed } from './plan-feed.js';
import type { Rights } from './rights.js';
import type { TickLists } from './tick-lists.js';
import type { UserView } from './user-view.js';

/** A client's socket, as the protocol sees it. */
export interface Wire {
  /** Whether what was sent earlier is still waiting to leave. */
  readonly isCongested: boolean;
  send(frame: string): void;
  close(): void;
}

export interface FeedOptions {
  readonly pattern: string;
  /** The origin of the client's own writes, and its own gestures. */
  readonly origin: unknown;
  readonly gestures: PeerGestures;
  readonly knowsOwnership: boolean;
  readonly knowsRoles: boolean;
  readonly knowsNotes: boolean;
  /** Present for a client that runs plans and hears events. */
  readonly time: { readonly plans: HostedPlans; readonly client: KnownClient } | undefined;
  /** Present for a named user. */
  readonly view: UserView | undefined;
  /** Present for a client that understands who is there. */
  readonly people: PeopleFeed | undefined;
}

/** What one client has yet to hear from the hub, starting with all of its parameters. */
export class Feed {
  ack: number | undefined;
  stored: Extract<HubMessage, { type: 'stored' }> | undefined;
  readonly refusals = new Map<string, Fault>();
  readonly plans: PlanFeed | undefined;
  /** The client's own firings, which it must not hear again. */
  private readonly ownFirings = new Map<string, number>();
  /** The same for the momentaries that its message writes. */
  private readonly ownPresses = new Set<string>();
  private readonly matches: (path: string) => boolean;
  /** What the client offered from outside its pattern. */
  private readonly offered = new Set<string>();
  private readonly backlog: Backlog;
  private readonly listKey: string;
  private toldGeneration: number | undefined;
  private readonly firings = new FiringQueue((error) => this.hosted.registry.report(error));
  /** How often others have changed each momentary since the last message. */
  private readonly momentaryChanges = new Map<string, number>();
  private readonly changedGestures = new Set<string>();
  private readonly toldHeld = new Set<string>();
  /** The paths that have left the client's view, which it takes for removed. */
  private readonly withdrawn = new Set<string>();
  private owesFirstState = true;
  private toldNotes: Notes | undefined;

  constructor(
    private readonly hosted: HostedRegistry,
    private readonly peer: Wire,
    private readonly client: FeedOptions,
  ) {
    this.matches = matcher(client.pattern);
    this.backlog = new Backlog(hosted);
    this.listKey = `${+client.knowsOwnership}${+client.knowsRoles}${+!client.time}${client.pattern}`;
    this.plans = client.time && new PlanFeed(client.time.plans, client.time.client, this.receives, this.send);
    for (const { path, gestures } of hosted.registry.list(client.pattern)) {
      if (client.view?.shows(path) === false) continue;
      this.backlog.add(path, 'new');
      if (gestures.length) this.changedGestures.add(path);
    }
  }

  /** Brings a named user's view up to date with the hub's bindings, and with these rights. */
  review(rights: Rights, tick: Backlog): void {
    const { backlog, client } = this;
    const { view, people } = client;
    if (rights !== view!.rights) this.toldNotes = undefined;
    const paths = new Set(view!.update(rights, [...backlog.lacks.keys(), ...tick.lacks.keys()]).filter(this.matches));
    people?.noteViewChanged();
    for (const path of paths) {
      backlog.lacks.delete(path);
      this.toldHeld.delete(path);
      this.withdrawn.delete(path);
      if (this.receives(path)) {
        backlog.add(path, 'whole');
        this.changedGestures.add(path);
        continue;
      }
      this.firings.remove(path);
      for (const unsent of [this.momentaryChanges, this.changedGestures, this.refusals]) unsent.delete(path);
      if (!this.owesFirstState) this.withdrawn.add(path);
    }
    if (paths.size) this.plans?.noteView(paths);
  }

  /** A client hears of what it offers, whatever its pattern. */
  noteOffer(path: string, isNew: boolean): void {
    if (this.matches(path)) return;
    this.offered.add(path);
    if (!isNew) this.backlog.add(path, 'whole');
  }

  /** The client has heard its write at the parameter and at its followers, but not at what is bound to it only here. */
  expectOwn(parameter: Parameter, firings = 0): void {
    for (const { path, isFollower } of boundTogether(parameter)) {
      if (path !== parameter.path && !isFollower) continue;
      if (firings) this.ownFirings.set(path, (this.ownFirings.get(path) ?? 0) + firings);
      else this.ownPresses.add(path);
    }
  }

  endOwnWrites(): void {
    if (this.ownFirings.size) this.ownFirings.clear();
    if (this.ownPresses.size) this.ownPresses.clear();
  }

  /** The client's own link or binding has played the taps that another's brought here first. */
  dropTaps(path: string): void {
    this.momentaryChanges.delete(path);
  }

  /** The client has moved its copy by a plan that the hub refused. */
  resendValue(path: string): void {
    if (this.receives(path)) this.backlog.add(path, 'value');
  }

  notePlan(entry: PlannedWrite, event: 'added' | 'ended'): void {
    this.plans?.note(entry, event, this.peer.isCongested);
  }

  noteFiring(path: string, origin: unknown, event: StoredValue | undefined, isReplayed: boolean): void {
    if (this.plans ? isReplayed : event !== undefined) return;
    const own = origin === this.client.origin ? (this.ownFirings.get(path) ?? 0) : 0;
    if (own) this.ownFirings.set(path, own - 1);
    else if (this.receives(path)) this.firings.add(path, (other) => this.hosted.registry.has(other), event);
  }

  noteMomentary(path: string, origin: unknown): void {
    if (!(origin === this.client.origin && this.ownPresses.has(path)) && this.receives(path))
      this.momentaryChanges.set(path, (this.momentaryChanges.get(path) ?? 0) + 1);
  }

  noteGestures(path: string): void {
    if (this.receives(path)) this.changedGestures.add(path);
  }

  noteDisposal(path: string): void {
    this.momentaryChanges.delete(path);
    this.client.gestures.set(path, undefined, false);
    if (this.toldHeld.has(path)) this.changedGestures.add(path);
    else this.changedGestures.delete(path);
  }

  /** Sends the hub's notes, if the client lacks them. */
  tell(notes: Notes | undefined): void {
    if (notes === this.toldNotes || !this.client.knowsNotes || this.peer.isCongested) return;
    this.toldNotes = notes;
    this.peer.send(JSON.stringify({ type: 'notes', ...(this.client.view?.limitNotes(notes) ?? notes) }));
  }

  /** Sends this tick's changes, or adds them to the backlog while the client is slow. */
  deliver(tick: Backlog, shared: TickLists): void {
    const { backlog, hosted, client } = this;
    const isInStep = !this.peer.isCongested && !backlog.lacks.size && !this.offered.size;
    if (!isInStep) for (const [path, lack] of tick.lacks) if (this.receives(path)) backlog.add(path, lack);
    if (this.peer.isCongested) return;
    client.people?.deliver(this.receives, this.send);
    this.plans?.sendEnds();
    const events = this.takeEvents();
    const isLikeOthers = isInStep && !events.length;
    const hasOwnView = client.view?.rights.grant.read !== undefined;
    let lists: string[] | undefined;
    if (isLikeOthers && !hasOwnView) lists = shared.whole.get(this.listKey);
    else if (isLikeOthers && client.knowsOwnership) lists = shared.select(this.receivesOwner);
    if (!lists) {
      let updates = (isInStep ? tick : backlog).toUpdates(this.receives, client.knowsOwnership, !!client.time);
      if (!client.time) updates = updates.map((update) => forReleasedPeer(update, client.knowsRoles));
      lists = toLists(
        events.length ? updates.concat(events) : updates,
        (path) => hosted.registry.report(tooLarge(path)),
        SMALL_BYTES,
      );
      if (isLikeOthers && !hasOwnView) shared.whole.set(this.listKey, lists);
      backlog.lacks.clear();
    }
    if (lists[0] !== '[]' || this.ack !== undefined || this.owesFirstState) {
      let closing = this.ack === undefined ? '' : `,"ack":${this.ack}`;
      if (client.knowsOwnership && this.toldGeneration !== hosted.generation)
        closing += `,"generation":${(this.toldGeneration = hosted.generation)}`;
      for (const frame of toFrames('"type":"state"', lists, closing)) this.peer.send(frame);
    }
    if (this.momentaryChanges.size) this.sendTaps();
    this.plans?.sendEntries();
    if (this.stored) this.peer.send(JSON.stringify(this.stored));
    this.ack = this.stored = undefined;
    this.owesFirstState = false;
  }

  /** Each half of a tap is a message of its own, which a client of any release hears as a change. */
  private sendTaps(): void {
    const rounds: Update[][] = [];
    for (const [path, changes] of this.momentaryChanges) {
      const { parameter, valueStamp } = this.hosted.parameters.get(path)!;
      const age = this.client.knowsOwnership ? valueStamp.age : undefined;
      for (let i = 0; isMomentary(parameter) && i < 2 * tapsIn(changes); i++)
        (rounds[i] ??= []).push({ path, value: parameter.value === (i % 2 === 1), age });
    }
    this.momentaryChanges.clear();
    for (const updates of rounds) {
      const lists = toLists(updates, (path) => this.hosted.registry.report(tooLarge(path)));
      for (const frame of toFrames('"type":"state"', lists, '')) this.peer.send(frame);
    }
  }

  private readonly send = (frame: string): void => this.peer.send(frame);

  private readonly receives = (path: string): boolean =>
    (this.matches(path) || this.offered.has(path)) && (this.client.view?.shows(path) ?? true);

  /** The same, and quicker, for a named user and a parameter that follows none. */
  private readonly receivesOwner = (path: string): boolean =>
    this.client.view!.rights.isInRead(path) && this.matches(path);

  private takeEvents(): Update[] {
    const { registry } = this.hosted;
    if (this.firings.isEmpty && !this.changedGestures.size && !this.refusals.size && !this.withdrawn.size) return [];
    const events: Update[] = this.firings.take();
    for (const path of this.changedGestures) {
      const held = registry.has(path) && this.client.gestures.isHeldByOthers(registry.get(path));
      if (held ? !this.toldHeld.has(path) : this.toldHeld.delete(path)) events.push({ path, held });
      if (held) this.toldHeld.add(path);
    }
    for (const [path, refused] of this.refusals) events.push({ path, refused });
    for (const path of this.withdrawn) events.push({ path, remove: true });
    this.withdrawn.clear();
    this.changedGestures.clear();
    this.refusals.clear();
    return events;
  }
}
