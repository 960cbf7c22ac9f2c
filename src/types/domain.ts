import { readTyped } from '../display/notations.js';
import { fail, refuseValue, type Subject } from '../errors/error.js';
import type { Axis } from './axis.js';
import type { ParameterValue, Role, Spec } from './spec.js';

/** The part of a parameter's metadata that shapes its own text. */
export interface TextStyle {
  readonly unit?: string;
  readonly precision?: number;
}

/** The kind of control that suits a type. */
export type Control = 'slider' | 'toggle' | 'select' | 'text' | 'file' | 'button';

/** A value as presets, state files and the network hold it. */
export type StoredValue = number | boolean | string | null;

export function checkNumber(value: unknown, subject: Subject): number {
  return typeof value === 'number' && value === value ? value : refuseValue(subject, value, 'a number');
}

/** `whole` is what 100% stands for, where there is no unit. */
export function parseNumber(text: string, unit: string | undefined, subject: Subject, whole?: number): number {
  const number =
    whole && !unit && /[%％]/.test(text) ? whole * readTyped(text, [['%', 0.01]]) : readTyped(text, [[unit, 1]]);
  if (Number.isNaN(number)) {
    refuseValue(subject, text, `a number${unit ? ` in ${unit}` : ''}. Type one such as 0.5, 1500 or 1.5k`);
  }
  return number;
}

function withoutGaps(spec: Spec): Spec {
  const present: Record<string, unknown> = {};
  for (const field in spec) if (spec[field as keyof Spec] !== undefined) present[field] = spec[field as keyof Spec];
  return present as unknown as Spec;
}

/** A checked spec with its behaviour. Every other part of the package asks this instead of switching on the type. */
export abstract class Domain<Value extends ParameterValue = ParameterValue> {
  abstract readonly initial: Value;
  /** Undefined for a type without positions. */
  abstract readonly axis: Axis | undefined;
  /** It takes no room on a domain without one. */
  declare role?: Role;
  private frozenSpec: Spec | undefined = undefined;

  /** Built on first use: most parameters are never asked. */
  get spec(): Spec {
    return (this.frozenSpec ??= Object.freeze(withoutGaps({ ...this.describe(), role: this.role })));
  }

  get control(): Control {
    return 'slider';
  }

  get isTrigger(): boolean {
    return false;
  }

  /** Whether every write is heard and none lasts, as of a trigger or an event. */
  get fires(): boolean {
    return this.isTrigger || this.role === 'event';
  }

  /** The unit that the type prints by itself. */
  get unit(): string | undefined {
    return undefined;
  }

  /** Every value in order, for a type that lists them. */
  get choices(): readonly Value[] | undefined {
    return undefined;
  }

  protected abstract describe(): Spec;
  /** The value to store for what a caller gave. Throws `INVALID_VALUE` when there is none. */
  abstract constrain(value: unknown, subject: Subject): Value;
  abstract print(value: Value, style: TextStyle): string;
  /** What a typed text stands for, still to be constrained. */
  abstract parse(text: string, style: TextStyle, subject: Subject, current: Value): unknown;

  /** Whether going from one value to the other is no change. */
  same(a: unknown, b: unknown): boolean {
    return a === b;
  }

  /** A value as a number on the axis. */
  toNumber(value: Value): number {
    return value as number;
  }

  fromNumber(number: number): Value {
    return number as Value;
  }

  toStored(value: Value): StoredValue {
    return value as StoredValue;
  }

  /** Undoes `toStored`. The result is still to be constrained. */
  fromStored(stored: unknown): unknown {
    return stored;
  }

  toPosition(value: Value): number {
    return this.axis ? this.axis.toPosition(this.toNumber(value)) : 0;
  }

  fromPosition(position: number, subject: Subject): Value {
    return this.fromNumber(this.requireAxis(subject).fromPosition(checkNumber(position, subject)));
  }

  requireAxis(subject: Subject): Axis {
    return this.axis ?? fail('INVALID_VALUE', subject, `a ${this.spec.type} has no position. Use set().`);
  }

  /** Whether the value is one of this domain's, exactly as it is. */
  contains(value: unknown): boolean {
    try {
      return this.same(this.constrain(value, { path: '' }), value);
    } catch {
      return false;
    }
  }
}

export function sameSpec(a: Domain, b: Domain): boolean {
  return a === b || JSON.stringify(a.spec) === JSON.stringify(b.spec);
}

/** Whether two specs differ in nothing but their defaults and roles. */
export function sameDomain(a: Domain, b: Domain): boolean {
  return a === b || describeDomain(a) === describeDomain(b);
}

export function describeDomain({ spec }: Domain): string {
  return JSON.stringify({ ...spec, default: undefined, defaultDb: undefined, role: undefined });
}
