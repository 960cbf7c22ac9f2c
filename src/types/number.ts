import { MAX_DIGITS, toFixed, withUnit } from '../display/number-format.js';
import type { Subject } from '../errors/error.js';
import { checkNumber, Domain, parseNumber, type TextStyle } from './domain.js';
import { checkOrder, readFlag, readNumber, refuseField, type Fields } from './fields.js';
import { Grid } from './grid.js';
import { Range } from './range.js';
import type { Scale, Spec } from './spec.js';

/** How far typing its own text may move a position. The excess keeps a tie, as 0.125 is on 0..1, at two decimals. */
const TEXT_TOLERANCE = 0.005 + 1e-12;

function readScale(subject: Subject, scale: unknown, min: number, max: number): Scale {
  if (scale === 'linear') return scale;
  if (scale === 'log') {
    if (min <= 0 && max >= 0) refuseField(subject, 'scale', scale, `another one, since ${min}..${max} touches 0`);
    return scale;
  }
  if (!/^center(,power)?$/.test(`${Object.keys(scale as object).sort()}`))
    refuseField(subject, 'scale', scale, '"linear", "log", { center } or { center, power }');
  const center = readNumber(subject, 'scale.center', (scale as Fields).center);
  if (center <= min || center >= max) refuseField(subject, 'scale.center', center, `between ${min} and ${max}`);
  if ((scale as Fields).power === undefined) return Object.freeze({ center });
  const power = readNumber(subject, 'scale.power', (scale as Fields).power);
  if (power <= 0) refuseField(subject, 'scale.power', power, 'above 0');
  return Object.freeze({ center, power });
}

function readGrid(subject: Subject, field: unknown, min: number, max: number): Grid {
  const step = readNumber(subject, 'step', field);
  if (step <= 0 || Math.max(-min, max) / step > 1e15)
    refuseField(subject, 'step', step, 'above 0, within 15 digits of the range');
  return new Grid(min, max, step);
}

export class NumberDomain extends Domain<number> {
  static readonly fields = ['min', 'max', 'default', 'step', 'scale', 'wrap'];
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
    if (readFlag(subject, 'wrap', fields.wrap)) this.axis.wraps = true;
    this.initial = this.axis.constrain(readNumber(subject, 'default', fields.default ?? min, min, max));
  }

  protected describe(): Spec {
    const { min, max, grid, wraps } = this.axis;
    return { type: 'number', min, max, default: this.initial, step: grid?.step, scale: this.scale, wrap: wraps };
  }

  constrain(value: unknown, subject: Subject): number {
    return this.axis.constrain(checkNumber(value, subject));
  }

  print(value: number, style: TextStyle): string {
    const { axis } = this;
    const fixed = style.precision ?? axis.grid?.decimals;
    for (let decimals = fixed ?? 2; decimals <= MAX_DIGITS; decimals++) {
      const [text, shown] = this.round(value, decimals, style);
      if (fixed !== undefined) return text;
      const typed = axis.constrain(shown);
      // A number beyond an end counts as far outside as its mirror image is inside: 0.00 is no text for 0.001..0.1.
      const position = 2 * axis.toPosition(typed) - axis.toPosition(2 * typed - shown);
      const isNear = Math.abs(position - axis.toPosition(value)) <= TEXT_TOLERANCE;
      // The rounded number may itself need fewer decimals, and typing the text would then change it.
      if (isNear && (typed === value || this.print(typed, style) === text)) return text;
    }
    return withUnit(`${value}`, this.unit ?? style.unit);
  }

  /** The text with so many decimals, and the number that it stands for. */
  protected round(value: number, decimals: number, { unit }: TextStyle): [text: string, shown: number] {
    const digits = toFixed(value, decimals);
    return [withUnit(digits, unit), +digits];
  }

  parse(text: string, { unit }: TextStyle, subject: Subject): number {
    return parseNumber(text, this.unit ?? unit, subject, Math.max(-this.axis.min, this.axis.max));
  }
}
