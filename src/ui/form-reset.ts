import { systemClock, wait } from '../index.js';

/** What puts each bound element right again. */
const restorers = new WeakMap<Element, Set<() => void>>();

/**
 * The event comes before the form is reset. A microtask follows a script's `reset()`, but still precedes the reset
 * that a button causes, which takes a turn of the browser's own loop, whatever the registry's clock says.
 */
function restoreAfter(event: Event): void {
  const form = event.target as HTMLFormElement;
  if (form.localName !== 'form') return;
  const restore = (): void => {
    // A field that is named "elements" hides the form's own property.
    for (const element of Reflect.get(HTMLFormElement.prototype, 'elements', form))
      restorers.get(element)?.forEach((restorer) => restorer());
  };
  queueMicrotask(restore);
  wait(systemClock, 0, restore);
}

/**
 * Calls `restore` after the element's form has been reset, which changes the element without an `input` or `change`
 * event. Returns the function that ends it.
 */
export function onFormReset(element: Element, restore: () => void): () => void {
  // The event does not leave a shadow root, and the element may join the document later. A listener that is added
  // twice counts once, and this one holds on to nothing, so it stays.
  for (const root of [element.getRootNode(), element.ownerDocument]) root.addEventListener('reset', restoreAfter, true);
  const own = restorers.get(element) ?? new Set();
  restorers.set(element, own.add(restore));
  return (): void => void own.delete(restore);
}
