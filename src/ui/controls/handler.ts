import { domainOf, type Parameter, type ParameterObserver } from '../../index.js';

/** The part of a binding that is particular to one kind of element. */
export interface Handler {
  /** Shows the parameter's current state. */
  refresh(): void;
  /** Ends a gesture or an edit that is still in progress. */
  release?(): void;
  /** The same, after which the pointer or key that is still down writes nothing more. */
  abandon?(): void;
}

/** What a control works with. Its writes and gestures have the element as their origin. */
export interface Wiring {
  /** Listens until the binding ends. */
  on<Type extends keyof HTMLElementEventMap>(type: Type, listener: (event: HTMLElementEventMap[Type]) => void): void;
  /** Runs a write, and says whether the parameter took it. A refusal is shown rather than thrown. */
  attempt(write: () => unknown): boolean;
  clearRefusal(): void;
}

/** Whether a person may move the parameter. A SuperParameter can lose its positions, or become an output. */
export function isMovable(parameter: Parameter): boolean {
  return !parameter.isDisposed && parameter.spec.role !== 'output' && domainOf(parameter).hasPosition;
}

/** Whether it is a number without a meaningful range, which is only typed: a step or a position would throw it far off. */
export function isTypedOnly(parameter: Parameter): boolean {
  return parameter.metadata.look === 'field' && domainOf(parameter).control === 'slider';
}

/** Sets an attribute only if it differs, since even an equal one makes the browser work. */
export function setAttribute(element: Element, name: string, value: string | undefined): void {
  if (value === undefined) element.removeAttribute(name);
  else if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

/**
 * Handlers for when a parameter comes to mean something else: it is reassigned, or as a SuperParameter retyped. What is
 * being typed or dragged was meant for what it was before.
 */
export function onRetarget(parameter: Parameter, abandon: () => void, refresh: () => void): ParameterObserver {
  return {
    reassign(): void {
      abandon();
      refresh();
    },
    spec(): void {
      if (parameter.isSuper) abandon();
      refresh();
    },
  };
}
