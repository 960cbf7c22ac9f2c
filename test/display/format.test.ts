import { displayOf } from '../../src/display/format.js';
import { formatNumber } from '../../src/display/number-format.js';
import { expect, fc } from '../support/helpers.js';

describe('a number format', () => {
  it('counts all digits, never cuts the whole part, and rounds first', () => {
    expect([0.07, 2.641, 9.996, 99.96, 12345.6, -0.001].map((value) => formatNumber(value, { digitsTotal: 3 }))).to.eql(
      ['0.07', '2.64', '10.0', '100', '12346', '0.00'],
    );
  });

  it('rounds up and down without being misled by float noise', () => {
    const print = (value, rounding) => formatNumber(value, { digitsAfterPoint: 1, rounding });
    expect([print(0.1 * 3, 'up'), print(0.31, 'up'), print(0.39, 'down'), print(-0.31, 'down')]).to.eql([
      '0.3',
      '0.4',
      '0.3',
      '-0.4',
    ]);
  });

  it('has words for what is not finite', () => {
    expect([-Infinity, Infinity, NaN].map((value) => formatNumber(value))).to.eql(['-inf', 'inf', '—']);
  });
});

describe('a display', () => {
  const curves = {
    rising: [20, 1000, '$x', '^', '*'],
    falling: [100, 200, '$x', '*', '-'],
    decibels: [20, '$x', 'log10', '*'],
    stepped: ['$x', 7, '*', 'floor'],
    pole: [1, 1, '$x', '-', '/'],
  };
  for (const [name, expression] of Object.entries(curves)) {
    it(`reads back what it prints: ${name}`, () => {
      const display = displayOf({ expression, unit: 'u' })!;
      const positions = fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000);
      fc.assert(
        fc.property(
          positions,
          (x) => void expect(display.print(display.parse(display.print(x)))).to.equal(display.print(x)),
        ),
      );
    });
  }

  it('goes to the nearer end for a value beyond it', () => {
    const display = displayOf({ expression: curves.falling })!;
    expect(['500', '-500', 'inf', '-inf'].map((text) => display.parse(text))).to.eql([0, 1, 0, 1]);
  });

  it('is refused when malformed', () => {
    const bad = [
      {},
      { texts: [] },
      { expression: ['+'] },
      { expression: [1, 2] },
      { expression: ['$y'] },
      { expression: [1, 'constructor'] },
      { expression: [1], conversions: [null] },
      { expression: [1], digitsTotal: 500 },
    ];
    expect(bad.map((format) => displayOf(format as any))).to.eql(bad.map(() => undefined));
  });
});
