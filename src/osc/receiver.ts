import { batch, domainOf, type Clock, type ParameterValue } from '../index.js';
import type { AddressSpace, Match, Method, PatternCost } from './address-space.js';
import { compoundAt, numbersFor, whatItTakes, type CompoundNode } from './compounds.js';
import type { Holds } from './holds.js';
import type { Peer } from './peer.js';
import { quote, refuse, type Problems } from './problems.js';
import { fits, isPress, UNKNOWN, write, type Form } from './values.js';
import { WaitingBundles } from './waiting-bundles.js';
import { isPattern } from './wire/pattern.js';
import { readOneNumber, readPacket, type Argument, type Message } from './wire/packet.js';

type Step = [...Match, argument: Argument];

function isAsking([method, aspect, argument]: Step): boolean {
  return argument === undefined && aspect !== 'touch' && method.tag !== 'N';
}

function isSuited(step: Step): boolean {
  const [{ parameter, tag }, aspect, argument] = step;
  if (aspect === 'touch') return typeof argument === 'number' && !Number.isNaN(argument);
  if (aspect === 'position' && tag !== 'N' && !domainOf(parameter).hasPosition) return false;
  return isAsking(step) || fits(parameter.spec, aspect, argument);
}

function refuseUnsuited([{ address, parameter }, aspect, argument]: Step): never {
  if (aspect === 'touch') refuse('INVALID_VALUE', `${address}/z takes 1 or 0.`);
  const given = typeof argument === 'number' || typeof argument === 'string' ? quote(argument) : 'this argument';
  const what = aspect === 'position' ? `${given} as a position` : given;
  return refuse('INVALID_VALUE', `${address} is of the type ${parameter.spec.type}, and does not take ${what}.`);
}

/** Turns packets into writes, gestures and replies. */
export class Receiver {
  private readonly waiting: WaitingBundles;
  /** What the bundle being applied does to holds. A batch that fails does not take those back, so they come last. */
  private holdSteps: (() => void)[] = [];
  private isClosed = false;

  constructor(
    clock: Clock,
    private readonly space: AddressSpace,
    private readonly holds: Holds,
    private readonly problems: Problems,
  ) {
    this.waiting = new WaitingBundles(clock);
  }

  /** Never throws, and keeps no reference to the bytes. */
  receive(packet: Buffer, peer: Peer): void {
    if (this.isClosed) return;
    try {
      const message = readOneNumber(packet);
      if (!message) return this.receiveAny(packet, peer);
      const method = this.space.methods.get(message.address);
      const isPlain = (method?.tag === 'f' || method?.tag === 'i') && method.parameter.spec.role !== 'output';
      if (!isPlain) return this.apply([message], peer);
      this.noteWrite(method, 'value', this.write(method, 'value', message.argument, peer, true), peer);
    } catch (error) {
      this.problems.reportError(error, peer.channel.name);
    }
  }

  close(): void {
    this.isClosed = true;
    this.waiting.close();
  }

  private receiveAny(packet: Buffer, peer: Peer): void {
    // A time tag is the sender's date, whatever the registry's clock counts.
    const date = Date.now();
    const timetable = readPacket(packet, date, (problem) =>
      this.problems.report('PROTOCOL', problem, () => `from ${peer.channel.name}: ${problem}`),
    );
    const immediate = timetable.get(0);
    timetable.delete(0);
    if (timetable.size) this.waiting.checkRoom(timetable.size, packet.length);
    const cost = { steps: 0, matches: 0 };
    if (immediate) this.apply(immediate, peer, cost);
    for (const [due, messages] of this.isClosed ? [] : timetable) {
      const apply = (): void => {
        try {
          this.apply(messages, peer, cost);
        } catch (error) {
          this.problems.reportError(error, peer.channel.name);
        }
      };
      this.waiting.add({ due, bytes: Math.floor(packet.length / timetable.size), apply }, due - date);
    }
  }

