import { bundle, serveScripts, useBrowser } from '../support/browser.js';
import { expect } from '../support/helpers.js';

const PAGE = `
  import * as Tone from 'tone';
  import { ManualClock, ParametersRegistry } from './src/index.ts';
  import { bindAudioParam } from './src/ui/bind-audio-param.ts';
  import { audioClock, Timeline } from './src/time/index.ts';
  const clock = new ManualClock();
  const registry = new ParametersRegistry({ onError: reportError, clock });
  const make = (definition) => registry.create('a', 'p' + registry.size, definition);
  const level = make({ type: 'decibel', minDb: -80, maxDb: 6, silentAtMin: true });
  const until = async (condition) => { while (!condition()) await new Promise(requestAnimationFrame); };
  function note(amp) {
    const source = new ConstantSourceNode(amp.context);
    source.connect(amp);
    source.start();
  }
  /** The samples of a constant 1 through a node of Tone's. */
  async function through(makeNode) {
    const buffer = await Tone.Offline(async (context) => void new Tone.Signal(1).connect((await makeNode(context)).toDestination()), 0.2, 1, 48000);
    return buffer.getChannelData(0);
  }
  Object.assign(window, { Tone, audioClock, Timeline, bindAudioParam, make, level, clock, until, note, through });`;

describe('bindAudioParam', () => {
  const open = useBrowser({ reusesTabs: true });
  let server;
  before(async () => void (server = await serveScripts({ '/page.js': await bundle(PAGE) })));
  after(() => server.close());

  async function run(script): Promise<any> {
    const page = await open(server.url);
    await page.mouse.click(1, 1);
    return page.evaluate(`import('/page.js').then(async () => { ${script} })`);
  }

  for (const [name, definition, curve, tolerance] of [
    ['a straight line', { type: 'number', min: 0, max: 100, default: 10 }, 'linear', 1e-4],
    ['a logarithmic curve', { type: 'frequency', min: 1, max: 100, default: 10 }, 'linear', 1e-3],
    ['an eased curve', { type: 'number', min: 0, max: 100, default: 10 }, 'ease', 0.05],
    ['steps', { type: 'integer', min: 0, max: 100, default: 10 }, 'linear', 0],
  ] as const) {
    it(`schedules plans ahead, with ${name} that another ramp interrupts`, async () => {
      const error = await run(`
        const context = new OfflineAudioContext(1, 24000, 48000);
        const [source, x] = [new ConstantSourceNode(context), make(${JSON.stringify(definition)})];
        source.connect(context.destination);
        source.start();
        bindAudioParam(source.offset, x);
        const timeline = new Timeline({ clock: audioClock(context) });
        const first = timeline.ramp(x, 90, { at: 0.05001, seconds: 0.2, curve: '${curve}' });
        const second = timeline.ramp(x, 5, { at: 0.20001, seconds: 0.1, curve: '${curve}' });
        timeline.set(x, 70, { at: 0.40001 });
        timeline.set(x, 1, { at: 0.45 }).cancel();
        const expected = (time) =>
          time < second.at ? first.valueAt(time, 10) : time < 0.40001 ? second.valueAt(time, first.valueAt(second.at, 10)) : 70;
        const samples = (await context.startRendering()).getChannelData(0);
        return Math.max(...samples.map((sample, i) => Math.abs(sample - expected(i / 48000))));`);
      expect(error).to.be.at.most(tolerance);
    });
  }

  it('ends a scheduled ramp at a write, and keeps the entries after it', async () => {
    const samples = await run(`
      const context = new OfflineAudioContext(1, 12800, 12800);
      const [source, x] = [new ConstantSourceNode(context), make({ type: 'number', min: 0, max: 100 })];
      source.connect(context.destination);
      source.start();
      bindAudioParam(source.offset, x, { ms: 100 });
      const timeline = new Timeline({ clock: audioClock(context) });
      timeline.ramp(x, 100, { seconds: 1 });
      timeline.ramp(x, 30, { at: 0.8, seconds: 0.1 });
      context.suspend(0.5).then(() => (x.set(10), context.resume()));
      const samples = (await context.startRendering()).getChannelData(0);
      return [0.25, 0.55, 0.7, 0.85, 0.95].map((time) => Math.round(samples[Math.round(time * 12800)]));`);
    expect(samples).to.eql([25, 30, 10, 20, 30]);
  });

  it('gives Tone.js seconds, shares and hertz', async () => {
    const values = await run(`
      const [delay, filter] = [new Tone.FeedbackDelay(), new Tone.Filter()];
      return [[delay.delayTime, 'ms', 300], [delay.wet, '%', 30], [filter.frequency, 'kHz', 2]].map(([param, unit, value]) => {
        bindAudioParam(param, make({ type: 'number', min: 0, max: 500, default: value, metadata: { unit } }));
        return param.value;
      });`);
    expect(values).to.eql([0.3, 0.3, 2000]);
  });

  it('schedules plans on a param of Tone.js', async () => {
    const samples = await run(`
      const samples = await through((context) => {
        const [amp, x] = [new Tone.Gain(), make({ type: 'number', min: 0, max: 1 })];
        bindAudioParam(amp.gain, x);
        new Timeline({ clock: audioClock(context) }).ramp(x, 1, { at: 0.05, seconds: 0.1 });
        return amp;
      });
      return [1200, 4800, 9000].map((i) => +samples[i].toFixed(4));`);
    expect(samples).to.eql([0, 0.5, 1]);
  });

  for (const [when, mute] of Object.entries({
    'along with the binding': 'level.set(0)',
    later: 'await Promise.resolve(); level.set(0); clock.advance(0.3)',
  })) {
    it(`starts a context in silence when the gain was muted ${when}`, async () => {
      const peak = await run(`
        const context = new OfflineAudioContext(1, 4800, 48000);
        const amp = new GainNode(context);
        amp.connect(context.destination);
        bindAudioParam(amp.gain, level);
        ${mute};
        note(amp);
        return Math.max(...(await context.startRendering()).getChannelData(0));`);
      expect(peak).to.equal(0);
    });
  }

  it('starts a note in silence when the gain was muted between two notes', async () => {
    const peak = await run(`
      const context = new AudioContext();
      const [amp, analyser] = [new GainNode(context), new AnalyserNode(context, { fftSize: 32768 })];
      bindAudioParam(amp.gain, level);
      const wait = (seconds, end = context.currentTime + seconds) => until(() => context.currentTime >= end);
      await wait(0.05);
      level.set(0);
      clock.advance(0.3);
      amp.connect(analyser).connect(context.destination);
      note(amp);
      await wait(0.1);
      const samples = new Float32Array(32768);
      analyser.getFloatTimeDomainData(samples);
      return Math.max(...samples);`);
    expect(peak).to.equal(0);
  });

  it("plays −60 dB as a thousandth through Tone's levels, from the first sample", async () => {
    const peaks = await run(`
      const inDb = make({ type: 'number', min: -80, max: 6, metadata: { unit: 'dB' } });
      const peaks = [];
      for (const parameter of [level, inDb]) for (const [Node, name] of [[Tone.Volume, 'volume'], [Tone.Gain, 'gain']]) {
        peaks.push(Math.max(...await through(async () => {
          const node = new Node();
          parameter.reset();
          const end = bindAudioParam(node[name], parameter);
          await Promise.resolve();
          parameter.setText('-60 dB');
          end();
          return node;
        })).toFixed(6));
      }
      return peaks;`);
    expect(peaks).to.eql(Array(4).fill('0.001000'));
  });

  it('glides a Tone level to silence without a jump, also when a glide is overtaken', async () => {
    const samples = await run(`return [...await through((context) => {
      const node = new Tone.Volume();
      bindAudioParam(node.volume, level);
      context.setTimeout(() => level.set(0.5), 0.01);
      context.setTimeout(() => level.set(0), 0.02);
      return node;
    })];`);
    expect([samples[0], samples.at(-1)]).to.eql([1, 0]);
    expect(Math.max(...samples.slice(1).map((sample, i) => Math.abs(sample - samples[i])))).to.be.below(0.002);
  });

  it("keeps Tone's own value true, and stays within the range that Tone allows", async () => {
    const values = await run(`
      await Tone.start();
      await until(() => Tone.immediate());
      const [volume, filter, fade] = [new Tone.Volume(-12), new Tone.Filter(), new Tone.CrossFade()];
      const hz = make({ type: 'frequency' });
      for (const param of [volume.volume, filter.gain, fade.fade]) bindAudioParam(param, level);
      bindAudioParam(filter.frequency, hz);
      const values = [];
      for (const text of ['6', '-60', '-80']) {
        await Promise.resolve();
        level.setText(text);
        hz.set(hz.value * 2);
        values.push([volume.volume, filter.gain, fade.fade, filter.frequency].map(({ value }) => String(+value.toFixed(3))).join());
      }
      return values;`);
    expect(values).to.eql(['6,6,1,40', '-60,-60,0.001,80', '-Infinity,-200,0,160']);
  });
});
