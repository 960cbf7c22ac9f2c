import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { useNetwork } from '../network/support.js';
import { useBrowser } from '../support/browser.js';
import { expect, fileWith, folderWith, number, until } from '../support/helpers.js';

const MIX = {
  left: number(),
  master: { type: 'decibel', minDb: -60, maxDb: 0, role: 'setting' },
  secret: number({ metadata: { stored: false } }),
};
const json = (parameters) => JSON.stringify({ parameters }, null, 2);

async function save(hub, file, text) {
  const count = () => hub.output.split('reloaded').length;
  const before = count();
  writeFileSync(file, text);
  await until(() => count() > before);
}

describe('a save of a served file', () => {
  const net = useNetwork();

  for (const isStored of [false, true]) {
    it(`keeps what people set, through mistakes that load, ${isStored ? 'with' : 'without'} a store`, async () => {
      const file = fileWith('mix.json', json(MIX));
      const hub = await net.serve(file, ...(isStored ? ['--state', join(folderWith(), 'show.json')] : []));
      const { registry, get, connection, errors } = await net.client(hub, { publish: 'desk/**' });
      const knob = registry.createSuper('desk', 'knob');
      knob.bindFrom(get('left'));
      knob.set(80);
      get('master').setText('-30 dB');
      get('secret').set(7);
      await connection.flush();
      const narrow = { ...MIX, left: number({ max: 30 }) };
      for (const parameters of [narrow, { lfet: number() }, { ...MIX, drive: number() }])
        await save(hub, file, json(parameters));
      await connection.flush();
      expect([get('left').value, get('master').text, get('secret').value]).to.eql([80, '-30.00 dB', 7]);
      knob.set(9);
      await connection.flush();
      expect([(await net.client(hub)).get('left').value, errors]).to.eql([9, []]);
      expect(hub.output).to.match(isStored ? /State .*show\.json/ : /State +not stored/);
    });
  }

  it('stores nothing that setup.js did, ends its listeners, and changes nothing if it throws', async () => {
    const setUp = `export default (set) => {
      set.get('left').setMetadata({ color: 'red' });
      set.get('left').set(40);
      set.get('master').onChange((value) => value === 0.25 && console.log('heard'));
    };`;
    const app = folderWith({ 'package.json': '{ "type": "module" }', 'setup.js': setUp });
    const [file, state] = [fileWith('mix.json', json(MIX)), join(folderWith(), 'show.json')];
    const hub = await net.serve(file, '--app', app, '--state', state);
    const { registry, get, connection } = await net.client(hub);
    await save(hub, file, json({ ...MIX, drive: number() }));
    await save(hub, file, json({ other: number() }));
    get('master').set(0.25);
    await connection.flush();
    expect([registry.list().map(({ id }) => id), get('left').value]).to.eql([
      ['left', 'master', 'secret', 'drive'],
      40,
    ]);
    await hub.stop('SIGINT');
    expect(JSON.parse(readFileSync(state, 'utf8')).parameters).to.eql({ 'mix/master': { value: 0.25 } });
    expect([hub.output.match(/heard/g), /setup\.js:2: /.test(hub.output)]).to.eql([['heard'], true]);
  });

  describe('on the page', () => {
    const open = useBrowser();

    it('shows a mistake with its line until it is mended, and new parameters in their places', async () => {
      const file = fileWith('mix.json', json(MIX));
      const hub = await net.serve(file);
      const page = await open(hub.page);
      await page.getByRole('slider', { name: 'left' }).waitFor();
      await save(hub, file, '{\n"parameters": {\n,');
      await page
        .getByRole('alert')
        .getByText(/^mix\.json:3:1: /)
        .waitFor();
      await save(hub, file, json({ 'early/a': number(), first: number(), ...MIX }));
      await page.getByRole('slider', { name: 'first' }).waitFor();
      expect([await page.locator('.row label').allTextContents(), await page.getByRole('alert').count()]).to.eql([
        ['a', 'first', 'left', 'master', 'secret'],
        0,
      ]);
    });

    it('keeps a change through a kill and a new token, asks before leaving with it, and locks a viewer', async () => {
      const file = fileWith('mix.json', json(MIX));
      const first = await net.serve(file, '--token', 'one');
      const page = await open(first.page);
      const [left, status] = [page.getByRole('slider', { name: 'left' }), page.locator('.status')];
      const says = (text) => until(async () => (await status.textContent())!.trim().replace(/\s+/g, ' ') === text);
      const wouldAsk = () => page.evaluate(`!dispatchEvent(new Event('beforeunload', { cancelable: true }))`);
      const signIn = async (token) => {
        await page.getByText(/needs a token|does not accept/).waitFor();
        await page.getByLabel('Token').fill(token);
        await page.keyboard.press('Enter');
      };
      await signIn('one');
      await says('online not stored may edit');
      await left.press('End');
      expect(await wouldAsk()).to.equal(false);
      await first.stop();
      await says('offline changes wait in this tab');
      expect(await wouldAsk()).to.equal(true);

      const more = ['--read-only-token', 'viewer', '--state', join(folderWith(), 'show.json')];
      await net.serve(file, '--port', first.port, '--token', 'two', ...more);
      await signIn('two');
      await says('online stored may edit');
      await page.getByRole('button', { name: 'Sign out' }).click();
      await signIn('viewer');
      await says('online stored view only');
      await left.press('Home');
      expect([await left.getAttribute('aria-valuenow'), await page.locator('.row:not(.locked)').count()]).to.eql([
        '100',
        0,
      ]);
      expect(await page.getByRole('alert').count()).to.equal(0);
    });
  });
});
