import { fail } from '../../errors/error.js';
import { show } from '../../errors/wording.js';
import { domainOf, textOf, type Parameter } from '../../index.js';

/** One and a half in some countries, and fifteen hundred in others. */
const AMBIGUOUS_COMMA = /^\s*[-+]?\d{1,3},\d{3}(?!\d)/;

/** Writes what a person has typed. A number stands for the one choice that reads as that number, as 1 does for "+1". */
export function writeTyped(parameter: Parameter, text: string, origin: unknown): void {
  try {
    parameter.setText(text, origin);
  } catch (error) {
    const { choices } = domainOf(parameter);
    const meant = choices?.filter((choice) => text.trim() && +text === parseFloat(textOf(parameter, choice)));
    if (meant?.length === 1) return void parameter.set(meant[0], origin);
    if (choices || !AMBIGUOUS_COMMA.test(text)) throw error;
    const [whole, fraction] = ['', '.'].map((mark) => text.trim().replace(',', mark));
    fail('INVALID_VALUE', parameter, `The comma in ${show(text)} could mean two things. Type ${whole} or ${fraction}.`);
  }
}
