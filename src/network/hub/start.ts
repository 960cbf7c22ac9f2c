import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { WebSocketServer } from 'ws';
import type { Clock } from '../../clock/clock.js';
import { fail, messageOf, ParasyncError } from '../../errors/error.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { readArguments } from '../protocol/arguments.js';
import { readHeartbeatMs } from '../protocol/heartbeat.js';
import { MAX_FRAME_BYTES, MAX_PARAMETERS, type Notes } from '../protocol/messages.js';
import type { Peer } from '../protocol/people.js';
import { readAddress, urlOf, type AddressOptions } from './address.js';
import { Gate, HUB, type AccessOptions } from './gate.js';
import { Room } from '../host/room.js';
import { NumberFrames } from './number-frames.js';
import { asksWhy, tellWhy, turnAway } from './refusal.js';
import { SocketPeer } from './socket-peer.js';
import { storeFor, type StoreOptions } from '../stores/choose.js';
import { MemoryStore } from '../stores/memory.js';
import { Host } from '../host/host.js';
import { checkPathIsFree, routeUpgrades } from './upgrades.js';
import type { User } from './users.js';

/** How a hub is set up. */
export interface HubOptions extends AddressOptions, AccessOptions, StoreOptions {
  /** How often clients are checked, in milliseconds; 5000 by default. Three silent checks mean that one is gone. */
  readonly heartbeatMs?: number;
}

/** How a hub is doing. It holds no name, path or value, so it can be shown to anyone. */
export interface HubHealth {
  /** How many clients are connected to this hub. */
  readonly clients: number;
  /** Whether the store takes writes, fails to, or does not exist. */
  readonly storage: 'working' | 'failing' | 'none';
  /** When the store last took a write of this hub, in ISO 8601, or null if it has not yet. */
  readonly storedAt: string | null;
}

/** A running hub. */
export interface Hub {
  /** The address to pass to `connect`. An attached server must be listening before it is read. */
  readonly url: string;
  /** The clock that its clients share. It runs the plans that are on it, whoever made them. */
  readonly clock: Clock;
  /** Who is connected under a name, here or at another hub of the room, and what they hold. */
  readonly peers: readonly Peer[];
  /** How it is doing at present. */
  readonly health: HubHealth;
  /** Replaces the named users, with effect on those who are connected. A list with a mistake throws, and changes nothing. */
  setUsers(users: readonly User[]): void;
  /** Resolves once the store holds every write so far. */
  flush(): Promise<void>;
  /** Disconnects the clients, stores the state and stops. It rejects if the state could not be stored. Twice is harmless. */
  close(): Promise<void>;
}

/** A hub whose parameters come from files, which are loaded again while it runs. */
export interface FileHub extends Hub {
  /** See `Room.define`. */
  define(make: () => void): void;
  setNotes(notes: Notes): void;
}

const PLACE = ['port', 'host', 'server', 'path'] as const;
const ACCESS = ['token', 'readOnlyToken', 'users', 'origins'] as const;
const STORE = ['stateFile', 'redis', 'room'] as const;
const NOT_A_WEBSOCKET =
  'This is a parasync hub. Connect by WebSocket; a proxy must pass on the Upgrade and Connection headers.\n';
/** How long `close` waits for a store that is away. */
const STORE_PATIENCE_MS = 5000;

export async function listen(server: Server, port: number, host: string): Promise<void> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    const isInUse = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const problem = isInUse
      ? `Port ${port} on ${host} is in use. Choose another.`
      : `Cannot listen on port ${port} of ${host} (${messageOf(cause)}).`;
    throw new ParasyncError('UNREACHABLE', problem, { cause });
  }
}

async function closeRoom(room: Room): Promise<void> {
  const reason = new ParasyncError('STORE_FAILED', 'The hub closed before its store had taken the last writes.');
  const timer = setTimeout(() => void room.close(reason), STORE_PATIENCE_MS);
  room.detach();
  try {
    await room.flush();
  } finally {
    clearTimeout(timer);
    await room.close(reason);
  }
}

/** Shares a registry with any number of clients. It resolves once the stored state is applied and the hub listens. */
export async function startHub(registry: ParametersRegistry, options: HubOptions = {}): Promise<Hub> {
  return (await openHub(registry, options, false)).hub;
}

