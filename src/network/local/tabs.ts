import { fail, messageOf, ParasyncError, refuseValue } from '../../errors/error.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { openConnection, type Connection } from '../client/connection.js';
import { openPortSocket } from '../client/port-socket.js';
import type { Socket, SocketEvents, Transport } from '../client/transport.js';
import { readArguments } from '../protocol/arguments.js';
import { readHeartbeatMs } from '../protocol/heartbeat.js';
import { TabElection } from './tab-election.js';

/** What tabs share. */
export interface SyncTabsOptions {
  /** A pattern of the parameters to keep in step; all by default. */
  readonly paths?: string;
  /** How often the ordering tab is checked, in milliseconds; 1000 by default. After three silent checks another takes over. */
  readonly heartbeatMs?: number;
  /** Ends the attempt, and later closes the connection. */
  readonly signal?: AbortSignal;
}

const SUBJECT = { path: 'syncTabs' };
/** How long `close` waits for its last writes, which may have to pass through this very tab. */
const CLOSE_PATIENCE_MS = 500;

function openTabSocket(name: string, events: SocketEvents): Socket {
  const channel = new BroadcastChannel(name);
  const socket = openPortSocket(channel, events);
  const destroy = (): void => {
    socket.destroy();
    channel.close();
  };
  return { send: socket.send, destroy, close: async () => destroy() };
}

/** Calls `onChange` as the page is frozen or put in the back-forward cache, and as it comes back. */
function watchLifecycle(onChange: (isRunning: boolean) => void): () => void {
  const listening = new AbortController();
  for (const [type, isRunning] of Object.entries({ freeze: false, pagehide: false, resume: true, pageshow: true }))
    globalThis.addEventListener?.(type, () => onChange(isRunning), { capture: true, signal: listening.signal });
  return (): void => listening.abort();
}

/**
 * Keeps a registry in step with those in all other tabs of this origin that give the same name. One tab orders the
 * writes, and when it goes another takes over. A tab that joins takes the others' state.
 */
export async function syncTabs(
  registry: ParametersRegistry,
  name: string,
  options: SyncTabsOptions = {},
): Promise<Connection> {
  options = readArguments(SUBJECT, registry, options, ['paths', 'heartbeatMs', 'signal']);
  if (typeof name !== 'string' || !name) refuseValue(SUBJECT, name, 'a name for the tabs to share');
  if (!globalThis.navigator?.locks || typeof BroadcastChannel !== 'function')
    fail('UNSUPPORTED', SUBJECT, 'it needs Web Locks, which a browser gives to pages from https or localhost.');
  const { paths = '**', signal } = options;
  const heartbeatMs = readHeartbeatMs(SUBJECT, options.heartbeatMs ?? 1000);
  const channelName = `parasync/${name}`;
  const refused = new AbortController();
  const election = new TabElection(channelName, heartbeatMs, (error) => {
    if (error instanceof ParasyncError) registry.report(error);
    else
      refused.abort(new ParasyncError('UNSUPPORTED', `syncTabs: this page may not take a lock (${messageOf(error)}).`));
  });
  let isStanding = true;
  const stopWatching = watchLifecycle((isRunning) => {
    if (isRunning === isStanding) return;
    if ((isStanding = isRunning)) election.enter();
    else election.withdraw();
  });
  const stop = (): void => {
    stopWatching();
    election.withdraw();
  };
  const transport: Transport = {
    name: `the tabs named ${name}`,
    open: (events) => openTabSocket(channelName, events),
    replaceHub: () => isStanding && election.enter(true),
  };
  election.enter();
  try {
    const either = signal ? AbortSignal.any([signal, refused.signal]) : refused.signal;
    const connection = await openConnection(registry, transport, {
      paths,
      publish: paths,
      heartbeatMs,
      signal: either,
    });
    connection.status$.subscribe({ complete: stop });
    const close = connection.close.bind(connection);
    connection.close = async (): Promise<void> => {
      const patience = new Promise((resolve) => setTimeout(resolve, CLOSE_PATIENCE_MS));
      await Promise.race([connection.flush().catch(() => undefined), patience]);
      return close();
    };
    return connection;
  } catch (error) {
    stop();
    throw error;
  }
}
