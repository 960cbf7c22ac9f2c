import { createSocket, type RemoteInfo, type Socket } from 'node:dgram';
import dns from 'node:dns/promises';
import { isIP, isIPv6 } from 'node:net';
import { SilenceTimer } from '../../index.js';
import { LOOPBACK, nameOf, plainHost, readAllow } from '../allow.js';
import { CONGESTED_BYTES, MAX_DATAGRAM_BYTES, MAX_REPLY_SENDERS, MAX_SENDERS, REPLY_FACTOR } from '../limits.js';
import type { Target } from '../options.js';
import type { Peer } from '../peer.js';
import { messageOf } from '../problems.js';
import { admits, RETRY_MS, whenListening, type Context } from './context.js';
import { isVacant } from './vacancy.js';

const SWEEP_MS = 1000;
/** A sender is forgotten after a minute of silence. */
const SILENT_SWEEPS = 60;
/** How often a target on this machine is looked for, while there is something to send. */
const LOOK_MS = 5000;
/** A wish: the system grants what it allows. The default holds only a few hundred datagrams. */
const RECEIVE_BUFFER_BYTES = 4 * 2 ** 20;

/** The other end: a target, or whoever has sent something. */
interface Remote {
  readonly peer: Peer;
  /** As the socket spells it. */
  readonly address: string;
  readonly port: number;
  readonly isTarget: boolean;
  isAllowed: boolean;
  /** The bytes that it may still be sent. */
  credit: number;
  silentSweeps: number;
  hasFailed: boolean;
  /** When it is next checked that something listens there. */
  lookAt: number;
}

/** The one UDP socket. Everything is sent from it too, since many devices reply to the port that a packet came from. */
export class UdpTransport {
  private readonly socket: Socket;
  private readonly targets = new Map<string, Remote>();
  /** The one that has been silent for longest comes first. */
  private readonly senders = new Map<string, Remote>();
  private latest: Remote | undefined;
  private readonly timers = new Set<NodeJS.Timeout>();
  /** Counting sweeps spares each packet a reading of the clock. */
  private readonly sweeps: SilenceTimer;
  private isClosed = false;

  constructor(
    private readonly context: Context,
    private readonly host: string,
    private readonly repliesToAll: boolean,
  ) {
    this.sweeps = new SilenceTimer(context.clock, () => this.sweep(), { unref: true });
    this.socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4');
    this.socket.on('message', (packet, from) => this.receive(packet, from));
  }

  async listen(port: number): Promise<void> {
    const listening = whenListening(this.socket, `UDP port ${port} on ${this.host}`, this.context.problems);
    this.socket.bind(port, this.host);
    await listening;
    try {
      this.socket.setRecvBufferSize(RECEIVE_BUFFER_BYTES);
    } catch {
      // Some systems refuse more than they allow, and keep the default.
    }
    this.sweeps.restart(SWEEP_MS / 1000);
  }

