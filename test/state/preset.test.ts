import { readFileSync } from 'node:fs';
import { applyPreset, batch, capturePreset, morphPresets } from '../../src/index.js';
import { allValues, DEFINITIONS } from '../support/definitions.js';
import { expect, fc, number, refusal, setUp } from '../support/helpers.js';

const CLEAN = { missing: [], unknown: [], adjusted: [], rejected: [] };
const define = (definitions): any => setUp().registry.define('synth', definitions);
const presetOf = (values, specs?): any => ({ format: 1, values, specs });

describe('a preset', () => {
  it('gives back every value exactly through JSON, for every type, SuperParameters and bound ones included', () => {
    const kind = fc.constantFrom(...Object.keys(DEFINITIONS));
    fc.assert(
      fc.property(allValues, kind, kind, (values, own, partner) => {
        const [source, target] = [0, 1].map(() => {
          const { registry } = setUp();
          registry.define('all', DEFINITIONS);
          registry.createSuper('desk', 'bound').bindFrom(registry.get(`all/${partner}`));
          return { registry, free: registry.createSuper('desk', 'free') };
        });
        for (const [id, value] of Object.entries(values)) source.registry.get(`all/${id}`).set(value);
        source.free.changeType({ ...DEFINITIONS[own], value: values[own] });
        expect(applyPreset(target.registry, JSON.stringify(capturePreset(source.registry)))).to.eql(CLEAN);
        const stateOf = ({ registry }) => registry.list().map(({ spec, value }) => [spec, value]);
        expect(stateOf(target)).to.eql(stateOf(source));
      }),
    );
  });

  it('opens the frozen sample of format 1', () => {
    const specs = {
      level: number(),
      gain: DEFINITIONS.decibel,
      wave: { type: 'stringArray', values: ['sine', 'saw'] },
      on: { type: 'boolean' },
      title: { type: 'string' },
      table: { type: 'blob' },
      macro: number(),
    };
    const set = setUp().registry.defineIndexed(
      's',
      Object.entries<any>(specs).map(([path, spec], index) => ({ index, path, spec, isSuper: path === 'macro' })),
    );
    const text = readFileSync(new URL('frozen/preset-format-1.json', import.meta.url), 'utf8');
    expect(applyPreset(set, `\ufeff${text}`)).to.eql(CLEAN);
    expect([...set].map(({ value }) => value)).to.eql([
      12.5,
      0.5011872336272722,
      'saw',
      true,
      'Höhe',
      Uint8Array.of(0, 255, 16),
      'b',
    ]);
    expect({ ...capturePreset(set, { name: 'Glass' }), id: 0 }).to.eql({ ...JSON.parse(text), id: 0 });
  });

  it('applies by name after parameters were added, removed, reordered or given a new range, and says so', () => {
    const preset = capturePreset(
      define({
        a: number({ default: 90 }),
        gone: number(),
        b: number({ default: 7 }),
        wave: { type: 'string', default: 'noise' },
      }),
    );
    const set = define({
      added: number({ default: 3 }),
      wave: DEFINITIONS.stringArray,
      b: number({ max: 1000 }),
      a: number({ max: 50 }),
    });
    set.get('added').set(60);
    set.get('wave').set('Saw');
    expect(applyPreset(set, preset, { missing: 'keep' })).to.eql({
      missing: ['added'],
      unknown: ['gone'],
      adjusted: ['a'],
      rejected: ['wave'],
    });
    expect([...set].map(({ value }) => value)).to.eql([60, 'sine', 7, 50]);
    applyPreset(set, preset);
    expect(set.get('added').value).to.equal(3);
  });

  it('is never seen half applied', () => {
    const set = define({ a: number(), b: number() });
    const seen: any[] = [];
    for (const parameter of set)
      parameter.onChange((_, origin) => seen.push([set.at(0).value, set.at(1).value, origin]));
    applyPreset(set, presetOf({ a: 1, b: 2 }), { origin: 'preset' });
    expect(seen).to.eql([
      [1, 2, 'preset'],
      [1, 2, 'preset'],
    ]);
  });

  it('changes nothing when it is cut short, other JSON or newer', () => {
    const set = define({ a: number() });
    set.at(0).set(5);
    const cases: [any, RegExp][] = [
      ['{"format":1,"values":{"a":', /cut short/],
      ['', /empty/],
      ['[1]', /not a preset/],
      ['{"name":"x"}', /not a preset/],
      [presetOf([]), /not a preset/],
      [null, /not a preset/],
      [{ format: 2, values: { a: 1 } }, /newer/],
    ];
    for (const [bad, message] of cases) refusal('INVALID_FILE', () => applyPreset(set, bad), message);
    expect(set.at(0).value).to.equal(5);
  });

  it('treats __proto__ and constructor as ordinary keys', () => {
    const set = define({ ['__proto__']: number({ default: 4 }), constructor: number({ default: 5 }) });
    const text = JSON.stringify(capturePreset(set));
    expect(applyPreset(set, presetOf({}))).to.eql({ ...CLEAN, missing: ['__proto__', 'constructor'] });
    set.at(0).set(0);
    expect([applyPreset(set, text), set.at(0).value]).to.eql([CLEAN, 4]);
  });

  it("lets neither a missing partner's default nor a stale spec overwrite a bound value", () => {
    const { registry, make, makeSuper } = setUp();
    const [level, missing, knob] = [make(), make(), makeSuper()];
    for (const other of [missing, knob]) other.bindFrom(level);
    const report = applyPreset(
      registry,
      presetOf({ 'test/p0': 40, 'test/p2': 0.5 }, { 'test/p2': number({ max: 1 }) }),
    );
    expect([level.value, report]).to.eql([40, { ...CLEAN, missing: ['test/p1'], rejected: ['test/p2'] }]);
  });
});

