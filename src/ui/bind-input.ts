import { fail, messageOf, refuseValue } from '../errors/error.js';
import { domainOf, type Parameter } from '../index.js';
import { buttonControl } from './controls/button.js';
import { checkboxControl, optionsOf, selectControl } from './controls/choice.js';
import { onRetarget, setAttribute, type Handler, type Wiring } from './controls/handler.js';
import { fieldControl } from './controls/field.js';
import { rangeControl } from './controls/range.js';
import { onFormReset } from './form-reset.js';

/** The elements that can be bound. */
export type InputElement = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement | HTMLButtonElement;

/** An element that writes to its parameter, and shows it when asked to. */
export interface Attachment {
  refresh(): void;
  /** Shows the parameter, in place of whatever has been typed or refused. */
  discardEdit(): void;
  detach(): void;
}

type HandlerFactory = (element: never, parameter: Parameter, wiring: Wiring) => Handler;

const CONTROLS: Readonly<Record<string, HandlerFactory>> = {
  range: rangeControl,
  number: fieldControl,
  text: fieldControl,
  search: fieldControl,
  textarea: fieldControl,
  checkbox: checkboxControl,
  'select-one': selectControl,
  button: buttonControl,
  submit: buttonControl,
};

export function attach(element: InputElement, parameter: Parameter, onRefusal?: (reason: string) => void): Attachment {
  const removals: (() => void)[] = [];
  /** A control ends whatever the user has begun when its element is left. */
  const blurListeners: EventListener[] = [];
  let refusal = '';
  let valueAtRefusal: unknown;
  const showRefusal = (reason: string): void => {
    valueAtRefusal = parameter.value;
    if (reason === refusal) return;
    element.setCustomValidity((refusal = reason));
    setAttribute(element, 'aria-invalid', reason ? 'true' : undefined);
    onRefusal?.(reason);
  };
  const wiring: Wiring = {
    on(type, listener): void {
      element.addEventListener(type, listener as EventListener);
      if (type === 'blur') blurListeners.push(listener as EventListener);
      removals.push(() => element.removeEventListener(type, listener as EventListener));
    },
    attempt(write): boolean {
      try {
        if (parameter.spec.role !== 'output') write();
        showRefusal('');
      } catch (error) {
        showRefusal(messageOf(error).replace(`${parameter.path}: `, ''));
      }
      // The parameter may have kept its value, in which case no listener would put the element right.
      control.refresh();
      return !refusal;
    },
    clearRefusal: () => showRefusal(''),
  };
  const control = CONTROLS[element.type]!(element as never, parameter, wiring);
  const abandon = (): void => {
    showRefusal('');
    (control.abandon ?? control.release)?.();
  };
  const stopObserving = parameter.observe(onRetarget(parameter, abandon, control.refresh));
  return {
    refresh(): void {
      if (refusal && parameter.value !== valueAtRefusal) showRefusal('');
      control.refresh();
    },
    discardEdit(): void {
      showRefusal('');
      for (const listener of blurListeners) listener(new FocusEvent('blur'));
      control.refresh();
    },
    detach(): void {
      for (const remove of removals.splice(0)) remove();
      stopObserving();
      control.release?.();
    },
  };
}

/**
 * Joins a range, number, text or checkbox input, a select or a button to a parameter, in both directions. Returns the
 * function that ends it. A refused value becomes the element's `validationMessage`. An output is shown, and never written.
 */
export function bindInput(element: InputElement, parameter: Parameter): () => void {
  const kind = element?.type;
  if (!Object.hasOwn(CONTROLS, kind))
    refuseValue(parameter, kind ?? element, 'a range, number, text or checkbox input, a select or a button');
  const domain = domainOf(parameter);
  const misfits: Record<string, boolean> = {
    range: !domain.hasPosition,
    checkbox: !domain.hasPosition,
    number: typeof parameter.value !== 'number',
    'select-one': !optionsOf(domain).length,
  };
  // A SuperParameter may yet become what the element needs.
  if (misfits[kind] && !parameter.isSuper)
    fail('INCOMPATIBLE_BINDING', parameter, `a ${parameter.spec.type} cannot be shown by a ${kind}. Use a text input.`);
  const { refresh, discardEdit, detach } = attach(element, parameter);
  refresh();
  const stopRestoring = onFormReset(element, discardEdit);
  const release = (): void => {
    stopRestoring();
    detach();
  };
  const stop = parameter.observe({ value: refresh, metadata: refresh, dispose: release });
  return (): void => {
    stop();
    release();
  };
}
