import { domainOf, hold, wait, type Hold, type Parameter } from '../../index.js';
import { makerOf } from '../../synapse/index.js';
import { setAttribute, type Handler, type Wiring } from './handler.js';
import { followPointer } from './pointer.js';
import { isFinger, TOUCH_SLOP_PX, yieldsToScrolling } from './touch.js';

/** Where a finger may be about to scroll, it presses only after it has stayed for this long, or as it is lifted. */
const SETTLE_SECONDS = 0.12;

function isPressKey({ key }: KeyboardEvent): boolean {
  return key === ' ' || key === 'Enter';
}

/** A button holds a momentary while it is down, fires a trigger, and steps anything else to its next state. */
export function buttonControl(button: HTMLElement, parameter: Parameter, { on, attempt }: Wiring): Handler {
  const isMomentary = (): boolean => parameter.spec.role === 'momentary';
  let pressed: Hold | undefined;
  let stopFollowing: (() => void) | undefined;
  /** Whether the click that ends this press is still to come, and has nothing left to do. */
  let hasPressed = false;
  const press = (): void => {
    if (pressed) return;
    attempt(() => (pressed = hold(parameter, { origin: button })).set(true));
  };
  const release = (): void => {
    const ended = pressed;
    stopFollowing?.();
    pressed = stopFollowing = undefined;
    ended?.end();
  };
  const pressOnceSettled = (down: PointerEvent): void => {
    const cancel = wait(makerOf(parameter).registry.clock, SETTLE_SECONDS, press);
    const stop = followPointer(button, down, {
      move: ({ clientY }) => pressed || Math.abs(clientY - down.clientY) <= TOUCH_SLOP_PX || release(),
      end: (up) => (up && press(), release()),
    });
    stopFollowing = (): void => (cancel(), stop());
  };
  on('pointerdown', (event) => {
    hasPressed = event.button === 0 && isMomentary();
    if (!hasPressed || stopFollowing) return;
    if (isFinger(event) && yieldsToScrolling(button)) return pressOnceSettled(event);
    stopFollowing = followPointer(button, event, { end: release });
    press();
  });
  on('keydown', (event) => {
    if (!isPressKey(event) || !isMomentary()) return;
    event.preventDefault();
    if (!event.repeat) press();
  });
  on('keyup', (event) => {
    if (!isPressKey(event) || !pressed) return;
    event.preventDefault();
    release();
  });
  // A second finger takes the focus to another control, while the first still holds this one.
  on('blur', () => (stopFollowing && button.ownerDocument.hasFocus()) || release());
  // A long touch would open a menu, and end the press.
  on('contextmenu', (event) => pressed && event.preventDefault());
  on('click', ({ detail }) => {
    const isSpent = hasPressed && detail > 0;
    hasPressed = false;
    if (isSpent) return;
    // Assistive technology and scripts click without pressing.
    if (isMomentary()) return void (pressed || (press(), release()));
    attempt(() =>
      domainOf(parameter).control === 'button' ? parameter.set(undefined, button) : parameter.cycle(1, button),
    );
  });
  return {
    refresh(): void {
      if (typeof parameter.value === 'boolean') setAttribute(button, 'aria-pressed', `${parameter.value}`);
    },
    release,
  };
}
