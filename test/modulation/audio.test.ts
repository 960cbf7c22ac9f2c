import { ManualClock } from '../../src/index.js';
import { Timeline } from '../../src/time/index.js';
import { expect, number } from '../support/helpers.js';
import { audioOf, rig, SAMPLE_RATE } from './support.js';

const sine = (time) => Math.sin(2 * Math.PI * time);
const expectWave = (samples, start, wave) =>
  samples.forEach((sample, i) => expect(sample).to.be.closeTo(wave(start + i / SAMPLE_RATE), 1e-6));

describe('modulation on the audio side', () => {
  it('adds to a ramp, through fill and through a smoother without lag', () => {
    const made = rig();
    const { audio, begin, samplesOf } = audioOf(made);
    const [a, { clock }] = [audio.get('a'), made];
    const [filled, stepped] = [0, 1].map(() => a.smoother({ sampleRate: SAMPLE_RATE, ms: 50 }));
    made.modulation.connect('mod/lfo1', 'a', 0.1);
    new Timeline({ clock }).ramp(made.a, 80, { seconds: 0.3 });
    for (let block = 0; block < 6; block++, clock.advance(0.1)) {
      begin();
      for (const samples of [samplesOf(a), samplesOf(filled), Array.from({ length: 128 }, () => stepped.next())])
        expectWave(samples, clock.now(), (time) => Math.min(80, 50 + 100 * time) + 10 * sine(time));
    }
  });

  it('glides over the jump of a macro, and over the end of its route', () => {
    const made = rig();
    const { audio, begin, samplesOf } = audioOf(made);
    const smoother = audio.get('a').smoother({ sampleRate: SAMPLE_RATE, ms: 50 });
    const next = () => (made.clock.advance(0.1), begin(), samplesOf(smoother));
    made.modulation.connect('wheel', 'a', 0.25);
    next();
    made.set.get('wheel').set(100);
    expectWave(next(), 1 / SAMPLE_RATE, (time) => Math.min(75, 50 + 500 * time));
    made.modulation.dispose();
    expectWave(next(), 1 / SAMPLE_RATE, (time) => Math.max(50, 75 - 500 * time));
    expect([smoother.isMoving, audio.get('a').heard]).to.eql([false, 50]);
  });

  it('hears its own envelope in the same block, and clamps a voice’s offset once', () => {
    const made = rig({ envelope: number({ role: 'output' }) });
    const { audio, begin } = audioOf(made);
    made.modulation.connect('envelope', 'a', 1);
    begin();
    audio.get('envelope').set(100);
    const a = audio.get('a');
    expect([a.value, a.heard, a.withOffset(-0.75), audio.get('wheel').withOffset(0.5)]).to.eql([50, 100, 75, 50]);
  });

  it('has no step in the wave while a rate ramps', () => {
    const made = rig();
    const { audio, begin, samplesOf } = audioOf(made);
    made.modulation.connect('mod/lfo1', 'a', 0.5);
    made.clock.advance(1000);
    new Timeline({ clock: made.clock }).ramp(made.set.get('mod/lfo1/rate'), 2, { seconds: 1 });
    const samples: number[] = [];
    for (let block = 0; block < 9; block++, made.clock.advance(0.1))
      samples.push(...(begin(), samplesOf(audio.get('a'))));
    expect(Math.max(...samples.slice(1).map((sample, i) => Math.abs(sample - samples[i])))).to.be.within(0.3, 0.5);
  });

  it('follows a knob that is reassigned, in a set without the set-up, on another clock or on none', () => {
    const audioClock = new ManualClock();
    audioClock.advance(7.3);
    for (const options of [{ clock: audioClock }, {}]) {
      const { registry, modulation, a, clock, set } = rig();
      const knob = registry.createSuper('desk', 'knob', number());
      clock.advance(0.25);
      const { bridge, audio, begin } = audioOf(
        { set: registry.select('desk'), modulation, clock: audioClock },
        options,
      );
      modulation.connect('mod/lfo1', 'a', 0.25);
      modulation.connect('wheel', 'a', 0.1);
      set.get('wheel').set(100);
      knob.bindFrom(a);
      begin();
      expect(audio.get('knob').heard).to.be.closeTo(85, 1e-6);
      bridge.dispose();
      begin();
      expect(audio.get('knob').heard).to.equal(50);
    }
  });
});
