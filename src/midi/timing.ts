import { SilenceTimer, type Clock } from '../index.js';

/** A control that has been silent for this long has been let go. */
export const SILENCE_MS = 300;
const FEEDBACK_GAP_MS = 10;

/** Sends after the present tick, at most every 10 ms, and always once after the last request. */
export class Throttle extends SilenceTimer {
  private nextAt = -Infinity;

  constructor(
    private readonly time: Clock,
    send: () => void,
  ) {
    super(time, () => {
      this.nextAt = time.now() + FEEDBACK_GAP_MS / 1000;
      send();
    });
  }

  request(): void {
    if (!this.isRunning) this.restart(Math.max(0, this.nextAt - this.time.now()));
  }
}
