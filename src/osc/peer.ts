import { domainOf, type Clock, type ParameterValue } from '../index.js';
import { SentValues } from '../integration/sent-values.js';
import type { Method, TreeNode } from './address-space.js';
import { argumentsOf, compoundAt, isPart } from './compounds.js';
import { MAX_REMOVED_ADDRESSES, MAX_WAITING_EVENTS } from './limits.js';
import { isSameOnWire, toArguments, UNKNOWN, wireValueOf, type Form } from './values.js';
import { writeMessage } from './wire/packet.js';

/** The way to one peer. */
export interface Channel {
  /** `host:port`, for reports. */
  readonly name: string;
  readonly host: string;
  readonly isUdp?: boolean;
  /** Set for a client of OSCQuery, which is a `page` if it runs in a browser. */
  readonly client?: 'program' | 'page';
  /** Whether it gets the changes at an address. */
  follows(address: string): boolean;
  isCongested(): boolean;
  send(packet: Buffer, address: string): void;
}

/** What a peer shows of one parameter. */
interface View {
  form: Form;
  shown: ParameterValue;
  /** Whether `shown` came from the peer rather than from us. */
  isOwn: boolean;
  wroteAt: number;
  /** Made with the first float that is sent. */
  sent: SentValues | undefined;
  /** The form in which it has asked for the value, and has yet to get it. */
  asked: Form | undefined;
  /** Its latest writes that were corrected, and when the last one was. */
  corrected: string[] | undefined;
  correctedAt: number;
  /** Whether a page may have skipped `shown`, which is then sent once more. */
  isInDoubt: boolean;
}

/** A peer that wrote this recently is taken to be dragging, and feedback would pull its fader back. */
const DRAG_MS = 100;
/** Vidvox's page expects echoes, and for a second after a write it skips what may be one. */
const PAGE_DEAF_MS = 1200;
/** How long a program may take to send back what it was sent. */
const ECHO_MS = 250;
const CORRECTION_MEMORY_MS = 1000;
/** UDP has no flow control, and a receiver's buffer holds only a few hundred datagrams. */
const DATAGRAMS_PER_FLUSH = 25;
const FRAMES_PER_FLUSH = 500;

function tagOf(method: Method, form: Form): string {
  return form === 'position' ? 'f' : method.tag;
}

/** Another program: what it shows, and what it has yet to hear. That takes one entry a parameter, however far behind it is. */
export class Peer {
  readonly origin: { readonly remote: true; readonly osc: string };
  /** Where the same device listens, if that is not where it sends from. */
  twin: Peer | undefined;
  isClosed = false;
  private readonly views = new Map<Method, View>();
  /** By address, the form in which it showed a parameter that has gone. */
  private readonly orphans = new Map<string, Form>();
  private readonly pending = new Set<Method>();
  /** The points and colours that it has yet to hear in one message each. */
  private readonly pendingWholes = new Set<TreeNode>();
  private readonly wholesWrittenAt = new WeakMap<TreeNode, number>();
  /** Firings, presses and releases, which must not be merged. */
  private events: [Method, ParameterValue][] = [];
  private room = DATAGRAMS_PER_FLUSH;

  /** `wake` asks for a call of `flush`. */
  constructor(
    private readonly clock: Clock,
    readonly channel: Channel,
    private readonly wake: (peer: Peer) => void,
  ) {
    this.origin = Object.freeze({ remote: true, osc: channel.name });
  }

  markChanged(method: Method): void {
    this.pending.add(method);
    this.wake(this);
  }

  queueEvent(method: Method, value: ParameterValue): void {
    if (this.events.length < MAX_WAITING_EVENTS) this.events.push([method, value]);
    this.wake(this);
  }

  /** Sends the value whether or not the peer shows it: at once if there is room. */
  reply(method: Method, form: Form): void {
    if (method.tag === 'N') return;
    if (this.hasRoom()) this.send(method, form, wireValueOf(method.parameter, form));
    else {
      this.viewOf(method).asked = form;
      this.pending.add(method);
    }
    this.wake(this);
  }

  /** Sends a point or a colour in one message, at the next flush. */
  replyWhole(node: TreeNode): void {
    this.pendingWholes.add(node);
    this.wake(this);
  }

  /** Records what the peer shows after a write, so that it hears the value only if that differs. */
  noteWrite(method: Method, form: Form, shown: ParameterValue): void {
    if (method.tag === 'N' || method.parameter.isDisposed) return;
    if (this.channel.client && isPart(method)) this.wholesWrittenAt.set(method.group, this.clock.now() * 1000);
    const isTaken = isSameOnWire(shown, wireValueOf(method.parameter, form), tagOf(method, form));
    if (isTaken && !this.channel.follows(method.address)) return this.forget(method);
    const view = this.viewOf(method);
    view.form = form;
    view.shown = shown;
    view.isOwn = true;
    view.wroteAt = this.clock.now() * 1000;
    if (!isTaken) this.markChanged(method);
  }

  /** Whether a number only repeats what we told the peer. Writing it would round the value, or take it back. */
  isEcho(method: Method, form: Form, number: number): boolean {
    const view = this.views.get(method);
    const isCurrent = (): boolean => isSameOnWire(wireValueOf(method.parameter, form), number, 'f');
    if (method.tag !== 'f') return false;
    // A page that has just loaded writes back each value that it read in the tree.
    if (!view) return this.channel.client === 'page' && isCurrent();
    if (view.isOwn || view.form !== form || !isSameOnWire(view.shown, number, 'f')) return false;
    // It is taken once, so a second one is meant.
    const isPrompt = view.sent?.takeEcho(Math.fround(number)) && this.channel.follows(method.address);
    return isPrompt || isCurrent();
  }

