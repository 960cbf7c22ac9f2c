// What depends most on the browser, once more in Firefox, which puppeteer drives through WebDriver BiDi.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Browser, Page } from 'puppeteer-core';
import { bundle, serveScripts } from '../support/browser.js';
import { expect, until } from '../support/helpers.js';
import { needs } from '../support/needs.js';

// ts-node's resolver for modules misreads the export patterns of one of its dependencies.
const { launch } = createRequire(import.meta.url)('puppeteer-core');

const PAGE = `
  import * as core from 'parasync';
  import * as ui from 'parasync/ui';
  import { syncTabs } from 'parasync/network';
  import { RealtimeBridge } from 'parasync/realtime';
  const registry = new core.ParametersRegistry();
  const percent = { type: 'number', min: 0, max: 100, default: 20 };
  const set = registry.define('fx', { level: percent, drive: { ...percent, metadata: { look: 'knob' } },
    cutoff: { type: 'frequency', default: 1234.5 }, meter: { ...percent, role: 'output' } });
  ui.definePanel();
  const panel = document.body.appendChild(Object.assign(document.createElement('parasync-panel'), { scope: set }));
  await panel.updateComplete;
  const named = (name) => panel.shadowRoot.querySelector('[aria-label="' + name + '"]');
  Object.assign(window, core, ui, { syncTabs, RealtimeBridge, registry, set, named }, ...[...set].map((p) => ({ [p.id]: p })));`;

const PROCESSOR = `
  import { RealtimeParameters } from './parasync-processor.js';
  registerProcessor('level', class extends AudioWorkletProcessor {
    constructor() {
      super();
      this.port.onmessage = ({ data }) => {
        if (data === 'ping') this.port.postMessage('pong');
        this.parameters ??= new RealtimeParameters(data, { port: this.port });
      };
    }
    process(inputs, [[samples]]) {
      this.parameters.processEvents();
      samples.fill(this.parameters.get('level').value);
      this.parameters.get('meter').set(samples[0] / 2);
      return true;
    }
  });`;

