import type { RoomEvent } from '../protocol/room-event.js';

/**
 * One field of one path. The last write to a field wins, and a write without a value deletes it.
 *
 * - `definition`: a published parameter as it was offered.
 * - `value`: `{ value, spec? }`, with the spec of a SuperParameter whose type has been changed.
 * - `.KEY`: a metadata key changed at run time, as `{ value }`, or `{}` where it was removed.
 */
export type Write = readonly [path: string, field: string, value?: unknown];

/** A store calls these in the order that it has given to all writes. */
export interface StoreListener {
  /** The whole state, at the start and after falling behind. */
  replace(state: readonly Write[]): void;
  /** What another hub appended. */
  apply(writes: readonly Write[], events: readonly RoomEvent[], hub: string): void;
  /** The last `append` has been stored. */
  confirm(): void;
  /** The last `append` has not been stored, and the store will not try it again. */
  fail(error: unknown): void;
}

export interface Store {
  /** Whether events would reach other hubs at present. */
  readonly carriesEvents: boolean;
  /** Whether it has lost its connection, so that writes wait without failing. */
  readonly isAway?: boolean;
  /** Resolves after the first `replace`. */
  open(listener: StoreListener): Promise<void>;
  /** Stores the writes as one step. It is not called again until it has been confirmed or has failed. */
  append(writes: readonly Write[], events: readonly RoomEvent[]): void;
  /** The time, in Unix seconds, of a store that several hubs share. */
  readTime?(): Promise<number>;
  close(): Promise<void>;
}

/** Fields by path. */
export class Records {
  readonly paths = new Map<string, Map<string, unknown>>();

  constructor(writes: Iterable<Write> = []) {
    for (const write of writes) this.put(write);
  }

  get(path: string, field: string): unknown {
    return this.paths.get(path)?.get(field);
  }

  put([path, field, value]: Write): void {
    const fields = this.paths.get(path) ?? this.paths.set(path, new Map()).get(path)!;
    if (value !== undefined) fields.set(field, value);
    else fields.delete(field);
    if (!fields.size) this.paths.delete(path);
  }

  *[Symbol.iterator](): Iterator<Write> {
    for (const [path, fields] of this.paths) for (const [field, value] of fields) yield [path, field, value];
  }
}
