import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isIP, isIPv4 } from 'node:net';
import { hostname } from 'node:os';
import { sameJson } from '../../data/json.js';
import { fail, refuseValue, type Subject } from '../../errors/error.js';
import { checkOptions, CONSOLE } from '../../errors/options.js';
import { Rights } from '../host/rights.js';
import type { Access } from '../host/session.js';
import { isToken, readUsers, type User } from './users.js';

/** Who gets into a hub. */
export interface AccessOptions {
  /** What a client must present in order to write. Without one, the hub serves this machine only. */
  readonly token?: string;
  /** What a client may present in order to read only. It needs `token`. */
  readonly readOnlyToken?: string;
  /** People with tokens and rights of their own. With a list, even an empty one, nobody gets in without a token. */
  readonly users?: readonly User[];
  /** The origins of other sites whose pages may connect, such as `https://desk.example`; with a token, `null` for files. */
  readonly origins?: readonly string[];
}

export const HUB = { path: 'hub' };

const PROXY_HEADERS = ['forwarded', 'via', 'x-forwarded-for', 'x-forwarded-host', 'x-forwarded-proto', 'x-real-ip'];
/** Browsers differ in which of these a page from a file sends. A sandboxed frame of any site sends the first too. */
export const FILE_ORIGINS = ['null', 'file://'];

/** A proxy need not show itself, so this finds the usual ones only. */
function isFromProxy({ headers, rawHeaders: [first, , second, , third] }: IncomingMessage): boolean {
  if (PROXY_HEADERS.some((name) => name in headers)) return true;
  // Set up for WebSockets as its manual says, nginx adds no header. But unlike a client it starts with these three,
  // and writes "upgrade" in lower case.
  return headers.connection === 'upgrade' && [first, second].sort().join() === 'Connection,Upgrade' && third === 'Host';
}

function isLoopback(host: string | undefined): boolean {
  const name = host?.toLowerCase().replace(/^\[|\]$|^::ffff:/g, '') ?? '';
  return name === 'localhost' || name === '::1' || (isIPv4(name) && name.startsWith('127.'));
}

function urlOf(text: string): URL | undefined {
  return URL.canParse(text) ? new URL(text) : undefined;
}

/** Equal lengths let the comparison take the same time for every guess. */
function digestOf(token: string): Buffer {
  return createHash('sha256').update(token).digest();
}

/** The `Origin` headers that the entries of `origins` stand for. */
function readOrigins(subject: Subject, origins: unknown, hasToken: boolean): Set<string> {
  if (!Array.isArray(origins)) refuseValue(subject, origins, 'a list of origins');
  const read = (origin: unknown): string[] => {
    const text = typeof origin === 'string' || origin instanceof URL ? `${origin}` : '';
    if (FILE_ORIGINS.includes(text)) {
      if (hasToken) return FILE_ORIGINS;
      fail('INVALID_VALUE', subject, `the origin "${text}" needs a token, since any site can make a page that has it.`);
    }
    const url = urlOf(text);
    return url?.host
      ? [`${url.protocol}//${url.host}`]
      : refuseValue(subject, origin, 'an origin such as https://desk.example');
  };
  return new Set(origins.flatMap(read));
}

/** Whether a request comes from no page, from one of the server's own, or from one that is listed. */
function isOriginWelcome({ headers: { host = '', origin } }: IncomingMessage, origins: Set<string>): boolean {
  if (origin === undefined || origins.has(origin)) return true;
  const page = urlOf(origin);
  return !!page?.host && page.host === urlOf(`${page.protocol}//${host}`)?.host;
}

export class Gate {
  private readonly digests: [Access, Buffer][] = [];
  private readonly ownTokens: readonly unknown[];
  /** By the digest of their token, in hex. */
  private users: Map<string, Rights> | undefined;
  private userDigests: [Access, Buffer][] = [];
  private readonly origins: Set<string>;

