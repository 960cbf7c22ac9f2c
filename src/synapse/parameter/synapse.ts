import type { Clock } from '../../clock/clock.js';
import type { Reporter } from '../../errors/options.js';
import type { Domain } from '../../types/domain.js';
import type { ParameterValue } from '../../types/spec.js';
import type { ChangeKind } from '../change/kinds.js';
import type { Metadata } from './metadata.js';
import type { Gesture, ParameterObserver } from './parameter.js';

/** Whoever made a parameter. */
export interface Maker {
  readonly registry: Reporter & { readonly clock: Clock };
  /** That of the set that the parameter was made in, if any. */
  readonly namespace?: string;
  release(member: Member): void;
}

/**
 * Which state a parameter stands for. It is replaced by a new object each time that changes, so whoever kept one can
 * tell by identity whether a value is still meant for this parameter.
 */
export interface Assignment {
  /** Whether a SuperParameter has given up its own state to join others, who own it. */
  readonly isFollower: boolean;
}

export const FIRST_ASSIGNMENT: Assignment = { isFollower: false };

/** A parameter, as a synapse sees it. */
export interface Member {
  readonly path: string;
  readonly maker: Maker;
  /** A typed parameter's own spec. Undefined for a SuperParameter, which takes its synapse's. */
  readonly fixedDomain: Domain | undefined;
  readonly isDisposed: boolean;
  synapse: Synapse;
  assignment: Assignment;
  firstListener: Listener | undefined;
}

export type ValueListener = (value: ParameterValue, origin: unknown) => void;

/** One subscription: a link in its owner's list. The first link's `previous` is the last link. */
export interface Listener {
  readonly owner: Member;
  onValue: ValueListener;
  observer: ParameterObserver | undefined;
  previous: Listener | undefined;
  next: Listener | undefined;
}

/** Those who are to hear a change. The usual single listener needs no array. */
export type Audience = Listener | Listener[];

export function asList(audience: Audience): Listener[] {
  return Array.isArray(audience) ? audience : [audience];
}

/** What bound parameters share. Every part is replaced, never changed in place. */
export interface State {
  domain: Domain;
  value: ParameterValue;
  metadata: Metadata;
  gestures: readonly Gesture[];
}

/** A synapse as it was when one level of a batch first touched it. */
export interface Snapshot extends State {
  readonly synapse: Synapse;
  source: Member;
  /** Its place in the open batch's list, or -1 when that batch is over. */
  position: number;
  /** The record from the batch's first touch, unless this is that record. */
  first: Snapshot | undefined;
  /** What `origin` and `kind` were when this level began. */
  originBefore: unknown;
  kindBefore: ChangeKind | undefined;
  /** Of the last write to the value or the spec. */
  origin: unknown;
  /** Of those writes together: undoable if any was. Undefined without one. */
  kind: ChangeKind | undefined;
  /** Of the last change to the metadata. */
  metadataKind: ChangeKind | undefined;
}

/** The members of a synapse that has, or has had, more than one. */
class Roster extends Set<Member> {
  readonly owners = new Set<Member>();
}

const NO_GESTURES: readonly Gesture[] = /* @__PURE__ */ Object.freeze([]);

export function stateOf({ domain, value, metadata, gestures }: State): State {
  return { domain, value, metadata, gestures };
}

export function listenersOf(member: Member, into: Listener[] = []): Listener[] {
  for (let listener = member.firstListener; listener; listener = listener.next) into.push(listener);
  return into;
}

/** The source of truth for one or more parameters. */
export class Synapse implements State {
  /**
   * All members' listeners, gathered on the first change after any comes or goes. The list is never changed, so a
   * change that holds on to it reaches exactly those who listened when it was made.
   */
  private cachedAudience: Audience | undefined = undefined;
  gestures = NO_GESTURES;
  /** The newest record of this synapse in a batch. It is kept for the next batch to fill in again. */
  snapshot: Snapshot | undefined = undefined;

  /** Most synapses never get a second member, and so never pay for a Set. */
  constructor(
    public domain: Domain,
    public value: ParameterValue,
    public metadata: Metadata,
    private membership: Member | Roster,
  ) {}

  get size(): number {
    return (this.membership as Partial<Roster>).size ?? 1;
  }

  get members(): Iterable<Member> {
    return this.membership instanceof Roster ? this.membership : [this.membership];
  }

  /** The members that do not follow. */
  get owners(): Iterable<Member> {
    return this.membership instanceof Roster ? this.membership.owners : [this.membership];
  }

  get ownerCount(): number {
    return this.membership instanceof Roster ? this.membership.owners.size : 1;
  }

  get audience(): Audience {
    return this.cachedAudience ?? this.gatherAudience();
  }

  forgetAudience(): void {
    this.cachedAudience = undefined;
  }

  /** Takes a member from its synapse. The gestures that began on it come along. */
  adopt(member: Member): void {
    const former = member.synapse;
    former.roster().delete(member);
    former.roster().owners.delete(member);
    this.roster().add(member);
    member.synapse = this;
    this.assign(member, member.assignment);
    const carried = former.gestures.filter((gesture) => (gesture.parameter as object) === member);
    if (!carried.length) return;
    former.gestures = Object.freeze(former.gestures.filter((gesture) => !carried.includes(gesture)));
    this.gestures = Object.freeze([...this.gestures, ...carried]);
  }

  assign(member: Member, assignment: Assignment): void {
    member.assignment = assignment;
    const { owners } = this.roster();
    if (assignment.isFollower) owners.delete(member);
    else owners.add(member);
  }

  private roster(): Roster {
    this.forgetAudience();
    if (this.membership instanceof Roster) return this.membership;
    const roster = new Roster([this.membership]);
    roster.owners.add(this.membership);
    return (this.membership = roster);
  }

  private gatherAudience(): Audience {
    const listeners: Listener[] = [];
    for (const member of this.members) listenersOf(member, listeners);
    return (this.cachedAudience = listeners.length === 1 ? listeners[0]! : listeners);
  }
}
