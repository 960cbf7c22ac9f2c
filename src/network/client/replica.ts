import { v4 as uuid } from 'uuid';
import { ParasyncError } from '../../errors/error.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { FEATURES, OWNERSHIP, ROLES, TIME } from '../protocol/features.js';
import { tooLarge } from '../protocol/frames.js';
import {
  errorOf,
  PROTOCOL_VERSION,
  readHubMessage,
  type HubMessage,
  type Notes,
  type Update,
} from '../protocol/messages.js';
import { unpackNumbers } from '../protocol/numbers.js';
import { expandPair } from '../protocol/pairs.js';
import type { Peer } from '../protocol/people.js';
import { fromReleasedPeer } from '../protocol/released-specs.js';
import { SharedClock } from '../protocol/shared-clock.js';
import { Entries } from './entries.js';
import type { Entry } from './entry.js';
import { Identity } from './identity.js';
import { IncomingState } from './incoming-state.js';
import { takePlainValues } from './incoming-values.js';
import { KeptWrites } from './kept-writes.js';
import { Outbox } from './outbox.js';
import { SharedPlans } from './shared-plans.js';
import { Tracker } from './tracker.js';

/** What a client shares, and how it gets in. */
export interface SharingOptions {
  /** The hub's token, its read-only one, or a user's. */
  readonly token?: string;
  /** What the others see of a writer. A user has the name that the hub gives them. */
  readonly name?: string;
  /** A pattern of the hub's parameters to receive; all by default. */
  readonly paths?: string;
  /** A pattern of this registry's own parameters to offer to the hub; none by default. */
  readonly publish?: string;
}

/** By then, every other client has had time to come back to a restarted hub. */
const BEATS_TO_RETURN = 3;

export const NOBODY: readonly Peer[] = [];

/** The client's side of the protocol. It knows no socket and no timer. */
export class Replica {
  /** Lets the hub know this client again after a lost link. */
  private readonly id = uuid();
  readonly entries = new Entries();
  private readonly outbox: Outbox;
  private readonly tracker: Tracker;
  private readonly plans: SharedPlans;
  private openedAt = 0;
  private readonly toRejoin = new Set<Entry>();
  private transmit: ((frame: string) => void) | undefined;
  /** The updates of a message whose last frame is still to come. */
  private parts: Update[][] = [];
  private hubStores = true;
  private readonly hubIds: { ofWelcome?: string; ofState?: string } = {};
  private lastStateTime: number | undefined;
  private beatsOnline = 0;
  private features: readonly string[] = [];
  /** The paths that the indices in this link's binary frames stand for. */
  private readonly indexedPaths = new Map<number, string>();
  isOnline = false;
  isReadOnly = false;
  notes: Notes | undefined;
  peers = NOBODY;
  token: string | undefined;

  /** `schedule` runs a function once the current tick's writes have been made. */
  constructor(
    private readonly registry: ParametersRegistry,
    private readonly options: SharingOptions,
    schedule: (send: () => void) => void,
    readonly clock = new SharedClock(),
    /** Hears that the hub has told the time. */
    private readonly onTime?: () => void,
  ) {
    this.token = options.token;
    this.outbox = new Outbox(
      this.entries,
      schedule,
      (error) => registry.report(error),
      (path) => {
        const entry = this.entries.get(path);
        if (entry?.isPending('create')) this.tracker.detach(entry);
        registry.report(tooLarge(path));
      },
    );
    this.plans = this.outbox.plans = new SharedPlans(
      registry,
      this.entries,
      this.outbox,
      clock,
      () => !!this.tracker.answers,
    );
    this.tracker = new Tracker(registry, this.entries, this.outbox, this.plans, options.publish, (entry) => {
      if (!this.toRejoin.size) schedule(() => this.rejoin());
      this.toRejoin.add(entry);
    });
  }

  /** From now on, values are kept until they are stored. `onChange` hears when the store may have begun or ceased to fail. */
  keepWrites(onChange: () => void): KeptWrites {
    return (this.outbox.kept = new KeptWrites(() => this.flush(), onChange));
  }

  open(transmit: (frame: string) => void): void {
    this.transmit = transmit;
    this.openedAt = this.clock.local.now();
    transmit(
      JSON.stringify({
        type: 'hello',
        version: PROTOCOL_VERSION,
        understands: FEATURES,
        client: this.id,
        confirmed: this.outbox.confirmed,
        token: this.token,
        name: this.options.name,
        paths: this.options.paths,
      }),
    );
  }

  /** Whether the hub's `welcome` named this optional part of the protocol. */
  understands(feature: string): boolean {
    return this.features.includes(feature);
  }

  /** Throws when the hub refuses this client, or does not speak the protocol. Among tabs, `time` is when it sent the frame. */
  receive(frame: string | Uint8Array, time?: number): void {
    const message = typeof frame === 'string' ? readHubMessage(frame) : unpackNumbers(frame, this.indexedPaths);
    if (Array.isArray(message) || message.type === 'state') this.plans.catchUp();
    if (!Array.isArray(message)) return this.take(message, time);
    if (this.isOnline && !this.parts.length && takePlainValues(this.tracker, message, this.isReadOnly))
      this.lastStateTime = time;
    else this.take({ type: 'state', changes: message.map(expandPair) }, time);
  }

