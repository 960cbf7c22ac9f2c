import { hold, SilenceTimer, type Clock, type Hold, type Parameter } from '../../index.js';
import { BEND, CONTROL_CHANGE } from '../messages.js';
import { fromPosition, isWritable, MAX_14_BITS, toPosition, turn } from '../positions.js';
import { SILENCE_MS, Throttle } from '../timing.js';
import { cellOf, lcdMessages, ringValue } from './display.js';

const FIRST_RING = 0x30;
/** For this long after a motor is told to move, an untouched fader's reports are the motor's doing. */
const MOTOR_SECONDS = 0.4;
/** Most faders have 10 bits, so they report a position up to this far from the one that they were sent. */
const FADER_TOLERANCE = 32;
const TOP_OF_10_BITS = 16368;

/** What a strip needs from its desk. */
export interface StripOutput {
  /** What starts a message to the display. */
  header(): readonly number[];
  send(bytes: number[]): void;
}

function isNear(a: number | undefined, b: number): boolean {
  return a !== undefined && Math.abs(a - b) <= FADER_TOLERANCE;
}

/** One strip of a desk: a V-Pot with its ring, a motor fader and a cell of the display, all on one slot of a bank. */
export class Strip {
  private readonly origin = { mackie: this as object };
  private readonly throttle: Throttle;
  private pot: Hold | undefined;
  /** A finger that came down before the page was turned keeps its ended hold, and so moves nothing more. */
  private fader: Hold | undefined;
  private isTouched = false;
  /** Stands in for the touch, on a fader that does not sense the finger. */
  private readonly movement: SilenceTimer;
  /** Where the fader was last heard or sent. */
  private position: number | undefined;
  /** What its motor was last sent, since it was let go. */
  private target: number | undefined;
  private motorStopsAt = -Infinity;
  /** The ring, the label and the text, as last sent. */
  private shown: string[] = [];
  private readonly stopObserving: () => void;

  constructor(
    private readonly clock: Clock,
    private readonly index: number,
    private readonly slot: Parameter,
    private readonly output: StripOutput,
  ) {
    this.throttle = new Throttle(clock, () => this.show());
    this.movement = new SilenceTimer(clock, () => this.letFaderGo());
    const request = (): void => this.throttle.request();
    const reassign = (): void => (this.movement.cancel(), request());
    this.stopObserving = slot.observe({ value: request, spec: request, metadata: request, reassign });
    request();
  }

  turnPot(ticks: number): void {
    if (!ticks || !isWritable(this.slot)) return;
    if (!this.pot?.isActive) this.pot = hold(this.slot, { origin: this.origin, silenceMs: SILENCE_MS });
    turn(this.slot, this.pot, ticks);
  }

  pressPot(): void {
    this.pot?.end();
    if (isWritable(this.slot)) this.slot.reset(this.origin);
  }

  touchFader(isTouched: boolean): void {
    if (isTouched === this.isTouched) return;
    this.movement.cancel();
    this.isTouched = isTouched;
    if (isTouched) return this.holdFader();
    // A fader that falls back reports that as soon as the finger is off it.
    this.expectMotor();
    this.letFaderGo();
  }

  moveFader(value: number): void {
    if (!this.isTouched) {
      const isMotor = this.clock.now() < this.motorStopsAt || isNear(this.target, value);
      if (isMotor && !this.movement.isRunning) return;
      this.movement.restart(SILENCE_MS / 1000);
      this.holdFader();
    }
    this.position = value;
    if (isWritable(this.slot)) this.fader?.setNormalized(value >= TOP_OF_10_BITS ? 1 : toPosition(value, MAX_14_BITS));
  }

  /** The desk has come or gone. It holds nothing any more, and shows nothing that we know of. */
  reset(): void {
    this.pot?.end();
    this.movement.cancel();
    this.isTouched = false;
    this.position = undefined;
    this.expectMotor();
    this.letFaderGo();
    this.redraw();
  }

  redraw(): void {
    this.shown = [];
    this.throttle.request();
  }

  dispose(): void {
    this.stopObserving();
    this.reset();
    this.throttle.cancel();
    this.draw(0, ['', '']);
  }

  private expectMotor(): void {
    this.motorStopsAt = this.clock.now() + MOTOR_SECONDS;
  }

  private holdFader(): void {
    if (!this.fader?.isActive && isWritable(this.slot)) this.fader = hold(this.slot, { origin: this.origin });
  }

  private letFaderGo(): void {
    this.fader?.end();
    // Some faders fall back when they are let go, unless they are sent the position that they have.
    this.target = undefined;
    this.throttle.request();
  }

  private show(): void {
    const { slot, index } = this;
    const value = slot.metadata.unused ? 0 : fromPosition(slot.normalized, MAX_14_BITS);
    if (!this.isTouched && !this.movement.isRunning && value !== this.target) {
      // A motor that is sent the place where it stands does not move, so what comes next is a hand.
      if (!isNear(this.position, value)) this.expectMotor();
      this.position = this.target = value;
      this.output.send([BEND + index, value & 127, value >> 7]);
    }
    this.draw(ringValue(slot), cellOf(slot));
  }

  private draw(ring: number, rows: readonly string[]): void {
    const { index, output } = this;
    [[CONTROL_CHANGE, FIRST_RING + index, ring], ...lcdMessages(output.header(), index, rows)].forEach(
      (bytes, part) => {
        if (this.shown[part] !== (this.shown[part] = `${bytes}`)) output.send(bytes);
      },
    );
  }
}
