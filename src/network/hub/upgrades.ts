import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import { fail } from '../../errors/error.js';
import { HUB } from './gate.js';

export type UpgradeHandler = (request: IncomingMessage, socket: Duplex, head: Buffer) => void;

interface Router {
  /** By URL path. The one under `undefined` takes any other path. */
  readonly hubs: Map<string | undefined, UpgradeHandler>;
  readonly listener: UpgradeHandler;
}

/** The hubs on one server share one listener, so that a request that is for none of them can be turned away. */
const routers = new WeakMap<Server, Router>();

export function turnAway(socket: Duplex, reason: string): void {
  socket.on('error', () => socket.destroy());
  socket.end(`HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n${reason}\n`, () => socket.destroy());
}

function createRouter(server: Server): Router {
  const hubs: Router['hubs'] = new Map();
  const listener: UpgradeHandler = (request, socket, head) => {
    const handler = hubs.get(request.url?.split('?')[0]) ?? hubs.get(undefined);
    if (handler) handler(request, socket, head);
    else if (server.listenerCount('upgrade') === 1) turnAway(socket, 'There is no hub at this path.');
  };
  return { hubs, listener };
}

export function checkPathIsFree(server: Server, path: string | undefined): void {
  if (routers.get(server)?.hubs.has(path))
    fail('DUPLICATE_ID', HUB, 'this server has a hub at that path already. Give each its own path.');
}

/** Hands a server's WebSocket requests for a path to a hub, until the returned function is called. */
export function routeUpgrades(server: Server, path: string | undefined, handler: UpgradeHandler): () => void {
  const { hubs, listener } = routers.get(server) ?? routers.set(server, createRouter(server)).get(server)!;
  if (!hubs.size) server.on('upgrade', listener);
  hubs.set(path, handler);
  return (): void => {
    hubs.delete(path);
    if (!hubs.size) server.off('upgrade', listener);
  };
}
