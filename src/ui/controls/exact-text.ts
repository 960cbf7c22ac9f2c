import { domainOf, ParametersRegistry, type Metadata, type NumberFormat, type Parameter } from '../../index.js';

const MAX_DECIMALS = 12;
const SAME_POSITION = 1e-12;
/** A value that takes more digits than this was dragged, and nobody hears or wants to edit the last of them. */
const MOST_TYPED_DIGITS = 9;
const NEAR_POSITION = 2e-4;

function withDecimals({ format, unit }: Metadata, decimals: number): Metadata {
  const restyle = <Style extends NumberFormat>(style: Style): Style => ({
    ...style,
    digitsAfterPoint: decimals,
    digitsTotal: undefined,
    rounding: undefined,
  });
  return {
    unit,
    precision: decimals,
    format: format && { ...restyle(format), conversions: format.conversions?.map(restyle) },
  };
}

/** The text to start an edit from: the usual one, or one with as many more decimals as it takes to give the value back, or for a dragged one nearly. */
export function exactText(parameter: Parameter): string {
  const { spec, metadata, value, normalized, text } = parameter;
  const { control, toPosition } = domainOf(parameter);
  if (control !== 'slider' || metadata.unused || metadata.format?.texts) return text;
  // A text can only be read by writing it, so copies do the printing and the reading.
  const copies = new ParametersRegistry();
  const reader: Parameter = copies.create('copy', 'reader', { ...spec, metadata });
  const printer: Parameter = copies.create('copy', 'printer', spec);
  const givesValueBack = (candidate: string, tolerance: number): boolean => {
    // Entering the text that is shown keeps the value, so the reader starts from elsewhere.
    reader.setNormalized(normalized < 0.5 ? 1 : 0);
    try {
      return Math.abs(toPosition(reader.setText(candidate)) - normalized) <= tolerance;
    } catch {
      return false;
    }
  };
  printer.set(value);
  const shortestWithin = (tolerance: number): string | undefined => {
    if (givesValueBack(text, tolerance)) return text;
    for (let decimals = 0; decimals <= MAX_DECIMALS; decimals++) {
      printer.setMetadata(withDecimals(metadata, decimals));
      if (givesValueBack(printer.text, tolerance)) return printer.text;
    }
    return undefined;
  };
  const exact = shortestWithin(SAME_POSITION);
  const isTyped = exact !== undefined && exact.replace(/\D/g, '').replace(/^0+/, '').length <= MOST_TYPED_DIGITS;
  return isTyped ? exact : (shortestWithin(NEAR_POSITION) ?? text);
}
