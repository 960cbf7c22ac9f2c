import { toFixed, withUnit } from '../display/number-format.js';
import type { Subject } from '../errors/error.js';
import { clamp } from './axis.js';
import { ChoiceDomain } from './choice.js';
import { checkNumber, parseNumber, type TextStyle } from './domain.js';
import type { Fields } from './fields.js';
import type { Spec } from './spec.js';

export class NumberArrayDomain extends ChoiceDomain<number> {
  private readonly lowest: number;
  private readonly highest: number;

  constructor(fields: Fields, subject: Subject) {
    super(fields, subject, 'number');
    this.lowest = this.values.reduce((a, b) => Math.min(a, b));
    this.highest = this.values.reduce((a, b) => Math.max(a, b));
  }

  protected describe(): Spec {
    return { type: 'numberArray', values: this.values, default: this.initial, edges: this.axis.edges };
  }

  constrain(value: unknown, subject: Subject): number {
    const { values } = this;
    // From far outside, every member would seem equally near.
    const wanted = clamp(checkNumber(value, subject), this.lowest, this.highest);
    let nearest = 0;
    for (let i = 1; i < values.length; i++) {
      if (Math.abs(values[i]! - wanted) < Math.abs(values[nearest]! - wanted)) nearest = i;
    }
    return values[nearest]!;
  }

  print(value: number, { unit, precision }: TextStyle): string {
    return withUnit(precision === undefined ? `${value}` : toFixed(value, precision), unit);
  }

  parse(text: string, { unit }: TextStyle, subject: Subject): number {
    return parseNumber(text, unit, subject);
  }
}
