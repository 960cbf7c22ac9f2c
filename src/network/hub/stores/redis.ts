import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { v4 as uuid } from 'uuid';
import * as v from 'valibot';
import { messageOf, ParasyncError } from '../../../errors/error.js';
import { readJson } from '../../protocol/messages.js';
import type { RoomEvent, Store, StoreListener, Write } from './store.js';

const FORMAT = '1';
const RETRY_MS = 200;
const MAX_REDIRECTS = 3;
const BLOCK_MS = 2000;
/** Longer than any blocking read, so that only a dead link meets it. */
const COMMAND_TIMEOUT_MS = 10_000;
/** The log only serves hubs that lag, so it is kept short when its steps are large, and goes when its room is idle. */
const LOG_BYTES = 4 * 1024 * 1024;
const SHORTEST_LOG = 16;
const LOG_SECONDS = 300;

/**
 * Writes the state and the stream in one atomic step. A stream entry's id is the state's revision, so a reader sees a
 * gap at once. The writer's key remembers its last step, so that sending one again after a lost link changes nothing.
 */
const APPEND = `
if redis.call('GET', KEYS[3]) == ARGV[2] then return 0 end
local revision = redis.call('HINCRBY', KEYS[1], 'revision', 1)
redis.call('HSET', KEYS[1], 'format', '${FORMAT}')
if revision == 1 then redis.call('DEL', KEYS[2]) end
redis.call('XADD', KEYS[2], 'MAXLEN', '~', ARGV[4], string.format('%d-0', revision), 'hub', ARGV[1], 'step', ARGV[3])
redis.call('EXPIRE', KEYS[2], ${LOG_SECONDS})
for i = 5, #ARGV, 2 do
  if ARGV[i + 1] == '' then redis.call('HDEL', KEYS[1], ARGV[i]) else redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
end
redis.call('SET', KEYS[3], ARGV[2], 'EX', 86400)
return revision`;
const LOAD = `return { redis.call('GET', KEYS[3]) or '', redis.call('HGETALL', KEYS[1]) }`;
const PEEK = `return { tonumber(redis.call('HGET', KEYS[1], 'revision') or 0), redis.call('EXISTS', KEYS[2]) }`;
const READ_LOG = ['COUNT', 200, 'BLOCK', BLOCK_MS, 'STREAMS'] as const;

const keySchema = v.strictTuple([v.string(), v.string()]);
const stepSchema = v.object({
  writes: v.array(v.tuple([v.string(), v.string(), v.optional(v.unknown())])),
  events: v.array(
    v.object({
      path: v.string(),
      fired: v.optional(v.number()),
      held: v.optional(v.boolean()),
      withdrawn: v.optional(v.boolean()),
    }),
  ),
});

interface Step {
  readonly number: string;
  readonly writes: readonly Write[];
  events: readonly RoomEvent[];
}

/** A room that any number of hubs share: a Stream gives the order, and a Hash keeps the state. */
export class RedisStore implements Store {
  carriesEvents = false;
  private readonly hub = uuid();
  /** The hash tag keeps a room's keys on one node of a cluster. */
  private readonly keys: [state: string, log: string, writer: string];
  private clients: [writer: Redis, reader: Redis] | undefined;
  private listener!: StoreListener;
  private revision = 0;
  private steps = 0;
  private step: Step | undefined;
  private following: Promise<void> | undefined;
  private readonly closing = new AbortController();

  constructor(
    private readonly url: string,
    private readonly room: string,
    private readonly report: (error: unknown) => void,
    private readonly logLength = 1000,
  ) {
    this.keys = [`parasync:{${room}}:state`, `parasync:{${room}}:log`, `parasync:{${room}}:hub:${this.hub}`];
  }

  async open(listener: StoreListener): Promise<void> {
    this.listener = listener;
    try {
      await this.connect();
    } catch (error) {
      this.disconnect();
      throw error instanceof ParasyncError ? error : this.failure('cannot be reached', error);
    }
    this.following = this.follow();
  }

  append(writes: readonly Write[], events: readonly RoomEvent[]): void {
    this.step = { number: `${++this.steps}`, writes, events };
    if (this.carriesEvents) this.send(this.step);
  }

  async close(): Promise<void> {
    this.closing.abort();
    this.disconnect();
    await this.following;
  }

  /** The address is left out, because it may hold a password. */
  private failure(what: string, cause: unknown): ParasyncError {
    return new ParasyncError('STORE_FAILED', `Redis at ${new URL(this.url).host} ${what} (${messageOf(cause)}).`);
  }

