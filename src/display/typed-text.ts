const QUANTITY = /^([+-]?)\s*(?:(inf(?:inity)?|∞)|(\d+(?:[.,]\d*)?|[.,]\d+)(?:e([+-]?\d+))?)(?![\d.,])(.*)$/is;
const THOUSANDS_OR_DECIMAL = /^[1-9]\d{0,2},\d{3}$/;

/** Text as it is compared: without outer spaces, letter case, or the look-alikes of a minus and a micro sign. */
function fold(text: string): string {
  return text.trim().normalize('NFKC').replace(/[−–]/g, '-').toLowerCase();
}

/** A unit, and how many of the base unit it stands for. */
export type UnitScale = readonly [unit: string | undefined, scale: number];

/** The number that a person typed, in the base unit; NaN when the text is no number or could be two. */
export function readQuantity(text: string, units: readonly UnitScale[]): number {
  const match = QUANTITY.exec(text.trim().replace(/[−–]/g, '-'));
  if (!match) return NaN;
  const [, sign, infinite, digits = '', exponent = '0', rest = ''] = match;
  if (THOUSANDS_OR_DECIMAL.test(digits)) return NaN;
  const suffix = rest.trim();
  const known: UnitScale[] = [['', 1], ...units, ['k', 1000], [`k${units[0]?.[0] ?? ''}`, 1000]];
  // The exact spelling comes first, since mHz is not MHz.
  const scale = (known.find(([unit]) => unit === suffix) ??
    known.find(([unit]) => unit && fold(unit) === fold(suffix)))?.[1];
  if (scale === undefined) return NaN;
  if (infinite) return sign === '-' ? -Infinity : Infinity;
  // A power of ten moves the point in the text: 10.2 × 1000 would be 10199.999….
  const shift = Math.round(Math.log10(Math.abs(scale)));
  return +`${sign}${digits.replace(',', '.')}e${+exponent + shift}` * (scale / +`1e${shift}`);
}

/** The index of the name that a person typed, with or without its unit; -1 when there is no single one. */
export function findName(text: string, names: readonly string[], unit?: string): number {
  const exact = names.findIndex((name) => name === text || `${name} ${unit}` === text);
  if (exact >= 0) return exact;
  const wanted = fold(text);
  const spellings = (name: string): string[] => (unit ? [name, name + unit, `${name} ${unit}`] : [name]);
  const matches = new Set(names.filter((name) => spellings(name).map(fold).includes(wanted)));
  return matches.size === 1 ? names.indexOf([...matches][0]!) : -1;
}
