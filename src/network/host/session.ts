import { ParasyncError } from '../../errors/error.js';
import { FEATURES, NOTES, OWNERSHIP, PEOPLE, ROLES, TIME } from '../protocol/features.js';
import {
  faultOf,
  MAX_FIRINGS,
  PROTOCOL_VERSION,
  readClientMessage,
  type Change,
  type ClientMessage,
  type Fault,
  type HubMessage,
} from '../protocol/messages.js';
import { PeerGestures } from '../protocol/peer-gestures.js';
import { isName } from '../protocol/people.js';
import { fromReleasedPeer } from '../protocol/released-specs.js';
import type { Backlog } from './backlog.js';
import { applyPlans } from './client-plans.js';
import { ClientWrite, type Writer } from './client-write.js';
import { Feed, type Wire } from './feed.js';
import type { KnownClient } from './known-clients.js';
import type { Guest, Host } from './host.js';
import { PeopleFeed } from './people-feed.js';
import type { Attendee } from './presence.js';
import type { Rights } from './rights.js';
import { UserView } from './user-view.js';

export type Access = 'write' | 'read' | Rights | undefined;
/** What a client that shows this token may do. */
export type Authorize = (token: string | undefined) => Access;

const MAX_HELLO_LENGTH = 8192;
/** A batch of more frames than this is applied in parts, so that it cannot fill the hub's memory. */
const MAX_BATCH_FRAMES = 8;
/** A client that provokes refusals and does not read them is dropped at this many. */
const MAX_UNREAD_REFUSALS = 10_000;

/** Takes one client's messages, and applies them to the hub. */
export class Session implements Guest, Attendee {
  /** Empty for a client that has none, and so is in no list of peers. */
  name = '';
  /** What goes out to the client, once it has been welcomed. */
  private feed: Feed | undefined;
  private isClosed = false;
  private isReadOnly = false;
  private token: string | undefined;
  /** Present for a named user. */
  private rights: Rights | undefined;
  private readonly origin = { remote: true };
  private readonly gestures = new PeerGestures(this.origin);
  private client: KnownClient | undefined;
  private writer: Writer | undefined;
  /** The number of the message that is being applied. */
  private seq = 0;
  private parts: Change[][] = [];
  private flushWanted: number | undefined;
  private isFlushing = false;
  private features: readonly string[] = [];

  constructor(
    private readonly host: Host,
    private readonly peer: Wire,
    private readonly authorize: Authorize,
  ) {}

  get isWelcome(): boolean {
    return this.feed !== undefined;
  }

  get holds(): Iterable<string> {
    return this.gestures.heldPaths;
  }

  /** Whether the client's `hello` named this optional part of the protocol. */
  understands(feature: string): boolean {
    return this.features.includes(feature);
  }

  /** Returns how much work the frame was, in writes. A bad frame ends the session. */
  receive(frame: string): number {
    if (this.isClosed) return 0;
    try {
      if (!this.isWelcome && frame.length > MAX_HELLO_LENGTH)
        throw new ParasyncError('PROTOCOL', 'The first message must be a hello.');
      const message = readClientMessage(frame);
      if ((message.type === 'hello') === this.isWelcome)
        throw new ParasyncError('PROTOCOL', 'A hello must come first, and only once.');
      if (message.type === 'write') return this.write(message);
      if (message.type === 'plans') return this.plan(message);
      if (message.type === 'hello') this.welcome(message);
      else if (!this.peer.isCongested)
        this.say(message.type === 'time' ? { ...message, time: this.host.plans.clock.now() } : { type: 'pong' });
    } catch (error) {
      this.refuse(error);
    }
    return 0;
  }

  refuse(error: unknown): void {
    this.say({ type: 'error', ...this.faultOf(error) });
    this.disconnect();
  }

  reauthorize(): void {
    const access = this.authorize(this.token);
    if (typeof access !== 'object') {
      if (!access) this.refuse(new ParasyncError('UNAUTHORIZED', 'The hub no longer accepts this token.'));
      return;
    }
    const wasReadOnly = this.isReadOnly;
    // Only a new welcome can make a user of another client, or tell a released one that it may write now.
    if (!this.rights || (wasReadOnly && access.grant.write.length && !this.understands(PEOPLE)))
      return this.disconnect();
    this.take(access);
    this.client!.rights = access;
  }

  review(tick: Backlog): void {
    const { rights, host } = this;
    if (!rights) return;
    this.gestures.endWhere((path) => !rights.mayWrite(host.hosted.find(path)));
    this.feed!.review(rights, tick);
  }

  close(): void {
    this.isClosed = true;
    if (this.client?.disconnect === this.disconnect) this.client.disconnect = undefined;
    if (this.feed) this.host.feeds.delete(this.feed);
    this.host.guests.delete(this);
    this.host.presence.remove(this);
    this.gestures.endAll();
  }

  private readonly disconnect = (): void => {
    this.close();
    this.peer.close();
  };

  private say(message: HubMessage): void {
    this.peer.send(JSON.stringify(message));
  }

  private faultOf(error: unknown): Fault {
    return this.rights?.censor(faultOf(error)) ?? faultOf(error);
  }

  private take(rights: Rights): void {
    this.rights = rights;
    this.name = rights.grant.name;
    this.isReadOnly = !rights.grant.write.length;
    this.host.hasHadUsers = true;
  }