  /** A name that does not resolve is reported once and tried again: the device may not be switched on yet. */
  async addTarget(target: Target, isRetry = false): Promise<void> {
    try {
      const family = this.host === '::' ? 0 : isIP(this.host);
      const { address } = await dns.lookup(target.host, { family });
      const host = plainHost(address);
      const name = nameOf(host, target.port);
      if (this.isClosed || this.targets.has(name)) return;
      this.forget(name);
      this.targets.set(
        name,
        this.open(isIPv6(this.host) && !isIPv6(host) ? `::ffff:${host}` : host, target.port, true),
      );
    } catch (error) {
      if (this.isClosed) return;
      const problem = `the target ${target.name} does not resolve (${messageOf(error)}). It is tried until it does.`;
      if (!isRetry) this.context.problems.reportAlways('UNREACHABLE', problem);
      const timer = setTimeout(() => (this.timers.delete(timer), this.addTarget(target, true)), 5 * RETRY_MS);
      this.timers.add(timer.unref());
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.sweeps.cancel();
    this.timers.forEach(clearTimeout);
    // A datagram leaves only in the turn after its `send`.
    await new Promise(setImmediate);
    await new Promise<void>((resolve) => this.socket.close(resolve));
  }

  private receive(packet: Buffer, { address, port }: RemoteInfo): void {
    if (this.isClosed) return;
    const { latest, context } = this;
    const remote = latest?.port === port && latest.address === address ? latest : this.find(address, port);
    if (!remote) return;
    this.latest = remote;
    remote.credit += REPLY_FACTOR * packet.length;
    remote.silentSweeps = 0;
    if (!remote.isTarget) {
      remote.peer.twin = context.peers.soleReceiverAt(remote.peer.channel.host);
      // What was earned long ago must not add up to a flood.
      if (!this.repliesToAll) remote.credit = Math.min(remote.credit, REPLY_FACTOR * MAX_DATAGRAM_BYTES);
    }
    context.receiver.receive(packet, remote.peer);
  }

  private find(address: string, port: number): Remote | undefined {
    const host = plainHost(address);
    const name = nameOf(host, port);
    let remote = this.targets.get(name) ?? this.senders.get(name);
    if (!remote?.isAllowed && !admits(this.context, host)) return undefined;
    remote ??= this.open(address, port, false);
    remote.isAllowed = true;
    if (remote.isTarget) return remote;
    this.senders.delete(name);
    this.senders.set(name, remote);
    if (this.senders.size > (this.repliesToAll ? MAX_REPLY_SENDERS : MAX_SENDERS))
      this.forget(this.senders.keys().next().value!);
    return remote;
  }

  private open(address: string, port: number, isTarget: boolean): Remote {
    const host = plainHost(address);
    const follows = isTarget || this.repliesToAll;
    const peer = this.context.peers.add(
      {
        name: nameOf(host, port),
        host,
        isUdp: true,
        follows: () => follows,
        isCongested: () => this.socket.getSendQueueSize() > CONGESTED_BYTES,
        send: (packet, oscAddress) => this.send(remote, packet, oscAddress),
      },
      isTarget ? 'receiver' : follows ? 'follower' : 'sender',
    );
    const credit = follows ? Infinity : 0;
    const lookAt = isTarget && readAllow(LOOPBACK)(host) ? 0 : Infinity;
    const remote = {
      peer,
      address,
      port,
      isTarget,
      isAllowed: false,
      credit,
      silentSweeps: 0,
      hasFailed: false,
      lookAt,
    };
    return remote;
  }

  private send(remote: Remote, packet: Buffer, address: string): void {
    const { problems } = this.context;
    const { name } = remote.peer.channel;
    // A socket drops what is sent to port 0 by throwing, and a packet may claim to come from there.
    if (this.isClosed || remote.port === 0) return;
    if (packet.length > MAX_DATAGRAM_BYTES)
      return problems.report(
        'LIMIT_EXCEEDED',
        `the value of ${address} does not fit a datagram, and is not sent by UDP.`,
      );
    if (packet.length > remote.credit) {
      const problem = `${name} asked for more than ${REPLY_FACTOR} times what it sent. Make it a target, or turn on reply.`;
      return problems.report('LIMIT_EXCEEDED', problem);
    }
    remote.credit -= packet.length;
    this.socket.send(packet, remote.port, remote.address, (error) => {
      if (error) this.fail(remote, `${name} cannot be reached from ${this.host} (${error.message}).`);
      else if (remote.lookAt <= performance.now() && !this.isClosed) void this.lookFor(remote);
    });
  }

  private async lookFor(target: Remote): Promise<void> {
    const { host, name } = target.peer.channel;
    target.lookAt = performance.now() + LOOK_MS;
    if (await isVacant(host, target.port))
      this.fail(target, `nothing listens at the target ${name}. Changes are still sent there.`);
  }

  private fail(remote: Remote, problem: string): void {
    if (remote.hasFailed || this.isClosed) return;
    remote.hasFailed = true;
    remote.lookAt = Infinity;
    if (remote.isTarget) this.context.problems.reportAlways('UNREACHABLE', problem);
    else this.context.problems.report('UNREACHABLE', problem);
  }

  private forget(name: string): void {
    const remote = this.senders.get(name);
    this.senders.delete(name);
    this.latest = undefined;
    if (remote) this.context.peers.remove(remote.peer);
  }

  private sweep(): void {
    this.sweeps.restart(SWEEP_MS / 1000);
    for (const [name, sender] of this.senders) if (++sender.silentSweeps > SILENT_SWEEPS) this.forget(name);
    for (const target of this.targets.values())
      if (++target.silentSweeps === SILENT_SWEEPS + 1) this.context.holds.release(target.peer);
  }
}
