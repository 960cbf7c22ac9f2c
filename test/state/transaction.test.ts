import { applyPreset, batch, capturePreset, History, hold } from '../../src/index.js';
import { collect, expect, fc, number, refusal, setUp } from '../support/helpers.js';

/** An app whose tracks come and go, each time as one step. */
function mixer() {
  const { registry, errors } = setUp();
  const history = new History(registry);
  const has = (n) => registry.has(`track/${n}/gain`);
  const make = (n) => registry.define(`track/${n}`, { gain: number(), pan: number() });
  const drop = (n) => [...registry.select(`track/${n}`)].forEach((parameter) => parameter.dispose());
  const add = (n, gain) =>
    history.transaction('Add track', () => {
      make(n).get('gain').set(gain);
      history.add({ undo: () => drop(n), redo: () => make(n) });
    });
  const remove = (n) =>
    history.transaction('Delete track', () => {
      const saved = capturePreset(registry.select(`track/${n}`));
      drop(n);
      history.add({ undo: () => applyPreset(make(n), saved), redo: () => drop(n) });
    });
  const read = () =>
    JSON.stringify(
      registry
        .list()
        .map(({ path, value }) => [path, value])
        .sort(),
    );
  return { registry, history, errors, has, add, remove, read };
}

describe("undo steps of one's own", () => {
  it('go back and forth through every state of an app whose tracks come and go', () => {
    const anyStep = fc.tuple(
      fc.constantFrom('toggle', 'set', 'set', 'mute and delete', 'undo'),
      fc.nat(2),
      fc.nat(100),
    );
    const property = fc.property(fc.array(anyStep, { size: 'max', maxLength: 25 }), (steps) => {
      const { registry, history, errors, has, add, remove, read } = mixer();
      const states = [read()];
      for (const [kind, n, value] of steps) {
        const write = () => registry.get(`track/${n}/gain`).set(value);
        if (kind === 'undo') states.length -= +history.undo();
        else if (!has(n)) add(n, value);
        else if (kind === 'toggle') remove(n);
        else if (kind === 'set') write();
        else history.transaction('Both', () => (write(), remove(n)));
        if (kind === 'undo') expect(read()).to.equal(states.at(-1));
        else if (read() !== states.at(-1)) states.push(read());
      }
      for (let round = 0; round < 2; round++) {
        const [back, forth] = [[read()], [states[0]]];
        while (history.undo()) back.unshift(read());
        while (forth.length < states.length && history.redo()) forth.push(read());
        expect([back, forth, errors]).to.eql([states, states, []]);
      }
    });
    fc.assert(property);
  });

  it('do not reach a parameter that the app made again by itself, or that has another domain', () => {
    const { registry } = setUp();
    const history = new History(registry);
    registry.create('s', 'a', number({ default: 7 })).set(50);
    registry.get('s/a').dispose();
    registry.create('s', 'a', number());
    expect(history.canUndo).to.equal(false);
    registry.get('s/a').set(9);
    registry.get('s/a').dispose();
    history.add({ undo: () => registry.create('s', 'a', number({ max: 10, default: 3 })), redo() {} });
    expect([history.undo(), history.undo(), registry.get('s/a').value]).to.eql([true, false, 3]);
  });

  it('take back a transaction that throws, and keep redo', () => {
    const { registry, history, add, remove, read } = mixer();
    add(1, 70);
    add(2, 30);
    registry.get('track/1/pan').set(5);
    history.undo();
    const before = read();
    const failing = () => (registry.get('track/1/gain').set(1), remove(2), expect.fail('on purpose'));
    expect(() => history.transaction('Fails', failing)).to.throw('on purpose');
    expect([read(), history.undoLabel, history.redoLabel]).to.eql([before, 'Add track', 'pan']);
  });

  it('leave the step in place, and nothing half undone, if an action throws', () => {
    const { registry } = setUp();
    const [history, log] = [new History(registry), [] as string[]];
    history.transaction('Two', () => {
      history.add({ undo: () => expect.fail('on purpose'), redo() {} });
      history.add({ undo: () => log.push('undo'), redo: () => log.push('redo') });
    });
    expect(() => history.undo()).to.throw('on purpose');
    expect([log, history.undoLabel, history.canRedo]).to.eql([['undo', 'redo'], 'Two', false]);
  });

  it('record nothing that an action writes or adds, so it can be the code that made the step', () => {
    const { registry, make } = setUp();
    const [history, level] = [new History(registry), make()];
    const rename = () =>
      history.add({ label: 'Rename', undo: () => level.set(1), redo: () => (level.set(2), rename()) });
    rename();
    expect([history.undo(), level.value, history.canUndo, history.redoLabel]).to.eql([true, 1, false, 'Rename']);
    expect([history.redo(), level.value, history.undo(), history.canUndo]).to.eql([true, 2, true, false]);
    refusal('INVALID_VALUE', () => history.add({ undo() {} } as any), /redo/);
  });

  it('are labelled by the outermost transaction, else the preset, else the parameter that was moved', () => {
    const { registry, make, makeSuper } = setUp();
    const [macro, target, knob] = [make(number({ metadata: { label: 'Macro' } })), make(), makeSuper()];
    macro.onChange((value) => target.set(value / 2));
    knob.bindFrom(target);
    const history = new History(registry);
    const states = collect(history.state$);
    history.transaction('Nothing', () => {});
    macro.set(10);
    knob.set(1);
    applyPreset(registry, { ...capturePreset(registry, { name: 'Glass' }), values: { 'test/p0': 4 }, specs: {} });
    expect(history.transaction('Outer', () => history.transaction('Inner', () => target.set(3)))).to.equal(3);
    history.undo();
    expect(states.map(({ undoLabel }) => undoLabel)).to.eql([undefined, 'Macro', 'p1', 'Glass', 'Outer', 'Glass']);
    expect(states.at(-1).redoLabel).to.equal('Outer');
  });
});