  forget(method: Method): void {
    if (this.views.size) this.views.delete(method);
    if (this.pending.size) this.pending.delete(method);
  }

  noteRemoved(method: Method): void {
    const { orphans } = this;
    if (this.channel.follows(method.address)) orphans.set(method.address, this.views.get(method)?.form ?? 'value');
    if (orphans.size > MAX_REMOVED_ADDRESSES) orphans.delete(orphans.keys().next().value!);
    this.forget(method);
  }

  /** The peer still shows what was at the address before. A client may be listening there before anything is. */
  noteAdded(method: Method): void {
    const form = this.orphans.get(method.address);
    this.orphans.delete(method.address);
    if (!this.channel.follows(method.address) || !(form || this.channel.client)) return;
    this.viewOf(method).form = form ?? 'value';
    this.markChanged(method);
  }

  /** Sends what is due. Returns whether more is left: for want of room in this turn, or for `later`. */
  flush(isTouching: (method: Method) => boolean): 'soon' | 'later' | undefined {
    const now = this.clock.now() * 1000;
    this.room = this.channel.isUdp ? DATAGRAMS_PER_FLUSH : FRAMES_PER_FLUSH;
    while (this.events.length && this.hasRoom()) {
      const [method, value] = this.events.shift()!;
      if (method.parameter.isDisposed) continue;
      // The view records what is sent, so that a press is not repeated as a change.
      const form = (this.viewOf(method).form = this.formOf(method));
      this.send(method, form, form === 'position' ? Number(value) : value);
    }
    for (const method of this.pending) {
      if (!this.hasRoom()) break;
      if (this.update(method, now, isTouching(method))) this.pending.delete(method);
    }
    for (const node of this.pendingWholes) {
      if (!this.hasRoom()) break;
      if (now - (this.wholesWrittenAt.get(node) ?? -Infinity) >= DRAG_MS) this.sendWhole(node);
    }
    if (!this.pending.size && !this.events.length && !this.pendingWholes.size) return undefined;
    return this.room > 0 ? 'later' : 'soon';
  }

  /** Brings the peer's view of one parameter up to date. Returns false if that has to be tried again. */
  private update(method: Method, now: number, isTouching: boolean): boolean {
    if (method.tag === 'N') return true;
    const view = this.viewOf(method);
    if (view.asked) {
      const form = domainOf(method.parameter).hasPosition ? view.asked : 'value';
      view.asked = undefined;
      this.send(method, form, wireValueOf(method.parameter, form));
    }
    const form = (view.form = this.formOf(method));
    const value = wireValueOf(method.parameter, form);
    const sinceWrite = now - view.wroteAt;
    const isDeaf = this.channel.client === 'page' && sinceWrite < PAGE_DEAF_MS;
    if (isSameOnWire(view.shown, value, tagOf(method, form)) && (!view.isInDoubt || isDeaf)) return !view.isInDoubt;
    if (isTouching || sinceWrite < DRAG_MS) return false;
    if (view.isOwn && sinceWrite < CORRECTION_MEMORY_MS && this.isDispute(view, value, now)) return true;
    this.send(method, form, value);
    view.isInDoubt = isDeaf;
    return !isDeaf;
  }

  /** Two servers with different ranges or steps would correct each other for ever. The third time, ours is left out. */
  private isDispute(view: View, value: ParameterValue, now: number): boolean {
    const earlier = now - view.correctedAt < CORRECTION_MEMORY_MS ? view.corrected! : [];
    const exchange = `${view.shown} ${typeof value === 'object' ? now : value}`.slice(0, 200);
    view.corrected = [...earlier.slice(-15), exchange];
    view.correctedAt = now;
    return earlier.filter((other) => other === exchange).length >= 2;
  }

  /** A knob that has been reassigned may no longer have a position. */
  private formOf(method: Method): Form {
    return this.views.get(method)?.form === 'position' && domainOf(method.parameter).hasPosition ? 'position' : 'value';
  }

  private hasRoom(): boolean {
    return this.room > 0 && !this.channel.isCongested();
  }

  private send(method: Method, form: Form, value: ParameterValue): void {
    const address = form === 'position' ? `${method.address}/normalized` : method.address;
    this.room--;
    this.channel.send(writeMessage(address, toArguments(value, tagOf(method, form), !!this.channel.client)), address);
    if (method.tag === 'T') (method.sent ??= new SentValues(this.clock, ECHO_MS)).note(Number(value));
    const view = this.views.get(method);
    if (view?.form !== form) return;
    view.shown = value;
    view.isOwn = false;
    if (method.tag === 'f') (view.sent ??= new SentValues(this.clock, ECHO_MS)).note(Math.fround(value as number));
  }

  private sendWhole(node: TreeNode): void {
    const compound = compoundAt(node);
    this.pendingWholes.delete(node);
    if (!compound) return;
    this.room--;
    this.channel.send(writeMessage(node.address, argumentsOf(compound)), node.address);
  }

  private viewOf(method: Method): View {
    let view = this.views.get(method);
    if (!view) {
      view = {
        form: 'value',
        shown: UNKNOWN,
        isOwn: false,
        wroteAt: -Infinity,
        sent: undefined,
        asked: undefined,
        corrected: undefined,
        correctedAt: -Infinity,
        isInDoubt: false,
      };
      this.views.set(method, view);
    }
    return view;
  }
}
