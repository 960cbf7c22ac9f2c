import { withUnit } from '../display/number-format.js';
import { findName } from '../display/typed-text.js';
import { fail, type Subject } from '../errors/error.js';
import { notOneOf } from '../errors/wording.js';
import { ChoiceDomain } from './choice.js';
import type { TextStyle } from './domain.js';
import type { Fields } from './fields.js';

export class StringArrayDomain extends ChoiceDomain<string> {
  constructor(fields: Fields, subject: Subject) {
    super(fields, subject, 'string');
  }

  constrain(value: unknown, subject: Subject): string {
    return this.indices.has(value) ? (value as string) : fail('INVALID_VALUE', subject, notOneOf(value, this.values));
  }

  print(value: string, { unit }: TextStyle): string {
    return withUnit(value, unit);
  }

  parse(text: string, { unit }: TextStyle): string {
    return this.values[findName(text, this.values, unit)] ?? text;
  }
}
