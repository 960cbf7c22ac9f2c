import { domainOf, type Hold, type Parameter } from '../../../index.js';
import { clamp } from '../../../types/axis.js';
import { setAttribute } from '../../controls/handler.js';
import { followPointer } from '../../controls/pointer.js';
import { KEY_DOWN_MS, PAUSE_MS } from '../../controls/stepper.js';
import type { StepSize } from '../../controls/stops.js';
import { canScroll, isFinger, REST_MS, TOUCH_SLOP_PX } from '../../controls/touch.js';
import { Grip } from './grip.js';

export type Place = readonly [x: number, y: number];

/** What the two directions of a surface mean. Places are in 0..1, from the lower left. */
export interface Plane {
  readonly className: string;
  /** What follows the compound's label in the surface's name. */
  readonly name: string;
  /** Whether it has only an x, which all four arrows then move. */
  readonly isStrip?: boolean;
  readonly place: Place;
  readonly text: string;
  moveTo(holds: readonly Hold[], place: Place): void;
  /** By default a step is a share of the way. */
  step?(holds: readonly Hold[], axis: 0 | 1, direction: number, size: StepSize): void;
}

const KEYS: ReadonlyMap<string, readonly [axis: 0 | 1, direction: number]> = /* @__PURE__ */ new Map([
  ['ArrowRight', [0, 1]],
  ['ArrowLeft', [0, -1]],
  ['ArrowUp', [1, 1]],
  ['ArrowDown', [1, -1]],
  ['PageUp', [1, 1]],
  ['PageDown', [1, -1]],
]);
const FINE = 0.1;

/** An area with a thumb, which the pointer, a finger and the keys move. */
export class Surface {
  readonly element = Object.assign(document.createElement('div'), { role: 'slider', tabIndex: 0 });
  private readonly thumb = this.element.appendChild(document.createElement('i'));
  private readonly grip: Grip;
  private isLocked = false;
  private isPressed = false;
  /** From when on the finger that is down belongs to this surface, and no longer to the page. */
  private claimsFingerAt = Infinity;

  constructor(
    private readonly plane: Plane,
    private readonly parts: readonly Parameter[],
  ) {
    const { element } = this;
    this.grip = new Grip(parts, element);
    element.className = `surface ${plane.className}`;
    if (!plane.isStrip) element.ariaRoleDescription = '2D slider';
    element.addEventListener('pointerdown', (event) => this.press(event));
    element.addEventListener('keydown', (event) => this.keyDown(event));
    element.addEventListener('keyup', () => this.isPressed || this.grip.endAfter(PAUSE_MS / 1000));
    // A second finger takes the focus to another control, so losing it ends no drag.
    element.addEventListener('blur', () => this.isPressed || this.grip.end());
    const keep = (event: Event): unknown =>
      event.timeStamp >= this.claimsFingerAt && event.cancelable && event.preventDefault();
    for (const type of ['touchmove', 'contextmenu']) element.addEventListener(type, keep, { passive: false });
  }

  paint(label: string, note: string, isLocked: boolean): void {
    const { element, plane } = this;
    const [x, y] = plane.place;
    if ((this.isLocked = isLocked)) this.grip.end();
    element.style.setProperty('--x', `${x}`);
    element.style.setProperty('--y', `${y}`);
    setAttribute(element, 'aria-label', `${label} ${plane.name}`.trim());
    setAttribute(element, 'aria-valuenow', `${Math.round(x * 100)}`);
    setAttribute(element, 'aria-valuetext', plane.text);
    setAttribute(element, 'aria-description', note || undefined);
    setAttribute(element, 'aria-disabled', isLocked ? 'true' : undefined);
  }

  release(): void {
    this.grip.end();
  }

  private keyDown(event: KeyboardEvent): void {
    const { plane, grip } = this;
    const { key, shiftKey } = event;
    if (this.isLocked || this.isPressed || key === 'Shift') return;
    const [keyAxis = 0, direction] = KEYS.get(key) ?? [];
    const isJump = /^(Home|End|Delete|Backspace)$/.test(key);
    const isOurs = (direction || isJump) && !event.altKey && !event.ctrlKey && !event.metaKey;
    if (!isOurs || isJump) grip.end();
    if (!isOurs) return;
    event.preventDefault();
    const axis = plane.isStrip ? 0 : keyAxis;
    const size = key.startsWith('Page') ? 'page' : shiftKey ? 'fine' : 'arrow';
    const [x, y] = plane.place;
    const share = (direction ?? 0) * (size === 'page' ? 0.1 : size === 'fine' ? 0.001 : 0.01);
    grip.write((holds) => {
      if (key === 'Home' || key === 'End') plane.moveTo(holds, [+(key === 'End'), y]);
      else if (!direction) holds.forEach((one, i) => one.set(domainOf(this.parts[i]!).initial));
      else if (plane.step) plane.step(holds, axis, direction, size);
      else plane.moveTo(holds, axis ? [x, clamp(y + share, 0, 1)] : [clamp(x + share, 0, 1), y]);
    }, KEY_DOWN_MS / 1000);
    if (isJump) grip.end();
  }

  /** The thumb jumps to a press beside it. A finger beside it that goes up or down at once scrolls the page instead. */
  private press(press: PointerEvent): void {
    const { element, plane, grip } = this;
    if (press.button !== 0 || this.isLocked || this.isPressed) return;
    press.preventDefault();
    grip.end();
    const { left, bottom, width, height } = element.getBoundingClientRect();
    const isOnThumb = press.target === this.thumb;
    const mayScroll = isFinger(press) && !isOnThumb && canScroll(element);
    if (isFinger(press)) this.claimsFingerAt = press.timeStamp + (mayScroll ? REST_MS : 0);
    let [x, y] = isOnThumb ? plane.place : [(press.clientX - left) / width, (bottom - press.clientY) / height];
    let last = press;
    let hasBegun = false;
    const write = (): void => grip.write((holds) => plane.moveTo(holds, [clamp(x, 0, 1), clamp(y, 0, 1)]));
    const begin = (): void => {
      hasBegun = true;
      if (isFinger(press)) this.claimsFingerAt = -Infinity;
      // A field that loses the focus commits, which must not become a part of this gesture.
      element.focus({ preventScroll: true, focusVisible: false } as FocusOptions);
      if (isOnThumb) grip.write(() => {});
      else write();
    };
    const move = (event: PointerEvent): void => {
      const [right, up] = [event.clientX - last.clientX, last.clientY - event.clientY];
      if (!hasBegun && Math.hypot(right, up) <= TOUCH_SLOP_PX) return;
      if (!hasBegun && Math.abs(up) >= Math.abs(right) && event.timeStamp < this.claimsFingerAt) return grip.end();
      if (!hasBegun) begin();
      const scale = event.shiftKey ? FINE : 1;
      [x, y, last] = [x + (right / width) * scale, y + (up / height) * scale, event];
      if (this.isPressed) write();
    };
    const end = (release?: PointerEvent): void => {
      if (release && !hasBegun) begin();
      grip.end();
    };
    const stop = followPointer(element, press, { move, end });
    this.isPressed = true;
    grip.onEnd = (): void => {
      this.isPressed = false;
      this.claimsFingerAt = Infinity;
      stop();
    };
    if (!mayScroll) begin();
  }
}
