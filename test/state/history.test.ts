import { applyPreset, batch, History, link } from '../../src/index.js';
import { allValues, DEFINITIONS } from '../support/definitions.js';
import { collect, expect, fc, number, setUp } from '../support/helpers.js';

function stepsIn(history) {
  let count = 0;
  while (history.undo()) count++;
  return count;
}

describe('history', () => {
  it('passes through the same states for any run of writes, batches and gestures, undone and redone', () => {
    const ids = fc.array(fc.constantFrom(...Object.keys(DEFINITIONS)), { minLength: 1, maxLength: 4 });
    const action = fc.tuple(fc.constantFrom('write', 'batch', 'gesture', 'type'), ids, allValues);
    const property = fc.property(fc.array(action, { maxLength: 12 }), (actions) => {
      const { registry, makeSuper, errors } = setUp();
      const set: any = registry.define('all', DEFINITIONS);
      const knob = makeSuper();
      makeSuper().bindFrom(set.get('log'));
      link(set.get('frequency'), set.get('uneven'));
      set.get('integer').onChange((value) => set.get('number').set(Math.abs(value)));
      const history = new History(registry);
      const read = () => JSON.stringify(registry.list().map(({ spec, value }) => [spec, value]));
      const states = [read()];
      for (const [kind, chosen, values] of actions) {
        const write = (id) => set.get(id).set(values[id]);
        if (kind === 'write') write(chosen[0]);
        else if (kind === 'type') knob.changeType({ ...DEFINITIONS[chosen[0]], value: values[chosen[0]] });
        else if (kind === 'batch') batch(() => chosen.forEach(write));
        else {
          const end = set.get(chosen[0]).beginGesture();
          chosen.forEach(write);
          end();
        }
        if (read() !== states.at(-1)) states.push(read());
      }
      const [back, forth] = [[read()], [states[0]]];
      while (history.undo()) back.unshift(read());
      while (history.redo()) forth.push(read());
      expect([back, forth, errors]).to.eql([states, states, []]);
    });
    fc.assert(property);
  });

  it('makes one step of a drag of a macro over eight others, and restores what each of them held', () => {
    const { registry, make } = setUp();
    const [macro, ...others] = Array.from({ length: 9 }, (_, i) => make(number({ default: i })));
    macro.onChange((value) => others.forEach((other) => other.set(value / 2)));
    const history = new History(registry);
    const end = macro.beginGesture();
    for (let i = 1; i <= 100_000; i++) macro.set(i / 1000);
    expect((history as any).recorder.open.reversals.length, 'entries kept for 100,000 writes').to.equal(9);
    end();
    expect([stepsIn(history), others.map(({ value }) => value)]).to.eql([1, [1, 2, 3, 4, 5, 6, 7, 8]]);
  });

  it('makes one step of a preset, whose undo gives the value from before, not the default', () => {
    const set = setUp().registry.define('s', { a: number(), b: number() });
    set.get('b').set(70);
    const history = new History(set);
    applyPreset(set, '{"format":1,"values":{"a":5}}');
    expect([stepsIn(history), set.get('a').value, set.get('b').value]).to.eql([1, 0, 70]);
  });

  it('joins overlapping gestures, and drops one that ends where it began', () => {
    const { registry, make } = setUp();
    const history = new History(registry);
    const [a, b] = [make(), make()];
    const endA = a.beginGesture();
    a.set(1);
    const endB = b.beginGesture();
    endA();
    b.set(1);
    endB();
    const end = a.beginGesture();
    a.set(9);
    a.set(1);
    end();
    expect(stepsIn(history)).to.equal(1);
  });

  it('records no trigger, binding or remote write, nor what follows from one, and heeds no remote gesture', () => {
    const { registry, make, makeSuper } = setUp();
    const [hit, meter, echo, knob, level] = [make({ type: 'void' }), make(), make(), makeSuper(), make()];
    meter.onChange((value) => echo.set(value));
    const history = new History(registry);
    hit.set();
    meter.set(5, { remote: true });
    knob.bindFrom(meter);
    expect(history.canUndo).to.equal(false);
    meter.beginGesture({ remote: true });
    level.set(1);
    level.set(2);
    expect(stepsIn(history)).to.equal(2);
  });

  it('keeps no more than its limit, clears redo on a new step, and skips what is disposed', () => {
    const { registry, make } = setUp();
    const [a, b] = [make(), make()];
    const history = new History(registry, { limit: 3 });
    for (let i = 1; i <= 10; i++) a.set(i);
    expect([stepsIn(history), a.value]).to.eql([3, 7]);
    a.set(50);
    b.set(1);
    b.dispose();
    expect([history.canRedo, history.undo(), a.value]).to.eql([false, true, 7]);
  });

  it('works from a listener, beside other writes of that listener', () => {
    const { registry, make } = setUp();
    const [button, level, lamp] = [make({ type: 'void' }), make(), make()];
    const history = new History(registry);
    button.onChange(() => (history.undo(), lamp.set(1)));
    level.set(5);
    button.set();
    expect([level.value, lamp.value, history.canRedo]).to.eql([0, 1, true]);
  });

  it('streams its state until it is disposed', () => {
    const { registry, make } = setUp();
    const [level, history] = [make(), new History(registry)];
    const states = collect(history.state$);
    level.set(1);
    level.set(2);
    history.undo();
    history.dispose();
    level.set(3);
    const state = (canUndo, canRedo) => ({
      canUndo,
      canRedo,
      ...(canUndo && { undoLabel: 'p0' }),
      ...(canRedo && { redoLabel: 'p0' }),
    });
    expect([states, history.canUndo]).to.eql([
      [state(false, false), state(true, false), state(true, true), state(false, false), 'complete'],
      false,
    ]);
  });
});
