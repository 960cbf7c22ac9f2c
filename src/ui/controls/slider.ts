// Every fader and knob runs on this: the pointer is handled here, and the keys and the wheel go to a Stepper.
import { domainOf, hold, type Hold, type Parameter, type ParameterDomain } from '../../index.js';
import { clamp } from '../../types/axis.js';
import { isMovable, setAttribute, type Handler } from './handler.js';
import { followPointer } from './pointer.js';
import { endSteps, Stepper } from './stepper.js';
import { anchorOf, wraps } from './stops.js';
import { canScroll, isFinger, REST_MS, TOUCH_SLOP_PX, yieldsToScrolling } from './touch.js';
import { isRightToLeft, sidewaysTravel, travelOf, type Direction } from './travel.js';

/** An element with a style and a focus. */
type SliderElement = HTMLElement | SVGElement;

const FINE = 0.1;
/** How far a pointer may stray before a press is a drag. */
const MOUSE_SLOP_PX = 3;
/** Not every browser makes a double-click of two taps. */
const DOUBLE_TAP_MS = 350;

const EVENTS = ['pointerdown', 'dblclick', 'keydown', 'focus'];
const FINGER_EVENTS = ['touchmove', 'contextmenu'];
/** A wheel listener makes the page's scrolling wait for scripts, so only the focused control has one. */
const FOCUSED_EVENTS = ['wheel', 'keyup', 'blur'];

interface SliderOptions {
  readonly direction: Direction;
  readonly pixels?: number;
  /** Whether a quick swipe moves an upright control on a page that has nothing to scroll. */
  readonly takesIdleSwipes?: boolean;
}

/** A number's own value, and else its place in the list. */
function ariaNumber({ choices }: ParameterDomain, value: Parameter['value']): string {
  return `${choices ? choices.indexOf(value) : typeof value === 'number' ? value : 0}`;
}

/** A browser may go on sending a wheel's turns to the element that the pointer has left. */
function isOver(element: Element, { clientX, clientY, isTrusted }: WheelEvent): boolean {
  const { left, right, top, bottom } = element.getBoundingClientRect();
  return (
    !isTrusted ||
    element.matches(':hover') ||
    (clientX >= left && clientX <= right && clientY >= top && clientY <= bottom)
  );
}

/** Shows a parameter's position and range on an element, as custom properties and ARIA values. */
export class Gauge implements Handler {
  private shownDomain: ParameterDomain | undefined;
  private shownFormat: unknown;

  constructor(
    protected readonly element: SliderElement,
    protected readonly parameter: Parameter,
  ) {}

  refresh(): void {
    const { element, parameter } = this;
    const domain = domainOf(parameter);
    const { format } = parameter.metadata;
    if (domain !== this.shownDomain || format !== this.shownFormat) this.describe(domain);
    this.shownDomain = domain;
    this.shownFormat = format;
    element.style.setProperty('--position', `${parameter.normalized}`);
    setAttribute(element, 'aria-valuenow', ariaNumber(domain, parameter.value));
    setAttribute(element, 'aria-valuetext', parameter.text || 'unused');
  }

  protected describe(domain: ParameterDomain): void {
    const { element } = this;
    element.style.setProperty('--anchor', `${anchorOf(this.parameter)}`);
    element.setAttribute('aria-valuemin', domain.hasPosition ? ariaNumber(domain, domain.fromPosition(0)) : '0');
    element.setAttribute('aria-valuemax', domain.hasPosition ? ariaNumber(domain, domain.fromPosition(1)) : '0');
  }
}

/** A gauge that a person moves. Its writes and gestures have the element as their origin. */
export class Slider extends Gauge {
  private readonly stepper: Stepper;
  private endDrag: (() => void) | undefined;
  /** How many presses since the last drag were none. A click and a drag make a double-click too, which must not reset. */
  private clicks = Infinity;
  private lastTapAt = -Infinity;
  /** From when on the finger that is down belongs to this control, and no longer to the page. */
  private claimsFingerAt = Infinity;

  constructor(
    element: SliderElement,
    parameter: Parameter,
    private readonly options: SliderOptions,
  ) {
    super(element, parameter);
    this.stepper = new Stepper(element, parameter, 'arrow');
    for (const type of EVENTS) element.addEventListener(type, this);
    // The browser decides at the first touch whether a script may stop the scrolling, so this cannot wait for a press.
    if (options.direction === 'vertical')
      for (const type of FINGER_EVENTS) element.addEventListener(type, this, { passive: false });
    if (element.isConnected && this.hasFocus) this.listenWhileFocused();
  }

  handleEvent(event: Event): void {
    const { element, stepper } = this;
    const { type } = event;
    if (type === 'focus') return this.listenWhileFocused();
    // A second finger takes the focus to another control, so losing it ends no drag.
    if (type === 'blur') return this.leave();
    if (FINGER_EVENTS.includes(type))
      return void (event.timeStamp >= this.claimsFingerAt && event.cancelable && event.preventDefault());
    if (element.getAttribute('aria-disabled') === 'true') return;
    // A field or a button inside the element keeps its own keys and presses.
    const inner = (event.target as Element).closest('input, textarea, select, button, a');
    if (inner !== element && element.contains(inner)) return;
    if (type === 'pointerdown') this.press(event as PointerEvent);
    else if (type === 'dblclick' && this.clicks >= 2) this.reset();
    else if (type === 'keyup') stepper.keyUp(event as KeyboardEvent);
    else if (type === 'wheel' && this.hasFocus && isOver(element, event as WheelEvent))
      stepper.wheel(event as WheelEvent);
    else if (type === 'keydown') {
      const isReversed = this.options.direction === 'horizontal' && isRightToLeft(element);
      stepper.sliderKeyDown(event as KeyboardEvent, isReversed ? ['ArrowLeft', 'ArrowRight'] : []);
    }
  }

