import { setTimeout as sleep } from 'node:timers/promises';
import { v4 as uuid } from 'uuid';
import { messageOf, ParasyncError } from '../../../errors/error.js';
import type { Store, StoreListener, Write } from '../../host/store.js';
import type { RoomEvent } from '../../protocol/room-event.js';
import type { RedisAddress } from './address.js';
import { Clients } from './clients.js';
import { Connection } from './connection.js';
import {
  printField,
  printStep,
  readEntry,
  readSnapshot,
  readState,
  readStep,
  type RawEntry,
  type Snapshot,
  type Step,
} from './format.js';
import { KnownRoom } from './known-room.js';
import { APPEND, CHECK, LOAD, RESTORE, STALE } from './scripts.js';

const RETRY_MS = 200;
const LONGEST_RETRY_MS = 1000;
/** How long a start waits for a Redis that answers, but is in the middle of a failover or of moving the room. */
const START_PATIENCE_MS = 10_000;
/** How long a read blocks, and so how long the writer is idle at a time. */
const BLOCK_MS = 2000;
/** The same for a server that has hung up on the writer. Its `timeout` setting is a second at the least. */
const SHORT_BLOCK_MS = 500;
/** Losses that follow each other within this time are one fault, such as a Redis that keeps evicting the room. */
const LOSS_QUIET_MS = 60_000;
/** The log only serves hubs that lag, so it is kept short when its steps are large. */
const LOG_BYTES = 4 * 1024 * 1024;
const SHORTEST_LOG = 16;
const LONGEST_LOG = 1000;

/** Replies that mean "not here" or "not now", as opposed to a refusal of the write itself. */
const IN_TRANSITION = /\b(READONLY|MOVED|ASK|TRYAGAIN|CLUSTERDOWN|LOADING|MASTERDOWN|BUSY)\b/;

interface OwnStep extends Step {
  readonly number: number;
  events: readonly RoomEvent[];
}

/**
 * A room that any number of hubs share: a Stream gives the order, and a Hash keeps the state.
 *
 * A step goes out through the writer, and is confirmed when the reader meets it in the log, among the other hubs' steps.
 * Whenever the log does not continue what the hub knows, and after every lost connection, the hub loads the state,
 * writes back what Redis has lost, and sends its step again.
 */
export class RedisStore implements Store {
  carriesEvents = false;
  private readonly hub = uuid();
  /** The hash tag keeps a room's keys on one node of a cluster. */
  private readonly keys: [state: string, log: string, hub: string];
  private clients!: Clients;
  private connection = new Connection();
  private listener!: StoreListener;
  private known: KnownRoom;
  private steps = 0;
  private step: OwnStep | undefined;
  private isLoading = false;
  private blockMs = BLOCK_MS;
  private checkedAt = 0;
  /** The revision at which the last check found entries waiting that the reader had not got. */
  private stalledAt: number | undefined;
  private lostAt = -Infinity;
  private following: Promise<void> | undefined;
  private readonly closing = new AbortController();

  constructor(
    private readonly address: RedisAddress,
    private readonly room: string,
    private readonly report: (error: unknown) => void,
  ) {
    this.keys = [`parasync:{${room}}:state`, `parasync:{${room}}:log`, `parasync:{${room}}:hub:${this.hub}`];
    this.known = new KnownRoom(room);
  }

  get isAway(): boolean {
    return !this.carriesEvents;
  }

  async open(listener: StoreListener): Promise<void> {
    this.listener = listener;
    this.clients = await Clients.for(this.address);
    for (const end = performance.now() + START_PATIENCE_MS; !this.carriesEvents;) {
      try {
        await this.connect();
      } catch (error) {
        this.disconnect(error);
        if (error instanceof ParasyncError) throw error;
        if (!IN_TRANSITION.test(messageOf(error)) || performance.now() > end)
          throw this.failure(isRefusal(error) ? 'refuses the hub' : 'cannot be reached', error);
        await sleep(RETRY_MS);
      }
    }
    this.following = this.follow();
  }

  append(writes: readonly Write[], events: readonly RoomEvent[]): void {
    this.step = { number: ++this.steps, writes, events };
    if (this.carriesEvents && !this.isLoading) this.send(this.step);
  }

  async readTime(): Promise<number> {
    const [seconds, microseconds] = await this.run<[string, string]>("return redis.call('TIME')", []);
    return +seconds + +microseconds / 1e6;
  }

  async close(): Promise<void> {
    this.closing.abort();
    this.disconnect(this.closing.signal.reason);
    await this.following;
  }

  /** It has no `cause`, since an error of ioredis carries its command, and that may hold a password. */
  private failure(what: string, cause: unknown): ParasyncError {
    const reason = messageOf(cause).replace(/ script: \w+, on @user_script.*|\.$/, '');
    return new ParasyncError('STORE_FAILED', `Redis at ${this.address.label} ${what} (${reason}).`);
  }

  private run<Reply>(script: string, args: readonly (string | number)[]): Promise<Reply> {
    return this.connection.call('writer', 'eval', [script, 3, ...this.keys, ...args]);
  }

  private async connect(): Promise<void> {
    this.connection = new Connection();
    await this.connection.open(this.clients);
    await this.load();
    this.carriesEvents = true;
  }

  private disconnect(reason: unknown): void {
    this.carriesEvents = false;
    // A trigger that had to wait for Redis would come too late.
    if (this.step) this.step.events = this.step.events.filter(({ fired }) => !fired);
    this.connection.close(reason);
  }

