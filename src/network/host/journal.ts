import { FiringQueue } from '../protocol/firings.js';
import type { Store, Write } from './store.js';
import type { RoomEvent } from '../protocol/room-event.js';

interface Waiter {
  resolve(): void;
  reject(error: unknown): void;
}

/** A path holds no `*`, so this key is unique. */
function keyOf([path, field]: Write): string {
  return `${path}*${field}`;
}

/** A hub's writes on their way to the store: one step is with the store, while the next gathers and coalesces. */
export class Journal {
  private next = new Map<string, Write>();
  private sent: Map<string, Write> | undefined;
  private nextWaiters: Waiter[] = [];
  private sentWaiters: Waiter[] = [];
  private readonly firings = new FiringQueue((error) => this.report(error));
  private events = new Map<string, RoomEvent>();
  private sentEvents = new Map<string, RoomEvent>();
  private isScheduled = false;
  /** After a failure, only a flush or `retry` tries again, so that a full disk is not hammered. */
  isFailing = false;

  constructor(
    private readonly store: Store,
    private readonly schedule: (send: () => void) => void,
    private readonly report: (error: unknown) => void,
  ) {}

  /** Our writes that the store has not confirmed, oldest first. They come after anything that it tells us meanwhile. */
  get unconfirmed(): Write[] {
    return [...(this.sent?.values() ?? []), ...this.next.values()];
  }

  /** Whether the step that is with the store has state in it, and not only events. */
  get isStoring(): boolean {
    return !!this.sent?.size;
  }

  overrides(write: Write): boolean {
    const key = keyOf(write);
    return this.next.has(key) || !!this.sent?.has(key);
  }

  /** The event for a path that has yet to go to the store. */
  waitingEvent(path: string): RoomEvent | undefined {
    return this.events.get(path);
  }

  hasUnconfirmedValue(path: string): boolean {
    return (
      this.events.get(path)?.value !== undefined || (!!this.sent && this.sentEvents.get(path)?.value !== undefined)
    );
  }

  write(write: Write): void {
    this.next.set(keyOf(write), write);
    this.wake();
  }

  announce(event: RoomEvent): void {
    if (!this.store.carriesEvents) return;
    if (event.fired) this.firings.add(event.path, () => true, event.event);
    else this.events.set(event.path, { ...this.events.get(event.path), ...event });
    this.wake();
  }

  flush(): Promise<void> {
    if (!this.hasWork && !this.sent) return Promise.resolve();
    return new Promise((resolve, reject) => {
      (this.hasWork ? this.nextWaiters : this.sentWaiters).push({ resolve, reject });
      this.retry();
    });
  }

  retry(): void {
    if (this.sent || !this.hasWork) return;
    [this.sent, this.next] = [this.next, new Map()];
    this.sentWaiters = this.nextWaiters.splice(0);
    const firings = this.firings.take();
    const events = [...this.events.values(), ...(this.store.carriesEvents ? firings : [])];
    [this.sentEvents, this.events] = [this.events, new Map()];
    this.store.append([...this.sent.values()], events);
  }

  confirm(): void {
    this.sent = undefined;
    this.isFailing = false;
    for (const { resolve } of this.sentWaiters.splice(0)) resolve();
    this.wake();
  }

  fail(error: unknown): void {
    if (!this.isFailing) this.report(error);
    this.next = new Map([...(this.sent ?? []), ...this.next]);
    this.sent = undefined;
    this.abandon(error);
  }

  /** Rejects every flush that is waiting. */
  abandon(error: unknown): void {
    this.isFailing = true;
    for (const { reject } of [...this.sentWaiters.splice(0), ...this.nextWaiters.splice(0)]) reject(error);
  }

  private get hasWork(): boolean {
    return this.next.size > 0 || this.events.size > 0 || !this.firings.isEmpty;
  }

  private wake(): void {
    if (this.isScheduled || this.isFailing || this.sent || !this.hasWork) return;
    this.isScheduled = true;
    this.schedule(() => {
      this.isScheduled = false;
      this.retry();
    });
  }
}
