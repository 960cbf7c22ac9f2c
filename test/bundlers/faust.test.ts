import { cpSync, readFileSync } from 'node:fs';
import { useNetwork } from '../network/support.js';
import { useBrowser } from '../support/browser.js';
import { expect, folderWith } from '../support/helpers.js';
import { install } from './support.js';

const MANIFEST = { type: 'module', dependencies: { '@grame/faustwasm': '*', esbuild: '*' } };
const WEB_MIDI = `${readFileSync('node_modules/web-midi-test/wmt.js', 'utf8')};
  navigator.requestMIDIAccess = WMT.requestMIDIAccess;
  (window.device = new WMT.MidiSrc('Knob Box')).connect();`;

describe('the Faust example, copied out as its README says', () => {
  const open = useBrowser();
  const net = useNetwork();

  it('shows its page without an error, and keeps a value and a learned knob over a reload', async () => {
    const cwd = folderWith({ 'package.json': JSON.stringify(MANIFEST) });
    cpSync('examples/faust', install(cwd), { recursive: true });
    const server = await net.child(process.execPath, ['serve.js'], /http\S+\n/, { cwd, env: { PORT: '0' } });
    const page = await open('about:blank');
    const errors: string[] = [];
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await page.addInitScript(WEB_MIDI);
    await page.goto(server.output.trim());
    const cutoff = page.getByRole('slider', { name: 'Cutoff' });
    await cutoff.press('End');
    await page.getByRole('button', { name: 'Learn' }).click();
    await page.getByText('Pick a control').waitFor();
    await cutoff.click();
    await page.evaluate('[10, 11, 12, 13].forEach((value) => device.emit([0xb0, 71, value]))');
    await page.getByText('Cutoff follows CC 71').waitFor();
    await page.reload();
    await page.getByRole('button', { name: 'Cutoff follows CC 71' }).waitFor();
    expect([await cutoff.getAttribute('aria-valuenow'), errors]).to.eql(['12000', []]);
  });
});
