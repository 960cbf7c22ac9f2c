import { applyPreset, capturePreset, History, observeScope, ParametersRegistry } from '../../src/index.js';
import { expect, fc, number, refusal, setUp } from '../support/helpers.js';

function logOf(scope) {
  const log: string[] = [];
  const stop = observeScope(scope, (_, path) => (log.push(`+${path}`), () => log.push(`-${path}`)));
  return { log, stop };
}

describe('observeScope', () => {
  it('agrees with presets, and with a plain model of the paths that a set follows', () => {
    const anyName = fc.constantFrom('a', 'b', 'c', 'x/d');
    const anyStep = fc.oneof(
      fc.tuple(fc.constant('redefine'), fc.dictionary(anyName, fc.constantFrom(10, 20))),
      fc.tuple(fc.constantFrom('dispose', 'create'), anyName),
    );
    const property = fc.property(fc.constantFrom('define', 'select'), fc.array(anyStep), (way, steps) => {
      const { registry, errors } = setUp();
      const defined = registry.define('s', { a: number(), b: number() });
      const set = way === 'define' ? defined : registry.select('s');
      const [followed, present] = [new Set(['s/a', 's/b']), new Set()];
      observeScope(set, (parameter) => (present.add(parameter), () => present.delete(parameter)));
      for (const [kind, given] of steps as any) {
        const [before, path] = [new Set(registry.list()), kind === 'redefine' ? '' : `s/${given}`];
        if (kind === 'redefine') {
          registry.redefine(
            's',
            Object.fromEntries(Object.entries(given).map(([name, max]) => [name, number({ max })])),
          );
          for (const made of registry.list()) if (!before.has(made)) followed.add(made.path);
        } else if (kind === 'dispose' && registry.has(path)) registry.get(path).dispose();
        else if (kind === 'create' && !registry.has(path))
          registry.defineIndexed('s', [{ index: 0, path: given, spec: number() }]);
        const wanted = registry.list().filter((parameter) => followed.has(parameter.path));
        expect([...present]).to.have.members(wanted);
        expect(Object.keys(capturePreset(set).values)).to.have.members(wanted.map((one) => one.path.slice(2)));
      }
      expect(errors).to.eql([]);
    });
    fc.assert(property);
  });

  it('lets undo and presets reach a replaced member, in its place, through the set from before', () => {
    const { registry } = setUp();
    const set = registry.redefine('s', { a: number(), b: number() });
    const history = new History(set);
    const a = registry.redefine('s', { a: number({ max: 200 }), b: number(), c: number() }).get('a');
    applyPreset(set, '{"format":1,"values":{"a":150}}');
    expect([Object.entries(capturePreset(set).values), set.get('a') === a]).to.eql([
      [
        ['a', 150],
        ['b', 0],
        ['c', 0],
      ],
      true,
    ]);
    expect([history.undo(), a.value]).to.eql([true, 0]);
  });

  it('leaves the successors alone when a set is disposed of twice', () => {
    const { registry } = setUp();
    const first = registry.define('s', { a: number() });
    first.dispose();
    const second = registry.define('s', { a: number() });
    first.dispose();
    expect(second.size).to.equal(1);
  });

  it('sees a set gain members through defineIndexed, all or none', () => {
    const { registry } = setUp();
    const entry = (index, path) => ({ index, path, spec: number() });
    const into = registry.defineIndexed('s', []);
    const { log } = logOf(into);
    expect(registry.defineIndexed('s', [entry(4, 'a')], { into })).to.equal(into);
    refusal('DUPLICATE_ID', () => registry.defineIndexed('s', [entry(1, 'b'), entry(4, 'c')], { into }), /index 4/);
    refusal('INVALID_VALUE', () => registry.defineIndexed('t', [], { into }), /into/);
    registry.defineIndexed('s', [entry(1, 'b')], { into });
    expect([log, [...into].map(({ id }) => id), registry.size]).to.eql([['+a', '+b'], ['b', 'a'], 2]);
  });

  it('tells of a member that goes before its successor, whoever makes that and when', () => {
    const { registry } = setUp();
    const a = registry.create('s', 'a', number());
    const subscription = registry.removed$.subscribe(
      () => (subscription.unsubscribe(), registry.create('s', 'a', number())),
    );
    const { log, stop } = logOf(registry);
    a.dispose();
    stop();
    registry.create('s', 'b', number());
    expect(log).to.eql(['+s/a', '-s/a', '+s/a', '-s/a']);
  });

  it('copes with a visit that disposes, creates or throws', () => {
    const { registry, errors } = setUp();
    registry.define('s', { a: number(), b: number(), c: number() });
    const log: string[] = [];
    observeScope(registry, (parameter) => {
      log.push(`+${parameter.id}`);
      if (parameter.id === 'a') [parameter, registry.get('s/b')].forEach((one) => one.dispose());
      if (parameter.id === 'c') registry.create('s', 'd', number());
      if (parameter.id === 'd') throw 'broken';
      return () => log.push(`-${parameter.id}`);
    });
    expect([log, errors]).to.eql([['+a', '-a', '+c', '+d'], ['broken']]);
  });
});

describe('an option that no function knows', () => {
  it('is reported once with the nearest name, without its value', () => {
    const errors: any[] = [];
    const registry = new ParametersRegistry({ onError: (error) => errors.push(error), clok: 'secret' } as any);
    const set: any = registry.define('s', { a: number() });
    for (let i = 0; i < 2; i++) {
      new History(set, { limt: 1 } as any);
      applyPreset(set, capturePreset(set, { nmae: '' } as any), { mising: 'keep' } as any);
      set.get('a').onChange(() => {}, { ignored: 1 });
      set.get('a').observe({ count: 0, disposed() {} });
    }
    set.dispose({ forgot: true });
    const hints = errors.map(({ message }) =>
      /^(\w+): .*"(\w+)" is not.*mean "(\w+)"/.exec(message)!.slice(1).join(' '),
    );
    expect(hints).to.eql([
      'ParametersRegistry clok clock',
      'History limt limit',
      'capturePreset nmae name',
      'applyPreset mising missing',
      'onChange ignored ignore',
      'observe disposed dispose',
      'dispose forgot forget',
    ]);
    expect(errors[0].message).not.to.include('secret');
  });
});
