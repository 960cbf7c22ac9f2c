import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadVstXml } from '../../src/adapters/index.js';
import { startOsc } from '../../src/osc/index.js';
import { standIn, stateOf } from '../ardour/support.js';
import { freePort, useNetwork } from '../network/support.js';
import { CLI, expect, folderWith, number, setUp, until } from '../support/helpers.js';

const run = (...args) =>
  new Promise<any>((resolve) =>
    execFile(process.execPath, [CLI, ...args], (error, stdout, stderr) => resolve([error?.code ?? 0, stdout + stderr])),
  );
const map = (name) =>
  `[plugin]\nname = "MVERB"\n[[plugin.module]]\n[[plugin.module.parameter]]\nindex = 1\nname = "${name}"`;

describe('the command line with running programs', () => {
  const net = useNetwork();
  async function ardour() {
    const fake = await standIn(
      stateOf('MVerb', [
        ['Enabled', 'b', true],
        ['Size', 'd', 0, 10, false, 2.5],
      ]),
    );
    net.later(fake.close);
    return fake;
  }

  it('serves Ardour under a folder of maps, and loads a saved one again', async () => {
    const fake = await ardour();
    const folder = folderWith({ 'any.toml': map('Room'), 'Other.vstxml': readFileSync('examples/synth.vstxml') });
    const state = join(folder, 'state.json');
    const served = await net.serve('--ardour', fake.url, '--maps', folder, '--state', state);
    const { registry } = await net.client(served);
    expect(served.output.match(/no plug-in named "\w+"/g)).to.eql(['no plug-in named "Other"']);
    writeFileSync(join(folder, 'any.toml'), '[plugin');
    await until(() => /any\.toml:1.*error[^]*the running maps stay/.test(served.output));
    registry.get('ardour/bus/mverb/room').set(0.5);
    await until(() => fake.writes.length);
    writeFileSync(join(folder, 'any.toml'), map('Hall'));
    await until(() => registry.has('ardour/bus/mverb/hall') && !registry.has('ardour/bus/mverb/room'));
    expect([registry.get('ardour/bus/mverb/hall').value, fake.writes]).to.eql([0.5, [[0, 0, 1, 5]]]);
    expect(await served.stop('SIGINT')).to.eql([0, null]);
  });

  it('prints a .vstxml to start from', async () => {
    const { url } = await ardour();
    const [status, text] = await run('inspect', '--ardour', url, '--plugin', 'mverb', '--vstxml');
    const set = loadVstXml(setUp().registry, text, { namespace: 'x' });
    expect([status, set.at(0)!.spec.type, set.at(1)!.path, set.at(1)!.value]).to.eql([0, 'boolean', 'x/size', 0.25]);
    expect((await run('inspect', '--ardour', url, '--plugin', 'EQ')).join()).to.match(
      /^1,.*named "EQ"\. It has "MVerb"/,
    );
  });

  it('serves an OSCQuery server', async () => {
    const set = setUp().registry.define('fx', { mix: number() });
    const osc = await startOsc(set, { port: 0, queryPort: 0 });
    net.later(() => osc.close());
    const { registry } = await net.client(await net.serve('--attach', `http://127.0.0.1:${osc.queryPort}`));
    registry.get('remote/fx/mix').set(40);
    await until(() => set.get('mix').value === 40);
  });

  it('ends with one line when there is no Ardour, or no file', async () => {
    const url = `ws://127.0.0.1:${await freePort()}`;
    expect((await run('serve', '--port', '0', '--ardour', url)).join()).to.match(
      /^1,.*no Ardour.*WebSockets Server.*\n$/,
    );
    expect((await run('inspect')).join()).to.match(/^2,.*missing required argument 'file'/);
  });
});
