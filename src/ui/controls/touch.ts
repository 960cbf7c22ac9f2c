// A finger on a control may mean to scroll the page, and then must change nothing.

/** How far a finger may stray before it has moved. */
export const TOUCH_SLOP_PX = 8;
/** A finger that has stayed on an upright control for this long means to move it, not to scroll. */
export const REST_MS = 250;

export function isFinger({ pointerType }: PointerEvent): boolean {
  return pointerType === 'touch' || pointerType === 'pen';
}

export function parentOf(element: Element): Element | undefined {
  return element.assignedSlot ?? element.parentElement ?? (element.getRootNode() as ShadowRoot).host;
}

/** Whether the element's style leaves a swipe up or down to the page. */
export function yieldsToScrolling(element: Element): boolean {
  return getComputedStyle(element).touchAction.includes('pan-y');
}

/** Whether the page, or a box around the element, is longer than its view. */
export function canScroll(element: Element): boolean {
  for (let box = parentOf(element); box; box = parentOf(box)) {
    const scrolls =
      box === element.ownerDocument.scrollingElement || /auto|scroll/.test(getComputedStyle(box).overflowY);
    if (scrolls && box.scrollHeight > box.clientHeight) return true;
  }
  return false;
}
