import { hold, SilenceTimer, type Clock, type Hold, type Parameter } from '../../index.js';
import { SentValues } from '../../integration/sent-values.js';
import { BEND, CONTROL_CHANGE } from '../messages.js';
import { fromPosition, isWritable, MAX_14_BITS, toPosition, turn } from '../positions.js';
import { SILENCE_MS, Throttle } from '../timing.js';
import { lcdMessages, ringValue } from './display.js';

const FIRST_RING = 0x30;
/** For this long after a motor is told to move, an untouched fader's reports are the motor's doing. */
const MOTOR_MS = 400;
/** Most faders have 10 bits, so they report a position up to this far from the one that they were sent. */
const FADER_TOLERANCE = 32;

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
  private readonly motor: SentValues;
  /** The ring, the label and the text, as last sent. */
  private shown: string[] = [];
  private readonly stopObserving: () => void;

  constructor(
    clock: Clock,
    private readonly index: number,
    private readonly slot: Parameter,
    private readonly send: (bytes: number[]) => void,
  ) {
    this.throttle = new Throttle(clock, () => this.show());
    this.movement = new SilenceTimer(clock, () => this.letFaderGo());
    this.motor = new SentValues(clock, MOTOR_MS);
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
    if (isTouched) this.holdFader();
    else this.letFaderGo();
  }

  moveFader(value: number): void {
    if (!this.isTouched) {
      const isMotor = this.motor.isEchoDue || Math.abs(value - this.motor.last) <= FADER_TOLERANCE;
      if (isMotor && !this.movement.isRunning) return;
      this.movement.restart(SILENCE_MS / 1000);
      this.holdFader();
    }
    if (isWritable(this.slot)) this.fader?.setNormalized(toPosition(value, MAX_14_BITS));
  }

  /** The desk has come or gone. It holds nothing any more, and shows nothing that we know of. */
  reset(): void {
    this.pot?.end();
    this.movement.cancel();
    this.isTouched = false;
    this.shown = [];
    this.letFaderGo();
  }

  dispose(): void {
    this.stopObserving();
    this.reset();
    this.throttle.cancel();
  }

  private holdFader(): void {
    if (!this.fader?.isActive && isWritable(this.slot)) this.fader = hold(this.slot, { origin: this.origin });
  }

  private letFaderGo(): void {
    this.fader?.end();
    // Some faders fall back when they are let go, unless they are sent the position that they have.
    this.motor.note(-1);
    this.throttle.request();
  }

  private show(): void {
    const { slot, index } = this;
    const value = slot.metadata.unused ? 0 : fromPosition(slot.normalized, MAX_14_BITS);
    if (!this.isTouched && !this.movement.isRunning && value !== this.motor.last) {
      this.motor.note(value);
      this.send([BEND + index, value & 127, value >> 7]);
    }
    [[CONTROL_CHANGE, FIRST_RING + index, ringValue(slot)], ...lcdMessages(index, slot)].forEach((bytes, part) => {
      if (this.shown[part] !== (this.shown[part] = `${bytes}`)) this.send(bytes);
    });
  }
}
