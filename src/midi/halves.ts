import { SilenceTimer, type Clock } from '../index.js';
import { MAX_14_BITS, MAX_7_BITS } from './positions.js';

/** How long one half waits for the other. On a MIDI cable they are a millisecond apart. */
const PATIENCE_MS = 20;

/** Joins the two halves of a 14-bit value, so that it is written once and never dips between them. */
export class Halves {
  private high: number | undefined;
  private low = 0;
  /** Unknown until the first high half has, or has not, been followed by a low one. */
  private sendsLow: boolean | undefined;
  private readonly patience: SilenceTimer;

  constructor(
    clock: Clock,
    private readonly isLowFirst: boolean,
    private readonly emit: (value: number, max: number) => void,
  ) {
    this.patience = new SilenceTimer(clock, () => this.flush());
  }

  takeHigh(value: number): void {
    if (this.patience.isRunning && !this.isLowFirst) this.flush();
    this.high = value;
    if (!this.isLowFirst) this.low = 0;
    if (this.isLowFirst || this.sendsLow === false) this.flush();
    else this.patience.restart(PATIENCE_MS / 1000);
  }

  takeLow(value: number): void {
    if (this.patience.isRunning && this.isLowFirst) this.flush();
    this.low = value;
    this.sendsLow = true;
    if (this.isLowFirst) this.patience.restart(PATIENCE_MS / 1000);
    else this.flush();
  }

  /** A device that follows feedback holds the halves that it was sent, and may go on with a low one alone. */
  follow(value: number): void {
    if (!this.patience.isRunning) [this.high, this.low] = [value >> 7, value & 127];
  }

  reset(): void {
    this.patience.cancel();
    this.high = this.sendsLow = undefined;
  }

  private flush(): void {
    this.patience.cancel();
    if (this.high === undefined) return;
    // With high halves alone, 127 has to be the upper end.
    if ((this.sendsLow ??= false)) this.emit(this.high * 128 + this.low, MAX_14_BITS);
    else this.emit(this.high, MAX_7_BITS);
  }
}
