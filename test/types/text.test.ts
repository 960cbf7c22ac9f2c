import { expect, number, refusal, setUp } from '../support/helpers.js';

const make = (definition) => setUp().make(definition);
const LEVEL = { type: 'decibel', minDb: -60, maxDb: 6, silentAtMin: true };

describe('text', () => {
  const printed: [any, any, string][] = [
    [number(), 25, '25.00'],
    [number({ min: -1 }), -0.001, '0.00'],
    [number({ step: 5 }), 25, '25'],
    [number({ min: 0.25, step: 0.5 }), 1.25, '1.25'],
    [number({ metadata: { unit: 'ms', precision: 0 } }), 24.6, '25 ms'],
    [{ type: 'integer', min: 0, max: 20 }, 15, '15'],
    [LEVEL, 10 ** (-0.001 / 20), '0.00 dB'],
    [LEVEL, 10 ** (-28.5 / 20), '-28.50 dB'],
    [LEVEL, 0, '-inf dB'],
    [{ type: 'frequency' }, 666, '666.00 Hz'],
    [{ type: 'frequency' }, 999.999, '1.00 kHz'],
    [{ type: 'frequency', metadata: { unit: 'Hz' } }, 10_000, '10.00 kHz'],
    [{ type: 'boolean' }, true, 'On'],
    [number({ metadata: { unused: true } }), 5, ''],
    [number({ metadata: { format: { texts: ['low', 'high'] } } }), 60, 'high'],
  ];
  for (const [definition, value, text] of printed) {
    it(`prints a ${definition.type} at ${value} as "${text}"`, () => {
      const parameter = make(definition);
      parameter.set(value);
      expect(parameter.text).to.equal(text);
    });
  }

  it('leaves silence with one nudge', () => {
    const level = make(LEVEL);
    level.set(0);
    level.nudge(1);
    expect(level.text).to.equal('-59.34 dB');
  });

  it('takes what people type', () => {
    const typed = (definition, texts) => texts.map((text) => make(definition).setText(text));
    expect(typed({ type: 'frequency' }, ['440', '1.2k', '1,5 kHz', '10.2 kHz', ' 1E3hz ', '0,500 KHZ', '.5k'])).to.eql([
      440, 1200, 1500, 10200, 1000, 500, 500,
    ]);
    expect(typed(LEVEL, ['−20 dB', '+0db', '-inf', '-∞ dB', '- 40'])).to.eql([0.1, 1, 0, 0, 0.01]);
    expect(typed({ type: 'boolean' }, ['on', 'TRUE', 'yes', '1', ' Off', 'no', '0'])).to.eql([
      true,
      true,
      true,
      true,
      false,
      false,
      false,
    ]);
    expect(typed({ type: 'stringArray', values: ['Saw', 'm', 'M'] }, [' SAW ', 'm', 'M'])).to.eql(['Saw', 'm', 'M']);
  });

  it('never guesses', () => {
    for (const text of [
      '',
      ' ',
      'loud',
      '1,500',
      '1,500 kHz',
      '1.2.3',
      '1,2,3',
      '1 00',
      '5 ms',
      '0x10',
      'NaN',
      '--1',
      440,
    ]) {
      refusal('INVALID_VALUE', () => make({ type: 'frequency' }).setText(text));
    }
    refusal('INVALID_VALUE', () => make({ type: 'boolean' }).setText('2'));
    refusal('INVALID_VALUE', () => make({ type: 'stringArray', values: ['ab', 'AB'] }).setText('Ab'));
  });

  it('does not round an end to a number far outside the range', () => {
    const { make } = setUp();
    const textAt = (min, max, value) => make({ type: 'number', min, max, default: value, scale: 'log' }).text;
    const texts = [
      textAt(0.001, 0.1, 0.001),
      textAt(0.014, 1, 0.014),
      textAt(-0.1, -0.001, -0.001),
      textAt(0.1, 0.9999, 0.9999),
    ];
    expect(texts).to.eql(['0.001', '0.014', '-0.001', '1.00']);
  });
});