/** The same for a registry whose present state is not a person's, and is not stored. It has a room even without a store. */
export async function startFileHub(registry: ParametersRegistry, options: HubOptions): Promise<FileHub> {
  const { hub, host } = await openHub(registry, options, true);
  return Object.assign(hub, {
    define: (make: () => void) => host.options.room!.define(make),
    setNotes: (notes: Notes) => host.setNotes(notes),
  });
}

async function openHub(
  registry: ParametersRegistry,
  options: HubOptions,
  servesFiles: boolean,
): Promise<{ hub: Hub; host: Host }> {
  options = readArguments({ path: 'startHub' }, registry, options, [...PLACE, ...ACCESS, ...STORE, 'heartbeatMs']);
  const { port, host, path } = readAddress(options);
  const heartbeatMs = readHeartbeatMs(HUB, options.heartbeatMs);
  const gate = new Gate(options);
  // An HTTP/2 server hands over the upgrades of HTTP/1 as any other does.
  const server =
    (options.server as Server | null | undefined) ??
    createServer((_request, response) =>
      response.writeHead(426, { 'Content-Type': 'text/plain' }).end(NOT_A_WEBSOCKET),
    );
  const address = server.address();
  if (!options.server) gate.checkAddress(host);
  else if (address && typeof address === 'object') gate.checkAddress(address.address);
  if (registry.size > MAX_PARAMETERS) fail('LIMIT_EXCEEDED', HUB, 'a hub holds 100,000 parameters at most.');

  checkPathIsFree(server, path);

  const store = storeFor(options, (error) => registry.report(error));
  const room = store || servesFiles ? new Room(registry, store ?? new MemoryStore(), setImmediate) : undefined;
  // The port comes first: a second hub that is started by mistake must not touch the first one's state file.
  if (!options.server) await listen(server, port, host);
  try {
    await room?.open(servesFiles);
  } catch (error) {
    if (!options.server) server.close();
    throw error;
  }

  const protocolHost = new Host(registry, { schedule: setImmediate, room, stores: !!store, clock: room?.clock });
  // The other hubs of the room answer with who is there.
  if (options.users) protocolHost.presence.announce();
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_FRAME_BYTES,
    autoPong: false,
    clientTracking: false,
  });
  const peers = new Set<SocketPeer>();
  const numberFrames = new NumberFrames();
  const stopRouting = routeUpgrades(server, path, (request, socket, head) => {
    const objection = gate.objection(request);
    if (objection) return turnAway(request, socket, head, objection);
    if (asksWhy(request)) return tellWhy(request, socket, head, undefined);
    sockets.handleUpgrade(request, socket, head, (webSocket) => {
      const peer = new SocketPeer(protocolHost, webSocket, (token) => gate.authorize(token), socket, numberFrames);
      peers.add(peer);
      void peer.closed.then(() => peers.delete(peer));
    });
  });
  const heartbeat = setInterval(() => {
    for (const peer of peers) peer.beat();
    room?.beat();
    protocolHost.presence.beat();
  }, heartbeatMs).unref();

  const close = async (): Promise<void> => {
    clearInterval(heartbeat);
    stopRouting();
    // The store keeps the targets of the ramps that end with the hub.
    room?.keepTargets();
    protocolHost.close();
    const closings = [...peers].map((peer) => (peer.close(), peer.closed));
    if (!options.server) {
      closings.push(new Promise((resolve) => server.close(() => resolve())));
      server.closeAllConnections();
    }
    await Promise.all(closings);
    if (room) await closeRoom(room);
  };
  let url = server.listening && typeof server.address() === 'object' ? urlOf(server, path) : undefined;
  let closing: Promise<void> | undefined;
  const hub: Hub = {
    get url(): string {
      return (url ??= urlOf(server, path));
    },
    clock: protocolHost.plans.clock,
    get peers(): Peer[] {
      return protocolHost.presence.list();
    },
    get health(): HubHealth {
      const storedAt = store && room!.storedAt;
      return {
        clients: protocolHost.guests.size,
        storage: !store ? 'none' : room!.isFailing ? 'failing' : 'working',
        storedAt: storedAt === undefined ? null : new Date(storedAt * 1000).toISOString(),
      };
    },
    setUsers(users): void {
      gate.setUsers(users);
      protocolHost.reauthorize((id) => gate.findUser(id));
    },
    flush: async () => room?.flush(),
    close: () => (closing ??= close()),
  };
  return { hub, host: protocolHost };
}
