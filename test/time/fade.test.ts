import { capturePreset, History, persist } from '../../src/index.js';
import { expect, number, record } from '../support/helpers.js';
import { presetOf, rig } from './rig.js';

describe('a fade', () => {
  const DEFINITIONS = { a: number(), b: number({ default: 10 }), same: number(), master: number({ role: 'setting' }) };

  it('covers and reports what applyPreset would', async () => {
    for (const [missing, b] of [
      ['default', 10],
      ['keep', 40],
    ] as const) {
      const { clock, timeline, set } = rig(DEFINITIONS);
      set.get('b').set(40);
      const heard = record(set.get('a'));
      const fade = timeline.fade(set, presetOf({ a: 500, master: 5, other: 1 }), { at: 1, seconds: 1, missing });
      expect([fade.report, heard]).to.eql([
        { missing: ['b', 'same'], unknown: ['other'], adjusted: ['a'], rejected: [] },
        [],
      ]);
      clock.advance(2);
      expect([[...set].map(({ value }) => value), await fade.done, clock.waits.size]).to.eql([
        [100, b, 0, 0],
        'finished',
        0,
      ]);
    }
  });

  it("is one step from its start, which undo stops, and redo takes to the preset's values", async () => {
    const { clock, timeline, set, a, b } = rig(DEFINITIONS);
    const history = new History(set);
    const fade = timeline.fade(set, presetOf({ a: 100, b: 50 }, 'Dawn'), { at: 1, seconds: 2 });
    expect(history.canUndo).to.equal(false);
    clock.advance(2);
    expect([history.undoLabel, history.undo(), history.canUndo, await fade.done]).to.eql([
      'Dawn',
      true,
      false,
      'interrupted',
    ]);
    clock.advance(2);
    expect([a.value, b.value, clock.waits.size, history.redo(), a.value, b.value]).to.eql([0, 10, 0, true, 100, 50]);
  });

  it('is stopped by an undo before its first frame', () => {
    const { clock, timeline, set, a } = rig();
    const history = new History(set);
    timeline.fade(set, presetOf({ a: 100 }), { seconds: 2 });
    history.undo();
    clock.advance(3);
    expect(a.value).to.equal(0);
  });

  it('goes on around a hand, and is one batch and one step without a length', async () => {
    const { clock, timeline, set, a, b } = rig();
    const fade = timeline.fade(set, presetOf({ a: 100, b: 100 }), { seconds: 2 });
    clock.advance(1);
    a.set(3);
    clock.advance(1);
    expect([a.value, b.value, await fade.done]).to.eql([3, 100, 'finished']);
    const [history, seen] = [new History(set), [] as number[]];
    a.onChange(() => seen.push(b.value));
    timeline.fade(set, presetOf({ a: 1, b: 2 }), { seconds: 0 });
    expect([seen, history.undo(), a.value, b.value, history.canUndo]).to.eql([[2, 100], true, 3, 100, false]);
  });

  it('leaves no step and no timer when it is cancelled before its start', async () => {
    const { clock, timeline, set } = rig();
    const history = new History(set);
    const fades = [1, 2].map((at) => timeline.fade(set, presetOf({ a: 100 }), { at, seconds: 2 }));
    fades[0].cancel();
    timeline.cancel();
    expect([clock.waits.size, history.canUndo, await Promise.all(fades.map(({ done }) => done))]).to.eql([
      0,
      false,
      ['cancelled', 'cancelled'],
    ]);
  });

  it('gives a SuperParameter its other type at the start, in the same step', () => {
    const { clock, timeline, registry, makeSuper, a } = rig();
    const macro = makeSuper({ type: 'string', default: 'x' });
    a.set(100);
    const preset = capturePreset(registry);
    macro.changeType({ ...number(), value: 5 });
    a.reset();
    const history = new History(registry);
    timeline.fade(registry, preset, { seconds: 1 });
    clock.advance(1);
    expect([macro.value, a.value, history.undo(), macro.value, a.value]).to.eql(['x', 100, true, 5, 0]);
  });

  it('is stored at its end from the start', () => {
    const { clock, timeline, set } = rig();
    let text;
    persist(set, { getItem: () => text, setItem: (_, given) => (text = given) }, 'k');
    timeline.fade(set, presetOf({ a: 100 }), { seconds: 60 });
    clock.advance(0.5);
    expect(JSON.parse(text).values).to.eql({ a: 100, b: 0 });
  });
});
