import { toFixed, withUnit } from '../display/number-format.js';
import type { Subject } from '../errors/error.js';
import { checkNumber, Domain, parseNumber, type TextStyle } from './domain.js';
import { checkOrder, readEdges, readWhole, type Fields } from './fields.js';
import type { Spec } from './spec.js';
import { States } from './states.js';

export class IntegerDomain extends Domain<number> {
  static readonly fields = ['min', 'max', 'default', 'edges'];
  readonly axis: States;
  readonly initial: number;

  constructor(fields: Fields, subject: Subject) {
    super();
    const min = readWhole(subject, 'min', fields.min);
    const max = readWhole(subject, 'max', fields.max, -Infinity, min + Number.MAX_SAFE_INTEGER);
    checkOrder(subject, min, max);
    const count = max - min + 1;
    this.axis = new States(min, count, readEdges(subject, fields.edges, count));
    this.initial = readWhole(subject, 'default', fields.default ?? min, min, max);
  }

  protected describe(): Spec {
    const { first, count, edges } = this.axis;
    return { type: 'integer', min: first, max: first + count - 1, default: this.initial, edges };
  }

  constrain(value: unknown, subject: Subject): number {
    return this.axis.constrain(checkNumber(value, subject));
  }

  print(value: number, { unit, precision = 0 }: TextStyle): string {
    return withUnit(toFixed(value, precision), unit);
  }

  parse(text: string, { unit }: TextStyle, subject: Subject): number {
    return parseNumber(text, unit, subject);
  }
}
