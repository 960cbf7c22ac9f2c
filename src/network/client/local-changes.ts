import { sameJson } from '../../data/json.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import {
  asParameter,
  assignmentOf,
  currentChange,
  disposalReasonOf,
  type Metadata,
  type Parameter,
  type ParameterObserver,
} from '../../synapse/index.js';
import type { ParameterValue } from '../../types/spec.js';
import { sharedOwnerOf } from '../protocol/assignment.js';
import { isEvent, payloadOf } from '../protocol/firings.js';
import type { PeerGestures } from '../protocol/peer-gestures.js';
import { isMomentary } from '../protocol/taps.js';
import type { RemoteAnswers } from './answers.js';
import type { Entries } from './entries.js';
import type { Entry, Reason } from './entry.js';
import type { Outbox } from './outbox.js';
import type { SharedPlans } from './shared-plans.js';

/** The parts of a client that its observers use. */
export interface ObserverContext {
  readonly registry: ParametersRegistry;
  readonly entries: Entries;
  readonly outbox: Outbox;
  readonly plans: SharedPlans;
  /** The origin of the hub's writes and gestures. */
  readonly origin: unknown;
  readonly hubGestures: PeerGestures;
  /** Present while a message from the hub is being heard. */
  readonly answers: RemoteAnswers | undefined;
  publishes(path: string): boolean;
  detach(entry: Entry): void;
  rejoin(entry: Entry): void;
}

/**
 * Turns what the application does to one parameter into pending writes in the outbox. There is one for each parameter,
 * so it is a class rather than six closures.
 */
export class LocalChangeObserver implements ParameterObserver {
  constructor(
    private readonly client: ObserverContext,
    private readonly entry: Entry,
  ) {}

  /** Finds what differs from the state that was last seen. What the hub wrote has been noted as seen already. */
  look(): void {
    const { client, entry } = this;
    const parameter = entry.parameter!;
    if (parameter.isSuper && client.entries.sharesOwnership) {
      if (assignmentOf(parameter) !== entry.lastAssignment) return this.sendAssignment(parameter);
      if (client.entries.followsShared(entry)) return;
    }
    for (const aspect of entry.takeLocalWrites()) {
      const reason = this.reason(aspect === 'value');
      if (!reason?.derived || !client.entries.isReadOnly) client.outbox.add(entry, aspect, reason);
    }
  }

  value(value: ParameterValue, origin: unknown): void {
    const { client, entry } = this;
    // The hub's own value is known, and any later write has its own turn.
    if (
      origin === client.origin &&
      typeof value === 'number' &&
      value === entry.lastSeen!.value &&
      !entry.parameter!.isSuper
    )
      return;
    if (entry.hasHadPlan && client.plans.isReplay(origin)) return this.noteReplay();
    if (client.entries.knowsTime && isEvent(entry.parameter!)) return this.noteFiring(value, origin);
    if (typeof value === 'boolean' && isMomentary(entry.parameter!)) this.noteMomentary(value, origin);
    if (value !== undefined) this.look();
    else this.noteFiring(value, origin);
  }

  spec(): void {
    const { client, entry } = this;
    this.look();
    if (!client.entries.carriesOwnSpec(entry) || sameJson(entry.parameter!.spec, entry.lastSeen!.spec)) return;
    entry.noteValue();
    // Otherwise the spec came from its owner, which the hub has too.
    if (!client.answers && asParameter(currentChange()!.source) === entry.parameter) client.outbox.add(entry, 'spec');
  }

  metadata(metadata: Metadata): void {
    const { client, entry } = this;
    const isUnseen = metadata === entry.parameter!.metadata && metadata !== entry.lastSeen!.metadata;
    if (isUnseen && !currentChange()!.kind.isShared && !this.isOffered && !client.entries.followsShared(entry)) {
      entry.noteMetadata();
      client.rejoin(entry);
    }
    this.look();
  }

  reassign(): void {
    this.look();
    this.gestures();
  }

  gestures(): void {
    const { client, entry } = this;
    const isHeld = client.hubGestures.isHeldByOthers(entry.parameter!) && !client.entries.followsShared(entry);
    if (isHeld === entry.isHeldHere) return;
    entry.isHeldHere = isHeld;
    client.outbox.add(entry, 'held');
  }

  dispose(): void {
    const { client, entry } = this;
    const reason = disposalReasonOf(entry.parameter!);
    const staysOnHub = reason === 'redefined' && !this.isOffered;
    entry.isForgotten = reason === 'forgotten' || (entry.isForgotten && entry.isPending('remove'));
    client.detach(entry);
    if (staysOnHub) client.rejoin(entry);
    else client.outbox.add(entry, 'remove');
  }

  /** Whether `redefine` here speaks for the hub too. Otherwise the page ends as if it had started with those definitions. */
  private get isOffered(): boolean {
    const { client, entry } = this;
    return client.publishes(entry.path) && (entry.isPublished || !entry.hubState);
  }

  /** The hub makes the same write. */
  private noteReplay(): void {
    const { entry } = this;
    entry.noteValue();
    if (entry.hubState) entry.hubState.value = entry.lastSeen!.value;
  }

  private noteFiring(value: ParameterValue, origin: unknown): void {
    const { client, entry } = this;
    entry.noteValue();
    if (origin !== client.origin && !client.entries.followsShared(entry))
      client.outbox.fire(entry.path, payloadOf(entry.parameter!, value));
  }

  private noteMomentary(isPressed: boolean, origin: unknown): void {
    const { client, entry } = this;
    const isLocal = origin !== client.origin && !client.entries.followsShared(entry);
    entry.isPressedHere = isPressed && isLocal;
    if (!isLocal) return;
    entry.momentaryChanges++;
    // A tap leaves the value as it was, so `look` would find nothing.
    client.outbox.add(entry, 'value', this.reason(true));
  }

  private sendAssignment(parameter: Parameter): void {
    const { client, entry } = this;
    // An unsent write to the knob's own state is simply replaced. One to an owner elsewhere can no longer get there.
    client.outbox.dropWrites(entry, entry.lastAssignment!.isFollower && 'was reassigned');
    for (const loss of client.outbox.takeLosses()) client.registry.report(loss);
    entry.noteAssignment();
    // Later writes to any other target rely on this one, so only one to a shared owner may be dropped as outdated.
    const owner = sharedOwnerOf(parameter, client.entries.find);
    client.outbox.add(entry, 'assign', owner && this.reason(false));
  }

  private reason(isValue: boolean): Reason | undefined {
    const { client, entry } = this;
    if (client.answers) return client.answers.reasonFor(entry);
    const cause = isValue && client.entries.sharesOwnership ? currentChange() : undefined;
    if (!cause?.parent) return undefined;
    const sources = client.entries.carrying(cause.root.source);
    if (!sources.length || sources.includes(entry)) return undefined;
    // Every client answers a plan that the hub runs, as it does a value from the hub.
    return client.plans.isReplay(cause.root.origin)
      ? { derived: { from: sources[0]!.path } }
      : { answers: sources[0]!.path };
  }
}
