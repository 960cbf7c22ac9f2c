import { domainOf, hold, SilenceTimer, type Hold, type Parameter } from '../../index.js';
import { makerOf } from '../../synapse/index.js';
import { isMovable } from './handler.js';
import { step, type StepSize } from './stops.js';

/** Steps with less than this between them are one gesture, and so one undo step. */
export const PAUSE_MS = 500;
/** A key that is down may wait longer than the pause before it repeats. Its release may also never be heard. */
export const KEY_DOWN_MS = 2500;
/** A trackpad sends many small amounts where a wheel sends one large one. */
const WHEEL_PIXELS_A_STEP = 40;

const DIRECTIONS: ReadonlyMap<string, number> = /* @__PURE__ */ new Map([
  ['ArrowRight', 1],
  ['ArrowUp', 1],
  ['PageUp', 1],
  ['ArrowLeft', -1],
  ['ArrowDown', -1],
  ['PageDown', -1],
]);

/** The steps in progress. A person steps one control at a time. */
let run: { readonly stepper: Stepper; readonly grip: Hold; readonly pause: SilenceTimer } | undefined;

/** Ends the steps in progress without waiting for the pause, so that what follows is another undo step. */
export function endSteps(): void {
  const ended = run;
  run = undefined;
  ended?.pause.cancel();
  ended?.grip.end();
}

/** The keys and the wheel of one control. */
export class Stepper {
  private wheelRest = 0;
  private lastWheelAt = -Infinity;
  /** Whether a key that is still down, or a wheel that still turns, was meant for the parameter's former target. */
  private isAbandoned = false;

  constructor(
    private readonly element: Element,
    private readonly parameter: Parameter,
    /** How far an arrow goes. */
    private readonly size: StepSize,
  ) {}

  /** Takes the arrows and the page keys, and says whether it was one. `reversed` are the arrows that point the other way. */
  keyDown(event: KeyboardEvent, reversed: readonly string[] = []): boolean {
    const { key, shiftKey, repeat } = event;
    const direction = event.altKey || event.ctrlKey || event.metaKey ? undefined : DIRECTIONS.get(key);
    if (!direction || !isMovable(this.parameter)) {
      if (key !== 'Shift') this.end();
      return false;
    }
    event.preventDefault();
    this.isAbandoned &&= repeat;
    const size = key.startsWith('Page') ? 'page' : shiftKey ? 'fine' : this.size;
    if (!this.isAbandoned) this.step(reversed.includes(key) ? -direction : direction, size, KEY_DOWN_MS);
    return true;
  }

  /** A slider's keys: those of `keyDown`, Home and End for the ends, and Delete for the default. */
  sliderKeyDown(event: KeyboardEvent, reversed: readonly string[]): void {
    const { parameter } = this;
    const { key } = event;
    if (this.keyDown(event, reversed) || event.altKey || event.ctrlKey || event.metaKey) return;
    if (!/^(Home|End|Delete|Backspace)$/.test(key) || !isMovable(parameter)) return;
    event.preventDefault();
    if ((this.isAbandoned &&= event.repeat)) return;
    if (key === 'Home' || key === 'End') this.once((grip) => grip.setNormalized(+(key === 'End')));
    else this.reset();
  }

  keyUp({ key }: KeyboardEvent): void {
    if (DIRECTIONS.has(key)) this.endAfter(PAUSE_MS);
  }

  /** For a control that has the focus. With Ctrl the wheel zooms the page. */
  wheel(event: WheelEvent): void {
    const { deltaX, deltaY, deltaMode, shiftKey, timeStamp } = event;
    // Shift turns a wheel sideways.
    const amount = -(deltaY || (shiftKey ? deltaX : 0));
    if (!amount || event.ctrlKey || !isMovable(this.parameter)) return;
    event.preventDefault();
    const isFresh = timeStamp - this.lastWheelAt > PAUSE_MS;
    this.lastWheelAt = timeStamp;
    if ((this.isAbandoned &&= !isFresh)) return;
    const hasTurnedBack = amount * this.wheelRest < 0;
    this.wheelRest = hasTurnedBack ? amount : this.wheelRest + amount;
    if (!isFresh && !deltaMode && Math.abs(this.wheelRest) < WHEEL_PIXELS_A_STEP) return this.endAfter(PAUSE_MS);
    this.wheelRest = 0;
    this.step(Math.sign(amount), shiftKey ? 'fine' : this.size);
  }

  step(direction: number, size: StepSize = this.size, pauseMs: number = PAUSE_MS): void {
    const { parameter, element } = this;
    if (run?.stepper !== this) {
      endSteps();
      const pause = new SilenceTimer(makerOf(parameter).registry.clock, endSteps);
      run = { stepper: this, grip: hold(parameter, { origin: element }), pause };
    }
    this.endAfter(pauseMs);
    step(parameter, direction, size, run.grip);
  }

  reset(): void {
    this.once((grip) => grip.set(domainOf(this.parameter).initial));
  }

  end(): void {
    if (run?.stepper === this) endSteps();
  }

  abandon(): void {
    this.isAbandoned = true;
    this.end();
  }

  /** Makes one write a gesture of its own. */
  private once(write: (grip: Hold) => unknown): void {
    endSteps();
    const grip = hold(this.parameter, { origin: this.element });
    try {
      write(grip);
    } finally {
      grip.end();
    }
  }

  private endAfter(ms: number): void {
    if (run?.stepper === this) run.pause.restart(ms / 1000);
  }
}
