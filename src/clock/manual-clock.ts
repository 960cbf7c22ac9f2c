import { refuseValue } from '../errors/error.js';
import { checkSeconds, SAME_TIME, type Clock } from './clock.js';

interface Waiting {
  readonly due: number;
  readonly action: () => void;
}

const SUBJECT = { path: 'ManualClock' };

/** A clock that moves only when it is told to, so that a test need not sleep. */
export class ManualClock implements Clock {
  /** The next to run comes last. */
  private readonly waiting: Waiting[] = [];

  /** Starts at a time in seconds. */
  constructor(private time = 0) {
    checkSeconds(time, SUBJECT);
  }

  /** The time in seconds. */
  now(): number {
    return this.time;
  }

  /** Has `advance` call `action`. Returns the function that cancels it. */
  wait(seconds: number, action: () => void): () => void {
    checkSeconds(seconds, SUBJECT);
    if (typeof action !== 'function') refuseValue(SUBJECT, action, 'a function');
    const { waiting } = this;
    const entry = { due: this.time + seconds, action };
    let [low, high] = [0, waiting.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (waiting[middle]!.due > entry.due) low = middle + 1;
      else high = middle;
    }
    waiting.splice(low, 0, entry);
    return (): void => {
      const place = waiting.lastIndexOf(entry);
      if (place >= 0) waiting.splice(place, 1);
    };
  }

  /** Moves on, and runs what falls due in order, each at its own time. If one throws, the clock stops there. */
  advance(seconds: number): void {
    if (!(Number.isFinite(seconds) && seconds >= 0)) refuseValue(SUBJECT, seconds, 'a number of seconds from 0');
    const end = this.time + seconds;
    while ((this.waiting.at(-1)?.due ?? Infinity) <= end + SAME_TIME) {
      const { due, action } = this.waiting.pop()!;
      this.time = Math.max(this.time, due);
      action();
    }
    this.time = Math.max(this.time, end);
  }
}
