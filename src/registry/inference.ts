import type { Definition, Parameter } from '../synapse/index.js';
import type { SpecOf, ValueOf } from '../types/spec.js';

/** A definition without unknown fields, whose default is one of its choices. It exists for the compiler's checks. */
export type Checked<D extends Definition> = D extends unknown
  ? D & {
      readonly [Field in Exclude<keyof D, keyof Extract<Definition, { type: D['type'] }>>]: Record<
        `${Field & string} is no field of the type ${D['type']}`,
        never
      >;
    } & (D extends { values: readonly (infer Choice)[] } ? { readonly default?: Choice } : unknown)
  : never;

/** The parameters that a map of definitions gives. */
export type ParametersOf<Definitions extends Record<string, Definition>> = {
  [Id in keyof Definitions]: Parameter<ValueOf<Definitions[Id]>, SpecOf<Definitions[Id]>>;
};
