import { batch, capturePreset, History, hold, link, ManualClock, mirror, morphPresets } from '../../src/index.js';
import { audioClock, planOf, Timeline } from '../../src/time/index.js';
import { collect, expect, fc, number, record, refusal, setUp } from '../support/helpers.js';
import { presetOf, rig } from './rig.js';

describe('a timeline', () => {
  for (const [name, definition, to, curve, wanted] of [
    ['a number evenly', number(), 100, 'linear', [25, 50, 75]],
    ['a number with ease', number(), 100, 'ease', [15.625, 50, 84.375]],
    ['a frequency by position', { type: 'frequency', min: 1, max: 10_000 }, 10_000, 'linear', [10, 100, 1000]],
    ['an angle the short way', number({ max: 360, wrap: true, default: 330 }), 50, 'linear', [350, 10, 30]],
    ['a whole number through its states', { type: 'integer', min: 0, max: 4 }, 4, 'linear', [1, 2, 3]],
    ['a list halfway', { type: 'stringArray', values: ['a', 'b', 'c'] }, 'c', 'linear', ['a', 'c', 'c']],
    ['a text halfway', { type: 'string' }, 'x', 'linear', ['', 'x', 'x']],
  ] as const)
    it(`ramps ${name}, stays where it is cancelled, and lands exactly`, async () => {
      const valueAt = (seconds) => {
        const { clock, timeline, a } = rig({ a: definition });
        const ramp = timeline.ramp(a, to, { at: 1, seconds: 4, curve });
        clock.advance(1 + seconds);
        ramp.cancel();
        expect(clock.waits.size).to.equal(0);
        return [typeof a.value === 'number' && seconds < 4 ? +a.value.toFixed(6) : a.value, ramp.done];
      };
      expect([1, 2, 3].map((seconds) => valueAt(seconds)[0])).to.eql(wanted);
      expect(await Promise.all([...valueAt(4), valueAt(1)[1]])).to.eql([to, 'finished', 'cancelled']);
    });

  it('agrees with a plain model, for any sets and ramps and however late its timer is', () => {
    const anyEntry = fc.record({ at: fc.nat(20), seconds: fc.constantFrom(0, 0, 1, 3, 8), value: fc.nat(100) });
    const property = fc.property(fc.array(anyEntry), fc.array(fc.nat(9), { minLength: 1 }), (entries, moves) => {
      // A timer that comes only when the test lets it.
      let [time, wake] = [0, undefined as any];
      const clock = {
        now: () => time,
        wait: (_, action) => ((wake = () => ((wake = undefined), action())), () => (wake = undefined)),
      };
      const [a, timeline] = [setUp().make(), new Timeline({ clock })];
      const heard = record(a);
      for (const { at, seconds, value } of entries) timeline.ramp(a, value, { at: at + 1, seconds });
      const sorted = [...entries].sort((x, y) => x.at - y.at);
      const modelAt = (now) => {
        let read: any = () => 0;
        for (const { at, seconds, value } of sorted.filter(({ at }) => at + 1 <= now)) {
          const from = read(at + 1);
          read = (t) => (t >= at + 1 + seconds ? value : from + ((value - from) * (t - at - 1)) / seconds);
        }
        return read(now);
      };
      for (const move of [...moves, 30]) {
        time += move + 0.5;
        wake?.();
        expect(a.value).to.be.closeTo(modelAt(time), 1e-9);
      }
      const rest = [0, ...heard];
      for (const { value } of sorted.filter(({ seconds }) => !seconds))
        expect(rest.splice(0, rest.indexOf(value)) && rest[0]).to.equal(value);
      expect(wake).to.equal(undefined);
    });
    fc.assert(property);
  });

  it('is heard about 60 times a second, all ramps as one batch, and as planned', () => {
    const { clock, timeline, a, b } = rig();
    const frames: any[] = [];
    a.onChange((value, origin) => frames.push([value === b.value, origin.planned]));
    for (const parameter of [a, b]) timeline.ramp(parameter, 100, { seconds: 2 });
    clock.advance(3);
    expect(frames).to.eql(Array(120).fill([true, true]));
  });

  it('applies a set from the past at once, in a batch too, and ends a late ramp on time', () => {
    const { clock, timeline, a, b } = rig();
    clock.advance(10);
    batch(() => expect((timeline.set(a, 20, { at: 1 }), a.value)).to.equal(20));
    timeline.ramp(a, 100, { at: 7, seconds: 4 });
    timeline.ramp(b, 5, { at: 1, seconds: 1 });
    expect([a.value, b.value]).to.eql([20, 5]);
    clock.advance(0.5);
    expect(a.value).to.be.closeTo(60, 1e-6);
  });

  const HANDS = {
    'a write': (a) => a.set(7),
    'a write of the value that it has': (a) => a.set(a.value),
    'a remote write': (a) => a.set(7, { remote: true }),
    'a gesture': (a) => a.beginGesture()(),
    'a gesture and a write in one batch': (a) => batch(() => hold(a).set(7)),
  };
  for (const [name, hand] of Object.entries(HANDS))
    it(`gives way to ${name}, and keeps other ramps and later entries`, async () => {
      const { clock, timeline, a, b } = rig();
      const [first, other] = [a, b].map((parameter) => timeline.ramp(parameter, 100, { seconds: 2 }));
      timeline.set(a, 1, { at: 5 });
      clock.advance(1);
      hand(a);
      const { value } = a;
      clock.advance(2);
      expect([[7, 50].includes(Math.round(value)), a.value, await first.done, await other.done]).to.eql([
        true,
        value,
        'interrupted',
        'finished',
      ]);
      clock.advance(2);
      expect(a.value).to.equal(1);
    });

  it('does not start on a held parameter, nor after a batch that fails, but does after a write in its batch', async () => {
    const { clock, timeline, a, b } = rig();
    hold(a);
    const ramp = timeline.ramp(a, 100, { seconds: 1 });
    timeline.set(b, 0, { at: 9 });
    expect(() => batch(() => (timeline.ramp(b, 9, { at: 3, seconds: 1 }), expect.fail('no')))).to.throw('no');
    batch(() => (b.set(50), timeline.ramp(b, 100, { seconds: 1 })));
    clock.advance(5);
    expect([a.value, b.value, await ramp.done]).to.eql([0, 100, 'interrupted']);
  });

  it('lets links and macros follow, as no undo step, unless their target has a ramp of its own', async () => {
    const { clock, timeline, set, a, b, c, d } = rig({ a: number(), b: number({ max: 1 }), c: number(), d: number() });
    link(a, b);
    a.onChange((value, origin) => (c.set(value), d.set(value, origin)));
    const history = new History(set);
    const ramps = [timeline.ramp(a, 100, { seconds: 1 }), timeline.ramp(d, 10, { seconds: 2 })];
    const heard = record(d);
    clock.advance(3);
    expect([b.value, c.value, Math.max(...heard), history.canUndo]).to.eql([1, 100, 10, false]);
    expect(await Promise.all(ramps.map(({ done }) => done))).to.eql(['finished', 'finished']);
  });

  for (const delay of [undefined, 0.03])
    it(`is not interrupted by a mirror that snaps ${delay ? 'late' : 'at once'}, but is by a hand outside`, async () => {
      const { clock, timeline, a } = rig();
      let announce;
      const write = (value) => {
        const answer = () => announce(Math.round(value / 5) * 5);
        return delay ? void clock.wait(delay, answer) : answer();
      };
      mirror(a, { write, subscribe: (listener) => void (announce = listener) });
      const first = timeline.ramp(a, 98, { seconds: 2 });
      clock.advance(4);
      expect([await first.done, a.value]).to.eql(['finished', 100]);
      const second = timeline.ramp(a, 50, { seconds: 2 });
      clock.advance(1);
      announce(5);
      expect([await second.done, a.value]).to.eql(['interrupted', 5]);
    });

  it('keeps an entry for the state that the knob stood for, and cancels it when that is gone', async () => {
    const { clock, timeline, makeSuper, errors, a, b } = rig();
    const [knob, lone] = [makeSuper(), makeSuper()];
    knob.bindFrom(a);
    const planned = [knob, b, lone].map((parameter) => timeline.ramp(parameter, 60, { at: 1, seconds: 1 }));
    knob.bindFrom(b);
    clock.advance(1.5);
    b.dispose();
    lone.changeType({ type: 'string' });
    clock.advance(1);
    expect([a.value, await Promise.all(planned.map(({ done }) => done)), clock.waits.size, errors]).to.eql([
      60,
      ['finished', 'cancelled', 'cancelled'],
      0,
      [],
    ]);
  });

  it('cancels its own entries, of one parameter or of all', () => {
    const { clock, timeline, a, b } = rig();
    for (const parameter of [a, b]) timeline.set(parameter, 5, { at: 1 });
    new Timeline({ clock }).set(a, 6, { at: 2 });
    timeline.set(b, 7, { at: 9 });
    const heard = [record(a), record(b)];
    timeline.cancel(a);
    clock.advance(3);
    timeline.dispose();
    expect([heard, clock.waits.size]).to.eql([[[6], [5]], 0]);
    refusal('DISPOSED', () => timeline.set(a, 1));
  });

  it('refuses a bad value, time, length or curve, and plans nothing', () => {
    const { clock, timeline, set, a, hit } = rig({ a: number(), hit: { type: 'void' } });
    refusal('INVALID_VALUE', () => timeline.set(a, 'loud', { at: 1 }), /number/);
    for (const at of [NaN, Infinity, null, '1']) refusal('INVALID_VALUE', () => timeline.set(a, 1, { at }), /time/);
    for (const seconds of [-1, NaN, Infinity, undefined]) {
      refusal('INVALID_VALUE', () => timeline.ramp(a, 1, { seconds }), /length/);
      refusal('INVALID_VALUE', () => timeline.fade(set, presetOf({ a: 1 }), { seconds }), /length/);
    }
    refusal('INVALID_VALUE', () => timeline.ramp(a, 1, { seconds: 1, curve: 'log' }), /curve/);
    refusal('INVALID_VALUE', () => timeline.ramp(hit, undefined, { seconds: 1 }), /cannot ramp/);
    refusal('INVALID_FILE', () => timeline.fade(set, '{}', { seconds: 1 }));
    expect([clock.waits.size, a.value]).to.eql([0, 0]);
  });

  it('holds a million entries, and refuses the next @integration', () => {
    const { timeline, a } = rig();
    for (let i = 1; i <= 1_000_000; i++) timeline.set(a, 1, { at: i });
    refusal('LIMIT_EXCEEDED', () => timeline.set(a, 1, { at: 1 }), /1,000,000/);
  });

  it("gives one clock for an audio context, which is the context's time", () => {
    const context = { currentTime: 2 };
    expect([audioClock(context).now(), audioClock(context) === audioClock(context)]).to.eql([2, true]);
  });
});

