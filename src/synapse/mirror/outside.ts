import type { ParameterValue } from '../../types/spec.js';
import type { Parameter } from '../parameter/parameter.js';

/** A value that lives somewhere else, such as in a plug-in. Each function is called as a method. */
export interface OutsideValue<Value extends ParameterValue = ParameterValue> {
  /** Takes the parameter's value. A Promise that it returns is watched for a rejection. */
  write(value: Value): unknown;
  /** Calls the listener with each new value, echoes of `write` included or not. Returns the function that ends it. */
  subscribe?(listener: (value: Value) => void): (() => unknown) | void;
  /** Gives the present value. It is polled, or beside `subscribe` asked at the start and once writes have stopped. */
  read?(): Value | PromiseLike<Value>;
  /** Someone has taken hold of the parameter. */
  beginGesture?(): unknown;
  /** Nobody holds it any more. */
  endGesture?(): unknown;
}

/** What is used of a `Modulation`, from `parasync/modulation`. */
export interface Modulator {
  /** What is heard of a parameter. */
  of(
    parameter: Parameter,
  ): Readonly<Record<'value', ParameterValue>> &
    Readonly<Record<'range', readonly [number, number]>> &
    Record<'subscribe', (listener: (value: ParameterValue) => void) => () => void>;
}

/** How a mirror is set up. */
export interface MirrorOptions {
  /** Who wins at the start; `'parameter'` by default. An output always starts from outside. */
  readonly from?: 'parameter' | 'outside';
  /** The milliseconds between two calls of `read`; 50 by default. */
  readonly pollMs?: number;
  /** Sends the value with its modulation. What the outside makes of that never becomes the value. */
  readonly modulation?: Modulator;
}