  /** Applies all of the messages that have somewhere to go, or throws and applies none. */
  private apply(messages: readonly Message[], peer: Peer, cost: PatternCost = { steps: 0, matches: 0 }): void {
    const asked: CompoundNode[] = [];
    const steps = messages.flatMap((message) => this.plan(message, peer, cost, asked));
    const written = batch(() => {
      const holdSteps = (this.holdSteps = [] as (() => void)[]);
      const shown = steps.map((step) => {
        const [method, aspect, argument] = step;
        if (aspect === 'touch') holdSteps.push(() => this.holds[argument ? 'touch' : 'untouch'](method, peer));
        else if (!isAsking(step)) return this.write(method, aspect, argument, peer, steps.length === 1);
        return null;
      });
      for (const step of holdSteps.splice(0)) step();
      return shown;
    });
    steps.forEach((step, i) => {
      const [method, aspect] = step;
      if (aspect === 'touch' || method.parameter.isDisposed) return;
      if (!isAsking(step)) return this.noteWrite(method, aspect, written[i], peer);
      peer.reply(method, aspect);
      if (!peer.twin?.channel.client) peer.twin?.reply(method, aspect);
    });
    for (const { node } of asked)
      for (const asker of [peer, peer.twin]) if (asker === peer || !asker?.channel.client) asker?.replyWhole(node);
    // A bundle may have waited for longer than its sender did.
    if (peer.isClosed) this.holds.release(peer);
  }

  /** A pattern passes over the parameters that cannot take its argument, as long as one can. */
  private plan(message: Message, peer: Peer, cost: PatternCost, asked: CompoundNode[]): Step[] {
    const { address, argument, numbers } = message;
    let found = this.space.resolve(address, cost).map((match): Step => [...match, argument]);
    const mayBeWhole = !found.length || (isPattern(address) && (numbers || typeof argument !== 'number'));
    const compounds = mayBeWhole ? this.space.groupsAt(address, cost).flatMap((node) => compoundAt(node) ?? []) : [];
    if (argument === undefined) for (const compound of compounds) asked.push(compound);
    const ofParts = compounds.flatMap(
      (compound) =>
        numbersFor(compound, message)?.map((number, i): Step => [compound.parts[i]!, 'value', number]) ?? [],
    );
    if (compounds.length && !found.length && !ofParts.length)
      return argument === undefined ? [] : refuse('INVALID_VALUE', whatItTakes(compounds[0]!));
    // What is meant for points or colours leaves the plain parameters beside them alone.
    if (ofParts.length) found = ofParts;
    const open = found.filter((step) => step[0].parameter.spec.role !== 'output' || isAsking(step));
    if (!open.length) {
      this.problems.report(found.length ? 'INVALID_VALUE' : 'NOT_FOUND', quote(address), () => {
        const start = `from ${peer.channel.name}: ${quote(address)}`;
        if (found.length) return `${start} is an output, which can only be read.`;
        const nearest = this.space.nearest(address);
        return `${start} is the address of no parameter.${nearest ? ` Did you mean ${quote(nearest)}?` : ''}`;
      });
      return [];
    }
    const suited = open.filter(isSuited);
    if (!suited.length) refuseUnsuited(open[0]!);
    // Asking for everything must not fire every trigger.
    return suited.some(isAsking) ? suited.filter(isAsking) : suited;
  }

  /** Returns what the peer now shows, or null for an echo. Only a lone write can be one, so a bundle stays whole. */
  private write(method: Method, form: Form, argument: Argument, peer: Peer, isLone: boolean): ParameterValue | null {
    const { parameter, tag } = method;
    if (Number.isNaN(argument)) refuse('INVALID_VALUE', `${parameter.path}: NaN is not a value.`);
    if (!this.holds.admitsWrite(method, peer, argument)) return UNKNOWN;
    if (isLone && typeof argument === 'number' && (peer.twin ?? peer).isEcho(method, form, argument)) return null;
    if (tag === 'T' && parameter.spec.role === 'momentary') {
      const isDown = isPress(parameter, form, argument);
      // A press that comes back, from any peer or round a ring, would keep the button down for the release that it awaits.
      if (isDown && parameter.value && method.sent?.has(1)) return null;
      this.holdSteps.push(() => this.holds.press(method, peer, isDown));
      return form === 'position' ? (argument as number) : isDown;
    }
    if (tag === 'N' && typeof argument === 'number')
      this.holdSteps.push(() => this.holds.press(method, peer, argument !== 0));
    return write(parameter, form, argument, peer.origin);
  }

  private noteWrite(method: Method, form: Form, shown: ParameterValue | null, peer: Peer): void {
    if (shown === null) return;
    peer.noteWrite(method, form, shown);
    peer.twin?.noteWrite(method, form, shown);
  }
}
