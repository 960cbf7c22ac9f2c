// Applies one message of a client to the hub's registry, in this order:
//   1. copies, which the client asked for before it made the message's other changes;
//   2. in one batch: removals and offers, reassignments, then values, metadata, gestures and triggers;
//   3. derived writes, a batch for each cause, since each takes the age of its cause.
import { fail, ParasyncError } from '../../errors/error.js';
import { assignmentOf, boundTogether, receiveBatch, type AnswerFilter, type Parameter } from '../../synapse/index.js';
import { hasDomainOf } from '../../types/catalogue.js';
import type { Spec } from '../../types/spec.js';
import { bindToTarget, hasTarget, sharedOwnerOf } from '../protocol/assignment.js';
import { firer, isEvent } from '../protocol/firings.js';
import { staleWrite, type Change } from '../protocol/messages.js';
import type { PeerGestures } from '../protocol/peer-gestures.js';
import { storedValueOf } from '../protocol/state.js';
import { isMomentary, tapper } from '../protocol/taps.js';
import { deriveStamp, mayReplace, repeats, type Stamp } from './ages.js';
import { acceptOffer, applyChange, applyState, copyBetween } from './apply-change.js';
import type { Feed } from './feed.js';
import type { HostedParameter } from './hosted-parameter.js';
import type { HostedRegistry } from './hosted-registry.js';
import type { Room } from './room.js';

/** The client whose message it is. */
export interface Writer {
  readonly hosted: HostedRegistry;
  readonly room: Room | undefined;
  readonly feed: Feed;
  /** The same object for as long as the hub remembers the client. */
  readonly client: object;
  readonly origin: unknown;
  readonly gestures: PeerGestures;
  /** The generation that it has heard of. Infinity for a client that does not say, whose writes all count. */
  generation: number;
  refuse(path: string, error: unknown): void;
}

const COPIES = ['copyValue', 'copyMetadata'] as const;

export class ClientWrite {
  /** The parameters whose kind the client has tried to change, each with a test of whether it is as the client thinks. */
  private expectations: Map<HostedParameter, () => boolean> | undefined;
  private readonly fire: ReturnType<typeof firer>;
  private tap: ReturnType<typeof tapper>;

  constructor(private readonly writer: Writer) {
    this.fire = firer(writer.origin);
    this.tap = tapper(writer.origin);
  }

  apply(all: readonly Change[]): void {
    const { clock } = this.writer.hosted;
    const special = all.filter((change) => change.value === undefined || hasMoreThanValue(change));
    if (!special.length)
      return clock.during(undefined, () => receiveBatch(() => this.tryEach(all, (change) => this.write(change))));
    const derived = special.filter((change) => change.derived);
    const direct = derived.length ? all.filter((change) => !change.derived) : all;
    this.tryEach(special, (change) => this.copy(change));
    clock.during(undefined, () => {
      receiveBatch(() => {
        this.tryEach(special, (change) => this.createOrRemove(change));
        this.reassign(special.filter((change) => change.assign && !change.derived));
        this.tryEach(direct, (change) => this.write(change));
      });
      for (const change of special) if (change.answers !== undefined) this.stampAnswer(change);
    });
    if (derived.length) this.applyDerived(derived);
    this.settleExpectations();
  }

  private tryEach(changes: readonly Change[], step: (change: Change) => void): void {
    for (const change of changes) {
      try {
        step(change);
      } catch (error) {
        this.writer.refuse(change.path, error);
      }
    }
  }

  private expect(hosted: HostedParameter, isAsExpected: () => boolean): void {
    (this.expectations ??= new Map()).set(hosted, isAsExpected);
  }

  private isCurrent(hosted: HostedParameter, needsType: boolean): boolean {
    const expectation = this.expectations?.get(hosted);
    return expectation ? expectation() : hosted.isCurrentFor(this.writer.client, this.writer.generation, needsType);
  }

  /** A client need not hear of its own change before it writes on. If that change failed, it must hear of that first. */
  private settleExpectations(): void {
    const { hosted: registry, client } = this.writer;
    for (const [hosted, isAsExpected] of this.expectations ?? [])
      hosted.requireOf(client, isAsExpected() ? 0 : ++registry.generation);
  }

