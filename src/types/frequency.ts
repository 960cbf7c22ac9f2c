import { toFixed } from '../display/number-format.js';
import type { Subject } from '../errors/error.js';
import type { TextStyle } from './domain.js';
import { readNumber, refuseField, type Fields } from './fields.js';
import { NumberDomain } from './number.js';
import type { Spec } from './spec.js';

export class FrequencyDomain extends NumberDomain {
  static override readonly fields = ['min', 'max', 'default'];

  constructor(fields: Fields, subject: Subject) {
    const min = readNumber(subject, 'min', fields.min ?? 20);
    if (min <= 0) refuseField(subject, 'min', min, 'above 0');
    super({ min, max: fields.max ?? 20000, default: fields.default, scale: 'log' }, subject);
  }

  override get unit(): string {
    return 'Hz';
  }

  protected override describe(): Spec {
    return { type: 'frequency', min: this.axis.min, max: this.axis.max, default: this.initial };
  }

  protected override round(hz: number, decimals: number, { precision }: TextStyle): [text: string, shown: number] {
    // Rounding comes first: 999.999 Hz must read "1.00 kHz", not "1000.00 Hz".
    const digits = toFixed(hz, decimals);
    if (+digits < 1000) return [`${digits} Hz`, +digits];
    // A precision counts decimals of a hertz, so the prefix takes up to three more: 1400 Hz is "1.4 kHz", not "1 kHz".
    let kilo = toFixed(hz / 1000, decimals);
    for (let more = 1; precision !== undefined && more < 4 && +`${kilo}e3` !== +digits; more++)
      kilo = toFixed(+digits / 1000, decimals + more);
    return [`${kilo} kHz`, +`${kilo}e3`];
  }
}
