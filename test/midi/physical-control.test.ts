import { useClock } from '../support/clock.js';
import { expect, fc, record } from '../support/helpers.js';
import { cc, note, useMaps } from './support.js';

const knob = (path, more = {}) => ({ path, type: 'cc', number: 7, ...more });
const percentOf = (value) => 100 * (value <= 64 ? value / 128 : 0.5 + (value - 64) / 126);

describe('where a control stands', () => {
  const clock = useClock();
  const mapped = useMaps();

  it('lets pickup never leap, and always take a value that a sweep crosses', () => {
    const kind = fc.constantFrom('sweep', 'sweep', 'preset', 'rest', 'other layer');
    const step = fc.tuple(kind, fc.nat(127), fc.integer({ min: 1, max: 6 }), fc.nat(1));
    const habit = fc.constantFrom('no feedback', 'ignores it', 'follows it');
    const property = fc.property(habit, fc.array(step, { maxLength: 25, size: 'max' }), (habit, steps) => {
      const { midi, level, play, device } = mapped(
        knob('level', { mode: 'pickup', feedback: habit !== 'no feedback' }),
      );
      const knobs = [10, 100];
      const hasSpoken = [false, false];
      if (habit === 'follows it') device.onSend = ([status, , value]) => (knobs[status - 0xb0] = value);
      for (const [kind, target, speed, which] of steps) {
        if (kind === 'preset') level.set(percentOf(target));
        if (kind !== 'sweep') clock.advance(kind === 'preset' ? 10 : 1000);
        if (kind === 'other layer') [knobs[which], hasSpoken[which]] = [target, false];
        if (kind !== 'sweep') continue;
        let hasCrossed = false;
        while (knobs[which] !== target) {
          const [from, before] = [knobs[which], level.value];
          const to = (knobs[which] += Math.sign(target - from) * Math.min(speed, Math.abs(target - from)));
          play(cc(7, to, which + 1));
          hasCrossed ||= hasSpoken[which] && (percentOf(from) - before) * (percentOf(to) - before) <= 0;
          // A first message is taken to start at the old position, if that is within reach.
          const move = hasSpoken[which] && habit === 'no feedback' ? Math.abs(to - from) : 12;
          expect(Math.abs(level.value - before)).to.be.at.most(((move + 1.5) * 100) / 126);
          hasSpoken[which] = true;
        }
        // Where feedback is ignored or followed, a knob that rests within reach of it is taken for either.
        if (hasCrossed && habit === 'no feedback') expect(level.value).to.be.closeTo(percentOf(target), 1e-9);
      }
      midi.dispose();
    });
    fc.assert(property);
  });

  it('is trusted after a rest only nearby, and is moved by feedback', () => {
    const { level, play } = mapped(knob('level', { mode: 'pickup', feedback: true }));
    const after = (...values) => (clock.advance(1000), play(...values.map((value) => cc(7, value))), level.value);
    expect([after(64, 127), after(6), after(125, 0)]).to.eql([100, 100, 0]);
    level.set(10);
    expect(after(16, 24, 32)).to.equal(25);
  });

  it('goes on from the halves that feedback sent', () => {
    const { level, play, sent } = mapped({ path: 'level', type: 'cc14', number: 1, feedback: true });
    play(cc(1, 10), cc(33, 5));
    level.set(80);
    clock.advance(1000);
    play(cc(33, sent.at(-1)[2] + 1));
    expect(level.value).to.be.closeTo(80, 0.02);
  });
});

describe('a button', () => {
  const clock = useClock();
  const mapped = useMaps();

  it('presses once if it travels, and each time if it sends no release', () => {
    const { on, play } = mapped(knob('on', { mode: 'toggle' }));
    const heard = record(on);
    play(...[20, 90, 127, 126, 127, 50, 0, 127, 127].map((value) => cc(7, value)));
    expect(heard).to.eql([true, false, true]);
  });

  it('is lit again after its release, and its quick next press is no echo', () => {
    const { on, play, sent } = mapped({ path: 'on', type: 'note', number: 1, feedback: true });
    const heard = record(on);
    for (const velocity of [127, 0, 127, 0]) {
      clock.advance(60);
      play(note(1, velocity));
    }
    expect([heard, sent.map((bytes) => bytes[2])]).to.eql([
      [true, false],
      [0, 127, 127, 0],
    ]);
  });

  it('is released after a quick second tap, by either kind of release', () => {
    for (const release of [note(1, 0), [0x80, 1, 64]]) {
      const { gate, play } = mapped({ path: 'gate', type: 'note', number: 1, feedback: true });
      for (const bytes of [note(1, 100), release, note(1, 100), release]) {
        clock.advance(25);
        play(bytes);
      }
      expect(gate.value).to.equal(false);
    }
  });
});