  private send(step: OwnStep): void {
    const { connection, known } = this;
    const json = printStep(step);
    const length = Math.min(LONGEST_LOG, Math.max(SHORTEST_LOG, Math.floor(LOG_BYTES / json.length)));
    const args = [known.epoch, known.revision, this.hub, step.number, json, length, Date.now()];
    this.run(APPEND, [...args, ...step.writes.flatMap(printField)]).catch((error: Error) => {
      const isStale = error.message.startsWith(STALE);
      // A new connection starts with a load, and a load ends by sending the step again.
      if (connection.isClosed || (isStale && (this.isLoading || this.known !== known))) return;
      if (isStale || !isRefusal(error) || IN_TRANSITION.test(error.message)) return connection.close(error);
      if (this.step !== step) return;
      this.step = undefined;
      this.listener.fail(this.failure('refused to store the state', error));
    });
  }

  private confirm(): void {
    this.step = undefined;
    this.listener.confirm();
  }

  private async fetch(): Promise<[room: Snapshot, lastOwnStep: number]> {
    const { epoch, revision, last } = this.known;
    const [step, fields, log] = await this.run<[number, string[], RawEntry[]]>(LOAD, [epoch, revision, last, uuid()]);
    return [readSnapshot(fields, log, this.room), step];
  }

  private async load(): Promise<void> {
    const { known } = this;
    this.isLoading = true;
    let [room, lastOwnStep] = await this.fetch();
    // Another round is needed if another hub's write-back came first, or if the room was lost once more.
    for (let repairedEpoch; room.epoch !== repairedEpoch && known.isLostIn(room);) {
      const repairs = known.repairsFor(room);
      if (!repairs.length) break;
      const args = [room.epoch, room.restored, known.epoch, known.revision, uuid(), 1, ...repairs.flat()];
      if (await this.run(RESTORE, args)) {
        repairedEpoch = room.epoch;
        this.reportLoss();
      }
      [room, lastOwnStep] = await this.fetch();
    }
    const state = readState(room, this.room);
    this.known = new KnownRoom(this.room, room, state);
    this.checkedAt = performance.now();
    this.stalledAt = undefined;
    // The state holds our step if Redis got it, so that one must no longer count as newer than the state.
    if (this.step?.number === lastOwnStep) this.confirm();
    this.listener.replace(state);
    this.isLoading = false;
    if (this.step) this.send(this.step);
  }

  private reportLoss(): void {
    const isNewFault = performance.now() - this.lostAt > LOSS_QUIET_MS;
    this.lostAt = performance.now();
    if (!isNewFault) return;
    const what = `had lost writes of the room "${this.room}", and the hub has written back what it knew`;
    this.report(this.failure(what, 'a failover, a restart, a flush or eviction does that'));
  }

  private async readOnce(): Promise<void> {
    const { known } = this;
    const args = ['COUNT', 200, 'BLOCK', this.blockMs, 'STREAMS', this.keys[1], `${known.revision}-0`];
    const reply = await this.connection.call<[string, RawEntry[]][] | null>('reader', 'xread', args);
    for (const raw of reply?.[0]?.[1] ?? []) {
      const entry = readEntry(raw);
      if (!known.continuesWith(entry)) return this.load();
      const ownStep = entry.hub === this.hub && entry.number === this.step?.number ? this.step : undefined;
      const { writes, events } = ownStep ?? readStep(entry, this.room);
      known.advance(entry, writes);
      if (ownStep) this.confirm();
      else this.listener.apply(writes, entry.hub === this.hub ? [] : events, entry.hub);
    }
    if (!reply || performance.now() - this.checkedAt > this.blockMs / 2) await this.check(!reply);
  }

  /** Finds what the log cannot tell: a room that is new or has gone back, and a log that expired unread. */
  private async check(wasSilent: boolean): Promise<void> {
    const { known } = this;
    this.checkedAt = performance.now();
    const [epoch, revision, last, hasEntries] = await this.run<[string, number, string, 0 | 1]>(CHECK, [
      known.revision,
    ]);
    const isInStep = revision > known.revision ? hasEntries : revision === known.revision && last === known.last;
    if (epoch !== known.epoch || !isInStep) return this.load();
    const isStalled = wasSilent && hasEntries;
    if (isStalled && this.stalledAt === known.revision) throw new Error('its address leads to two different servers');
    this.stalledAt = isStalled ? known.revision : undefined;
  }

  /** A fault is reported if connecting again does not cure it, and is over once the hub has read and written again. */
  private async follow(): Promise<void> {
    const { signal } = this.closing;
    let failures = 0;
    let failedStep: OwnStep | undefined;
    while (!signal.aborted) {
      try {
        if (!this.carriesEvents) {
          const { wasWriterDropped } = this.connection;
          await this.connect();
          if (wasWriterDropped) this.blockMs = SHORT_BLOCK_MS;
        }
        await this.readOnce();
        if (!this.step || this.step !== failedStep) failures = 0;
      } catch (error) {
        if (signal.aborted) break;
        this.disconnect(error);
        failedStep = this.step;
        if (failures === 1)
          this.report(this.failure('is away; the hub carries on, and stores its writes when it is back', error));
        const delay = Math.min(failures++ * RETRY_MS, LONGEST_RETRY_MS);
        await sleep(delay, undefined, { signal }).catch(() => undefined);
      }
    }
    this.disconnect(signal.reason);
  }
}

function isRefusal(error: unknown): boolean {
  return (error as Error).name === 'ReplyError';
}
