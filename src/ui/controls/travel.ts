import { parentOf } from './touch.js';

/** The way that a control is dragged. */
export type Direction = 'vertical' | 'horizontal';

const KNOB_PIXELS = 200;

/** How a pointer's moves become positions. */
export interface Travel {
  /** How far the pointer goes on the screen from position 0 to 1. It is negative upwards and leftwards. */
  readonly pixels: number;
  /** Whether the element has a fader's shape, and so a cap that has to stay under the pointer. */
  readonly isFader: boolean;
}

export function isRightToLeft(element: Element): boolean {
  return getComputedStyle(element).direction === 'rtl';
}

/** How much larger than its CSS size an element is drawn. Its box would not tell, since a knob may be rotated. */
function scaleOf(element: Element, isVertical: boolean): number {
  let factor = element.currentCSSZoom ?? 1;
  let node: Element | undefined = element;
  for (; node; node = parentOf(node)) {
    const { transform, scale } = getComputedStyle(node);
    const { a, b, c, d } = transform && transform !== 'none' ? new DOMMatrix(transform) : { a: 1, b: 0, c: 0, d: 1 };
    const [x = 1, y = x] = (scale ?? '').split(' ').map((part) => Math.abs(parseFloat(part)) || 1);
    factor *= isVertical ? Math.hypot(c, d) * y : Math.hypot(a, b) * x;
  }
  return factor;
}

/** A finger that turns an upright control sideways goes to the right for more, as far as on any knob. */
export function sidewaysTravel(element: Element, pixels: number | undefined): Travel {
  return { pixels: (pixels ?? KNOB_PIXELS) * scaleOf(element, false), isFader: false };
}

export function travelOf(element: Element, direction: Direction, pixels: number | undefined): Travel {
  const isVertical = direction === 'vertical';
  const { width, height } = element.getBoundingClientRect();
  const [length, thickness] = isVertical ? [height, width] : [width, height];
  const isFader = length > 0 && length >= 2 * thickness;
  const distance = isFader && !pixels ? length : (pixels ?? KNOB_PIXELS) * scaleOf(element, isVertical);
  return { pixels: isVertical || isRightToLeft(element) ? -distance : distance, isFader };
}
