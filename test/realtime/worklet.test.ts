import { readFileSync } from 'node:fs';
import { bundle, serveScripts, useBrowser } from '../support/browser.js';
import { expect } from '../support/helpers.js';

const PROCESSOR = `
  import { RealtimeParameters } from './parasync-processor.js';
  registerProcessor('gain', class extends AudioWorkletProcessor {
    constructor() {
      super();
      this.port.onmessage = ({ data }) => {
        if (data === 'ping') this.port.postMessage('pong');
        if (this.parameters) return;
        this.parameters = new RealtimeParameters(data, { port: this.port });
        [this.gain, this.meter, this.name] = ['gain', 'meter', 'name'].map((name) => this.parameters.get(name));
        this.smoother = this.gain.smoother({ sampleRate, ms: 10 });
      };
    }
    process(inputs, [[plain, smooth]]) {
      this.parameters.processEvents();
      plain.fill(this.gain.value);
      this.smoother.fill(smooth);
      this.meter.set(this.name.value === 'Höhe 🎹' ? plain[0] : 0);
      return true;
    }
  });`;

const PAGE = `
  import { batch, ParametersRegistry } from 'parasync';
  import { RealtimeBridge } from 'parasync/realtime';
  export async function render() {
    const unit = { type: 'number', min: 0, max: 1 };
    const set = new ParametersRegistry().define('fx', { gain: { ...unit, default: 0.25 }, meter: unit, name: { type: 'string' } });
    const context = new OfflineAudioContext(2, 2560, 48000);
    await context.audioWorklet.addModule('/gain.js');
    const node = new AudioWorkletNode(context, 'gain', { numberOfInputs: 0, outputChannelCount: [2] });
    node.connect(context.destination);
    const bridge = new RealtimeBridge(set, { port: node.port });
    node.port.postMessage(bridge.handle);
    // Offline rendering outruns messages, so it waits until those sent so far have arrived.
    const arrival = () => new Promise((resolve) => {
      node.port.onmessage = ({ data }) => data === 'pong' && resolve();
      node.port.postMessage('ping');
    });
    await arrival();
    context.suspend(1280 / 48000).then(async () => {
      batch(() => { set.get('gain').set(0.75); set.get('name').set('Höhe 🎹'); });
      await arrival();
      context.resume();
    });
    const metered = new Promise((resolve) => set.get('meter').onChange(resolve));
    const sound = await context.startRendering();
    const [plain, smooth] = [0, 1].map((channel) => [...sound.getChannelData(channel)]);
    return { plain, smooth, meter: await metered, isShared: !!bridge.handle.memory };
  }`;

describe('the bridge to a real AudioWorklet', () => {
  const open = useBrowser();
  let server;
  before(async () => {
    server = await serveScripts({
      '/gain.js': PROCESSOR,
      '/page.js': await bundle(PAGE),
      '/parasync-processor.js': readFileSync('dist/realtime/processor/index.js'),
    });
  });
  after(() => server?.close());

  for (const isIsolated of [true, false]) {
    it(`is heard, smoothed and metered ${isIsolated ? 'with' : 'without'} isolation`, async () => {
      const page = await open(server.url + (isIsolated ? '/isolated' : '/'));
      const { plain, smooth, meter, isShared }: any = await page.evaluate(
        "import('/page.js').then(({ render }) => render())",
      );
      expect([isShared, meter]).to.eql([isIsolated, 0.75]);
      expect(plain).to.eql([...Array(1280).fill(0.25), ...Array(1280).fill(0.75)]);
      const steps = smooth.slice(1).map((sample, i) => Math.abs(sample - smooth[i]));
      expect(Math.max(...steps)).to.be.closeTo(0.5 / 480, 1e-6);
      expect([smooth[1279], smooth[1280 + 479], smooth.at(-1)]).to.eql([0.25, 0.75, 0.75]);
    });
  }
});
