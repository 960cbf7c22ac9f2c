import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import { fail } from '../../errors/error.js';
import { HUB } from './gate.js';
import { serveAsPlainRequest } from './plain-request.js';
import { asksWhy, turnAway } from './refusal.js';

export type UpgradeHandler = (request: IncomingMessage, socket: Duplex, head: Buffer) => void;

/** How long the app's own listeners have to take a socket, before a hub without a path does. */
const APP_PATIENCE_MS = 1000;

/** Clients differ in which characters they escape. */
function unescaped(path: string): string {
  try {
    return decodeURI(path);
  } catch {
    return path;
  }
}

function pathOf({ url = '' }: IncomingMessage): string {
  return unescaped(url.split('?')[0]!);
}

function isForWebSocket({ headers }: IncomingMessage): boolean {
  return headers.upgrade?.toLowerCase() === 'websocket';
}

/** Node hands over a socket that nothing reads from. */
function isTaken(socket: Duplex): boolean {
  return !socket.writable || socket.listenerCount('data') > 0;
}

/**
 * The listener of a `new WebSocketServer({ server })`, which `ws` marks in no other way. Its name and its 400 would not
 * do: an app's own check of who may enter can have both, and must be heard.
 */
function isAttachedWs(listener: UpgradeHandler): boolean {
  return listener.name === 'upgrade' && `${listener}`.includes('this.handleUpgrade(');
}

/**
 * The hubs on one server share one listener, so that a request that is for none of them can be turned away. The app's
 * own listeners come first, and a socket that they take or close is left alone.
 */
class Router {
  /** By URL path. The one under `undefined` takes any other path. */
  readonly hubs = new Map<string | undefined, UpgradeHandler>();

  constructor(private readonly server: Server) {}

  add(path: string | undefined, handler: UpgradeHandler): void {
    if (!this.hubs.size) this.server.on('upgrade', this.route).on('newListener', this.noteListener);
    this.hubs.set(path, handler);
    this.filterAttachedWs();
  }

  remove(path: string | undefined): void {
    this.hubs.delete(path);
    if (!this.hubs.size) this.server.off('upgrade', this.route).off('newListener', this.noteListener);
  }

  /** Whether the request is for a hub's own `url`, and not merely for a path that a hub would answer on. */
  private isForHubUrl(request: IncomingMessage): boolean {
    if (!isForWebSocket(request)) return false;
    const hasOtherProtocol = 'sec-websocket-protocol' in request.headers && !asksWhy(request);
    return this.hubs.has(pathOf(request)) || (this.hubs.has(undefined) && request.url === '/' && !hasOtherProtocol);
  }

  private readonly route: UpgradeHandler = (request, socket, head) => {
    if (isTaken(socket)) return;
    const findHub = (): UpgradeHandler | undefined => this.hubs.get(pathOf(request)) ?? this.hubs.get(undefined);
    if (this.server.listenerCount('upgrade') === 1) {
      const hub = findHub();
      if (!isForWebSocket(request)) serveAsPlainRequest(this.server, request, socket, head);
      else if (hub) hub(request, socket, head);
      else turnAway(request, socket, head, 'There is no hub at this path.');
    } else if (isForWebSocket(request) && findHub()) {
      const drop = (): void => void socket.destroy();
      const takeIfLeft = (): void => {
        socket.off('error', drop);
        if (!isTaken(socket)) (findHub() ?? drop)(request, socket, head);
      };
      socket.on('error', drop);
      setTimeout(takeIfLeft, this.isForHubUrl(request) ? 0 : APP_PATIENCE_MS);
    }
  };

  /** Node tells of a listener before it adds it. */
  private readonly noteListener = (event: string | symbol): void => {
    if (event === 'upgrade') queueMicrotask(() => this.filterAttachedWs());
  };

  /** An attached `ws` server answers 400 on every path but its own, so it must not hear the requests for a hub. */
  private filterAttachedWs(): void {
    for (const listener of (this.server.rawListeners('upgrade') as UpgradeHandler[]).filter(isAttachedWs)) {
      const filtered: UpgradeHandler = (request, socket, head) => {
        if (!this.isForHubUrl(request)) listener(request, socket, head);
      };
      // `off` also finds a wrapper by its `listener`, so `ws` can still remove its own.
      this.server.off('upgrade', listener).on('upgrade', Object.assign(filtered, { listener }));
    }
  }
}

const routers = new WeakMap<Server, Router>();

export function checkPathIsFree(server: Server, path: string | undefined): void {
  if (routers.get(server)?.hubs.has(path && unescaped(path)))
    fail('DUPLICATE_ID', HUB, 'this server has a hub at that path already. Give each its own path.');
}

/** Hands a server's WebSocket requests for a path to a hub, until the returned function is called. */
export function routeUpgrades(server: Server, path: string | undefined, handler: UpgradeHandler): () => void {
  const router = routers.get(server) ?? routers.set(server, new Router(server)).get(server)!;
  const key = path && unescaped(path);
  router.add(key, handler);
  return (): void => router.remove(key);
}