  private copy(change: Change): void {
    const { hosted: registry, feed, origin } = this.writer;
    for (const part of COPIES) {
      const leader = change[part] === undefined ? undefined : registry.parameters.get(change[part]);
      const target = leader && registry.parameters.get(change.path);
      if (!target || !this.isCurrent(leader, false) || !this.isCurrent(target, false)) continue;
      if (part === 'copyValue') feed.dropTaps(change.path);
      this.watchForPress(target.parameter, () => copyBetween(registry, part, leader, target, origin));
    }
  }

  /** A momentary that the write presses is released when the client goes. */
  private watchForPress(parameter: Parameter, write: () => void): void {
    if (!isMomentary(parameter)) return write();
    const wasDown = parameter.value;
    this.writer.feed.expectOwn(parameter);
    write();
    if (!wasDown && parameter.value && !parameter.isDisposed) this.writer.gestures.notePress(parameter);
  }

  private createOrRemove({ path, remove, forget, create, heardAt = 0 }: Change): void {
    const { hosted: registry, room, feed } = this.writer;
    if (remove && registry.parameters.has(path)) {
      registry.find(path)!.dispose({ forget });
      room?.noteWithdrawn(path);
    }
    if (!create) return;
    const isNew = acceptOffer(registry.registry, path, create);
    const hosted = registry.parameters.get(path);
    feed.noteOffer(path, isNew);
    if (!hosted) return;
    if (isNew) {
      hosted.isPublished = true;
      room?.notePublished(path);
    }
    const { parameter } = hosted;
    if (heardAt > hosted.offerTime && !parameter.isFollower) {
      // This tab heard more from the former hub than those that offered before it.
      if (!isNew) applyState(parameter, create, this.writer.origin);
      hosted.offerTime = heardAt;
    }
    this.expect(hosted, () => !parameter.isFollower && isDomainOf(parameter, create.spec));
  }

  /** All leave before any joins, since two may trade places. */
  private reassign(changes: readonly Change[]): void {
    const { hosted: registry, origin } = this.writer;
    const { find } = registry;
    const requests = changes.filter(({ path }) => find(path)?.isSuper);
    for (const { path, assign } of requests) {
      const parameter = find(path)!;
      if (assign!.follows === undefined || !hasTarget(parameter, assign!, find)) parameter.unbind();
    }
    this.tryEach(requests, ({ path, assign }) => {
      const hosted = registry.parameters.get(path)!;
      const { parameter } = hosted;
      const { follows, outside, state } = assign!;
      this.expect(hosted, () => false);
      const owner = follows === undefined || outside ? parameter : find(follows);
      if (!owner || (owner !== parameter && owner.isFollower))
        fail('INCOMPATIBLE_BINDING', parameter, `was to follow ${follows}, which has gone or follows another by now.`);
      if (!hasTarget(parameter, assign!, find)) {
        parameter.unbind();
        bindToTarget(parameter, assign!, find);
      }
      if (state && !sharedOwnerOf(parameter, find)) applyState(parameter, state, origin);
      const assignment = assignmentOf(parameter);
      this.expect(hosted, () => {
        const isAsAsked = assignmentOf(parameter) === assignment;
        if (isAsAsked && hosted.assignment) hosted.assignment.byClient = true;
        return isAsAsked && (!state || hasDomainOf(parameter, state.spec));
      });
    });
  }

  private write(change: Change): void {
    const { hosted: registry, feed, gestures, origin } = this.writer;
    const { path, spec, value, held, fired } = change;
    const hosted = registry.parameters.get(path);
    // News of its removal is on the way to the client.
    if (!hosted) return;
    const { parameter } = hosted;
    if (held !== undefined) gestures.set(path, parameter, held);
    if (value === undefined && !spec && !fired && !change.metadata && !change.unset) return;
    if (!this.isCurrent(hosted, !spec && (value !== undefined || !!fired))) {
      if (change.derived) return;
      throw new ParasyncError('INCOMPATIBLE_BINDING', staleWrite(path, 'was reassigned or changed its type'));
    }
    if (spec && parameter.isSuper) this.expectSpec(hosted, spec);
    this.watchForPress(parameter, () => applyChange(parameter, change, origin));
    hosted.offerTime = Infinity;
    if (change.taps) this.tap(parameter, change.taps);
    // To a client that does not know the role, an event is a value like any other.
    if (value !== undefined && !spec && isEvent(parameter)) this.fire(parameter, 1, value);
    if (!fired) return;
    feed.expectOwn(parameter, fired);
    this.fire(parameter, fired, change.event);
  }