describe('the kind of a change', () => {
  it('keeps a write that is not undoable, and all that follows from it, out of undo and redo', () => {
    const { registry, make } = setUp();
    const [a, b, c, d] = [make(), make(), make(), make()];
    a.onChange((value) => b.set(value, { undoable: false }));
    b.onChange((value) => batch(() => c.set(value)));
    c.onChange((value) => d.set(value));
    const history = new History(registry);
    d.set(1);
    history.undo();
    const grip = hold(b, { origin: { undoable: false } });
    grip.set(5);
    expect([history.canUndo, history.canRedo, d.value]).to.eql([false, true, 5]);
    a.set(7);
    expect([history.undoLabel, history.undo(), history.canUndo]).to.eql(['p0', true, false]);
  });

  it("makes a step of a batch's writes to one parameter if any of them is an edit", () => {
    const { registry, make } = setUp();
    const [level, history] = [make(), new History(registry)];
    batch(() => {
      level.set(4, { remote: true });
      expect(() => batch(() => (level.set(5), expect.fail('on purpose')))).to.throw('on purpose');
    });
    expect(history.canUndo).to.equal(false);
    batch(() => (level.set(5, 'user'), level.set(6, { remote: true })));
    expect([history.undo(), level.value]).to.eql([true, 4]);
  });

  it('lets a listener write what it makes during an undo or a redo', () => {
    const { registry, make } = setUp();
    const isOn = make({ type: 'boolean' });
    let track;
    isOn.onChange((on) =>
      on
        ? applyPreset((track = registry.define('t', { gain: number() })), '{"format":1,"values":{"gain":42}}')
        : track.dispose(),
    );
    const history = new History(registry);
    isOn.set(true);
    isOn.set(false);
    const gains = ['undo', 'undo', 'redo', 'redo', 'undo'].map((way) => (history[way](), track.at(0)?.value));
    expect(gains).to.eql([42, undefined, 42, undefined, 42]);
  });
});