describe('planOf', () => {
  it('lists the entries in order as they come, start and end, through a knob too', () => {
    const { clock, timeline, makeSuper, a, b } = rig();
    const knob = makeSuper();
    knob.bindFrom(a);
    const lists: string[] = [];
    planOf(knob).subscribe((entries) =>
      lists.push(entries.map(({ value, from }) => `${from ?? ''}>${value}`).join(' ')),
    );
    timeline.set(a, 9, { at: 5 });
    timeline.ramp(a, 50, { at: 1, seconds: 1 });
    clock.advance(3);
    knob.bindFrom(b);
    expect(lists).to.eql(['', '>9', '>50 >9', '0>50 >9', '>9', '']);
  });

  it('gathers the changes of a long plan', async () => {
    const { timeline, a } = rig();
    const lists = collect(planOf(a));
    for (let i = 1; i <= 1000; i++) timeline.set(a, 1, { at: i });
    await Promise.resolve();
    expect([lists.length, lists.at(-1).length]).to.eql([66, 1000]);
  });
});

describe('a number that spans all floats', () => {
  it('glides by value, in a ramp and in a morph', () => {
    const clock = new ManualClock();
    const set = setUp(clock).registry.define('s', { x: number({ min: -3.4e38, max: 3.4e38, default: 10 }) });
    const x = set.get('x');
    const start = capturePreset(set);
    new Timeline({ clock }).ramp(x, 110, { seconds: 4 });
    clock.advance(1);
    expect(x.value).to.be.closeTo(35, 0.5);
    clock.advance(3);
    morphPresets(set, start, capturePreset(set), 0.75);
    expect(x.value).to.equal(85);
  });
});
