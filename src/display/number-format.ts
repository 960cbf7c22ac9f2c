/** How many digits a display shows. With neither count it shows two decimals; with both, the fewer decimals. */
export interface NumberFormat {
  /** Digits after the point. */
  readonly digitsAfterPoint?: number;
  /** All digits shown, a leading zero included. The whole part is never cut. */
  readonly digitsTotal?: number;
  /** The direction of rounding: `nearest` by default, `up` and `down` towards the infinities. */
  readonly rounding?: 'nearest' | 'up' | 'down';
}

export const MAX_DIGITS = 20;

export function toFixed(value: number, decimals: number): string {
  if (!Number.isFinite(value)) return value > 0 ? 'inf' : value < 0 ? '-inf' : '—';
  const text = value.toFixed(decimals);
  return +text === 0 ? text.replace('-', '') : text;
}

export function formatNumber(value: number, { digitsAfterPoint, digitsTotal, rounding }: NumberFormat = {}): string {
  const print = (decimals: number): string => {
    if (rounding !== 'up' && rounding !== 'down') return toFixed(value, decimals);
    const round = rounding === 'up' ? Math.ceil : Math.floor;
    // Fifteen digits drop the error that binary arithmetic leaves in the last ones, as in 0.1 × 3.
    return toFixed(round(+(value * 10 ** decimals).toPrecision(15)) / 10 ** decimals, decimals);
  };
  if (digitsTotal === undefined) return print(digitsAfterPoint ?? 2);
  const decimalsBeside = (shown: number): number =>
    Math.max(0, Math.min(digitsAfterPoint ?? MAX_DIGITS, digitsTotal - `${Math.trunc(Math.abs(shown))}`.length));
  // Rounding can add a whole digit: 9.996 in three digits is 10.0, not 10.00.
  return print(decimalsBeside(+print(decimalsBeside(value))));
}

export function withUnit(text: string, unit: string | undefined): string {
  return unit ? `${text} ${unit}` : text;
}