  /** The client's own retries are off: after any lost link, the state is read again before anything is resent. */
  private async connect(address = this.url, redirects = 0): Promise<void> {
    const { Redis } = await import('ioredis').catch(() => {
      throw new ParasyncError(
        'UNSUPPORTED',
        'The redis option needs the optional package ioredis. Run: npm install ioredis',
      );
    });
    this.closing.signal.throwIfAborted();
    let cause: unknown;
    const options = {
      lazyConnect: true,
      retryStrategy: null,
      enableOfflineQueue: false,
      commandTimeout: COMMAND_TIMEOUT_MS,
      disconnectTimeout: 0,
    };
    const create = (): Redis => new Redis(address, options).on('error', (error) => (cause ??= error));
    const [writer, reader] = (this.clients = [create(), create()]);
    writer.on('end', () => reader.disconnect());
    await Promise.all([writer.connect(), reader.connect()]).catch((error) => Promise.reject(cause ?? error));
    try {
      await this.load(reader);
    } catch (error) {
      // A node of a cluster names the one that holds the room.
      const [, host, port] = /^MOVED \d+ (.*):(\d+)/.exec(messageOf(error)) ?? [];
      if (!port || redirects === MAX_REDIRECTS) throw error;
      this.disconnect();
      const hostname = host!.includes(':') ? `[${host}]` : host;
      return this.connect(Object.assign(new URL(address), { hostname, port }).href, redirects + 1);
    }
    this.carriesEvents = true;
    if (this.step) this.send(this.step);
  }

  private disconnect(): void {
    this.carriesEvents = false;
    // A trigger that had to wait for Redis would come too late.
    if (this.step) this.step.events = this.step.events.filter(({ fired }) => !fired);
    for (const client of this.clients ?? []) if (client.status !== 'end') client.disconnect();
  }

  private send(step: Step): void {
    const [writer] = this.clients!;
    const { number, writes, events } = step;
    const fields = writes.flatMap(([path, field, value]) => [
      JSON.stringify([path, field]),
      JSON.stringify(value) ?? '',
    ]);
    const entry = JSON.stringify({
      writes: writes.map((write) => (write[2] === undefined ? write.slice(0, 2) : write)),
      events,
    });
    const length = Math.min(this.logLength, Math.max(SHORTEST_LOG, Math.floor(LOG_BYTES / entry.length)));
    writer.call('EVAL', [APPEND, 3, ...this.keys, this.hub, number, entry, length, ...fields]).catch((error: Error) => {
      if (error.name !== 'ReplyError') return writer.status === 'end' || writer.disconnect();
      if (this.step !== step) return;
      this.step = undefined;
      this.listener.fail(this.failure('refused to store the state', error));
    });
  }

  private confirm(): void {
    this.step = undefined;
    this.listener.confirm();
  }

  private async load(reader: Redis): Promise<void> {
    const [lastStep, flat] = (await reader.eval(LOAD, 3, ...this.keys)) as [string, string[]];
    const fields = new Map(flat.flatMap((key, i): [string, string][] => (i % 2 ? [] : [[key, flat[i + 1]!]])));
    const subject = `The Redis room "${this.room}"`;
    const format = fields.get('format') ?? FORMAT;
    if (format !== FORMAT)
      throw new ParasyncError(
        'INVALID_FILE',
        `${subject} has the format ${format}, not ${FORMAT}. Update parasync to open it.`,
      );
    const revision = +(fields.get('revision') ?? 0);
    const state = [...fields]
      .filter(([key]) => key[0] === '[')
      .map(([key, value]): Write => [
        ...readJson(keySchema, key, 'INVALID_FILE', subject),
        readJson(v.unknown(), value, 'INVALID_FILE', subject),
      ]);
    const hasLostWrites = revision < this.revision;
    this.revision = revision;
    // The state holds our step if Redis got it, so that one must no longer count as newer than the state.
    if (this.step?.number === lastStep) this.confirm();
    this.listener.replace(state, hasLostWrites);
  }

  private async readOnce(reader: Redis): Promise<void> {
    const reply = await reader.xread(...READ_LOG, this.keys[1], `${this.revision}-0`);
    for (const [id, [, hub = '', , entry = '']] of reply?.[0]?.[1] ?? []) {
      if (parseInt(id) !== this.revision + 1) return this.load(reader);
      this.revision++;
      if (hub === this.hub) this.confirm();
      else {
        const { writes, events } = readJson(
          stepSchema,
          entry,
          'INVALID_FILE',
          `An entry of the Redis room "${this.room}"`,
        );
        this.listener.apply(writes, events, hub);
      }
    }
    if (reply) return;
    // Silence can also mean a room that was deleted and starts its revisions again, or a log that expired unread.
    const [revision, hasLog] = (await reader.eval(PEEK, 3, ...this.keys)) as [number, 0 | 1];
    if (revision < this.revision || (revision > this.revision && !hasLog)) await this.load(reader);
  }

  private async follow(): Promise<void> {
    const { signal } = this.closing;
    while (!signal.aborted) {
      try {
        await (this.carriesEvents ? this.readOnce(this.clients![1]) : this.connect());
      } catch (error) {
        if (this.carriesEvents)
          this.report(this.failure('is away; the hub carries on, and stores its writes when it is back', error));
        this.disconnect();
        await sleep(RETRY_MS, undefined, { signal }).catch(() => undefined);
      }
    }
    this.disconnect();
  }
}
