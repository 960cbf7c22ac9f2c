import { fail, refuseValue } from '../../errors/error.js';
import { checkOptions } from '../../errors/options.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { Host } from '../host/host.js';
import { readArguments } from '../protocol/arguments.js';
import { readHeartbeatMs } from '../protocol/heartbeat.js';
import { isPort, type SyncPort } from '../protocol/port.js';
import { PortServer } from './port-server.js';

/** How a registry is shared. */
export interface ShareOptions {
  /** How often clients are checked, in milliseconds; 5000 by default. Three silent checks end a client's gestures. */
  readonly heartbeatMs?: number;
}

/** What the client on one port may do. */
export interface AcceptOptions {
  /** Refuses its writes. */
  readonly readOnly?: boolean;
}

/** A registry that serves as the hub for clients on ports. */
export interface SharedRegistry {
  /** Serves whoever calls `connect` on the other end of the port, until the returned function is called. */
  accept(port: SyncPort, options?: AcceptOptions): () => void;
  /** Sends what is left and disconnects every client. The ports stay open. Twice is harmless. */
  close(): void;
}

const SUBJECT = { path: 'share' };

/** Makes a registry the hub for workers, frames and other windows, with no server. */
export function share(registry: ParametersRegistry, options: ShareOptions = {}): SharedRegistry {
  options = readArguments(SUBJECT, registry, options, ['heartbeatMs']);
  const servers = new Set<PortServer>();
  const heartbeat = setInterval(
    () => servers.forEach((server) => server.beat()),
    readHeartbeatMs(SUBJECT, options.heartbeatMs),
  );
  heartbeat.unref?.();
  // A tab in the background delays timers by a second or more, but not microtasks.
  const host = new Host(registry, { schedule: (deliver): void => void Promise.resolve().then(deliver) });
  let isClosed = false;
  return {
    accept(port, acceptOptions): () => void {
      if (isClosed) fail('CLOSED', SUBJECT, 'it has been closed. Call share() again.');
      if (!isPort(port)) refuseValue(SUBJECT, port, 'a MessagePort or a Worker. For a window, send it a MessagePort');
      const { readOnly = false } = checkOptions(registry, 'accept', acceptOptions, ['readOnly']);
      const stop = (): void => void (servers.delete(server) && server.close());
      const server = new PortServer(host, port, !!readOnly, stop);
      servers.add(server);
      return stop;
    },
    close(): void {
      isClosed = true;
      clearInterval(heartbeat);
      host.close();
      for (const server of servers) server.close();
      servers.clear();
    },
  };
}