  private welcome(hello: Extract<ClientMessage, { type: 'hello' }>): void {
    const { version, understands = [], token, paths = '**', confirmed = 0 } = hello;
    const { host, origin, gestures } = this;
    if (version !== PROTOCOL_VERSION) {
      throw new ParasyncError(
        'PROTOCOL',
        `The client speaks version ${version} of the protocol, and this hub ${PROTOCOL_VERSION}.`,
      );
    }
    const access = this.authorize(token);
    if (!access)
      throw new ParasyncError(
        'UNAUTHORIZED',
        token === undefined ? 'The hub needs a token.' : 'The hub does not accept this token.',
      );
    this.isReadOnly = access === 'read';
    this.features = understands;
    this.token = token;
    if (typeof access === 'object') this.take(access);
    else if (access === 'write' && isName(hello.name)) this.name = hello.name;
    const { rights } = this;
    // A user's ids are apart from everyone else's, so that they cannot take another's place, plans or refusals.
    const id = access === 'read' || hello.client === undefined ? undefined : (rights?.id ?? '') + hello.client;
    const client = (this.client = host.clients.admit(id));
    client.rights = rights;
    client.disconnect = this.disconnect;
    this.say({
      type: 'welcome',
      version,
      understands: [...FEATURES],
      hub: host.id,
      readOnly: this.isReadOnly,
      time: host.plans.clock.now(),
      stores: host.options.stores ?? false,
    });
    // What is under way belongs to the others. This client starts from the state after it.
    host.deliver();
    const view = rights && new UserView(host.hosted, rights);
    const identify = (): object => ({
      name: this.name || undefined,
      ...(view && { readOnly: this.isReadOnly, ...view.description }),
    });
    const feed = (this.feed = new Feed(host.hosted, this.peer, {
      pattern: paths,
      origin,
      gestures,
      knowsOwnership: this.understands(OWNERSHIP),
      knowsRoles: this.understands(ROLES),
      time: this.understands(TIME) ? { plans: host.plans, client } : undefined,
      knowsNotes: this.understands(NOTES),
      view,
      people: this.understands(PEOPLE) ? new PeopleFeed(host.presence, this, identify) : undefined,
    }));
    feed.ack = client.applied;
    for (const { seq, path, fault } of client.refusals)
      if (seq > confirmed && (!path || view?.rights.isInRead(path) !== false)) feed.refusals.set(path, fault);
    const refuse = (given: string, error: unknown): void => {
      const path = this.rights?.isInRead(given) === false ? '' : given;
      feed.refusals.set(path, faultOf(error));
      client.noteRefusal(this.seq, path, faultOf(error));
    };
    this.writer = {
      hosted: host.hosted,
      room: host.options.room,
      feed,
      client,
      origin,
      gestures,
      generation: Infinity,
      refuse,
    };
    host.feeds.add(feed);
    host.guests.add(this);
    if (this.name) host.presence.add(this);
    host.wake();
  }

  private write({ seq, changes, more, flush, generation }: Extract<ClientMessage, { type: 'write' }>): number {
    const writer = this.writer!;
    const { feed } = writer;
    writer.generation = generation ?? writer.generation;
    if (this.parts.push(changes) < MAX_BATCH_FRAMES && more) return changes.length;
    let all = this.parts.length === 1 ? changes : this.parts.flat();
    if (!this.understands(TIME))
      all = all.map((change) => fromReleasedPeer(change, writer.hosted.find(change.path), this.understands(ROLES)));
    this.parts = [];
    this.seq = seq;
    const firings = all.reduce((sum, { fired = 0 }) => sum + fired, 0);
    const taps = all.reduce((sum, change) => sum + (change.taps ?? 0), 0);
    if (firings > MAX_FIRINGS || taps > MAX_FIRINGS)
      throw new ParasyncError('LIMIT_EXCEEDED', 'A message may fire triggers 10,000 times at most.');
    if (feed.refusals.size > MAX_UNREAD_REFUSALS)
      throw new ParasyncError('LIMIT_EXCEEDED', 'Too many refusals are unread.');
    const { rights } = this;
    if (rights) all = all.flatMap((change) => rights.screen(change, writer.hosted.find, writer.refuse) ?? []);
    if (rights || !this.isReadOnly) new ClientWrite(writer).apply(all);
    else for (const change of all) this.refuseViewer(change);
    feed.endOwnWrites();
    if (!more) feed.ack = this.client!.applied = seq;
    if (flush) this.flush(seq);
    this.host.wake();
    return changes.length + firings + 2 * taps;
  }

  private plan(message: Extract<ClientMessage, { type: 'plans' }>): number {
    if (!this.understands(TIME)) throw new ParasyncError('PROTOCOL', 'Plans are for a client that understands "time".');
    this.host.wake();
    return applyPlans(this.host.plans, this.writer!, this.client!, this.isReadOnly, message);
  }

  private refuseViewer(change: Change): void {
    // A viewer's gesture is not worth an error of its own.
    if (change.held !== undefined && Object.keys(change).length === 2) return;
    this.writer!.refuse(change.path, new ParasyncError('UNAUTHORIZED', `${change.path}: this token may only read.`));
  }

  /** One request is with the store at a time. Its outcome also serves all earlier ones. */
  private flush(seq: number): void {
    this.flushWanted = seq;
    if (this.isFlushing) return;
    this.isFlushing = true;
    const reply = (error?: unknown): void => {
      this.feed!.stored = { type: 'stored', seq, error: error === undefined ? undefined : this.faultOf(error) };
      this.isFlushing = false;
      this.host.wake();
      if (this.flushWanted !== seq) this.flush(this.flushWanted!);
    };
    const { room } = this.host.options;
    if (room) room.flush().then(() => reply(), reply);
    else reply();
  }
}
