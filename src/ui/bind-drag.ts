import { fail, refuseValue } from '../errors/error.js';
import { checkOptions } from '../errors/options.js';
import { domainOf, type Parameter } from '../index.js';
import { makerOf } from '../synapse/index.js';
import { onRetarget, setAttribute } from './controls/handler.js';
import { Slider } from './controls/slider.js';

/** How an element is dragged. */
export interface DragOptions {
  /** The way to drag for more: up, which is the default, or along the line of text. */
  readonly direction?: 'vertical' | 'horizontal';
  /**
   * How many CSS pixels the whole travel takes. By default that is 200, or the element's own length if it is at least twice
   * as long as it is thick, as a fader is.
   */
  readonly pixels?: number;
}

const SUBJECT = { path: 'bindDrag' };
const ATTRIBUTES = [
  'role',
  'tabindex',
  'aria-label',
  'aria-orientation',
  'aria-readonly',
  'aria-valuemin',
  'aria-valuemax',
  'aria-valuenow',
  'aria-valuetext',
];
const PROPERTIES = ['--position', '--anchor', 'touch-action'];

/** Returns the function that gives the element back what a binding changes. */
function remember(element: HTMLElement | SVGElement): () => void {
  const attributes = ATTRIBUTES.map((name) => element.getAttribute(name) ?? undefined);
  const properties = PROPERTIES.map((name) => element.style.getPropertyValue(name));
  return (): void => {
    ATTRIBUTES.forEach((name, i) => setAttribute(element, name, attributes[i]));
    PROPERTIES.forEach((name, i) => element.style.setProperty(name, properties[i]!));
  };
}

/**
 * Makes any element a knob or a fader, for the pointer, the keys, the wheel and assistive technology. Its style can use
 * `--position` and `--anchor`, which are in 0..1. Returns the function that ends it. An output is shown, and never written.
 */
export function bindDrag(element: HTMLElement | SVGElement, parameter: Parameter, options?: DragOptions): () => void {
  if (element?.nodeType !== 1 || !element.style) refuseValue(SUBJECT, element, 'an element');
  const { hasPosition } = domainOf(parameter);
  const { direction = 'vertical', pixels } = checkOptions(makerOf(parameter).registry, SUBJECT.path, options, [
    'direction',
    'pixels',
  ]);
  if (direction !== 'vertical' && direction !== 'horizontal')
    refuseValue(SUBJECT, direction, 'a direction, "vertical" or "horizontal"');
  if (pixels !== undefined && !(Number.isFinite(pixels) && pixels > 0))
    refuseValue(SUBJECT, pixels, 'a number of pixels above 0');
  // A SuperParameter may yet get positions.
  if (!hasPosition && !parameter.isSuper)
    fail('INCOMPATIBLE_BINDING', parameter, `a ${parameter.spec.type} has no position to drag. Use bindInput().`);

  const restore = remember(element);
  const hasName = element.hasAttribute('aria-label') || element.hasAttribute('aria-labelledby');
  element.setAttribute('role', 'slider');
  element.setAttribute('aria-orientation', direction);
  if (!element.hasAttribute('tabindex')) element.tabIndex = 0;
  if (!/none|pan/.test(getComputedStyle(element).touchAction)) element.style.touchAction ||= 'pan-y';
  let slider: Slider | undefined = new Slider(element, parameter, { direction, pixels, takesIdleSwipes: true });
  const refresh = (): void => {
    if (!hasName) setAttribute(element, 'aria-label', parameter.metadata.label || parameter.id);
    slider?.refresh();
  };
  const release = (): void => {
    const ended = slider;
    slider = undefined;
    ended?.release();
    if (ended) restore();
  };
  refresh();
  const stop = parameter.observe({
    ...onRetarget(parameter, () => slider?.abandon(), refresh),
    value: () => slider?.refresh(),
    metadata: refresh,
    dispose: release,
  });
  return (): void => {
    stop();
    release();
  };
}
