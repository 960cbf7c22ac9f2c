import { refuseValue } from '../../errors/error.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { readArguments } from '../protocol/arguments.js';
import { isPort, type SyncPort } from '../protocol/port.js';
import { openConnection, type Connection, type ConnectOptions } from './connection.js';
import { openPortSocket } from './port-socket.js';
import { openSocket } from './socket.js';
import type { Transport } from './transport.js';

const SUBJECT = { path: 'connect' };

function readUrl(address: unknown): URL {
  // `location` is no URL, but has an `href` too.
  const text = typeof address === 'string' ? address : (address as URL | undefined)?.href;
  const base = globalThis.document?.baseURI ?? globalThis.location?.href;
  const isUrl = typeof text === 'string' && URL.canParse(text, base);
  const url = isUrl ? new URL(new URL(text, base).href.replace(/^http/, 'ws')) : undefined;
  if (url?.protocol !== 'ws:' && url?.protocol !== 'wss:')
    refuseValue(SUBJECT, text ?? address, 'an address such as ws://127.0.0.1:7411, a MessagePort or a Worker');
  url.hash = '';
  return url;
}

function transportTo(target: unknown): Transport {
  if (isPort(target)) return { name: 'the other end of the port', open: (events) => openPortSocket(target, events) };
  const url = readUrl(target);
  // The query is left out, since people put secrets there.
  const name = url.origin + (url.pathname === '/' ? '' : url.pathname);
  return { name, open: (events, needsReason) => openSocket(url, events, needsReason) };
}

/**
 * Joins a registry to a hub, and resolves once the first state has arrived. The hub is at a URL, which in a page may be
 * relative, or is a shared registry at the other end of a port. If that first attempt fails it rejects; after it, a lost
 * connection is retried until `close()`.
 */
export async function connect(
  registry: ParametersRegistry,
  url: string | URL | SyncPort,
  options: ConnectOptions = {},
): Promise<Connection> {
  options = readArguments(SUBJECT, registry, options, [
    'token',
    'name',
    'paths',
    'publish',
    'signal',
    'heartbeatMs',
    'keepWrites',
    'askToken',
  ]);
  return openConnection(registry, transportTo(url), options);
}
