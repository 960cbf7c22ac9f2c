import { withUnit } from '../display/number-format.js';
import { findName } from '../display/typed-text.js';
import { refuseValue, type Subject } from '../errors/error.js';
import { ChoiceDomain } from './choice.js';
import type { Control, TextStyle } from './domain.js';
import type { Fields } from './fields.js';
import type { Spec } from './spec.js';

/** In pairs, so that a word's index is odd when it means true. */
const WORDS = ['Off', 'On', 'false', 'true', 'no', 'yes', '0', '1'];

export class BooleanDomain extends ChoiceDomain<boolean> {
  static override readonly fields = ['default', 'edges'];

  constructor(fields: Fields, subject: Subject) {
    super({ ...fields, values: [false, true] }, subject, 'boolean');
  }

  override get control(): Control {
    return 'toggle';
  }

  protected override describe(): Spec {
    return { type: 'boolean', default: this.initial, edges: this.axis.edges };
  }

  constrain(value: unknown, subject: Subject): boolean {
    return typeof value === 'boolean' ? value : refuseValue(subject, value, 'true or false');
  }

  print(value: boolean, { unit }: TextStyle): string {
    return withUnit(WORDS[+value]!, unit);
  }

  parse(text: string, { unit }: TextStyle, subject: Subject): boolean {
    const index = findName(text, WORDS, unit);
    return index < 0 ? refuseValue(subject, text, 'on or off') : index % 2 === 1;
  }
}