describe('in Firefox', () => {
  const executablePath = needs('firefox-esr');
  let browser: Browser;
  let server;
  let tabs: Page[] = [];
  let errors: string[] = [];

  before(async function () {
    this.timeout(120_000);
    server = await serveScripts({
      '/page.js': await bundle(PAGE),
      '/level.js': PROCESSOR,
      '/parasync-processor.js': readFileSync('dist/realtime/processor/index.js'),
    });
    browser = await launch({ browser: 'firefox', executablePath, timeout: 100_000 });
  });
  afterEach(async () => {
    const seen = errors;
    for (const tab of tabs) if (!tab.isClosed()) await tab.close();
    [tabs, errors] = [[], []];
    expect(seen).to.eql([]);
  });
  after(async () => {
    await browser?.close();
    server?.close();
  });

  async function open(path = '/') {
    const tab = await browser.newPage();
    tabs.push(tab);
    tab.on('pageerror', (error) => errors.push(`${error}`));
    await tab.goto(server.url + path);
    await tab.evaluate(`import('/page.js').then(() => {})`);
    const run = (script: string): Promise<any> => tab.evaluate(script);
    const boxOf = async (element) => {
      const { x, y, width, height } = await run(`${element}.getBoundingClientRect().toJSON()`);
      return { x: Math.round(x + width / 2), y: Math.round(y + height / 2), width };
    };
    const press = async (...keys) => {
      for (const key of keys) {
        const parts = key.split('+');
        for (const part of parts) await tab.keyboard.down(part);
        for (const part of parts.reverse()) await tab.keyboard.up(part);
      }
    };
    /** Presses in the middle of a control, and moves by so many pixels without letting go. */
    const pull = async (name, right, up = 0) => {
      const { x, y } = await boxOf(`named('${name}')`);
      await tab.mouse.move(x, y);
      await tab.mouse.down();
      await tab.mouse.move(x + right, y - up, { steps: 4 });
    };
    return { tab, run, boxOf, press, pull };
  }

  it('a fader and a knob are dragged as one step each, and a double-click resets', async () => {
    const { tab, run, boxOf, press, pull } = await open();
    const { x, y, width } = await boxOf(`named('level')`);
    await pull('level', 50);
    expect(await run('level.gestures.length')).to.equal(1);
    await tab.mouse.up();
    await pull('drive', 0, 60);
    await tab.mouse.up();
    const dragged = await run('level.value');
    expect(dragged).to.be.closeTo(20 + 5000 / width, 0.01);
    expect(await run('[drive.text, drive.gestures.length]')).to.eql(['50.00', 0]);
    await run('window.heard = [], void level.onChange((value) => heard.push(value))');
    await tab.mouse.click(x, y, { count: 2 });
    await press('Control+z', 'Control+z', 'Control+z');
    expect(await run('[heard, drive.value]')).to.eql([[20, dragged, 20], 20]);
  });

  it('the keys and the wheel step a fader, and a value field takes typing', async () => {
    const { tab, run, boxOf, press } = await open();
    const { x, y } = await boxOf(`named('level')`);
    await tab.mouse.click(x, y);
    await press('ArrowUp', 'ArrowRight', 'PageUp', 'Shift+ArrowDown');
    expect(await run('level.text')).to.equal('31.90');
    await tab.mouse.move(x, y);
    await tab.mouse.wheel({ deltaY: -100 });
    await until(async () => (await run('level.text')) === '32.90');
    await press('Home', 'Control+z');
    expect(await run('level.text')).to.equal('32.90');
    const field = await boxOf(`named('cutoff value')`);
    await tab.mouse.click(field.x, field.y);
    expect(await run(`named('cutoff value').value`)).to.equal('1.2345 kHz');
    await tab.keyboard.type('A4');
    await press('Enter');
    expect(await run('cutoff.value')).to.equal(440);
  });

  it('the arrows and the buttons of a number input nudge a level', async () => {
    const { tab, run, boxOf, press } = await open();
    await run(`
      window.gain = registry.create('a', 'gain', { type: 'decibel', minDb: -50, maxDb: 0, defaultDb: -20 });
      window.input = document.body.appendChild(Object.assign(document.createElement('input'), { type: 'number' }));
      bindInput(input, gain), input.focus()`);
    await press('ArrowUp');
    const { x, y, width } = await boxOf('input');
    await tab.mouse.click(x + Math.round(width / 2) - 10, y - 4);
    expect(await run('gain.text')).to.equal('-19.00 dB');
  });

  for (const path of ['/isolated', '/']) {
    it(`a worklet follows a fader and reports a meter, ${path === '/' ? 'without' : 'with'} isolation`, async () => {
      const { run, press } = await open(path);
      await run(`(async () => {
        window.context = new OfflineAudioContext(1, 1280, 48000);
        await context.audioWorklet.addModule('/level.js');
        const node = new AudioWorkletNode(context, 'level', { numberOfInputs: 0, outputChannelCount: [1] });
        node.connect(context.destination);
        window.bridge = new RealtimeBridge(set, { port: node.port });
        node.port.postMessage(bridge.handle);
        // Offline rendering outruns messages, so it waits until those sent so far have arrived.
        window.arrival = () => new Promise((resolve) => {
          node.port.onmessage = ({ data }) => data === 'pong' && resolve();
          node.port.postMessage('ping');
        });
        await arrival();
        named('level').focus();
      })()`);
      await press('End');
      const heard = await run(
        'arrival().then(() => context.startRendering()).then((sound) => [...new Set(sound.getChannelData(0))])',
      );
      expect([heard, await run('!!bridge.handle.memory')]).to.eql([[100], path !== '/']);
      await until(async () => (await run(`named('meter').ariaValueText`)) === '50.00');
    });
  }

  it('tabs that write at once end the same, and lose nothing when the ordering one closes during a drag', async () => {
    const all: Awaited<ReturnType<typeof open>>[] = [];
    for (let i = 0; i < 3; i++) {
      all.push(await open());
      await all[i].run(`syncTabs(registry, 'fx').then(() => {})`);
    }
    const [first, second, third] = all;
    const agree = (some, script) =>
      until(async () => new Set(await Promise.all(some.map(({ run }) => run(script)))).size === 1);
    await Promise.all(all.map(({ run }, i) => run(`for (let n = 0; n < 20; n++) level.set(${30 * i} + n)`)));
    await agree(all, 'level.value');
    expect(await first.run('level.value')).to.be.oneOf([19, 49, 79]);
    await third.pull('drive', 0, 20);
    await first.tab.close();
    await second.run('cutoff.set(500)');
    const { x, y } = await third.boxOf(`named('drive')`);
    await third.tab.mouse.move(x, y - 60);
    await third.tab.mouse.up();
    await agree([second, third], '[drive.text, cutoff.value, drive.gestures.length].join()');
    expect(await second.run('[drive.text, cutoff.value]')).to.eql(['50.00', 500]);
  });
});
