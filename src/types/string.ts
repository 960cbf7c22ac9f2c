import { withUnit } from '../display/number-format.js';
import { refuseValue, type Subject } from '../errors/error.js';
import { Domain, type Control, type TextStyle } from './domain.js';
import { readWhole, refuseField, type Fields } from './fields.js';
import type { Spec } from './spec.js';

export class StringDomain extends Domain<string> {
  static readonly fields = ['default', 'maxLength'];
  readonly axis = undefined;
  readonly initial: string;
  private readonly maxLength: number | undefined;

  constructor({ default: initial = '', maxLength }: Fields, subject: Subject) {
    super();
    this.maxLength = maxLength === undefined ? undefined : readWhole(subject, 'maxLength', maxLength, 0);
    this.initial = this.fits(initial) ? initial : refuseField(subject, 'default', initial, this.rule());
  }

  override get control(): Control {
    return 'text';
  }

  protected describe(): Spec {
    return { type: 'string', default: this.initial, maxLength: this.maxLength };
  }

  constrain(value: unknown, subject: Subject): string {
    return this.fits(value) ? value : refuseValue(subject, value, this.rule());
  }

  print(value: string, { unit }: TextStyle): string {
    return withUnit(value, unit);
  }

  parse(text: string, { unit }: TextStyle): string {
    return unit && text.endsWith(` ${unit}`) ? text.slice(0, -unit.length - 1) : text;
  }

  private fits(value: unknown): value is string {
    return typeof value === 'string' && value.length <= (this.maxLength ?? Infinity);
  }

  private rule(): string {
    return this.maxLength === undefined ? 'a string' : `a string of at most ${this.maxLength} characters`;
  }
}