  constructor({ token, readOnlyToken, users, origins = [] }: AccessOptions) {
    for (const [access, secret] of [
      ['read', readOnlyToken],
      ['write', token],
    ] as const) {
      if (secret === undefined) continue;
      if (!isToken(secret)) fail('INVALID_VALUE', HUB, 'a token is a string of 1 to 1,024 characters.');
      this.digests.push([access, digestOf(secret)]);
    }
    if (readOnlyToken !== undefined && ((token ?? users) === undefined || token === readOnlyToken)) {
      fail(
        'INVALID_VALUE',
        HUB,
        'readOnlyToken needs a different token beside it, or it would keep nobody from writing.',
      );
    }
    this.ownTokens = [token, readOnlyToken];
    if (users !== undefined) this.setUsers(users);
    this.origins = readOrigins(HUB, origins, !this.isOpen);
  }

  /** Whether no token is needed. */
  private get isOpen(): boolean {
    return !this.digests.length && !this.users;
  }

  /** A list with a mistake changes nothing. */
  setUsers(users: unknown): void {
    const entries = Array.from(readUsers(HUB, users, this.ownTokens), ([token, grant]): [Rights, Buffer] => {
      const digest = digestOf(token);
      const known = this.findUser(digest.toString('hex'));
      return [known && sameJson(known.grant, grant) ? known : new Rights(digest.toString('hex'), grant), digest];
    });
    this.userDigests = entries;
    this.users = new Map(entries.map(([rights]) => [rights.id, rights]));
  }

  findUser(id: string): Rights | undefined {
    return this.users?.get(id);
  }

  checkAddress(host: string): void {
    if (this.isOpen && !isLoopback(host))
      fail('UNAUTHORIZED', HUB, `listening on ${host} needs a token, since other machines could connect.`);
  }

  authorize(token: string | undefined): Access {
    if (this.isOpen) return 'write';
    const digest = digestOf(token ?? '');
    return [...this.digests, ...this.userDigests].filter(([, known]) => timingSafeEqual(known, digest))[0]?.[0];
  }

  /** Why a request is turned away, if it is. */
  objection(request: IncomingMessage): string | undefined {
    const { host = '', origin } = request.headers;
    const { socket } = request;
    if (this.isOpen) {
      if (isFromProxy(request)) return 'Without a token, nobody may connect through a proxy. Give the hub a token.';
      // A page whose own name has been pointed at 127.0.0.1 counts as the same origin, but still sends that name.
      if (!isLoopback(urlOf(`http://${host}`)?.hostname))
        return 'Without a token, the Host header must be a loopback name.';
      if (socket.remoteAddress && !isLoopback(socket.remoteAddress))
        return 'Without a token, only this machine may connect.';
    }
    if (isOriginWelcome(request, this.origins)) return undefined;
    if (FILE_ORIGINS.includes(origin!))
      return 'A page from a file or a sandbox needs a hub with a token, and with "null" listed in origins.';
    return isFromProxy(request)
      ? 'This origin is not listed in origins. List it, or have the proxy pass on the Host header.'
      : 'This origin is not listed in origins.';
  }
}

/** Whether a name is one that no other site can point at this machine. */
function isOwnName(name = ''): boolean {
  const machine = hostname().toLowerCase();
  const names = ['localhost', machine, `${machine.split('.')[0]}.local`];
  return isIP(name.replace(/^\[|\]$/g, '')) !== 0 || names.includes(name.replace(/\.$/, ''));
}

/**
 * The hub's defence against web pages, for an HTTP or WebSocket server that has no password. The returned function says
 * why a request should be turned away, if it should: it came through a proxy, its `Host` is neither an IP address nor
 * this machine's name, or its page is of another origin that is not in `origins`. Checking its address is up to you.
 */
export function createRequestGuard(
  options?: Pick<AccessOptions, 'origins'>,
): (request: IncomingMessage) => string | undefined {
  const subject = { path: 'origins' };
  const origins = readOrigins(subject, checkOptions(CONSOLE, 'guard', options, ['origins']).origins ?? [], false);
  return (request): string | undefined => {
    if (!Array.isArray(request?.rawHeaders)) refuseValue({ path: 'guard' }, request, 'an HTTP request');
    if (isFromProxy(request)) return 'Nobody may connect through a proxy.';
    if (!isOwnName(urlOf(`http://${request.headers.host ?? ''}`)?.hostname))
      return 'The Host header must be an IP address or the name of this machine.';
    return isOriginWelcome(request, origins) ? undefined : 'This origin is not listed in origins.';
  };
}
