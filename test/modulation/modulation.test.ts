import { applyPreset, batch, capturePreset, History, mirror } from '../../src/index.js';
import { Modulation, modulationDefinitions } from '../../src/modulation/index.js';
import { Timeline } from '../../src/time/index.js';
import { bindAudioParam } from '../../src/ui/bind-audio-param.js';
import { CountingClock } from '../support/clock.js';
import { expect, number, refusal, setUp } from '../support/helpers.js';
import { rig } from './support.js';

const fill = (set, n, ...values) =>
  batch(() => ['source', 'target', 'depth'].forEach((id, i) => set.get(`mod/slot${n}/${id}`).set(values[i])));

describe('Modulation', () => {
  it('connects and disconnects in one undo step each, and changes the depth of a route that is there', () => {
    const { set, modulation } = rig();
    const history = new History(set);
    modulation.connect('wheel', 'a', 0.2);
    modulation.connect('wheel', 'a', 0.4);
    const routes = [{ source: 'wheel', target: 'a', depth: 0.4 }];
    expect(modulation.routes).to.eql(routes);
    modulation.disconnect('wheel', 'a');
    expect(modulation.routes).to.eql([]);
    history.undo();
    expect(modulation.routes).to.eql(routes);
  });

  it('refuses by name what cannot work, and changes nothing', () => {
    const { set, modulation } = rig({ name: { type: 'string' }, meter: number({ role: 'output' }) });
    modulation.connect('wheel', 'a', 1);
    const before = capturePreset(set).values;
    refusal('FEEDBACK_LOOP', () => modulation.connect('a', 'wheel', 1), /s\/wheel.*s\/a.*circle/);
    refusal('FEEDBACK_LOOP', () => modulation.connect('mod/lfo1', 'mod/lfo1/rate', 1));
    refusal('INCOMPATIBLE_BINDING', () => modulation.connect('a', 'name', 1), /s\/name has no positions/);
    refusal('INCOMPATIBLE_BINDING', () => modulation.connect('a', 'meter', 1), /s\/meter.*output/);
    refusal('NOT_FOUND', () => modulation.connect('whel', 'a', 1), /wheel/);
    refusal('INVALID_VALUE', () => modulation.connect('meter', 'a', NaN));
    expect(capturePreset(set).values).to.eql(before);
    for (const source of ['meter', 'mod/lfo1', 'mod/lfo2']) modulation.connect(source, 'a', 1);
    refusal('LIMIT_EXCEEDED', () => modulation.connect('meter', 'wheel', 1), /full/);
    modulation.dispose();
    refusal('DISPOSED', () => modulation.connect('meter', 'a', 1));
  });

  it('reports a loaded circle once, and silences its highest slot', () => {
    const [one, { set, heard, modulation, errors }] = [rig(), rig()];
    fill(one.set, 3, 'a', 'wheel', 1);
    fill(one.set, 1, 'wheel', 'a', 0.5);
    applyPreset(set, capturePreset(one.set));
    set.get('wheel').set(20);
    modulation.connect('mod/lfo1', 'a', 0);
    expect([heard.value, modulation.of(set.get('wheel')).value]).to.eql([60, 20]);
    expect(errors.map(({ code }) => code)).to.eql(['FEEDBACK_LOOP']);
  });

  it('waits for a source, finds it by its former path, and hears bound parameters alike', () => {
    const { registry, errors } = setUp();
    registry.define(
      'mod',
      Object.fromEntries(Object.entries(modulationDefinitions()).map(([k, v]) => [k.slice(4), v])),
    );
    const [a, twin] = ['a', 'twin'].map((id) => registry.create('s', id, number({ default: 50 })));
    const modulation = new Modulation(registry);
    fill(registry, 1, 's/old', 's/a', 0.5);
    const values: unknown[] = [];
    modulation.of(twin).subscribe((value) => values.push(value));
    twin.bindFrom(a);
    const macro = registry.create('s', 'macro', number({ default: 50, metadata: { formerly: ['old'] } }));
    expect(modulation.routes[0].source).to.equal('s/macro');
    macro.dispose();
    expect([values, errors]).to.eql([[50, 75, 50], []]);
  });

  for (const shape of ['sine', 'random'])
    it(`keeps a ${shape} wave in place through a change of rate, and starts it again on a trigger`, () => {
      const { set, modulation, heard, clock } = rig();
      set.get('mod/lfo1/shape').set(shape);
      modulation.connect('mod/lfo1', 'a', 0.5);
      const first = heard.value;
      clock.advance(100.1);
      const [before, history] = [heard.value, new History(set)];
      set.get('mod/lfo1/rate').set(7.3);
      expect(heard.value).to.be.closeTo(before, 1e-6).and.not.equal(first);
      expect(new Modulation(set).of(set.get('a')).value).to.be.closeTo(before, 1e-6);
      history.undo();
      expect([history.canUndo, Math.abs(heard.value - before) < 1e-6]).to.eql([false, true]);
      set.get('mod/lfo1/retrigger').set();
      expect([heard.value, set.get('mod/lfo1/epoch').value]).to.eql([first, 100.1]);
    });

  it('runs on at a modulated rate, and agrees with a newcomer after that and after a ramp', () => {
    const { set, modulation, heard, clock } = rig();
    const rate = set.get('mod/lfo1/rate');
    modulation.connect('mod/lfo1', 'a', 0.5);
    modulation.connect('wheel', 'mod/lfo1/rate', 0.2);
    clock.advance(0.1);
    set.get('wheel').set(100);
    clock.advance(0.3);
    const wanted = 50 + 50 * Math.sin(2 * Math.PI * (0.1 + 0.3 * 5000 ** 0.2));
    expect(heard.value).to.be.closeTo(wanted, 1e-6);
    modulation.disconnect('wheel', 'mod/lfo1/rate');
    expect(new Modulation(set).of(set.get('a')).value).to.be.closeTo(wanted, 1e-6);
    new Timeline({ clock }).ramp(rate, 3, { seconds: 1 });
    clock.advance(1.5);
    expect(new Modulation(set).of(set.get('a')).value).to.be.closeTo(heard.value, 1e-6);
  });

  it('runs a timer only while a subscriber hears something move', () => {
    const clock = new CountingClock();
    const { modulation, heard } = rig({}, clock);
    modulation.connect('mod/lfo1', 'a', 0.25);
    expect(clock.waits.size).to.equal(0);
    let calls = 0;
    const stop = heard.subscribe(() => calls++);
    clock.advance(1);
    expect(calls).to.be.within(58, 62);
    modulation.connect('mod/lfo1', 'a', 0);
    expect(clock.waits.size).to.equal(0);
    modulation.connect('mod/lfo1', 'a', 0.1);
    expect(clock.waits.size).to.equal(1);
    stop();
    expect(clock.waits.size).to.equal(0);
  });

  for (const lag of [0, 0.05])
    it(`mirrors what is heard, and takes no snapped or clamped echo that is ${lag} s late for the value`, () => {
      const { modulation, a, clock, errors } = rig();
      const sent: number[] = [];
      let announce;
      const write = (value) => {
        const echo = () => announce(Math.min(60, Math.round(value)));
        sent.push(value);
        if (lag) clock.wait(lag, echo);
        else echo();
      };
      const stop = mirror(a, { write, subscribe: (listener) => void (announce = listener) }, { modulation });
      modulation.connect('mod/lfo1', 'a', 0.4);
      clock.advance(2.2);
      expect([Math.round(Math.min(...sent)), Math.round(Math.max(...sent)), a.value]).to.eql([10, 90, 50]);
      modulation.disconnect('mod/lfo1', 'a');
      clock.advance(10);
      expect([sent.at(-1), a.value]).to.eql([50, 50]);
      modulation.connect('wheel', 'a', 0.1);
      a.maker.registry.get('s/wheel').set(100);
      clock.advance(10);
      announce(20);
      expect([a.value, Math.round(sent.at(-1)!)]).to.eql([20, 30]);
      stop();
      expect([sent.at(-1), errors]).to.eql([20, []]);
    });

  it('makes an AudioParam follow what is heard, and then the value again', () => {
    const { modulation, a, clock } = rig();
    const targets: number[] = [];
    bindAudioParam({ value: 0, setTargetAtTime: (value) => targets.push(value) } as any, a, { modulation });
    modulation.connect('mod/lfo1', 'a', 0.25);
    clock.advance(0.26);
    expect(targets.at(-1)).to.be.closeTo(75, 0.1);
    modulation.disconnect('mod/lfo1', 'a');
    a.set(10);
    expect(targets.slice(-2)).to.eql([50, 10]);
  });
});
