/**
 * Hooks that follow a parameter, and JSX types for the elements. They work under StrictMode and in server rendering.
 * @module parasync/react
 */
import { useCallback, useMemo, useRef, useSyncExternalStore, type DetailedHTMLProps, type HTMLAttributes } from 'react';
import {
  beforeRestore,
  ParasyncError,
  type History,
  type HistoryState,
  type Metadata,
  type Parameter,
  type ParameterValue,
} from '../index.js';
import { bindDrag, type DragOptions, type ParasyncControl, type ParasyncPanel } from '../ui/index.js';
import { checkParameter } from './arguments.js';

/** The attributes of any element, and the properties that this one adds. */
type PropsOf<Tag> = DetailedHTMLProps<HTMLAttributes<Tag>, Tag> & {
  [
    Key in Exclude<keyof Tag, keyof HTMLElement> as Tag[Key] extends (...args: never) => unknown ? never : Key
  ]?: Tag[Key];
};

interface ParasyncElements {
  'parasync-panel': PropsOf<ParasyncPanel>;
  'parasync-control': PropsOf<ParasyncControl>;
}

declare module 'react' {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- React declares its elements in one.
  namespace JSX {
    // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- Inherited, so that an app's own declaration of a tag still compiles.
    interface IntrinsicElements extends ParasyncElements {}
  }
}

/** What a pair of undo and redo buttons needs. The two functions stay the same for as long as the history does. */
export interface HistoryControls extends HistoryState {
  /** Undoes a step, and says whether there was one. */
  readonly undo: () => boolean;
  /** Redoes a step, and says whether there was one. */
  readonly redo: () => boolean;
}

/** React renders again only if the snapshot differs, so one subscription serves every view of a parameter. */
function useView<View extends 'value' | 'normalized' | 'metadata' | 'text'>(
  hook: string,
  parameter: Parameter,
  view: View,
): Parameter[View] {
  checkParameter(hook, parameter);
  const subscribe = useCallback(
    (changed: () => void) => parameter.observe({ value: changed, spec: changed, metadata: changed }),
    [parameter],
  );
  const read = (): Parameter[View] => parameter[view];
  // A server has no storage of the visitor's, so hydration starts from what was there before the restore.
  const readRendered = (): Parameter[View] =>
    view === 'metadata' ? read() : (beforeRestore(parameter) as Parameter)[view];
  return useSyncExternalStore(subscribe, read, readRendered);
}

/** The current value, and a function to set it that stays the same for as long as the parameter does. */
export function useParameter<Value extends ParameterValue>(
  parameter: Parameter<Value>,
): [value: Value, set: Parameter<Value>['set']] {
  const source: Parameter = parameter;
  const set = useCallback((value?: ParameterValue, origin?: unknown) => source.set(value, origin), [source]);
  return [useView('useParameter', source, 'value') as Value, set as unknown as Parameter<Value>['set']];
}

/** The current position, in 0..1. */
export function usePosition(parameter: Parameter): number {
  return useView('usePosition', parameter, 'normalized');
}

/** The current metadata. */
export function useMetadata(parameter: Parameter): Metadata {
  return useView('useMetadata', parameter, 'metadata');
}

/** The current text. */
export function useText(parameter: Parameter): string {
  return useView('useText', parameter, 'text');
}

/** A `ref` that makes one element a knob or a fader, as `bindDrag` does. A move does not render the component again. */
export function useDrag(
  parameter: Parameter,
  options?: DragOptions,
): (element: HTMLElement | SVGElement | null) => void {
  checkParameter('useDrag', parameter);
  const lostFocus = useRef<Element | undefined>(undefined);
  // Options are compared by value: an object literal is new at each render, and binding anew would end a drag.
  return useMemo(() => {
    let bound: { element: Element; stop: () => void } | undefined;
    return (element): void => {
      if (bound) lostFocus.current = bound.element.matches(':focus') ? bound.element : undefined;
      bound?.stop();
      bound = element && !parameter.isDisposed ? { element, stop: bindDrag(element, parameter, options) } : undefined;
      if (!bound) return;
      // Between two parameters the element has no tabindex, which takes the focus from it.
      if (lostFocus.current === element && element.ownerDocument.activeElement === element.ownerDocument.body)
        element.focus({ preventScroll: true });
      lostFocus.current = undefined;
    };
  }, [parameter, options?.direction, options?.pixels]);
}

/** What a history can do at present, and the functions that do it. */
export function useHistory(history: History): HistoryControls {
  if (typeof history?.state$?.subscribe !== 'function')
    throw new ParasyncError('INVALID_VALUE', 'useHistory: it needs a History. Make one with new History(set).');
  const { subscribe, undo, redo } = useMemo(
    () => ({
      subscribe(changed: () => void): () => void {
        const subscription = history.state$.subscribe(changed);
        return () => subscription.unsubscribe();
      },
      undo: (): boolean => history.undo(),
      redo: (): boolean => history.redo(),
    }),
    [history],
  );
  const readUndo = (): string | undefined => history.undoLabel;
  const readRedo = (): string | undefined => history.redoLabel;
  const undoLabel = useSyncExternalStore(subscribe, readUndo, readUndo);
  const redoLabel = useSyncExternalStore(subscribe, readRedo, readRedo);
  return useMemo(
    () => ({ canUndo: undoLabel !== undefined, canRedo: redoLabel !== undefined, undoLabel, redoLabel, undo, redo }),
    [undoLabel, redoLabel, undo, redo],
  );
}
