/** How a number's range is laid over the positions: evenly, by ratio, or on a curve with `center` at 0.5. */
export type Scale =
  | 'linear'
  | 'log'
  | {
      /** The value at position 0.5. */
      readonly center: number;
      /** Bends each half away from `center` by this power, so that above 1 the scale is fine around it. */
      readonly power?: number;
    };

/**
 * What a parameter is for, where it is no part of the sound. Presets leave all four alone.
 * - `output`: a meter, which code writes and controls only show.
 * - `momentary`: a boolean that is true while it is held.
 * - `setting`: the user's own, such as a master level. It is the only one that undo and a hub's store keep.
 * - `event`: a trigger with a payload, such as a note. Every write is heard, an equal one too.
 */
export type Role = 'output' | 'momentary' | 'setting' | 'event';

/** The field that any spec may have. */
export interface WithRole {
  /** Like the default, it is no part of the domain, and so does not hinder a binding. */
  readonly role?: Role;
}

/** A number in a range. */
export interface NumberSpec extends WithRole {
  /** Names the type. */
  readonly type: 'number';
  /** The lowest value. */
  readonly min: number;
  /** The highest value. */
  readonly max: number;
  /** The starting value; `min` if left out. */
  readonly default?: number;
  /** Snaps values to `min + k·step`. */
  readonly step?: number;
  /** Linear if left out. */
  readonly scale?: Scale;
  /** For angles and phases: a value past one end comes round from the other. */
  readonly wrap?: boolean;
}

/** The field that lets states share the positions unevenly. */
export interface Shares {
  /** For n states, the n−1 ascending positions at which each next state starts. */
  readonly edges?: readonly number[];
}

/** A whole number in a range. */
export interface IntegerSpec extends Shares, WithRole {
  /** Names the type. */
  readonly type: 'integer';
  /** The lowest value. */
  readonly min: number;
  /** The highest value. */
  readonly max: number;
  /** The starting value; `min` if left out. */
  readonly default?: number;
}

/** A level whose value is a linear gain, and whose position and text are in decibels. */
export interface DecibelSpec extends WithRole {
  /** Names the type. */
  readonly type: 'decibel';
  /** The level at position 0. */
  readonly minDb: number;
  /** The level at position 1. */
  readonly maxDb: number;
  /** The starting level; if left out, the one in the range that is nearest to 0 dB. */
  readonly defaultDb?: number;
  /** Makes position 0 a gain of 0. */
  readonly silentAtMin?: boolean;
}

/** A frequency in Hz, on a logarithmic scale. */
export interface FrequencySpec extends WithRole {
  /** Names the type. */
  readonly type: 'frequency';
  /** 20 if left out. */
  readonly min?: number;
  /** 20000 if left out. */
  readonly max?: number;
  /** The starting value; `min` if left out. */
  readonly default?: number;
}

/** A switch. */
export interface BooleanSpec extends Shares, WithRole {
  /** Names the type. */
  readonly type: 'boolean';
  /** The starting value; false if left out. */
  readonly default?: boolean;
}

/** Free text. */
export interface StringSpec extends WithRole {
  /** Names the type. */
  readonly type: 'string';
  /** The starting value; empty if left out. */
  readonly default?: string;
  /** The greatest `length` that a value may have. */
  readonly maxLength?: number;
}

/** One of a list of numbers. */
export interface NumberArraySpec extends Shares, WithRole {
  /** Names the type. */
  readonly type: 'numberArray';
  /** The choices, in the order of their positions. */
  readonly values: readonly number[];
  /** The starting value; the first choice if left out. */
  readonly default?: number;
}

/** One of a list of names. */
export interface StringArraySpec<Choice extends string = string> extends Shares, WithRole {
  /** Names the type. */
  readonly type: 'stringArray';
  /** The choices, in the order of their positions. */
  readonly values: readonly Choice[];
  /** The starting value; the first choice if left out. */
  readonly default?: Choice;
}

/** Bytes, copied on write and compared by content. */
export interface BlobSpec extends WithRole {
  /** Names the type. */
  readonly type: 'blob';
}

/** A trigger: it holds nothing, and `set()` fires it. */
export interface VoidSpec extends WithRole {
  /** Names the type. */
  readonly type: 'void';
}

/** What a parameter can hold, as plain JSON. */
export type Spec =
  | NumberSpec
  | IntegerSpec
  | DecibelSpec
  | FrequencySpec
  | BooleanSpec
  | StringSpec
  | NumberArraySpec
  | StringArraySpec
  | BlobSpec
  | VoidSpec;

/** Any value that a parameter can hold. */
export type ParameterValue = number | boolean | string | Uint8Array | undefined;

/** The type of the values of a spec. A list of names gives their union. */
export type ValueOf<S extends Spec> = S extends {
  type: 'stringArray';
  values: readonly (infer Choice extends string)[];
}
  ? Choice
  : S extends { type: 'string' }
    ? string
    : S extends { type: 'boolean' }
      ? boolean
      : S extends { type: 'blob' }
        ? Uint8Array
        : S extends { type: 'void' }
          ? undefined
          : number;

/** The type of `parameter.spec` for a definition: the spec of that type, with the gaps that are always filled. */
export type SpecOf<S extends Spec> = Spec['type'] extends S['type']
  ? Spec
  : S extends FrequencySpec
    ? FrequencySpec & Readonly<Record<'min' | 'max' | 'default', number>>
    : S extends DecibelSpec
      ? DecibelSpec & Readonly<Record<'defaultDb', number>>
      : S extends BlobSpec | VoidSpec
        ? Extract<Spec, Pick<S, 'type'>>
        : S extends StringArraySpec
          ? StringArraySpec<Extract<ValueOf<S>, string>> & Readonly<Record<'default', ValueOf<S>>>
          : Extract<Spec, Pick<S, 'type'>> & Readonly<Record<'default', ValueOf<S>>>;
