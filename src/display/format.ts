import { compileExpression, type Evaluator, type Expression } from './expression.js';
import { invert } from '../arithmetic/invert.js';
import { formatNumber, MAX_DIGITS, withUnit, type NumberFormat } from './number-format.js';
import { readTyped } from './notations.js';
import { areEdges, positionOfState, stateAt } from '../arithmetic/shares.js';
import { findName, type UnitScale } from './typed-text.js';

/** A switch to another unit for large magnitudes, such as from ms to s. */
export interface UnitConversion extends NumberFormat {
  /** The magnitude, in the display's own unit, from which this conversion applies. */
  readonly threshold: number;
  /** What the value is multiplied by. */
  readonly factor: number;
  /** The unit of the product. */
  readonly unit?: string;
}

/** A parameter's text as plain data: either `texts` or an `expression`, both of the position. */
export interface DisplayFormat extends NumberFormat {
  /** One text for each share of the positions. */
  readonly texts?: readonly string[];
  /** The positions at which each next text starts, where the shares are uneven. */
  readonly edges?: readonly number[];
  /** The number to show, computed from the position `$x`. */
  readonly expression?: Expression;
  /** Appended after a space. */
  readonly unit?: string;
  /** Other units for larger magnitudes. */
  readonly conversions?: readonly UnitConversion[];
}

/** A format, ready to use. */
export interface Display {
  print(position: number): string;
  /** The position that a text stands for, or NaN. */
  parse(text: string): number;
}

const MAX_KEPT_TOKENS = 200_000;

const displays = new WeakMap<object, Display>();
let curves = new WeakMap<Expression, Evaluator<number> | undefined>();
let keptTokens = 0;

export function isDigitCount(value: unknown): boolean {
  return Number.isInteger(value) && (value as number) >= 0 && (value as number) <= MAX_DIGITS;
}

export function isTextList(value: unknown): value is string[] {
  if (!Array.isArray(value)) return false;
  for (let i = 0; i < value.length; i++) if (typeof value[i] !== 'string') return false;
  return true;
}

function isStyle(style: UnitConversion | DisplayFormat): boolean {
  return (
    typeof (style.unit ?? '') === 'string' &&
    [style.digitsAfterPoint, style.digitsTotal].every((count) => count === undefined || isDigitCount(count)) &&
    ['nearest', 'up', 'down'].includes(style.rounding ?? 'nearest')
  );
}

function textsDisplay({ texts, edges, unit }: DisplayFormat): Display | undefined {
  if (!isTextList(texts) || !texts.length || (edges && !areEdges(edges, texts.length))) return undefined;
  return {
    print: (position) => withUnit(texts[stateAt(position, texts.length, edges)]!, unit),
    parse(text): number {
      const state = findName(text, texts, unit);
      return state < 0 ? NaN : positionOfState(state, texts.length, edges);
    },
  };
}

/** A curve takes a closure for each token, so those of a large map would fill the heap. Past the limit, all are let go. */
function curveOf(expression: Expression): Evaluator<number> | undefined {
  if (curves.has(expression)) return curves.get(expression);
  if ((keptTokens += expression.length) > MAX_KEPT_TOKENS) {
    curves = new WeakMap();
    keptTokens = 0;
  }
  const curve = compileExpression<number>(expression, (name) => (name === 'x' ? (x): number => x : undefined));
  curves.set(expression, curve);
  return curve;
}

function expressionDisplay(format: DisplayFormat): Display | undefined {
  const { expression, conversions = [] } = format;
  const isConversion = (item: UnitConversion | null): boolean =>
    !!item?.factor && [item.threshold, item.factor].every(Number.isFinite) && isStyle(item);
  if (
    !Array.isArray(expression) ||
    !curveOf(expression) ||
    !Array.isArray(conversions) ||
    !conversions.every(isConversion)
  )
    return undefined;
  const ascending = [...(conversions as UnitConversion[])].sort((a, b) => a.threshold - b.threshold);
  const units: UnitScale[] = [[format.unit, 1], ...ascending.map(({ unit, factor }): UnitScale => [unit, 1 / factor])];
  return {
    print(x): string {
      const value = curveOf(expression)!(x);
      let style: Omit<UnitConversion, 'threshold'> = { ...format, factor: 1 };
      let text = formatNumber(value, style);
      // Rounding comes first: 999.9 ms, shown as 1000, must read "1.00 s".
      for (const next of ascending) {
        if (!(Math.abs(+text / style.factor) >= next.threshold * (1 - 1e-12))) break;
        style = next;
        text = formatNumber(value * next.factor, next);
      }
      return withUnit(text, style.unit);
    },
    parse(text): number {
      const target = readTyped(text, units);
      return Number.isNaN(target) ? NaN : invert(curveOf(expression)!, target);
    },
  };
}

/** The display that a frozen format describes, or undefined when it describes none. */
export function displayOf(format: DisplayFormat): Display | undefined {
  let display = displays.get(format);
  if (!display && isStyle(format)) {
    display = format.texts ? textsDisplay(format) : expressionDisplay(format);
    if (display) displays.set(format, display);
  }
  return display;
}

/** Whether this very object has been checked and frozen already, so that it can be shared as it is. */
export function isKnownFormat(value: object): boolean {
  return displays.has(value);
}

/** Lets code serve a deeply frozen format in this process. Copies of the format elsewhere fall back to its data. */
export function overrideDisplay(format: DisplayFormat, display: Display): void {
  displays.set(format, display);
}
