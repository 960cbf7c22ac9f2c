import type { EventEmitter } from 'node:events';
import { once } from 'node:events';
import { ParasyncError, type Clock } from '../../index.js';
import type { Allow } from '../allow.js';
import type { Holds } from '../holds.js';
import type { Peers } from '../peers.js';
import { messageOf, type Problems } from '../problems.js';
import type { Receiver } from '../receiver.js';

/** What every transport works with. */
export interface Context {
  readonly allow: Allow;
  readonly clock: Clock;
  readonly holds: Holds;
  readonly peers: Peers;
  readonly problems: Problems;
  readonly receiver: Receiver;
}

/** How long a target that is away is left alone. */
export const RETRY_MS = 1000;
export const KEEP_ALIVE_MS = 10_000;

/** Whether a host may talk. One that may not is reported. */
export function admits({ allow, problems }: Context, host: string): boolean {
  if (allow(host)) return true;
  problems.report('UNAUTHORIZED', `${host} is not listed in allow, and is ignored.`);
  return false;
}

/** Waits for a socket that has been told to listen. Its later errors are reported. */
export async function whenListening(socket: EventEmitter, port: string, problems: Problems): Promise<void> {
  try {
    await once(socket, 'listening');
  } catch (cause) {
    const isInUse = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const problem = isInUse ? `${port} is in use. Choose another.` : `cannot listen on ${port} (${messageOf(cause)}).`;
    throw new ParasyncError('UNREACHABLE', `OSC: ${problem}`, { cause });
  }
  socket.on('error', (error) => problems.report('UNREACHABLE', `${port}: ${messageOf(error)}`));
}
