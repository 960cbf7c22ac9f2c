import { batch, capturePreset, History } from '../../src/index.js';
import { RealtimeBridge } from '../../src/realtime/index.js';
import { RealtimeParameters } from '../../src/realtime/processor/index.js';
import { collect, expect, number, record, refusal, setUp } from '../support/helpers.js';

const paths = (parameters) => [...parameters].map(({ path }) => path);

describe('select', () => {
  it('gives what exists below a namespace, shrinks with it, and owns nothing', () => {
    const { registry } = setUp();
    const [a, b] = [registry.create('s', 'a', number()), registry.create('s/osc', 'b', number())];
    registry.create('s2', 'c', number());
    const set = registry.select('s');
    registry.create('s', 'later', number());
    expect([paths(set), set.get('osc/b'), set.indexOf(b), capturePreset(set).values]).to.eql([
      ['s/a', 's/osc/b'],
      b,
      1,
      { a: 0, 'osc/b': 0 },
    ]);
    a.dispose();
    expect([set.at(0), set.indexOf(a), set.size, set.at(1), capturePreset(set).values]).to.eql([
      undefined,
      -1,
      1,
      b,
      { 'osc/b': 0 },
    ]);
    set.dispose();
    expect([set.size, b.isDisposed, registry.select('none').size]).to.eql([0, false, 0]);
  });

  it('checks definitions by their domains alone, and puts their parameters first', () => {
    const { registry } = setUp();
    registry.define('s', { a: number(), b: number({ default: 5, role: 'setting' }) });
    expect(paths(registry.select('s', { b: number() }))).to.eql(['s/b', 's/a']);
    refusal('NOT_FOUND', () => registry.select('s', { c: number() }), /s\/c/);
    refusal(
      'INCOMPATIBLE_BINDING',
      () => registry.select('s', { a: number({ max: 1 }) }),
      /^s\/a: is .*100.*, not .*1/,
    );
    refusal('INVALID_DEFINITION', () => registry.select('s/*'));
  });
});

describe('redefine', () => {
  it('keeps a parameter, its listeners and its partners, and gives it the new default, role and metadata', () => {
    const { registry, errors } = setUp();
    const first = registry.define('s', { a: number({ metadata: { unit: 'x' } }), b: number() });
    const [a, knob] = [first.get('a'), registry.createSuper('desk', 'knob')];
    knob.bindFrom(a);
    a.set(5);
    const [heard, specs, history] = [record(a), collect(a.spec$), new History(registry)];
    const again = () =>
      registry.redefine('s', { b: number(), a: number({ default: 9, role: 'setting', metadata: { label: 'A' } }) });
    expect([again() === first, again() === first, first.at(1) === a]).to.eql([true, true, true]);
    expect([a.value, knob.metadata, knob.spec.role, specs.map((spec) => spec.default), history.canUndo]).to.eql([
      5,
      { label: 'A' },
      'setting',
      [0, 9],
      false,
    ]);
    knob.reset();
    expect([[...heard], history.undo(), a.value, errors]).to.eql([[9], true, 5, []]);
  });

  it('replaces what has another domain, and disposes of what it made and no longer lists', () => {
    const { registry } = setUp();
    const first = registry.redefine('s', {
      fits: number({ default: 6 }),
      big: number({ default: 60 }),
      same: number(),
      'x/gone': number(),
    });
    registry.create('s', 'mine', number());
    registry.define('s/inner', { other: number() });
    const second = registry.redefine('s', {
      fits: number({ max: 10 }),
      big: number({ max: 10, default: 1 }),
      same: number(),
      added: number(),
    });
    expect([[...second].map(({ value }) => value), paths(first), second.size]).to.eql([[6, 1, 0, 0], ['s/same'], 4]);
    const third = registry.redefine('s', { same: number(), added: number() });
    expect([third === second, third === registry.redefine('s', { same: number(), added: number() })]).to.eql([
      false,
      true,
    ]);
    third.dispose();
    expect([paths(registry.list()), registry.redefine('s', { same: number() }).size]).to.eql([
      ['s/mine', 's/inner/other'],
      1,
    ]);
  });

  it('changes nothing if a definition is bad, and keeps the old default after a batch that throws', () => {
    const { registry } = setUp();
    const set = registry.redefine('s', { a: number(), b: number() });
    const specs = collect(set.get('a').spec$);
    refusal('INVALID_DEFINITION', () => registry.redefine('s', { a: number({ max: 1 }), c: number({ min: 200 }) }));
    const failing = () => (
      registry.redefine('s', { a: number({ default: 1 }), b: number() }),
      expect.fail('on purpose')
    );
    expect(() => batch(failing)).to.throw('on purpose');
    expect([set.size, set.get('a').reset(), specs.length]).to.eql([2, 0, 1]);
  });

  it('leaves a running audio side joined', () => {
    const { registry, errors } = setUp();
    const bridge = new RealtimeBridge(registry.redefine('s', { a: number(), b: number() }));
    const audio = new RealtimeParameters(bridge.handle);
    for (const parameter of registry.redefine('s', { a: number({ default: 1 }), b: number({ max: 10 }) }))
      parameter.set(5);
    audio.processEvents();
    bridge.dispose();
    expect([audio.get('a').value, audio.get('b').value, errors]).to.eql([5, 5, []]);
  });
});
