import { SAME_TIME, wait, type Clock } from '../clock/clock.js';
import { Heap } from '../data/heap.js';
import { afterDelivery } from '../synapse/index.js';
import { compareByTime, type Due } from './entry.js';
import { writePlanned } from './planned-write.js';

/** What a scheduler needs of a ramp that is running. */
export interface Running {
  readonly end: number;
  /** Writes the value for a time. It is called inside the frame's batch. */
  advance(time: number): void;
}

const FRAME_SECONDS = 1 / 60;
const schedulers = /* @__PURE__ */ new WeakMap<Clock, Scheduler>();

/** Starts the entries of one clock in order, and moves its ramps. It has one timer, and none while nothing is planned. */
export class Scheduler {
  private readonly running = new Set<Running>();
  private readonly waiting = new Heap<Due>((a, b) => compareByTime(a, b) < 0);
  /** How many of the waiting entries have ended. They leave the heap at its top, or all at once when they are most of it. */
  private endedCount = 0;
  private nextFrame = Infinity;
  private nextEnd = Infinity;
  private wakesAt = Infinity;
  private cancelWait: (() => void) | undefined;
  private isRunning = false;

  private constructor(private readonly clock: Clock) {}

  static of(clock: Clock): Scheduler {
    return schedulers.get(clock) ?? schedulers.set(clock, new Scheduler(clock)).get(clock)!;
  }

  add(entry: Due, now: number): void {
    entry.isWaiting = true;
    this.waiting.put(entry);
    // What was written before it, in the same batch or listener, is heard first, and so does not interrupt it.
    if (entry.at <= now + SAME_TIME) afterDelivery(this.run);
    else if (entry.at < this.wakesAt) this.sleep(now);
  }

  noteRunning(ramp: Running, start: number): void {
    this.running.add(ramp);
    this.nextEnd = Math.min(this.nextEnd, ramp.end);
    this.nextFrame = Math.min(this.nextFrame, start + FRAME_SECONDS);
  }

  /** For a ramp that has ended, or without one for an entry that has ended while it waited. */
  noteEnd(ramp?: Running): void {
    if (ramp) this.running.delete(ramp);
    else if (++this.endedCount > this.waiting.size / 2) {
      this.waiting.keep(({ outcome }) => !outcome);
      this.endedCount = 0;
    }
    // While entries are being started, the frame that is due stays due, however quickly one ramp follows another.
    if (!this.running.size && !this.isRunning) this.sleep(this.clock.now());
  }

  /** Does all that is due, or will be within `lead` seconds. A late timer loses nothing, since values go by the clock. */
  readonly run = (lead = 0): void => {
    if (this.isRunning) return;
    this.isRunning = true;
    const now = this.clock.now() + lead;
    try {
      for (let entry; (entry = this.waiting.first) && entry.at <= now + SAME_TIME;) {
        if (!entry.outcome && this.nextEnd <= entry.at + SAME_TIME) this.advance(entry.at, false);
        else {
          this.waiting.dropFirst();
          entry.isWaiting = false;
          if (entry.outcome) this.endedCount--;
          else entry.start();
        }
      }
      const isFrame = this.nextFrame <= now + SAME_TIME;
      // Counting from when the frame was due keeps the rate, however late each timer is.
      if (isFrame) this.nextFrame = Math.max(this.nextFrame, now - FRAME_SECONDS / 2) + FRAME_SECONDS;
      if (isFrame || this.nextEnd <= now + SAME_TIME) this.advance(now, isFrame);
    } finally {
      this.isRunning = false;
      this.sleep(this.clock.now());
    }
  };

  /** Lands the ramps that are over at a time, and in a frame moves the others too. */
  private advance(time: number, isFrame: boolean): void {
    this.nextEnd = Infinity;
    writePlanned(() => {
      for (const ramp of this.running) {
        const isOver = ramp.end <= time + SAME_TIME;
        if (!isOver) this.nextEnd = Math.min(this.nextEnd, ramp.end);
        if (isOver || isFrame) ramp.advance(isOver ? Infinity : time);
      }
    });
  }

  private sleep(now: number): void {
    if (!this.running.size) this.nextFrame = this.nextEnd = Infinity;
    const due = Math.min(
      this.waiting.size > this.endedCount ? this.waiting.first!.at : Infinity,
      this.nextFrame,
      this.nextEnd,
    );
    if (due === this.wakesAt) return;
    this.cancelWait?.();
    this.wakesAt = due;
    this.cancelWait = due === Infinity ? undefined : wait(this.clock, due - now, this.wake);
  }

  private readonly wake = (): void => {
    this.wakesAt = Infinity;
    afterDelivery(this.run);
  };
}
