import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rampTargetOf } from '../../src/synapse/index.js';
import * as released from '../network/frozen/release-0.1.0-second.mjs';
import { useNetwork } from '../network/support.js';
import { useBrowser } from '../support/browser.js';
import { CLI, expect, fileWith, folderWith, number, until } from '../support/helpers.js';
import { axeViolations, drag } from '../ui/support.js';

const run = (url, ...args) =>
  new Promise<any>((resolve) =>
    execFile(process.execPath, [CLI, ...args, '--url', url], (error, stdout, stderr) =>
      resolve([error?.code ?? 0, stdout + stderr]),
    ),
  );
const presetOf = (values) => fileWith('dawn.json', JSON.stringify({ format: 1, name: 'Dawn', values }));

describe('fades and automation, where people meet them', () => {
  const net = useNetwork();
  const open = useBrowser();

  it('start from a terminal, which returns while the hub goes on', async () => {
    const { url, get } = await net.hub();
    expect(await run(url, 'set', 'mix/left', '80', '--over', '600')).to.eql([0, 'mix/left\t80.00\n']);
    await until(() => get('left').value > 0);
    expect(rampTargetOf(get('left'))).to.equal(80);
    const [status, output] = await run(url, 'load', presetOf({ 'mix/right': 50, 'mix/gone': 1 }), '--over', '600');
    expect([status, rampTargetOf(get('left')), rampTargetOf(get('right'))]).to.eql([0, 0, 50]);
    expect(output).to.match(/Not in this instrument: mix\/gone/);
  });

  it('save and load a preset, and refuse one that does not fit or a bad length', async () => {
    const { url, get } = await net.hub();
    const file = join(folderWith(), 'noon.json');
    get('left').set(30);
    expect([await run(url, 'save', file), JSON.parse(readFileSync(file, 'utf8')).name]).to.eql([[0, ''], 'noon']);
    get('left').set(1);
    const refused = await Promise.all([
      run(url, 'load', presetOf({ other: 5 })),
      run(url, 'load', file, '--over', '-1'),
      run(url, 'load', `${file}x`),
    ]);
    expect([refused.map(([status]) => status), get('left').value]).to.eql([[1, 2, 1], 1]);
    writeFileSync(file, `\ufeff${readFileSync(file, 'utf8')}`, 'utf16le');
    expect([await run(url, 'load', file), get('left').value]).to.eql([[0, ''], 30]);
  });

  it('are run by the command itself for a hub that cannot', async () => {
    const registry: any = new released.ParametersRegistry();
    const level = registry.create('mix', 'level', number());
    const hub = await released.startHub(registry, { port: 0 });
    net.later(() => hub.close());
    expect([(await run(hub.url, 'set', 'mix/level', '80', '--over', '0.2'))[0], level.value]).to.eql([0, 80]);
  });

  it('are on the served page: a drag is recorded, kept and played, and a fade outlives the page', async () => {
    const hub = await net.serve(
      fileWith('mix.json', JSON.stringify({ parameters: { level: number(), pan: number() } })),
    );
    const { get } = await net.client(hub);
    const page = await open(hub.page);
    const press = (name) => page.getByRole('button', { name }).click();
    await press('Record automation');
    await drag(page, page.getByRole('slider', { name: 'level' }), 0.1, 0.4, 0.7);
    await press('End automation');
    await until(() => get('level').value > 55);
    const { value } = get('level');
    await page.reload();
    await page.locator('.automated').waitFor();
    expect([await page.locator('.automated label').allTextContents(), await axeViolations(page)]).to.eql([
      ['level'],
      [],
    ]);
    get('level').set(5);
    await until(async () => (await page.getByRole('slider', { name: 'level' }).getAttribute('aria-valuenow')) === '5');
    await press('Run automation');
    await until(() => get('level').value === value);
    await press('End automation');
    await page.getByRole('spinbutton', { name: 'Fade time in seconds' }).fill('600');
    await page.locator('.toolbar [type=file]').setInputFiles(presetOf({ 'mix/pan': 100 }));
    await until(() => get('pan').value > 0);
    await page.close();
    const late = await net.client(hub);
    await until(() => rampTargetOf(late.get('pan')) === 100);
  });
});
