import { batch, History, hold, link, ManualClock } from '../../src/index.js';
import { CountingClock } from '../support/clock.js';
import { expect, number, record, refusal, setUp } from '../support/helpers.js';

const MOMENTARY = { type: 'boolean', role: 'momentary' };

function knobOnGate(clock?) {
  const { registry, make, makeSuper, errors } = setUp(clock);
  const [gate, next, knob] = [make(MOMENTARY), make(number({ default: 80 })), makeSuper()];
  knob.bindFrom(gate);
  return { registry, gate, next, knob, errors, makeSuper };
}

describe('a hold', () => {
  it('is one gesture and one undo step, with its origin, until silence ends it', () => {
    const clock = new CountingClock();
    const { registry, make } = setUp(clock);
    const [level, history, origins] = [make(), new History(registry), [] as unknown[]];
    level.onChange((_, origin) => origins.push(origin));
    const grip = hold(level, { origin: 'hand', silenceMs: 300, onEnd: () => origins.push('end') });
    for (const write of [() => grip.set(10), () => grip.setNormalized(0.2), () => grip.nudge(1)]) {
      clock.advance(0.299);
      write();
    }
    expect([grip.isActive, level.gestures.map(({ origin }) => origin), history.canUndo]).to.eql([
      true,
      ['hand'],
      false,
    ]);
    clock.advance(0.3);
    grip.end();
    expect([grip.isActive, grip.set(99), level.gestures, clock.waits.size]).to.eql([false, 21, [], 0]);
    expect([origins, history.undo(), level.value, history.canUndo]).to.eql([
      ['hand', 'hand', 'hand', 'end', history],
      true,
      0,
      false,
    ]);
  });

  it('steps on from what another writer set', () => {
    const level = setUp().make(number({ step: 1 }));
    const grip = hold(level);
    grip.set(10);
    level.set(90);
    expect(grip.nudge(1)).to.equal(91);
  });

  it('writes nothing from the moment of a reassignment, and goes on if that is taken back', () => {
    const { gate, next, knob } = knobOnGate();
    const grip = hold(knob);
    grip.set(true);
    expect(() => batch(() => (knob.bindFrom(next), expect.fail('on purpose')))).to.throw('on purpose');
    expect([grip.isActive, gate.value]).to.eql([true, true]);
    batch(() => (knob.bindFrom(next), grip.set(false), grip.setNormalized(0), grip.nudge(-1)));
    expect([grip.isActive, gate.value, next.value, next.gestures, gate.gestures]).to.eql([false, false, 80, [], []]);
  });

  const ENDINGS = {
    'its end': ({ grip }) => grip.end(),
    'its end in a batch that fails': ({ grip }) =>
      expect(() => batch(() => (grip.end(), expect.fail('no')))).to.throw('no'),
    silence: ({ clock }) => clock.advance(1),
    'unbinding the knob': ({ knob }) => knob.unbind(),
    'disposing of the knob': ({ knob }) => knob.dispose(),
    'disposing of the button': ({ gate }) => gate.dispose(),
    'binding the button elsewhere': ({ registry, gate }) => gate.bindFrom(registry.create('s', 'other', MOMENTARY)),
  };
  for (const [name, ending] of Object.entries(ENDINGS))
    it(`leaves nothing down after ${name}`, () => {
      const clock = new ManualClock();
      const rig = knobOnGate(clock);
      const grip = hold(rig.knob, { silenceMs: 1000 });
      grip.set(true);
      rig.makeSuper().bindFrom(rig.gate);
      ending({ ...rig, grip, clock });
      const stuck = rig.registry.list().filter(({ value, gestures }) => value === true || gestures.length);
      expect([stuck, grip.isActive, rig.errors]).to.eql([[], false, []]);
    });

  it('leaves a button down for another that presses it, through any knob', () => {
    const { gate, knob, next } = knobOnGate();
    const heard = record(gate);
    const [first, second, third, idle] = [hold(gate), hold(knob), hold(gate), hold(gate)];
    for (const grip of [first, second, third]) grip.set(true);
    first.set(false);
    idle.set(false);
    knob.bindFrom(next);
    expect(heard).to.eql([true]);
    third.end();
    expect(heard).to.eql([true, false]);
  });

  it("does not release another's press that came after its own was put back", () => {
    const { gate } = knobOnGate();
    const grip = hold(gate);
    grip.set(true);
    gate.set(false);
    gate.set(true);
    grip.end();
    expect(gate.value).to.equal(true);
  });

  it('keeps a tap that is made inside one batch', () => {
    const { gate } = knobOnGate();
    const heard = record(gate);
    batch(() => {
      const grip = hold(gate);
      grip.set(true);
      grip.end();
    });
    expect(heard).to.eql([true, false]);
  });

  it('returns any parameter to its rest, if it moved it', () => {
    const { knob, next, gate } = knobOnGate();
    knob.bindFrom(next);
    hold(knob, { rest: 0.25 }).end();
    expect(next.value).to.equal(80);
    hold(knob, { rest: 0.25 }).setNormalized(1);
    knob.bindFrom(gate);
    expect([next.value, gate.value]).to.eql([25, false]);
  });

  it('holds across a link, and lets go there too', () => {
    const { make } = setUp();
    const [pad, gate] = [make(MOMENTARY), make(MOMENTARY)];
    link(pad, gate);
    const grip = hold(pad);
    grip.set(true);
    expect([gate.value, gate.gestures.length]).to.eql([true, 1]);
    grip.end();
    expect([gate.value, gate.gestures.length]).to.eql([false, 0]);
  });

  it('refuses bad options and a disposed parameter, and begins no gesture then', () => {
    const level = setUp().make();
    refusal('INVALID_VALUE', () => hold(level, { silenceMs: -1 }), /silenceMs/);
    refusal('INVALID_VALUE', () => hold(level, { rest: NaN }), /rest/);
    expect(level.gestures).to.eql([]);
    level.dispose();
    refusal('DISPOSED', () => hold(level));
  });
});
