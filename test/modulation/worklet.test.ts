import { readFileSync } from 'node:fs';
import { bundle, serveScripts, useBrowser } from '../support/browser.js';
import { expect } from '../support/helpers.js';

const PROCESSOR = `
  import { RealtimeParameters } from './parasync-processor.js';
  registerProcessor('tone', class extends AudioWorkletProcessor {
    phase = 0;
    constructor() {
      super();
      this.port.onmessage = ({ data }) => {
        this.parameters = new RealtimeParameters(data, { port: this.port, sampleRate });
        this.gain = this.parameters.get('gain').smoother({ sampleRate, ms: 10 });
        this.pitch = this.parameters.get('pitch');
      };
    }
    process(inputs, [[tremolo, vibrato]]) {
      this.parameters.processEvents(currentFrame, 128);
      this.gain.fill(tremolo);
      this.pitch.fill(vibrato);
      for (let i = 0; i < 128; i++) {
        tremolo[i] *= Math.cos((2 * Math.PI * (currentFrame + i)) / 16);
        vibrato[i] = Math.sin((this.phase += (2 * Math.PI * vibrato[i]) / sampleRate));
      }
      return true;
    }
  });`;

const PAGE = `
  import { ParametersRegistry } from 'parasync';
  import { Modulation, modulationDefinitions } from 'parasync/modulation';
  import { RealtimeBridge } from 'parasync/realtime';
  import { audioClock } from 'parasync/time';
  export async function render() {
    const set = new ParametersRegistry().define('fx', {
      gain: { type: 'number', min: 0, max: 1, default: 0.5 },
      pitch: { type: 'frequency', min: 100, max: 1600, default: 400 },
      ...modulationDefinitions(),
    });
    const context = new OfflineAudioContext(2, 16000, 16000);
    const clock = audioClock(context);
    const modulation = new Modulation(set, { clock });
    set.get('mod/lfo1/rate').set(5);
    set.get('mod/lfo2/rate').set(3);
    modulation.connect('mod/lfo1', 'gain', 0.2);
    modulation.connect('mod/lfo2', 'pitch', 0.125);
    await context.audioWorklet.addModule('/tone.js');
    const node = new AudioWorkletNode(context, 'tone', { numberOfInputs: 0, outputChannelCount: [2] });
    node.connect(context.destination);
    const bridge = new RealtimeBridge(set, { port: node.port, clock, modulation });
    node.port.postMessage(bridge.handle);
    await bridge.flush();
    const sound = await context.startRendering();
    return [0, 1].map((channel) => [...sound.getChannelData(channel)]);
  }`;

/** The places, between samples, at which a curve rises through a level. */
const risesOf = (curve, level) =>
  curve.flatMap((y, i) => (curve[i - 1] < level && y >= level ? [i - (y - level) / (y - curve[i - 1])] : []));

describe('modulation in a real AudioWorklet', () => {
  const open = useBrowser();
  let server;
  before(async () => {
    server = await serveScripts({
      '/tone.js': PROCESSOR,
      '/page.js': await bundle(PAGE),
      '/parasync-processor.js': readFileSync('dist/realtime/processor/index.js'),
    });
  });
  after(() => server?.close());

  for (const path of ['/isolated', '/'])
    it(`renders a tremolo and a vibrato of the rate and depth that were set, at ${path}`, async () => {
      const page = await open(server.url + path);
      const [tremolo, vibrato]: any = await page.evaluate("import('/page.js').then(({ render }) => render())");
      const peaks = tremolo.filter((_, i) => i % 16 === 0);
      const swells = risesOf(peaks, 0.6);
      expect(1000 / (swells[4] - swells[3])).to.be.closeTo(5, 0.001);
      expect(Math.min(...peaks)).to.be.closeTo(0.3, 1e-4);
      expect(Math.max(...peaks)).to.be.closeTo(0.7, 1e-4);
      const cycles = risesOf(vibrato, 0);
      const pitches = cycles.slice(1).map((end, i) => 16_000 / (end - cycles[i]));
      const bends = risesOf(pitches, 450).map((i) => cycles[Math.round(i)]);
      expect((2 * 16_000) / (bends[2] - bends[0])).to.be.closeTo(3, 0.02);
      expect(Math.min(...pitches)).to.be.closeTo(400 / Math.SQRT2, 1);
      expect(Math.max(...pitches)).to.be.closeTo(400 * Math.SQRT2, 1);
    });
});
