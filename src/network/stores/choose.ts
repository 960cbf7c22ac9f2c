import { fail, refuseValue } from '../../errors/error.js';
import type { Store } from '../host/store.js';
import { FileStore } from './file/store.js';
import { readAddress } from './redis/address.js';
import { RedisStore } from './redis/store.js';

/** Where a hub keeps its state. With none of these it keeps it in memory only. */
export interface StoreOptions {
  /** The file that keeps the state. */
  readonly stateFile?: string;
  /** The URL of a Redis that keeps the state, and lets several hubs serve one room. */
  readonly redis?: string;
  /** The room in Redis; `default` by default. */
  readonly room?: string;
}

const HUB = { path: 'hub' };

/** The store that the options ask for. `report` gets the faults that have no caller. */
export function storeFor(
  { stateFile, redis, room = 'default' }: StoreOptions,
  report: (error: unknown) => void,
): Store | undefined {
  if (redis === undefined) {
    if (stateFile === undefined) return undefined;
    if (typeof stateFile !== 'string' || !/^[^\0]+$/.test(stateFile))
      refuseValue(HUB, stateFile, 'the path of a file, which stateFile must be');
    return new FileStore(stateFile, report);
  }
  if (stateFile !== undefined)
    fail('INVALID_VALUE', HUB, 'the state is kept either in a file or in Redis, not in both.');
  // A room's number serves as well as its text.
  const name = typeof room === 'number' ? `${room}` : room;
  if (typeof name !== 'string' || !/^[^{}]+$/.test(name))
    refuseValue(HUB, room, 'the name of a room, which is text without braces');
  return new RedisStore(readAddress(redis), name, report);
}
