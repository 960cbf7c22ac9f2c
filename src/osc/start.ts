// The way of one message: a transport (transports/, query/) finds its Peer and hands the bytes to the Receiver, which
// looks the address up in the AddressSpace and writes. The AddressSpace tells Peers of the change, and at the next
// flush each Peer that does not show that value yet is sent it.
import dns from 'node:dns/promises';
import { ParametersRegistry, type Scope } from '../index.js';
import { registryOf } from '../integration/arguments.js';
import { createRequestGuard } from '../network/hub/index.js';
import { AddressSpace } from './address-space.js';
import { advertise, loadResponder } from './advertise.js';
import { LOOPBACK, readAllow } from './allow.js';
import { Holds } from './holds.js';
import { readOptions, readTarget, type OscOptions } from './options.js';
import { Peers } from './peers.js';
import { messageOf, Problems, refuse } from './problems.js';
import { QueryServer } from './query/server.js';
import { Receiver } from './receiver.js';
import type { Context } from './transports/context.js';
import { TcpTransport } from './transports/tcp.js';
import { UdpTransport } from './transports/udp.js';

/** A running OSC server. */
export interface OscServer {
  /** The port for UDP and TCP. */
  readonly port: number;
  /** The port of OSCQuery, if that is served. */
  readonly queryPort: number | undefined;
  /** Ends the peers' gestures, releases what they press, and stops. Twice is harmless. */
  close(): Promise<void>;
}

const DEFAULT_PORT = 9000;
const FREE_PORT_ATTEMPTS = 10;
/** How long the start waits for targets, which may be switched off. */
const TARGET_PATIENCE_MS = 500;

async function resolveHost(host: string): Promise<string> {
  try {
    const found = await dns.lookup(host, { all: true });
    // Most OSC programs speak only IPv4.
    return (found.find(({ family }) => family === 4) ?? found[0]!).address;
  } catch (error) {
    return refuse('UNREACHABLE', `OSC: the host ${host} does not resolve (${messageOf(error)}).`);
  }
}

/** A port that is free for TCP may be in use for UDP. Where any port will do, another is tried. */
async function listenOnBoth(
  context: Context,
  host: string,
  { port: wanted = DEFAULT_PORT, reply = false }: OscOptions,
): Promise<{ udp: UdpTransport; tcp: TcpTransport; port: number }> {
  for (let attempt = 1; ; attempt++) {
    const tcp = new TcpTransport(context);
    const port = await tcp.listen(wanted, host);
    const udp = new UdpTransport(context, host, reply);
    try {
      await udp.listen(port);
      return { udp, tcp, port };
    } catch (error) {
      await Promise.all([tcp.close(), udp.close()]);
      if (wanted !== 0 || attempt === FREE_PORT_ATTEMPTS) throw error;
    }
  }
}

/** Lets OSC programs read and write the parameters of a set or a registry. It resolves once it listens. */
export async function startOsc(scope: Scope, options: OscOptions = {}): Promise<OscServer> {
  const registry = registryOf(scope, 'OSC');
  // A second copy has batches of its own, so a bundle could not be one.
  if (!(registry instanceof ParametersRegistry))
    refuse('INVALID_VALUE', 'OSC: the scope comes from a second copy of parasync. "npm ls parasync" shows both.');
  options = readOptions(options);
  const targets = (options.targets ?? []).map(readTarget);
  const allow = readAllow(options.allow ?? LOOPBACK);
  const guard = createRequestGuard({ origins: options.origins });
  const host = await resolveHost(options.host ?? '127.0.0.1');
  if (!options.allow?.length && !readAllow(LOOPBACK)(host))
    refuse(
      'UNAUTHORIZED',
      `OSC has no password, so listening on ${host} needs allow: the addresses that may talk to it.`,
    );
  const Responder = options.advertise ? loadResponder() : undefined;

  const { clock } = registry;
  const problems = new Problems(registry);
  const space = new AddressSpace(scope);
  const holds = new Holds(clock);
  const peers = new Peers(clock, holds);
  const receiver = new Receiver(clock, space, holds, problems);
  const context = { allow, clock, holds, peers, problems, receiver };
  space.listeners.push(holds, peers);

  const parts: { close(): Promise<void> }[] = [];
  const close = async (): Promise<void> => {
    receiver.close();
    peers.close();
    space.close();
    await Promise.all(parts.map((part) => part.close()));
    problems.close();
  };
  try {
    const { udp, tcp, port } = await listenOnBoth(context, host, options);
    parts.push(udp, tcp);
    let { queryPort } = options;
    if (queryPort !== undefined) {
      const query = new QueryServer(context, space, guard, port);
      parts.push(query);
      queryPort = await query.listen(queryPort, host);
    }
    if (Responder) parts.push({ close: advertise(Responder, port, queryPort, problems) });
    const reached = Promise.all(targets.map((target) => (target.framing ? tcp : udp).addTarget(target)));
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, TARGET_PATIENCE_MS);
      void reached.then(() => (clearTimeout(timer), resolve()));
    });
    let closing: Promise<void> | undefined;
    // A listener may call it in the middle of a bundle, which is then finished first.
    return { port, queryPort, close: () => (closing ??= Promise.resolve().then(close)) };
  } catch (error) {
    await close();
    throw error;
  }
}
