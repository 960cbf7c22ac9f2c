// Builds the tutorial's project from its own code blocks, as far as each step, and uses the page.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { useNetwork } from '../network/support.js';
import { useBrowser } from '../support/browser.js';
import { expect, folderWith } from '../support/helpers.js';
import { hear, install, LISTEN, run, serveWithVite, TSC } from './support.js';

const STEPS = readFileSync('docs/tutorial/instrument.md', 'utf8')
  .split(/^## \d\. /m)
  .slice(1);
const MANIFEST = {
  type: 'module',
  devDependencies: { vite: '*', typescript: '*', '@types/audioworklet': '*', '@types/node': '*' },
};
const WEB_MIDI = `${readFileSync('node_modules/web-midi-test/wmt.js', 'utf8')};
  navigator.requestMIDIAccess = WMT.requestMIDIAccess;
  (window.device = new WMT.MidiSrc('Keys')).connect();`;

describe('the tutorial, from the tarball', () => {
  const open = useBrowser();
  const net = useNetwork();
  let project;
  before(() => (project = install(folderWith({ 'package.json': JSON.stringify(MANIFEST) }))));

  async function pageAfter(step) {
    const blocks = STEPS.slice(0, step)
      .join('')
      .matchAll(/^```\w+ (\+ )?(\S+)\n([^]*?)^```/gm);
    for (const [, isAdded, name, code] of blocks) {
      mkdirSync(dirname(join(project, name)), { recursive: true });
      writeFileSync(join(project, name), code, { flag: isAdded ? 'a' : 'w' });
    }
    // With an earlier step's list of imports, Vite would reload the page when it meets a new one.
    rmSync(join(project, 'node_modules/.vite'), { recursive: true, force: true });
    const page = await open((await serveWithVite(net, project, 'dev')).url);
    await page.getByRole('slider', { name: 'Pitch' }).waitFor();
    return page;
  }

  const slider = (page, name) => page.getByRole('slider', { name, exact: true });
  const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
  const shows = (page, text) => page.waitForFunction(`document.title === '${text}'`);
  const play = async (page) => (await page.evaluate(LISTEN), press(page, 'Play'));

  it('1: has a knob that a listener hears', async () => {
    const page = await pageAfter(1);
    await slider(page, 'Pitch').press('End');
    await shows(page, '880.00 Hz');
  });

  it('2: sounds as its controls say', async () => {
    const page = await pageAfter(2);
    await play(page);
    await hear(page, 220, 0.1);
    await slider(page, 'Pitch').press('End');
    await slider(page, 'Level').press('End');
    await hear(page, 880, 1);
  });

  it('3: keeps a value over a reload, and undoes', async () => {
    const page = await pageAfter(3);
    await slider(page, 'Pitch').press('End');
    await page.reload();
    await shows(page, '880.00 Hz');
    await slider(page, 'Pitch').press('Home');
    await shows(page, '55.00 Hz');
    await page.keyboard.press('Control+z');
    await shows(page, '880.00 Hz');
  });

  it('4: follows a modulation wheel', async () => {
    const page = await pageAfter(4);
    await page.evaluate(`${WEB_MIDI}; 0`);
    await press(page, 'MIDI');
    await page.getByRole('button', { name: 'Learn' }).waitFor();
    await page.waitForFunction(`device.emit([0xb0, 1, 127]), document.title === '880.00 Hz'`);
  });

  it('5: has a vibrato that leaves the value alone', async () => {
    const page = await pageAfter(5);
    await play(page);
    await hear(page, 220, 0.1);
    await press(page, 'Vibrato');
    for (const test of ['> 235', '< 205']) await page.waitForFunction(`sound().hz ${test}`, undefined, { polling: 20 });
    expect(await page.title()).to.equal('220.00 Hz');
  });

  it('6: fades back to a scene', async () => {
    const page = await pageAfter(6);
    await press(page, 'Remember');
    await slider(page, 'Pitch').press('End');
    await press(page, 'Return');
    await page.waitForFunction(`parseFloat(document.title) > 230 && parseFloat(document.title) < 870`);
    await shows(page, '220.00 Hz');
  });

  it('7: moves with a second browser, and compiles', async () => {
    const page = await pageAfter(7);
    const second = await open(page.url());
    for (const one of [page, second]) await one.getByText('online').waitFor();
    await slider(second, 'Pitch').press('End');
    await shows(page, '880.00 Hz');
    const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'preserve', '--target', 'es2022'];
    await Promise.all([
      run(project, TSC, ...flags, '--types', 'vite/client,node', 'src/main.ts', 'vite.config.ts'),
      run(project, TSC, ...flags, '--lib', 'es2022', 'src/processor.ts'),
    ]);
  });
});