  abandon(): void {
    this.clicks = 0;
    this.endDrag?.();
    this.stepper.abandon();
  }

  release(): void {
    for (const type of [...EVENTS, ...FINGER_EVENTS]) this.element.removeEventListener(type, this);
    this.endDrag?.();
    this.leave();
  }

  protected override describe(domain: ParameterDomain): void {
    super.describe(domain);
    setAttribute(this.element, 'aria-readonly', isMovable(this.parameter) ? undefined : 'true');
  }

  private get hasFocus(): boolean {
    return (this.element.getRootNode() as Document | ShadowRoot).activeElement === this.element;
  }

  private listenWhileFocused(): void {
    for (const type of FOCUSED_EVENTS) this.element.addEventListener(type, this, { passive: false });
  }

  private leave(): void {
    for (const type of FOCUSED_EVENTS) this.element.removeEventListener(type, this);
    this.stepper.end();
  }

  private reset(): void {
    if (isMovable(this.parameter)) this.stepper.reset();
  }

  private press(press: PointerEvent): void {
    const { element, parameter } = this;
    if (press.button !== 0 || this.endDrag || !isMovable(parameter)) return;
    const isTouch = isFinger(press);
    const focus = (): void => element.focus({ preventScroll: true, focusVisible: false } as FocusOptions);
    // This keeps a drag from selecting text. It would also keep the focus away.
    press.preventDefault();
    if (!isTouch) focus();
    endSteps();
    const { direction, takesIdleSwipes } = this.options;
    const isUpright = direction === 'vertical';
    const mayScroll =
      isTouch && (!isUpright || (yieldsToScrolling(element) && (!takesIdleSwipes || canScroll(element))));
    if (isTouch) this.claimsFingerAt = press.timeStamp + (mayScroll ? REST_MS : 0);
    let { pixels, isFader } = travelOf(element, direction, this.options.pixels);
    let along: 'clientX' | 'clientY' = isUpright ? 'clientY' : 'clientX';
    const slop = isTouch ? TOUCH_SLOP_PX : MOUSE_SLOP_PX;
    let last = press[along];
    /** Undefined until the press is a drag. It is not snapped, so that small moves add up to a step. */
    let position: number | undefined;
    let written = parameter.value;
    let grip: Hold | undefined;
    /** Says whether the press has become a drag. */
    const begin = (event: PointerEvent): boolean => {
      const [x, y] = [Math.abs(event.clientX - press.clientX), Math.abs(event.clientY - press.clientY)];
      if (isTouch && isUpright && x > slop && x > y) {
        ({ pixels, isFader } = sidewaysTravel(element, this.options.pixels));
        last = press[(along = 'clientX')];
      } else if (mayScroll && y > slop && y >= x && (!isUpright || event.timeStamp < this.claimsFingerAt)) {
        this.abandon();
        return false;
      }
      if (Math.abs(event[along] - last) <= slop) return false;
      this.clicks = 0;
      if (isTouch) this.claimsFingerAt = -Infinity;
      // A field that loses the focus commits, which must not become a part of this gesture.
      if (isTouch) focus();
      return !!this.endDrag && takeHold();
    };
    const move = (event: PointerEvent): void => {
      if (position === undefined && !begin(event)) return;
      position ??= parameter.normalized;
      const moved = event[along] - last;
      if (!moved) return;
      last = event[along];
      // Where another writer has moved the value, the drag goes on from there.
      if (parameter.value !== written) position = parameter.normalized;
      // Past its end a fader waits for the pointer to come back to the cap, whereas a knob turns back at once.
      if (event.shiftKey || !isFader) position = clamp(position, 0, 1);
      position += (moved / pixels) * (event.shiftKey ? FINE : 1);
      if (!isFader && wraps(parameter)) position -= Math.floor(position);
      written = grip!.setNormalized(clamp(position, 0, 1));
    };
    const end = (release?: PointerEvent): void => {
      this.endDrag?.();
      if (!release || position !== undefined) return;
      this.clicks++;
      if (!isTouch) return;
      focus();
      if (this.clicks >= 2 && press.timeStamp - this.lastTapAt < DOUBLE_TAP_MS) this.reset();
      this.lastTapAt = release.timeStamp;
    };
    const stop = followPointer(element, press, { move, end });
    const endDrag = (): void => {
      this.endDrag = undefined;
      this.claimsFingerAt = Infinity;
      stop();
    };
    const takeHold = (): boolean => {
      const taken = (grip ??= hold(parameter, { origin: element, onEnd: endDrag }));
      // A listener of the gesture may have ended the binding already.
      if (this.endDrag) this.endDrag = (): void => taken.end();
      else taken.end();
      return !!this.endDrag;
    };
    this.endDrag = endDrag;
    const isMomentary = parameter.spec.role === 'momentary';
    // A finger that may yet scroll holds nothing.
    if ((!mayScroll || isMomentary) && takeHold() && isMomentary) grip!.set(true);
  }
}
