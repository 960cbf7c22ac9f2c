import { domainOf, type Parameter } from '../../index.js';
import { isTypedOnly, setAttribute, type Handler, type Wiring } from './handler.js';
import { exactText } from './exact-text.js';
import { Stepper } from './stepper.js';
import { writeTyped } from './typed-text.js';

/** Whether a number input's own buttons made the change. Chromium gives that no input type, and Firefox this one. */
function isSpin(event: Event): boolean {
  return event.isTrusted && [undefined, '', 'insertReplacementText'].includes((event as InputEvent).inputType);
}

/**
 * A text field shows and takes the text; a number field, the plain value. Enter or leaving commits, Escape takes back,
 * and Up and Down nudge.
 */
export function fieldControl(
  field: HTMLInputElement | HTMLTextAreaElement,
  parameter: Parameter,
  wiring: Wiring,
): Handler {
  const { on, attempt, clearRefusal } = wiring;
  const isNumber = field.type === 'number';
  if (isNumber) setAttribute(field, 'step', field.getAttribute('step') ?? 'any');
  // In a right-to-left page, the sign and the unit would change sides.
  else if (!field.dir && typeof parameter.value === 'number') field.dir = 'auto';
  const stepper = new Stepper(field, parameter, 'nudge');
  /** The browser's own step is 1, whatever the range. One that the page has set is kept. */
  const isNudged = (): boolean =>
    !isTypedOnly(parameter) &&
    (isNumber ? field.getAttribute('step') === 'any' : field.type !== 'textarea' && domainOf(parameter).hasPosition);
  let isBeingEdited = false;
  let isOpen = (field.getRootNode() as Document | ShadowRoot).activeElement === field;
  let shown = '';
  /** Whether Enter has just committed a value. What is typed next replaces it, also after a click on its digits. */
  let isEntered = false;
  const refresh = (): void => {
    if (isBeingEdited) return;
    shown = isNumber ? `${parameter.value}` : isOpen ? exactText(parameter) : parameter.text;
    if (field.value === shown) return;
    const wasSelected = field.value !== '' && field.selectionEnd! - field.selectionStart! === field.value.length;
    field.value = shown;
    // Someone who has selected the text is about to type over it.
    if (wasSelected && isOpen) field.select();
  };
  const finish = (): void => {
    isBeingEdited = false;
    refresh();
  };
  const write = (): void => {
    if (isNumber) parameter.set((field as HTMLInputElement).valueAsNumber, field);
    else if (typeof parameter.value !== 'number' || field.value.trim() !== exactText(parameter))
      writeTyped(parameter, field.value, field);
  };
  const commit = (): void => void (attempt(write) && finish());
  on('focus', () => {
    isOpen = true;
    refresh();
  });
  on('input', (event) => {
    clearRefusal();
    isEntered = false;
    if (!isNumber || !isNudged() || !isSpin(event)) {
      isBeingEdited = true;
      shown = field.value;
      return stepper.end();
    }
    const direction = Math.sign(+field.value - +shown);
    field.value = shown;
    if (isBeingEdited) commit();
    isBeingEdited = false;
    attempt(() => direction && stepper.step(direction));
  });
  // Writing the shown text back would round the value, so only an edit commits. A script's event has no edit before it.
  on('change', ({ isTrusted }) => (isBeingEdited || !isTrusted) && commit());
  on('keydown', (event) => {
    const { key, isComposing } = event;
    if (isComposing) return;
    const isArrow = (key === 'ArrowUp' || key === 'ArrowDown') && isNudged() && !field.readOnly;
    if (isBeingEdited && (isArrow || (key === 'Enter' && field.type !== 'textarea'))) commit();
    isEntered = key === 'Enter' && !isBeingEdited && domainOf(parameter).hasPosition;
    if (isEntered) field.select();
    if (isArrow && !isBeingEdited) attempt(() => stepper.keyDown(event));
    else if (isArrow) event.preventDefault();
    else if (key !== 'Shift') stepper.end();
    // While there is typing to take back, the undo keys belong to the field.
    if (isBeingEdited && (event.ctrlKey || event.metaKey)) event.stopPropagation();
    if (key !== 'Escape') return;
    clearRefusal();
    finish();
  });
  on('click', () => {
    if (isEntered) field.select();
    isEntered = false;
  });
  on('keyup', (event) => stepper.keyUp(event));
  on('blur', ({ isTrusted }) => {
    isOpen &&= !isTrusted;
    isEntered = false;
    stepper.end();
    finish();
  });
  return {
    refresh,
    release(): void {
      isBeingEdited = false;
      stepper.end();
    },
    abandon(): void {
      const wasBeingEdited = isBeingEdited;
      stepper.abandon();
      finish();
      // The rest of what is being typed would otherwise be added to the new target's text.
      if (wasBeingEdited) field.blur();
    },
  };
}