  private expectSpec(hosted: HostedParameter, spec: Spec): void {
    const { parameter } = hosted;
    const assignment = assignmentOf(parameter);
    this.expect(hosted, () => assignmentOf(parameter) === assignment && isDomainOf(parameter, spec));
  }

  /** What the client's listeners made of its own write is as new as that write, but others may work it out again. */
  private stampAnswer({ path, value, answers }: Change): void {
    const { hosted: registry, client } = this.writer;
    const [hosted, source] = [registry.parameters.get(path), registry.find(answers!)];
    const stamp = registry.clock.now();
    if (source && hosted?.valueStamp === stamp && storedValueOf(hosted.parameter) === value)
      hosted.valueStamp = deriveStamp(source, stamp, stamp.age, client);
  }

  private applyDerived(changes: readonly Change[]): void {
    const { hosted: registry, client } = this.writer;
    const byCause = new Map<string, Change[]>();
    for (const change of changes) {
      const key = `${change.derived!.age} ${change.derived!.from}`;
      (byCause.get(key) ?? byCause.set(key, []).get(key)!).push(change);
    }
    for (const group of byCause.values()) {
      const { from, age = Infinity } = group[0]!.derived!;
      const source = registry.parameters.get(from);
      const stamp =
        source && deriveStamp(source.parameter, source.valueStamp, Math.min(age, source.valueStamp.age), client);
      const allowed = group.map((change) => this.withoutOutdated(change, stamp));
      this.tap = tapper(this.writer.origin);
      // The hub's own links and macros answer under the same rules.
      const filter: AnswerFilter = (member, part) => part !== 'value' || this.mayDerive(boundTogether(member), stamp!);
      registry.clock.during(stamp, () =>
        receiveBatch(() => {
          this.reassign(allowed.filter((change) => change.assign));
          this.tryEach(allowed, (change) => this.write(change));
        }, filter),
      );
    }
  }

  private mayDerive(targets: Iterable<Parameter>, stamp: Stamp): boolean {
    for (const target of targets) {
      const hosted = this.writer.hosted.of(target);
      if (!hosted || target.value === undefined || sharedOwnerOf(target, this.writer.hosted.find)) continue;
      if (!mayReplace(target, hosted.valueStamp, stamp)) return false;
    }
    return true;
  }

  /** The parts of a derived change that replace nothing newer. A newer write has simply won, so the rest is no error. */
  private withoutOutdated(change: Change, stamp: Stamp | undefined): Change {
    const { path, derived, assign, spec, value, metadata, unset } = change;
    const hosted = this.writer.hosted.parameters.get(path);
    const allowed: Change = { path, derived };
    if (!hosted) return allowed;
    const mayWriteValue = !!stamp && this.mayDerive(boundTogether(hosted.parameter), stamp);
    if (spec && !mayWriteValue && this.isCurrent(hosted, false)) this.expectSpec(hosted, spec);
    if (!stamp) return allowed;
    if (assign && hosted.assignmentAge <= stamp.age) allowed.assign = assign;
    // Every client with the same link passes on the same tap. The first one's counts, and the others may only end it.
    const isRepeat = isMomentary(hosted.parameter) && repeats(hosted.valueStamp, stamp);
    if (isRepeat) this.writer.feed.dropTaps(path);
    if (mayWriteValue && !(isRepeat && value))
      Object.assign(allowed, { spec, value, taps: isRepeat ? 0 : change.taps });
    const isOlder = (key: string): boolean => (hosted.keyAges?.get(key) ?? 0) <= stamp.age;
    if (metadata) allowed.metadata = Object.fromEntries(Object.entries(metadata).filter(([key]) => isOlder(key)));
    if (unset) allowed.unset = unset.filter(isOlder);
    return allowed;
  }
}

function hasMoreThanValue(change: Change): boolean {
  for (const key in change) if (key !== 'path' && key !== 'value') return true;
  return false;
}

/** A spec that the hub refuses is no parameter's. */
function isDomainOf(parameter: Parameter, spec: Spec): boolean {
  try {
    return hasDomainOf(parameter, spec);
  } catch {
    return false;
  }
}
