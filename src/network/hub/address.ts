import type { Server } from 'node:http';
import type { Http2SecureServer } from 'node:http2';
import { Server as NetServer } from 'node:net';
import { fail, refuseValue } from '../../errors/error.js';
import { HUB } from './gate.js';

/** Where a hub answers. */
export interface AddressOptions {
  /** 7411 by default; 0 picks a free one. */
  readonly port?: number;
  /** 127.0.0.1 by default. Any address beyond this machine needs a token. */
  readonly host?: string;
  /**
   * An HTTP or HTTPS server of yours to attach to, in place of `port` and `host`. It stays yours to start and stop. An
   * HTTP/2 server needs `allowHTTP1`.
   */
  readonly server?: Server | Http2SecureServer | null;
  /** The one URL path to answer on, such as `/sync`, so that `server` can have other hubs and WebSockets. Any by default. */
  readonly path?: string;
}

const DEFAULT_PORT = 7411;

/** Digits in a string count, since settings often come from the environment. */
function readPort(given: unknown): number {
  const port = typeof given === 'string' && /^\d+$/.test(given) ? Number(given) : given;
  return typeof port === 'number' && Number.isInteger(port) && port >= 0 && port <= 65_535
    ? port
    : refuseValue(HUB, given, 'a port from 0 to 65,535');
}

/** The path as a client will send it. */
function readPath(given: unknown): string {
  return typeof given === 'string' && /^\/[^?#]*$/.test(given)
    ? new URL(`ws://hub${given}`).pathname
    : refuseValue(HUB, given, 'a path such as /sync, with a slash first and no ? or #');
}

export function readAddress(options: AddressOptions): { port: number; host: string; path: string | undefined } {
  const { port = DEFAULT_PORT, host = '127.0.0.1', server } = options;
  const path = options.path === undefined ? undefined : readPath(options.path);
  if (server !== undefined && server !== null) {
    if (!((server as unknown) instanceof NetServer))
      fail(
        'INVALID_VALUE',
        HUB,
        "server must be an HTTP or HTTPS server, such as the one that an app's listen() returns.",
      );
    return { port, host, path };
  }
  if (typeof host !== 'string') refuseValue(HUB, host, 'a host name or address');
  return { port: readPort(port), host, path };
}

export function urlOf(server: Server, path = ''): string {
  const address = server.address();
  if (!address || typeof address === 'string')
    return fail('UNREACHABLE', HUB, 'its server is not listening on a port.');
  const host = ['0.0.0.0', '::'].includes(address.address) ? '127.0.0.1' : address.address;
  return `${'setSecureContext' in server ? 'wss' : 'ws'}://${host.includes(':') ? `[${host}]` : host}:${address.port}${path}`;
}
