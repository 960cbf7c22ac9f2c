import { expect, number, record, refusal, setUp } from '../support/helpers.js';

const make = (definition) => setUp().make(definition);
const statesOf = (parameter) => [...new Set(Array.from({ length: 1001 }, (_, i) => parameter.setNormalized(i / 1000)))];

describe('steps', () => {
  it('hold exact decimals', () => {
    expect(make(number({ max: 2, step: 0.01 })).set(0.5)).to.equal(0.5);
    expect(statesOf(make(number({ max: 1, step: 0.1 })))).to.eql([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]);
    expect(make(number({ max: 1e-6, step: 1e-7 })).set(3.1e-7)).to.equal(3e-7);
  });

  it('count from the minimum, and never pass the maximum', () => {
    expect(statesOf(make(number({ min: 1, max: 15, step: 2 })))).to.eql([1, 3, 5, 7, 9, 11, 13, 15]);
    expect(statesOf(make(number({ max: 11, step: 4 })))).to.eql([0, 4, 8]);
    expect(make(number({ max: 1, step: 1 / 3 })).set(5)).to.equal(1);
  });

  it('are heard only when the stored value changes', () => {
    const [stepped, capped] = [make(number({ step: 1 })), make(number({ max: 1 }))];
    const heard = [record(stepped), record(capped)];
    [2.1, 2.2, 2.3].forEach((value) => stepped.set(value));
    [1, 1.2, 1.5].forEach((value) => capped.set(value));
    expect(heard).to.eql([[2], [1]]);
  });
});

describe('positions', () => {
  it('are finite where a range is a single point, or a value lies below a skewed one', () => {
    const points = [
      number({ min: 5, max: 5 }),
      number({ min: 5, max: 5, scale: 'log' }),
      number({ min: 5, max: 5, step: 1 }),
    ];
    for (const definition of [...points, { type: 'integer', min: 5, max: 5 }, { type: 'numberArray', values: [5] }]) {
      const parameter = make(definition);
      expect([parameter.setNormalized(0.7), parameter.normalized, parameter.cycle()]).to.eql([5, 0, 5]);
    }
    const skewed = make(number({ min: 10, scale: { center: 20 } }));
    expect([skewed.set(-3), skewed.normalized, skewed.setNormalized(0.5)]).to.eql([10, 0, 20]);
  });

  it('are logarithmic for a frequency, and linear in dB for a level', () => {
    expect(make({ type: 'frequency' }).setNormalized(0.5)).to.be.closeTo(632.456, 0.001);
    expect(make({ type: 'decibel', minDb: -40, maxDb: 0 }).setNormalized(0.5)).to.be.closeTo(0.1, 1e-12);
  });

  it('are shared equally by states, unless there are edges', () => {
    const [even, uneven] = [
      make({ type: 'integer', min: 0, max: 3 }),
      make({ type: 'stringArray', values: ['a', 'b', 'c'], edges: [0.1, 0.2] }),
    ];
    expect([0.24, 0.25, 0.74, 0.75].map((x) => even.setNormalized(x))).to.eql([0, 1, 2, 3]);
    expect([0.09, 0.1, 0.2].map((x) => uneven.setNormalized(x))).to.eql(['a', 'b', 'c']);
    uneven.set('b');
    expect(uneven.normalized).to.be.within(0.1, 0.19);
  });
});

describe('values', () => {
  it('snap to the nearest member of a list, from any distance', () => {
    const ratio = make({ type: 'numberArray', values: [4, 1, 20] });
    expect([3, -Infinity, 1e300, 2].map((value) => ratio.set(value))).to.eql([4, 1, 20, 1]);
  });

  it('are copied into a blob, and compared by content', () => {
    const blob = make({ type: 'blob' });
    const [heard, bytes] = [record(blob), Buffer.from([1, 2])];
    blob.set(bytes);
    bytes[0] = 9;
    blob.set(Uint8Array.of(1, 2));
    blob.setText(blob.text);
    refusal('INVALID_VALUE', () => blob.setText('3 bytes'));
    expect([heard, blob.text]).to.eql([[Uint8Array.of(1, 2)], '2 bytes']);
  });

  it('are refused with the subject, the value, the rule and a remedy', () => {
    const wave = make({ type: 'stringArray', values: ['sine', 'square', 'saw'] });
    expect(refusal('INVALID_VALUE', () => wave.set('sqare')).message).to.equal(
      'test/p0: "sqare" is not one of sine, square, saw. Did you mean "square"?',
    );
    refusal('INVALID_VALUE', () => make({ type: 'string', maxLength: 2 }).set('abc'), /at most 2/);
  });
});

describe('a definition that cannot work', () => {
  const cases: [any, RegExp][] = [
    [number({ min: 101 }), /min is 101/],
    [number({ max: undefined }), /max is undefined/],
    [number({ max: Infinity }), /max is Infinity/],
    [number({ min: -1e308, max: 1e308 }), /max/],
    [number({ default: 101 }), /default is 101/],
    [number({ step: 0 }), /step is 0/],
    [number({ scale: 'log' }), /scale .* touches 0/],
    [number({ scale: 'cubic' }), /scale is "cubic"/],
    [number({ scale: { center: 100 } }), /scale.center is 100/],
    [number({ defualt: 1 }), /Did you mean "default"/],
    [number({ metadata: { label: 5 } }), /metadata.label/],
    [{ type: 'nubmer' }, /Did you mean "number"/],
    [{ type: 'constructor' }, /"constructor" is not one of/],
    [{ type: 'integer', min: 0.5, max: 3 }, /min is 0.5/],
    [{ type: 'integer', min: 0, max: 2, edges: [0.6, 0.5] }, /edges/],
    [{ type: 'boolean', default: 1 }, /default is 1/],
    [{ type: 'frequency', min: 0 }, /min is 0/],
    [{ type: 'decibel', minDb: 0, maxDb: -6 }, /minDb/],
    [{ type: 'string', default: 'abc', maxLength: 2 }, /default/],
    [{ type: 'stringArray', values: [] }, /values/],
    [{ type: 'stringArray', values: ['a', 'a'] }, /values\[1\]/],
    [{ type: 'numberArray', values: [1, 2], default: 3 }, /default is 3/],
    [null, /definition is null/],
  ];
  for (const [definition, message] of cases) {
    it(`is refused: ${message.source}`, () => void refusal('INVALID_DEFINITION', () => make(definition), message));
  }
});
