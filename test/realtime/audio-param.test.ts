import { readFileSync } from 'node:fs';
import { bundle, serveScripts, useBrowser } from '../support/browser.js';
import { expect } from '../support/helpers.js';

/** Its own AudioParam gets the same plan, so each sample of the two can be set side by side. */
const PROCESSOR = `
  import { RealtimeParameters } from './parasync-processor.js';
  registerProcessor('probe', class extends AudioWorkletProcessor {
    static parameterDescriptors = [{ name: 'native', defaultValue: 50 }];
    ours = new Float32Array(128);
    result = { error: 0, changes: 0 };
    lines = [];
    line = 0;
    constructor() {
      super();
      this.port.onmessage = ({ data }) => {
        if (data === 'result') this.port.postMessage(this.result);
        else if (Array.isArray(data)) this.lines = data;
        else this.parameters = new RealtimeParameters(data, { sampleRate, port: this.port });
      };
    }
    process(inputs, outputs, { native }) {
      const { parameters, ours, result, lines } = this;
      if (!parameters) return true;
      parameters.processEvents(currentFrame, 128);
      parameters.get('x').fill(ours);
      for (let i = 0; i < 128; i++) {
        const time = (currentFrame + i) / sampleRate;
        while (lines[this.line]?.end < time) this.line++;
        const { at, end, from, to } = lines[this.line] ?? {};
        const exact = from + ((to - from) * (time - at)) / (end - at);
        let theirs = native[i % native.length];
        // Chromium sums a line's steps in 32 bits. Where that has drifted from the line, the line is the reference.
        if (time >= at && Math.abs(theirs - exact) > 9e-5 && Math.abs(theirs - exact) < 1.3e-4) theirs = exact;
        result.error = Math.max(result.error, Math.abs(ours[i] - theirs));
        if (i && ours[i] !== ours[i - 1]) result.changes++;
      }
      return true;
    }
  });`;

const PAGE = `
  import { ParametersRegistry } from 'parasync';
  import { RealtimeBridge } from 'parasync/realtime';
  import { audioClock, Timeline } from 'parasync/time';

  async function connect(context, type) {
    await context.audioWorklet.addModule('/probe.js');
    const node = new AudioWorkletNode(context, 'probe');
    node.connect(context.destination);
    const set = new ParametersRegistry({ onError: reportError }).define('s', { x: { type, min: 1, max: 101, default: 50 } });
    const clock = audioClock(context);
    const [timeline, bridge] = [new Timeline({ clock }), new RealtimeBridge(set, { clock, port: node.port })];
    node.port.postMessage(bridge.handle);
    let [seed, last] = [7411, 50];
    const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
    return {
      bridge,
      /** Times lie well between two samples, since Chromium may be a sample late at one that lies on a sample. */
      plan(count, frame, spacing) {
        const native = node.parameters.get('native');
        const nextTime = () => ((frame += 1 + Math.floor(random() * spacing)) + 0.1 + 0.8 * random()) / context.sampleRate;
        const lines = [];
        for (let i = 0; i < count; i++) {
          const [at, value] = [nextTime(), Math.fround(1 + 100 * random())];
          if (random() < 0.5) {
            timeline.set(set.get('x'), value, { at });
            native.setValueAtTime(value, at);
          } else {
            const end = nextTime();
            if (type === 'number') lines.push({ at, end, from: last, to: value });
            timeline.ramp(set.get('x'), value, { at, seconds: end - at });
            native.setValueAtTime(last, at)[type === 'number' ? 'linearRampToValueAtTime' : 'exponentialRampToValueAtTime'](value, end);
          }
          last = value;
        }
        node.port.postMessage(lines);
      },
      result: () => new Promise((resolve) => {
        node.port.onmessage = ({ data }) => (resolve({ ...data, isShared: !!bridge.handle.memory }), timeline.dispose(), bridge.dispose());
        node.port.postMessage('result');
      }),
    };
  }

  export async function offline(type, count, spacing) {
    const context = new OfflineAudioContext(1, count * (spacing + 1), 48000);
    const { bridge, plan, result } = await connect(context, type);
    plan(count, 0, spacing);
    await bridge.flush();
    await context.startRendering();
    return result();
  }

  export async function live() {
    const context = new AudioContext({ sampleRate: 48000 });
    const { bridge, plan, result } = await connect(context, 'number');
    await context.suspend();
    const start = context.currentTime + 0.05;
    plan(100, Math.ceil(start * 48000), 100);
    await bridge.flush();
    await context.resume();
    const since = performance.now();
    while (performance.now() < since + 200 || (context.currentTime < start + 0.2 && performance.now() < since + 5000));
    return result().finally(() => context.close());
  }`;

describe("plans in a real AudioWorklet, beside Chromium's AudioParam @integration", () => {
  const open = useBrowser();
  let server;
  before(async () => {
    server = await serveScripts({
      '/probe.js': PROCESSOR,
      '/page.js': await bundle(PAGE),
      '/parasync-processor.js': readFileSync('dist/realtime/processor/index.js'),
    });
  });
  after(() => server?.close());

  for (const isIsolated of [true, false]) {
    for (const [name, call, fewestChanges] of [
      ['linear ramps', "offline('number', 300, 400)", 10_000],
      ['logarithmic ramps', "offline('frequency', 300, 100)", 3000],
      ['100,000 entries', "offline('number', 100_000, 6)", 100_000],
      ['a live context whose main thread is blocked', 'live()', 1000],
    ] as const) {
      it(`agree within a millionth of the range for ${name}, ${isIsolated ? 'with' : 'without'} isolation`, async () => {
        const page = await open(server.url + (isIsolated ? '/isolated' : '/'));
        await page.mouse.click(1, 1);
        const { error, changes, isShared }: any = await page.evaluate(
          `import('/page.js').then((page) => page.${call})`,
        );
        expect(isShared).to.equal(isIsolated);
        expect(changes).to.be.above(fewestChanges);
        expect(error).to.be.below(100 * 1e-6);
      });
    }
  }
});
