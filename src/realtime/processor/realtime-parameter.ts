import type { ParameterValue, Spec, ValueOf } from '../../types/spec.js';
import type { Smoother, SmootherOptions } from './smoother.js';

/** A parameter on the audio thread. Every member is for that thread. */
export interface RealtimeParameter<Value extends ParameterValue = number> {
  /** The value as of the last `processEvents()`, at that block's first sample, or of this side's last write. A blob's bytes are reused. */
  readonly value: Value;
  /** The value as a position in 0..1. */
  readonly normalized: number;
  /** The value with its modulation, at the block's first sample. */
  readonly heard: Value;
  /** What is heard, moved by a voice's own amount in position. The sum is clamped or wrapped once. */
  withOffset(position: number): Value;
  /** Clamps, snaps and stores a value, or fires a trigger. A value that cannot be held is ignored, and reported on the main thread. */
  set(...args: undefined extends Value ? [value?: Value] : [value: Value]): void;
  /** Stores the value at a position in 0..1. */
  setNormalized(position: number): void;
  /** Hears the main thread's changes, inside `processEvents()`. It allocates: call it, and its result, outside the callback. */
  onChange(listener: (value: Value) => void): () => void;
  /** Hears each set and each event in order, inside `processEvents()`, with its sample in the block. It allocates, as `onChange` does. */
  onEvent(listener: (value: Value, offset: number) => void): () => void;
  /** Writes what is heard at each sample of this block. A switch gives 0 or 1, and a list the index of its choice. */
  fill(samples: Float32Array | Float64Array): void;
  /** Makes a smoother for a number, integer, level or frequency. It allocates: call it outside the callback. */
  smoother(options: SmootherOptions): Smoother;
}

/** By name, the type of each value of a set, or of a map of definitions. */
export type RealtimeValues<Set> = 'memberTypes' extends keyof Set
  ? {
      [Name in keyof NonNullable<Set['memberTypes']>]: Extract<
        NonNullable<Set['memberTypes']>[Name]['value' & keyof NonNullable<Set['memberTypes']>[Name]],
        ParameterValue
      >;
    }
  : { [Name in keyof Set]: ValueOf<Extract<Set[Name], Spec>> };
