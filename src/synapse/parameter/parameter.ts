import type { Draft } from 'immer';
import type { Observable, Subscribable } from 'rxjs';
import type { ParameterValue, Spec } from '../../types/spec.js';
import type { Metadata } from './metadata.js';

/** A spec with optional metadata: what it takes to make a parameter. */
export type Definition = Spec & {
  /** The starting metadata. */
  readonly metadata?: Metadata;
};

/** A definition for a SuperParameter to take on. Its metadata patches what is there. */
export type SuperParameterTypeChangeRequest = Definition & {
  /** The value to take. Without one, the current value stays if the new domain holds it, else the default applies. */
  readonly value?: ParameterValue;
};

/** How a parameter or a set is disposed. */
export interface DisposeOptions {
  /** Makes `persist` and a hub's store drop the value too, so that the next parameter at the path starts afresh. */
  readonly forget?: boolean;
}

/** A drag in progress. */
export interface Gesture {
  /** The parameter on which it began. */
  readonly parameter: Parameter;
  /** The token that was passed to `beginGesture`. */
  readonly origin: unknown;
}

/** Handlers for every kind of change to a parameter. Each is optional. */
export interface ParameterObserver<Value = ParameterValue> {
  /** The value has changed, or the trigger has fired. */
  value?(value: Value, origin: unknown): void;
  /** The spec has changed. It is heard before the value that came with it. */
  spec?(spec: Spec, origin: unknown): void;
  /** The metadata has changed. */
  metadata?(metadata: Metadata): void;
  /** A gesture has begun or ended; these are the ones in progress. */
  gestures?(gestures: readonly Gesture[]): void;
  /**
   * The parameter stands for other state than before: it was bound to another, or as a follower it was unbound or lost
   * an owner. It is heard before that state. An edit or a drag in progress should end here.
   */
  reassign?(): void;
  /** @internal A ramp to this value begins, as an edit. */
  ramp?(target: Value): void;
  /** The parameter has been disposed. Nothing follows. */
  dispose?(): void;
}

/** A named value with a spec and metadata. An `origin` is any token that names the writer to listeners. */
export interface Parameter<Value extends ParameterValue = ParameterValue, OwnSpec extends Spec = Spec> {
  /** The path up to its last slash. */
  readonly namespace: string;
  /** The path after its last slash. */
  readonly id: string;
  /** `namespace/id`. */
  readonly path: string;
  /** The current spec with its gaps filled: frozen, and itself a valid definition. */
  readonly spec: OwnSpec;
  /** The spec now and on each change. */
  readonly spec$: Observable<Spec>;
  /** The current value. Treat a blob's bytes as read-only. */
  readonly value: Value;
  /** The value as a position in 0..1. */
  readonly normalized: number;
  /** The value as people read it. */
  readonly text: string;
  /** The text now, and whenever value, spec or metadata change it. */
  readonly text$: Observable<string>;
  /** The value now (unless this is a trigger) and on each change. */
  readonly value$: Observable<Value>;
  /** The current metadata, deeply frozen. */
  readonly metadata: Metadata;
  /** The metadata now and on each change. */
  readonly metadata$: Observable<Metadata>;
  /** The gestures in progress on this parameter and on those bound to it. */
  readonly gestures: readonly Gesture[];
  /** Whether any gesture is in progress, now and on each change. */
  readonly gesture$: Observable<boolean>;
  /** Whether another parameter shares this one's state. */
  readonly isBound: boolean;
  /** The other parameters that share this one's state, as a new array. */
  readonly partners: Parameter[];
  /** Whether this is a SuperParameter that has given up its own state to join others, who own it. */
  readonly isFollower: boolean;
  /** Whether this is a SuperParameter. */
  readonly isSuper: boolean;
  /** Whether `dispose` has been called. */
  readonly isDisposed: boolean;

  /** Clamps, snaps and stores a value, and returns what it stored. A trigger is fired without one. */
  set(...args: undefined extends Value ? [value?: Value, origin?: unknown] : [value: Value, origin?: unknown]): Value;
  /** Stores what a function makes of the current value, and returns it. */
  update(change: (value: Value) => Value, origin?: unknown): Value;
  /** Stores the value at a position in 0..1, and returns it. */
  setNormalized(position: number, origin?: unknown): Value;
  /** Stores the value that a person typed, and returns it. */
  setText(text: string, origin?: unknown): Value;
  /** Moves by states or steps, else by 1% of the position, and stops at the ends. */
  nudge(steps: number, origin?: unknown): Value;
  /** Moves like `nudge`, by one step unless told otherwise, and wraps around at the ends. */
  cycle(steps?: number, origin?: unknown): Value;
  /** Goes back to the default. A trigger does not fire. */
  reset(origin?: unknown): Value;

  /** Calls the listener now (unless this is a trigger) and on each change. Returns the function that ends it. */
  subscribe(listener: (value: Value, origin: unknown) => void): () => void;
  /** Calls the listener on each change whose origin is not `ignore`. Returns the function that ends it. */
  onChange(listener: (value: Value, origin: unknown) => void, options?: { readonly ignore?: unknown }): () => void;
  /** Hears any kind of change through one light subscription. Returns the function that ends it. */
  observe(observer: ParameterObserver<Value>): () => void;
  /** Lets rxjs's `from(parameter)` work. */
  [Symbol.observable](): Subscribable<Value>;

  /** Merges keys into the metadata. `undefined` removes a key. */
  setMetadata(patch: Metadata): void;
  /** Changes the metadata through an immer draft. */
  updateMetadata(recipe: (draft: Draft<Metadata>) => void): void;
  /** Marks a drag in progress until the returned function is called. */
  beginGesture(origin?: unknown): () => void;

  /** Leaves its partners, and takes on and shares the state of `other`. */
  bindFrom(other: Parameter): void;
  /** Makes `other`, and everything bound to it, take on and share this parameter's state. */
  bindTo(other: Parameter): void;
  /** Leaves its partners with a copy of the state. */
  unbind(): void;
  /** Frees the path, the binding and the listeners. Later writes throw `DISPOSED`. */
  dispose(options?: DisposeOptions): void;

  /** What `JSON.stringify` writes. A blob's value is base64, and a trigger's is null. */
  toJSON(): Pick<Parameter, 'path' | 'spec' | 'metadata'> & Record<'value', number | boolean | string | null>;
  /** The same as `text`. */
  toString(): string;
}

/** A parameter whose type can change: by request, or by taking on that of what it binds to. */
export interface SuperParameter extends Parameter {
  /** Changes spec, value and metadata in one step, for every parameter bound to this one. */
  changeType(request: SuperParameterTypeChangeRequest, origin?: unknown): void;
}
