import { toFixed, withUnit } from '../display/number-format.js';
import type { Subject } from '../errors/error.js';
import { ChoiceDomain } from './choice.js';
import { checkNumber, parseNumber, type TextStyle } from './domain.js';
import type { Fields } from './fields.js';

export class NumberArrayDomain extends ChoiceDomain<number> {
  constructor(fields: Fields, subject: Subject) {
    super(fields, subject, 'number');
  }

  constrain(value: unknown, subject: Subject): number {
    const wanted = checkNumber(value, subject);
    let nearest = this.values[0]!;
    for (const member of this.values) {
      // From far outside, every member would seem equally near.
      const isBetween = member > nearest ? member <= wanted : member >= wanted;
      if (isBetween || Math.abs(member - wanted) < Math.abs(nearest - wanted)) nearest = member;
    }
    return nearest;
  }

  print(value: number, { unit, precision }: TextStyle): string {
    return withUnit(precision === undefined ? `${value}` : toFixed(value, precision), unit);
  }

  parse(text: string, { unit }: TextStyle, subject: Subject): number {
    return parseNumber(text, unit, subject);
  }
}
