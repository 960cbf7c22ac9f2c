import { toFixed, withUnit } from '../display/number-format.js';
import type { Subject } from '../errors/error.js';
import { checkNumber, Domain, parseNumber, type TextStyle } from './domain.js';
import { checkOrder, readNumber, refuseField, type Fields } from './fields.js';
import { Grid } from './grid.js';
import { Range } from './range.js';
import type { Scale, Spec } from './spec.js';

function readScale(subject: Subject, scale: unknown, min: number, max: number): Scale {
  if (scale === 'linear') return scale;
  if (scale === 'log') {
    if (min <= 0 && max >= 0) refuseField(subject, 'scale', scale, `another one, since ${min}..${max} touches 0`);
    return scale;
  }
  if (Object.keys(scale as object).join() !== 'center')
    refuseField(subject, 'scale', scale, '"linear", "log" or { center }');
  const center = readNumber(subject, 'scale.center', (scale as Fields).center);
  if (center <= min || center >= max) refuseField(subject, 'scale.center', center, `between ${min} and ${max}`);
  return Object.freeze({ center });
}

function readGrid(subject: Subject, field: unknown, min: number, max: number): Grid {
  const step = readNumber(subject, 'step', field);
  if (step <= 0 || Math.max(-min, max) / step > 1e15)
    refuseField(subject, 'step', step, 'above 0, within 15 digits of the range');
  return new Grid(min, max, step);
}

export class NumberDomain extends Domain<number> {
  static readonly fields = ['min', 'max', 'default', 'step', 'scale'];
  readonly axis: Range;
  readonly initial: number;
  private readonly scale: Scale;

  constructor(fields: Fields, subject: Subject) {
    super();
    const min = readNumber(subject, 'min', fields.min);
    const max = readNumber(subject, 'max', fields.max);
    checkOrder(subject, min, max);
    this.scale = readScale(subject, fields.scale ?? 'linear', min, max);
    this.axis = new Range(
      min,
      max,
      this.scale,
      fields.step === undefined ? undefined : readGrid(subject, fields.step, min, max),
    );
    this.initial = this.axis.constrain(readNumber(subject, 'default', fields.default ?? min, min, max));
  }

  protected describe(): Spec {
    const { min, max, grid } = this.axis;
    return { type: 'number', min, max, default: this.initial, step: grid?.step, scale: this.scale };
  }

  constrain(value: unknown, subject: Subject): number {
    return this.axis.constrain(checkNumber(value, subject));
  }

  print(value: number, { unit, precision }: TextStyle): string {
    return withUnit(toFixed(value, precision ?? this.axis.grid?.decimals ?? 2), unit);
  }

  parse(text: string, { unit }: TextStyle, subject: Subject): number {
    return parseNumber(text, unit, subject);
  }
}
