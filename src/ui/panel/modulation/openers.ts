import { systemClock, wait } from '../../../clock/clock.js';
import type { Row } from '../row.js';

const LONG_PRESS_SECONDS = 0.55;
/** A finger that has moved by this many pixels is dragging or scrolling. */
const SLOP = 6;

/**
 * Hears what asks for a control's menu: a right click, the menu key, M, a click on its label, and a long press.
 * `find` gives the row of an element, if that has a menu. Returns the function that ends it.
 */
export function listenForMenu(
  root: ShadowRoot,
  find: (element: Element) => Row | undefined,
  open: (row: Row) => void,
): () => void {
  const ending = new AbortController();
  let press: { readonly down: PointerEvent; cancel(): void } | undefined;
  const endPress = (): void => void (press = void press?.cancel());
  const rowOf = ({ target }: Event): Row | undefined => {
    const element = (target as Element).closest('.row');
    return element && !element.closest('.picking, dialog') ? find(element) : undefined;
  };
  const on = <Type extends keyof HTMLElementEventMap>(
    type: Type,
    hear: (event: HTMLElementEventMap[Type]) => void,
  ): void => root.addEventListener(type, hear as EventListener, { signal: ending.signal, capture: true });
  const take = (event: Event, selector: string): void => {
    const row = (event.target as Element).matches(selector) && rowOf(event);
    if (!row) return;
    event.preventDefault();
    event.stopPropagation();
    // A browser's own long press comes whether or not the finger has turned the knob.
    if ((event as PointerEvent).pointerType !== 'touch' || event.type === 'click') open(row);
  };
  on('contextmenu', (event) => take(event, ':not([type=text])'));
  on('click', (event) => take(event, '.slider > label'));
  on('keydown', (event) => {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    const isAsking = /^(m|contextmenu)$/i.test(key) || (key === 'F10' && shiftKey);
    if (isAsking && !ctrlKey && !metaKey && !altKey) take(event, '.track, [type=checkbox]');
  });
  on('pointerdown', (down) => {
    endPress();
    const row = down.pointerType !== 'mouse' && !(down.target as Element).matches('[type=text], button') && rowOf(down);
    if (row) press = { down, cancel: wait(systemClock, LONG_PRESS_SECONDS, () => open(row)) };
  });
  on('pointermove', ({ clientX, clientY }) => {
    if (press && Math.hypot(clientX - press.down.clientX, clientY - press.down.clientY) > SLOP) endPress();
  });
  on('pointerup', endPress);
  on('pointercancel', endPress);
  return (): void => (endPress(), ending.abort());
}
