import { SilenceTimer, type Clock, type ParameterValue } from '../index.js';
import type { Method, SpaceListener } from './address-space.js';
import { isPart } from './compounds.js';
import type { Holds } from './holds.js';
import { Peer, type Channel } from './peer.js';

/** About as often as a display is worth redrawing. */
const FLUSH_MS = 30;
const BACKLOG_FLUSH_MS = 2;
/** Events that follow each other this closely may be one that goes round a ring of servers. */
const ROUND_TRIP_MS = 250;
/** Many programs share these, so a host says nothing about who sent a packet. */
const THIS_MACHINE = ['127.0.0.1', '::1'];

/** Events of one parameter in quick succession. */
interface Run {
  readonly firstOrigin: unknown;
  readonly laterWriters: WeakSet<Peer>;
  at: number;
}

/** All peers, and the changes on their way to them. */
export class Peers implements SpaceListener {
  private readonly byOrigin = new Map<unknown, Peer>();
  private readonly followers = new Set<Peer>();
  /** By host, the targets and clients, which may be where a sender on that host listens. */
  private readonly receivers = new Map<string, Peer[]>();
  private readonly runs = new WeakMap<Method, Run>();
  private readonly awake = new Set<Peer>();
  private readonly timer: SilenceTimer;

  constructor(
    private readonly clock: Clock,
    private readonly holds: Holds,
  ) {
    this.timer = new SilenceTimer(clock, () => this.flush());
  }

  /** A `sender` only gets replies, a `follower` gets changes too, and a `receiver` also speaks for its device. */
  add(channel: Channel, kind: 'sender' | 'follower' | 'receiver'): Peer {
    const peer = new Peer(this.clock, channel, this.wake);
    this.byOrigin.set(peer.origin, peer);
    if (kind !== 'sender') this.followers.add(peer);
    if (kind === 'receiver' && !THIS_MACHINE.includes(channel.host))
      this.receivers.set(channel.host, [...(this.receivers.get(channel.host) ?? []), peer]);
    return peer;
  }

  remove(peer: Peer): void {
    const { host } = peer.channel;
    const others = this.receivers.get(host)?.filter((other) => other !== peer);
    if (others?.length) this.receivers.set(host, others);
    else this.receivers.delete(host);
    peer.isClosed = true;
    this.byOrigin.delete(peer.origin);
    this.followers.delete(peer);
    this.awake.delete(peer);
    this.holds.release(peer);
  }

  /** The one target or client on another device. Most programs send from another port than they listen on. */
  soleReceiverAt(host: string): Peer | undefined {
    const receivers = this.receivers.size ? this.receivers.get(host) : undefined;
    return receivers?.length === 1 ? receivers[0] : undefined;
  }

  value(method: Method, value: unknown, origin: unknown): void {
    if (!this.followers.size) return;
    const isEvent = method.tag === 'N' || (method.tag === 'T' && method.parameter.spec.role === 'momentary');
    const writer = isEvent ? this.byOrigin.get(origin) : undefined;
    const isReturning = isEvent && this.isReturning(method, origin, writer);
    const whole = isPart(method) ? method.group : undefined;
    for (const peer of this.followers) {
      // A target follows every address, and so hears the parts.
      if (whole && peer.channel.client && peer.channel.follows(whole.address)) peer.replyWhole(whole);
      if (!peer.channel.follows(method.address)) continue;
      const isWriter = writer === peer || writer?.twin === peer;
      if (isEvent && !isWriter && (!isReturning || peer.channel.client))
        peer.queueEvent(method, value as ParameterValue);
      peer.markChanged(method);
    }
  }

  added(method: Method): void {
    for (const peer of this.followers) peer.noteAdded(method);
  }

  /** The same value may have another position now. */
  respecified(method: Method): void {
    for (const peer of this.followers) if (peer.channel.follows(method.address)) peer.markChanged(method);
  }

  removed(method: Method): void {
    for (const peer of this.byOrigin.values()) peer.noteRemoved(method);
  }

  /** Lets go of what peers hold, and gives each a last turn to hear what has changed. */
  close(): void {
    for (const peer of this.byOrigin.values()) this.holds.release(peer);
    this.flush();
    for (const peer of this.byOrigin.values()) this.remove(peer);
    this.timer.cancel();
  }

  /** A peer that joins another's run once is a second operator. One that does so again is taken for a ring. */
  private isReturning(method: Method, origin: unknown, writer: Peer | undefined): boolean {
    const run = this.runs.get(method);
    const at = this.clock.now() * 1000;
    if (!run || at - run.at > ROUND_TRIP_MS) {
      this.runs.set(method, { firstOrigin: origin, laterWriters: new WeakSet(), at });
      return false;
    }
    if (writer && origin !== run.firstOrigin) {
      if (run.laterWriters.has(writer)) return true;
      run.laterWriters.add(writer);
    }
    run.at = at;
    return false;
  }

  private readonly wake = (peer: Peer): void => {
    if (peer.isClosed) return;
    this.awake.add(peer);
    if (!this.timer.isRunning) this.timer.restart(FLUSH_MS / 1000);
  };

  private flush(): void {
    let delay = FLUSH_MS;
    for (const peer of this.awake) {
      const left = peer.flush((method) => this.holds.isTouching(method, peer));
      if (!left) this.awake.delete(peer);
      if (left === 'soon') delay = BACKLOG_FLUSH_MS;
    }
    if (this.awake.size) this.timer.restart(delay / 1000);
  }
}
