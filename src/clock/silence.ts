import { refuseValue } from '../errors/error.js';
import { checkClock, checkSeconds, SAME_TIME, wait, type Clock, type WaitOptions } from './clock.js';

const SUBJECT = { path: 'SilenceTimer' };

/** Calls an action once nothing has restarted it for a while. A restart only reads the clock, so it suits every message. */
export class SilenceTimer {
  private due = 0;
  /** When the running wait ends, which may be before the action is due. */
  private wakesAt = Infinity;
  private cancelWait: (() => void) | undefined = undefined;

  /** Makes a timer that is not yet running. */
  constructor(
    private readonly clock: Clock,
    private readonly action: () => void,
    private readonly options?: WaitOptions,
  ) {
    checkClock(clock, SUBJECT);
    if (typeof action !== 'function') refuseValue(SUBJECT, action, 'a function');
  }

  /** Whether the action is still to come. */
  get isRunning(): boolean {
    return this.cancelWait !== undefined;
  }

  /** Makes the action due this many seconds from now, whenever it was due before. */
  restart(seconds: number): void {
    checkSeconds(seconds, SUBJECT);
    this.due = this.clock.now() + seconds;
    if (this.due < this.wakesAt) this.sleep(seconds);
  }

  /** Drops the action until the next restart. */
  cancel(): void {
    this.cancelWait?.();
    this.cancelWait = undefined;
    this.wakesAt = Infinity;
  }

  private sleep(seconds: number): void {
    this.cancel();
    this.cancelWait = wait(this.clock, seconds, () => this.wake(), this.options);
    this.wakesAt = this.due;
  }

  private wake(): void {
    const left = this.due - this.clock.now();
    if (left > SAME_TIME) return this.sleep(left);
    this.cancel();
    this.action();
  }
}
