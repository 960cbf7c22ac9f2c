import { batch, capturePreset, History, mirror, persist } from '../../src/index.js';
import { collect, expect, record } from '../support/helpers.js';
import { rig } from './rig.js';

describe('an event', () => {
  const NOTE = { type: 'integer', min: 0, max: 127, role: 'event' };

  it('is heard at every write, in order: plainly, in a batch, through a knob and on a timeline', () => {
    const { clock, timeline, makeSuper, note } = rig({ note: NOTE });
    const knob = makeSuper();
    const [heard, byKnob] = [collect(note.value$), record(knob)];
    knob.bindFrom(note);
    const play = (write) => [60, 64, 64, 67].forEach((key) => write(key));
    play((key) => note.set(key));
    batch(() => play((key) => knob.set(key)));
    expect(() => batch(() => (note.set(1), expect.fail('no')))).to.throw('no');
    expect([note.value, note.reset()]).to.eql([67, 67]);
    play((key) => timeline.set(note, key, { at: 1 }));
    clock.advance(1);
    expect([heard, byKnob]).to.eql(Array(2).fill(Array(3).fill([60, 64, 64, 67]).flat()));
  });

  it('is in no preset, undo step or storage, and crosses a mirror each time', () => {
    const { set, note } = rig({ note: NOTE });
    const [history, stored, sent] = [new History(set), [] as string[], [] as number[]];
    const stop = persist(set, { getItem: () => null, setItem: (_, text) => stored.push(text) }, 'k');
    let announce;
    mirror(note, {
      write: (key) => (sent.push(key), announce(key)),
      subscribe: (listener) => void (announce = listener),
    });
    const heard = record(note);
    for (const key of [60, 60]) note.set(key);
    for (const key of [62, 62]) announce(key);
    stop();
    expect([heard, sent, capturePreset(set).values, history.canUndo, stored]).to.eql([
      [60, 60, 62, 62],
      [60, 60],
      {},
      false,
      [],
    ]);
  });
});