  /** Called at each heartbeat. */
  beat(): void {
    if (this.isOnline && ++this.beatsOnline === BEATS_TO_RETURN) this.tracker.disposeOrphans();
    if (this.isOnline) this.outbox.kept?.beat();
  }

  drop(): void {
    this.beatsOnline = 0;
    this.features = [];
    this.indexedPaths.clear();
    this.peers = NOBODY;
    this.isOnline = this.plans.isSharing = false;
    this.parts = [];
    this.outbox.goOffline();
    this.tracker.noteOffline();
  }

  flush(): Promise<void> {
    return this.outbox.flush();
  }

  close(reason: ParasyncError): void {
    this.outbox.close(reason);
    this.plans.close();
    this.tracker.close();
    for (const loss of this.outbox.takeLosses()) this.registry.report(loss);
  }

  /** Takes these paths' last known state as if the hub had just sent it. Offline, the first state will do that. */
  private rejoin(): void {
    const updates: Update[] = [];
    for (const entry of this.toRejoin) {
      const { path, hubState: create, isPublished, hubAssignment: assignment, age, isDerived } = entry;
      if (!create || entry.isPending('create') || entry.isPending('remove') || this.entries.get(path) !== entry)
        continue;
      updates.push({
        path,
        create,
        assignment,
        age,
        published: isPublished || undefined,
        isDerived: isDerived || undefined,
      });
    }
    this.toRejoin.clear();
    if (!this.isOnline || !updates.length) return;
    const { tracker, isReadOnly } = this;
    const message = {
      updates,
      isReadOnly,
      ack: undefined,
      isComplete: false,
      isNewHub: false,
      formerHubTime: undefined,
    };
    new IncomingState(tracker, message).apply();
  }

  private take(message: HubMessage, time: number | undefined): void {
    if (message.type === 'error') throw errorOf(message);
    if (message.type === 'stored') this.outbox.noteStored(message.seq, message.error);
    if (message.type === 'plans') this.plans.take(message);
    if (message.type === 'time') {
      this.clock.note(message.asked, message.time);
      this.onTime?.();
    }
    if (message.type === 'indices') for (const [index, path] of message.paths) this.indexedPaths.set(index, path);
    if (message.type === 'notes') this.notes = message;
    if (message.type === 'peers') this.peers = message.peers;
    if (message.type === 'you') {
      this.entries.identity = new Identity(message);
      this.isReadOnly = this.entries.isReadOnly = message.readOnly ?? this.isReadOnly;
      this.plans.isSharing = this.isOnline && this.entries.knowsTime && !this.isReadOnly;
    }
    if (message.type === 'welcome') {
      if (message.version !== PROTOCOL_VERSION) {
        throw new ParasyncError(
          'PROTOCOL',
          `The hub speaks version ${message.version} of the protocol, and this client ${PROTOCOL_VERSION}.`,
        );
      }
      this.features = message.understands ?? [];
      this.entries.sharesOwnership = this.understands(OWNERSHIP);
      this.entries.knowsRoles = this.understands(ROLES);
      this.entries.knowsTime = this.understands(TIME);
      this.isReadOnly = this.entries.isReadOnly = message.readOnly;
      if (message.hub !== this.hubIds.ofWelcome) this.clock.forgetBounds();
      if (message.time !== undefined) this.clock.note(this.openedAt, message.time);
      this.hubStores = message.stores ?? true;
      this.notes = undefined;
      this.entries.identity = new Identity({});
      this.hubIds.ofWelcome = message.hub;
    }
    if (message.type !== 'state') return;
    this.parts.push(message.changes);
    if (message.more) return;
    let updates = this.parts.length === 1 ? message.changes : this.parts.flat();
    if (!this.entries.knowsTime)
      updates = updates.map((update) =>
        fromReleasedPeer(
          update,
          this.registry.has(update.path) ? this.registry.get(update.path) : undefined,
          this.entries.knowsRoles,
        ),
      );
    const isComplete = !this.isOnline;
    const isNewHub = this.hubIds.ofState !== this.hubIds.ofWelcome;
    this.hubIds.ofState = this.hubIds.ofWelcome;
    const formerHubTime = this.lastStateTime;
    this.lastStateTime = time;
    this.parts = [];
    this.isOnline = true;
    if (isComplete) {
      this.plans.isSharing = this.entries.knowsTime && !this.isReadOnly;
      this.plans.goOnline(message.ack ?? 0, isNewHub);
      this.outbox.goOnline(this.transmit!, message.ack ?? 0);
    }
    if (isNewHub) for (const entry of this.outbox.kept?.missingFrom(updates) ?? []) this.outbox.add(entry, 'value');
    if (isComplete) this.outbox.kept?.goOnline(this.hubStores);
    this.outbox.generation = message.generation ?? this.outbox.generation;
    new IncomingState(this.tracker, {
      updates,
      ack: message.ack,
      isComplete,
      isNewHub,
      isReadOnly: this.isReadOnly,
      formerHubTime,
    }).apply();
  }
}