describe('a morph', () => {
  it('gives exactly each preset at its end, and switches what has no order at 0.5', () => {
    fc.assert(
      fc.property(allValues, allValues, (...ends) => {
        const set = define(DEFINITIONS);
        const [a, b] = ends.map(
          (values) => (Object.entries(values).forEach(([id, value]) => set.get(id).set(value)), capturePreset(set)),
        );
        const at = (amount) => (morphPresets(set, a, b, amount), capturePreset(set).values);
        expect([at(0), at(1), at(-2), at(9)]).to.eql([a.values, b.values, a.values, b.values]);
        for (const id of ['boolean', 'string', 'numberArray', 'stringArray', 'blob'])
          expect([at(0.49)[id], at(0.5)[id]]).to.eql([a.values[id], b.values[id]]);
      }),
      { numRuns: 30 },
    );
  });

  it('moves by position, from the default where a preset lacks a value', () => {
    const set = define({ hz: { type: 'frequency' }, level: number({ default: 20 }) });
    morphPresets(set, presetOf({ hz: 100 }), presetOf({ hz: 10_000, level: 60 }), 0.5);
    expect(set.get('hz').value).to.be.closeTo(1000, 1e-9);
    expect(set.get('level').value).to.be.closeTo(40, 1e-9);
    refusal('INVALID_VALUE', () => morphPresets(set, presetOf({}), presetOf({}), NaN));
  });
});

describe('a preset of unbound parameters', () => {
  const prepare = () => {
    const { registry, errors } = setUp();
    const set = registry.define('s', { a: number(), b: number(), constructor: number() });
    const preset = { ...capturePreset(set), values: { a: 1, b: 2, gone: 3 } };
    return { set, errors, preset };
  };

  it('is heard in order, only when all of it holds, and before what its listeners write', () => {
    const { set, preset } = prepare();
    const heard: string[] = [];
    for (const parameter of set)
      parameter.onChange((value) => heard.push(`${parameter.id}${value}/${set.get('b').value}`));
    set.get('a').onChange(() => set.get('constructor').set(9));
    expect(applyPreset(set, preset)).to.eql({
      missing: ['constructor'],
      unknown: ['gone'],
      adjusted: [],
      rejected: [],
    });
    expect(heard).to.eql(['a1/2', 'b2/2', 'constructor9/2']);
  });

  it('is taken back with a batch around it', () => {
    const { set, preset } = prepare();
    expect(() => batch(() => (applyPreset(set, preset), set.get('a').set(NaN)))).to.throw();
    expect([...set].map(({ value }) => value)).to.eql([0, 0, 0]);
  });

  it('has its unknown entries reported by a morph too', () => {
    const { set, preset } = prepare();
    expect({ ...morphPresets(set, capturePreset(set), preset, 0.75) }.unknown).to.eql(['gone']);
  });
});

describe("a morph with missing: 'keep'", () => {
  it('glides from the value that a parameter had, and back to it, until someone else moves it', () => {
    const set = setUp().registry.define('s', { y: number({ default: 20 }), on: { type: 'boolean' } });
    const [lacking, full] = [{}, { y: 100, on: true }].map((values) => ({ format: 1, values }) as any);
    const at = (amount, a = lacking, b = full) => {
      const { missing } = morphPresets(set, a, b, amount, { missing: 'keep' });
      return [+set.get('y').value.toFixed(9), set.get('on').value, missing.length];
    };
    expect([0, 0.25, 0.5, 1, 0.25, 0].map((amount) => at(amount))).to.eql([
      [20, false, 2],
      [40, false, 2],
      [60, true, 0],
      [100, true, 0],
      [40, false, 2],
      [20, false, 2],
    ]);
    set.get('y').set(60);
    expect([at(0.25), at(1), at(1, full, lacking)]).to.eql([
      [70, false, 2],
      [100, true, 0],
      [100, true, 2],
    ]);
  });
});
