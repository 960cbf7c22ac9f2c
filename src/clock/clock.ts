import { refuseValue, type Subject } from '../errors/error.js';
import { checkOptions, CONSOLE } from '../errors/options.js';

/** How a wait behaves. */
export interface WaitOptions {
  /** Lets a Node process end while the wait is still running. */
  readonly unref?: boolean;
}

/** Says what time it is. */
export interface Clock {
  /** The time in seconds. */
  now(): number;
  /** The clock's own waiting, which returns the function that cancels it. Without one, real timers check `now()`. */
  wait?(seconds: number, action: () => void, options?: WaitOptions): () => void;
}

/** Two times this close are one. At today's Unix time a double resolves a quarter of it. */
export const SAME_TIME = 1e-6;
/** Any clock but the system's may jump ahead or stand still, so it is read again after this long. */
const RECHECK_MS = 50;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

let startMs = -Infinity;
let nextSyncMs = 0;

/** Unix time that never steps back. */
export const systemClock: Clock = {
  now(): number {
    const elapsedMs = performance.now();
    // `performance` may stand still while the machine sleeps, so the date is consulted too, and can only add time.
    if (elapsedMs >= nextSyncMs) {
      startMs = Math.max(startMs, Date.now() - elapsedMs);
      nextSyncMs = elapsedMs + 100;
    }
    return (startMs + elapsedMs) / 1000;
  },
};

export function checkClock(clock: Clock, subject: Subject): Clock {
  return typeof clock?.now === 'function' ? clock : refuseValue(subject, clock, 'a clock, which has now()');
}

export function checkSeconds(seconds: number, subject: Subject): void {
  if (!Number.isFinite(seconds)) refuseValue(subject, seconds, 'a finite number of seconds');
}

/**
 * Calls `action` once the clock has moved on by `seconds`, and never before this call has returned. Returns the function
 * that cancels it.
 */
export function wait(clock: Clock, seconds: number, action: () => void, options?: WaitOptions): () => void {
  const subject = { path: 'wait' };
  checkClock(clock, subject);
  checkSeconds(seconds, subject);
  if (typeof action !== 'function') refuseValue(subject, action, 'a function');
  if (clock.wait) return clock.wait(Math.max(0, seconds), action, options);
  const { unref } = checkOptions(CONSOLE, 'wait', options, ['unref']);
  const due = clock.now() + seconds;
  let timer: ReturnType<typeof setTimeout>;
  const check = (left: number): void => {
    const ms = Math.min(Math.ceil(Math.max(0, left) * 1000), clock === systemClock ? LONGEST_TIMER_MS : RECHECK_MS);
    timer = setTimeout(() => ((left = due - clock.now()) > SAME_TIME ? check(left) : action()), ms);
    if (unref) timer.unref?.();
  };
  check(seconds);
  return (): void => clearTimeout(timer);
}
