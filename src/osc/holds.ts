import { hold, SilenceTimer, type Clock, type Hold } from '../index.js';
import type { Method, SpaceListener } from './address-space.js';
import type { Peer } from './peer.js';
import type { Argument } from './wire/packet.js';

const TOUCH_SILENCE_MS = 10_000;

/** A peer's finger. It outlasts its hold when the address comes to stand for something else, and is then stale. */
interface Finger {
  readonly peer: Peer;
  isStale: boolean;
  /** A trigger's button has none. */
  grip?: Hold;
  silence?: SilenceTimer;
}

/** The fingers that are down, by address. */
class Fingers extends Map<string, readonly Finger[]> {
  at(address: string): readonly Finger[] {
    return this.get(address) ?? [];
  }

  /** Some programs, such as oscsend, send each message from a new port. So the fingers from the same host stand in. */
  of({ address }: Method, peer: Peer): Finger[] {
    const own = this.at(address).filter((finger) => finger.peer === peer);
    return own.length ? own : this.at(address).filter((finger) => finger.peer.channel.host === peer.channel.host);
  }

  /** The peer's own finger, which is a new one if the last is stale. */
  put({ address }: Method, peer: Peer): Finger {
    const earlier = this.at(address).find((finger) => finger.peer === peer);
    if (earlier && !earlier.isStale) return earlier;
    if (earlier) this.lift(address, earlier);
    const finger = { peer, isStale: false };
    this.set(address, [...this.at(address), finger]);
    return finger;
  }

  lift(address: string, finger: Finger): void {
    const others = this.at(address).filter((other) => other !== finger);
    if (others.length) this.set(address, others);
    else this.delete(address);
    finger.silence?.cancel();
    finger.grip?.end();
  }
}

/** What peers hold: the faders that they touch and the buttons that they press. None stays held for a peer that has gone. */
export class Holds implements SpaceListener {
  private readonly touches = new Fingers();
  private readonly presses = new Fingers();

  constructor(private readonly clock: Clock) {}

  touch(method: Method, peer: Peer): void {
    const { touches } = this;
    const finger = touches.put(method, peer);
    finger.silence ??= new SilenceTimer(this.clock, () => touches.lift(method.address, finger));
    finger.silence.restart(TOUCH_SILENCE_MS / 1000);
    finger.grip ??= hold(method.parameter, { origin: peer.origin });
  }

  untouch(method: Method, peer: Peer): void {
    const [touch] = this.touches.of(method, peer);
    if (touch) this.touches.lift(method.address, touch);
  }

  /** Writes a momentary, which stays down while another writer presses it. Of a trigger it only notes the finger. */
  press(method: Method, peer: Peer, isDown: boolean): void {
    const { parameter, address } = method;
    if (!isDown) for (const finger of this.pressesOf(method, peer)) this.presses.lift(address, finger);
    const finger: Partial<Finger> = isDown ? this.presses.put(method, peer) : {};
    if (method.tag === 'N' || (parameter.value === false && !isDown)) return;
    // Even a release without a press goes through a hold, which knows whether another writer presses.
    if (!finger.grip?.isActive) finger.grip = hold(parameter, { origin: peer.origin });
    finger.grip.set(isDown);
    if (!isDown) finger.grip.end();
  }

  /** Keeps a touch alive. Returns false for what ends a drag or a press that began before the knob was reassigned. */
  admitsWrite(method: Method, peer: Peer, argument: Argument): boolean {
    const { address } = method;
    if (!this.touches.has(address) && !this.presses.has(address)) return true;
    const isRelease = argument === 0;
    const stale = this.pressesOf(method, peer).filter((press) => press.isStale && (isRelease || press.peer === peer));
    for (const finger of stale) this.presses.lift(address, finger);
    const [touch] = this.touches.of(method, peer);
    touch?.silence!.restart(TOUCH_SILENCE_MS / 1000);
    return !touch?.isStale && !(stale.length && isRelease);
  }

  isTouching({ address }: Method, peer: Peer): boolean {
    return this.touches.at(address).some((touch) => touch.peer === peer || touch.peer.twin === peer);
  }

  release(peer: Peer): void {
    for (const table of [this.touches, this.presses])
      for (const [address, fingers] of table)
        for (const finger of fingers) if (finger.peer === peer) table.lift(address, finger);
  }

  /** A momentary that someone has put back is no longer held. */
  value({ address, parameter }: Method, value: unknown): void {
    if (value === false && !parameter.value) for (const { grip } of this.presses.at(address)) grip?.end();
  }

  reassigned({ address }: Method): void {
    for (const finger of [...this.touches.at(address), ...this.presses.at(address)]) finger.isStale = true;
  }

  respecified(method: Method): void {
    if (method.tag === 'N' || method.parameter.spec.role === 'momentary') return;
    for (const finger of this.presses.at(method.address)) {
      finger.isStale = true;
      finger.grip?.end();
    }
  }

  removed(method: Method): void {
    this.reassigned(method);
    for (const finger of this.touches.at(method.address)) this.touches.lift(method.address, finger);
  }

  /** A connection presses and releases for itself, so only datagrams stand in for each other. */
  private pressesOf(method: Method, peer: Peer): Finger[] {
    return this.presses
      .of(method, peer)
      .filter((press) => press.peer === peer || (press.peer.channel.isUdp && peer.channel.isUdp));
  }
}
