import { execFile } from 'node:child_process';
import { readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { startHub } from '../../src/network/hub/index.js';
import { structure } from '../adapters/support.js';
import { freePort, useNetwork } from '../network/support.js';
import { message, useOsc } from '../osc/support.js';
import { useBrowser } from '../support/browser.js';
import { cli, CLI, expect, fileWith, folderWith, number, record, setUp, until } from '../support/helpers.js';
import { axeViolations, drag } from '../ui/support.js';

/** The arguments of `npm start`, without its state file. */
const EXAMPLE = JSON.parse(readFileSync('package.json', 'utf8')).scripts.start.split(' ').slice(3, -2);

const run = (args, env = {}) =>
  new Promise<any>((resolve) =>
    execFile(process.execPath, [CLI, ...args], { env: { ...process.env, ...env } }, (error, stdout, stderr) =>
      resolve([error?.code ?? 0, stdout + stderr]),
    ),
  );

describe('parasync serve', () => {
  const net = useNetwork();

  it('is read, set and watched from a terminal', async () => {
    const { url } = await net.serve(...EXAMPLE);
    const watching = await net.child(process.execPath, [CLI, 'watch', 'synth/output/*', '--url', url], /dB\n/);
    expect(await run(['set', 'synth/output/volume', '-6dB', '--url', url])).to.eql([
      0,
      'synth/output/volume\t-6.0 dB\n',
    ]);
    expect(await run(['get', 'synth/*/mode', '--url', url])).to.eql([0, 'synth/filter/mode\tLow-pass\n']);
    await until(() => watching.output.includes('-6.0'));
    expect([await watching.stop('SIGINT'), watching.output]).to.eql([
      [0, null],
      'synth/output/volume\t-12.0 dB\nsynth/output/volume\t-6.0 dB\n',
    ]);
  });

  it('says that a watched path matches nothing yet, and names the nearest', async () => {
    const { url } = await net.serve(...EXAMPLE);
    const { output } = await net.child(process.execPath, [CLI, 'watch', 'synth/filter/cutof', '--url', url], /\n/);
    expect(output).to.match(/Nothing matches .* yet.*"synth\/filter\/cutoff"/);
  });

  it('taps a momentary from a terminal, and refuses to write an output', async () => {
    const { registry } = setUp();
    const set = registry.define('s', {
      gate: { type: 'boolean', role: 'momentary' },
      meter: number({ role: 'output' }),
    });
    const [heard, hub] = [record(set.get('gate')), await startHub(registry, { port: 0 })];
    try {
      expect([await run(['set', 's/gate', '--url', hub.url]), heard]).to.eql([
        [0, 's/gate\tOff\n'],
        [true, false],
      ]);
      const [status, output] = await run(['set', 's/meter', '5', '--url', hub.url]);
      expect([status, /is an output/.test(output), set.get('meter').value]).to.eql([1, true, 0]);
    } finally {
      await hub.close();
    }
  });

  it('answers each mistake at a terminal with one line', async () => {
    const { url, port } = await net.serve(...EXAMPLE, '--token', 'writer', '--read-only-token', 'viewer');
    const cases: [string[], string, RegExp][] = [
      [['get', '**'], '', /needs a token.*PARASYNC_TOKEN/],
      [['set', 'synth/filter/mode', 'High-pass'], 'viewer', /may only read/],
      [['set', 'synth/filter/mode', 'Hipass'], 'writer', /Did you mean "High-pass"/],
      [['get', 'synth/filter/cutof'], 'writer', /Did you mean "synth\/filter\/cutoff"/],
      [['get', 'synth/*'], 'writer', /no parameter matches/],
      [['get', '**', '--url', `ws://127.0.0.1:${await freePort()}`], '', /No hub answers/],
      [['serve', '--port', port], '', /is in use/],
      [['serve', '--host', '0.0.0.0'], '', /needs a token/],
      [['serve', '--port', '0', '--osc', port], '', /TCP port \d+ on 127.0.0.1 is in use/],
      [['serve', '--port', '0', '--osc-target', 'tablet'], '', /a host and a port/],
      [['serve', '--port', '0', '--host', '0.0.0.0', '--osc', '0'], 'writer', /needs --osc-allow/],
      [['serve', '--port', '0', '--state', fileWith('show.json', '{')], '', /show\.json/],
    ];
    for (const [args, token, message] of cases) {
      const [status, output] = await run(args, { PARASYNC_URL: url, PARASYNC_TOKEN: token || undefined });
      expect([status, output.split('\n').length], output).to.eql([1, 2]);
      expect(output).to.match(message);
    }
    expect([cli('serve', '--port', 'x').status, cli('serve', '--port', '0', 'absent.vstxml').status]).to.eql([2, 1]);
  });

  it('stores the state and exits at Ctrl-C', async () => {
    const state = join(folderWith(), 'show.json');
    const hub = await net.serve('examples/echo.toml', '--state', state);
    const { registry, connection } = await net.client(hub);
    registry.get('echo/echo/colour/heads').set(4);
    await connection.close();
    expect([await hub.stop('SIGINT'), JSON.parse(readFileSync(state, 'utf8')).parameters]).to.eql([
      [0, null],
      { 'echo/echo/colour/heads': { value: 4 } },
    ]);
  });

  it('reloads a saved file with its values, and keeps running on one with a mistake', async () => {
    const file = fileWith('mix.vstxml', structure('<Param id="0" name="Left"/><Param id="1" name="Old"/>'));
    const hub = await net.serve(file);
    const { registry, get, connection } = await net.client(hub);
    const left = get('left');
    left.set(0.5);
    writeFileSync(file, structure('<Param name="Left"/>'));
    await until(() => hub.output.includes('not reloaded'));
    await connection.flush();
    expect([/mix\.vstxml:2:1: error: .*no id/.test(hub.output), registry.size]).to.eql([true, 2]);
    writeFileSync(`${file}~`, structure('<Param id="0" name="New"/><Param id="1" name="Left" label="dB"/>'));
    renameSync(`${file}~`, file);
    await registry.whenCreated('mix/new');
    expect([get('left') === left, left.value, left.metadata.unit, registry.has('mix/old')]).to.eql([
      true,
      0.5,
      'dB',
      false,
    ]);
  });

  it('sends its security headers, and nothing outside its assets', async () => {
    const { port } = await net.serve(...EXAMPLE);
    const ask = (path, options = {}) =>
      new Promise<any>((resolve) =>
        request({ host: '127.0.0.1', port, path, agent: false, ...options }, (response) =>
          resolve(response.resume()),
        ).end(),
      );
    const { headers } = await ask('/');
    expect(headers).to.include({
      'cross-origin-opener-policy': 'same-origin',
      'cross-origin-embedder-policy': 'require-corp',
    });
    expect(headers['content-security-policy']).to.include("default-src 'none'").and.not.include('unsafe');
    const outside = [
      '/package.json',
      '/parasync/../cli/main.js',
      '/parasync/%2e%2e/index.js',
      '/app/../synth.vstxml',
      '/app/setup.js',
      '/app/',
    ];
    const answers = await Promise.all([
      ask('/app/page.js'),
      ask('/', { method: 'POST' }),
      ask('/', { headers: { host: 'rebound.example' } }),
      ...outside.map((path) => ask(path)),
    ]);
    expect(answers.map(({ statusCode }) => statusCode)).to.eql([200, 405, 403, ...outside.map(() => 404)]);
  });

  it("follows links among an app's scripts, and names one that leads nowhere", async () => {
    const real = folderWith({ 'a.js': 'export default 1;', 'b.mjs': 'export default () => console.log("set up");' });
    const app = folderWith();
    for (const [name, target] of Object.entries({ page: 'a.js', setup: 'b.mjs', gone: 'absent.js', folder: '.' }))
      symlinkSync(join(real, target), join(app, `${name}.js`));
    const hub = await net.serve('examples/echo.toml', '--app', app);
    const answers = await Promise.all(['page', 'setup', 'folder'].map((name) => fetch(`${hub.page}/app/${name}.js`)));
    expect([answers.map(({ status }) => status), await answers[0].text()]).to.eql([
      [200, 404, 404],
      'export default 1;',
    ]);
    expect(hub.output).to.include('set up');
    expect(hub.output.match(/\w+\.js: left out/g)).to.eql(['gone.js: left out']);
  });

  describe('in a browser', () => {
    const open = useBrowser();
    const cutoffOf = (page) => page.getByRole('textbox', { name: 'Cutoff value', exact: true });

    it('keeps two tabs and a terminal in step, and shows who is holding a control', async () => {
      const hub = await net.serve(...EXAMPLE);
      const [one, two] = [await open(hub.page), await open(hub.page)];
      const slider = one.getByRole('slider', { name: 'Cutoff', exact: true });
      await drag(one, slider, 0.5, 1.1);
      await until(async () => (await cutoffOf(two).inputValue()) === '20.0 kHz');
      await slider.hover();
      await one.mouse.down();
      await two.locator('.held').waitFor();
      expect(await one.locator('.held').count()).to.equal(0);
      await one.mouse.up();
      await two.locator('.held').waitFor({ state: 'detached' });
      await run(['set', 'synth/filter/cutoff', '1.2k', '--url', hub.url]);
      for (const page of [one, two]) await until(async () => (await cutoffOf(page).inputValue()) === '1.20 kHz');
      expect([await two.getByRole('button', { name: 'Undo' }).isDisabled(), await axeViolations(one)]).to.eql([
        true,
        [],
      ]);
      await hub.stop();
      await one.getByText('offline').waitFor();
    });

    it('plays through the bridge, with a meter that falls when the oscillators are switched off', async () => {
      const page = await open((await net.serve(...EXAMPLE)).page);
      const level = () => page.getByRole('meter').evaluate((meter: any) => meter.value);
      await page.getByRole('button', { name: 'Play' }).click();
      await until(async () => (await level()) > 0.4);
      for (const group of ['Osc 1', 'Osc 2', 'Osc 3', 'Effects Delay'])
        await page.getByRole('group', { name: group }).getByRole('switch').click();
      await until(async () => (await level()) === 0);
      expect(await page.evaluate('crossOriginIsolated')).to.equal(true);
    });

    it('loads a dropped file, or shows its error with the line', async () => {
      const page = await open((await net.serve()).page);
      const session = await page.context().newCDPSession(page);
      await page.getByText('no parameters yet').waitFor();
      const drop = async (path) => {
        for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
          await session.send('Input.dispatchDragEvent', {
            type,
            x: 200,
            y: 300,
            data: { items: [], files: [path], dragOperationsMask: 1 },
          });
      };
      await drop(fileWith('echo.toml', readFileSync('examples/echo.toml')));
      await page.getByRole('slider', { name: 'Höhen' }).waitFor();
      await drop(fileWith('bad.vstxml', structure('<Param id="0"/>\n<Param/>')));
      expect([await page.getByRole('alert').textContent(), await page.locator('.row').count()]).to.satisfy(
        ([text, rows]) => text.startsWith('bad.vstxml:3:1: ') && rows === 7,
      );
      await drop(
        fileWith('organ.dsp.json', '{ "ui": [{ "type": "checkbox", "label": "Leslie", "address": "/o/Leslie" }] }'),
      );
      await page.getByText('Loaded 1 parameters from organ.dsp.json').waitFor();
      await page.getByRole('button', { name: 'Remove echo.toml' }).click();
      await until(async () => (await page.locator('.row').count()) === 1);
    });

    it("leaves a dropped file out of the served instrument's presets", async () => {
      const page = await open(
        (await net.serve(fileWith('mix.json', JSON.stringify({ parameters: { left: number() } })))).page,
      );
      await page.getByRole('slider').waitFor();
      const drop = (name, text) =>
        page.evaluate(`{
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([${JSON.stringify(text)}], '${name}'));
          dispatchEvent(new DragEvent('drop', { dataTransfer }));
        }`);
      await drop('echo.toml', readFileSync('examples/echo.toml', 'utf8'));
      const heads = page.getByRole('slider', { name: 'Heads' });
      await heads.press('End');
      const [download] = await Promise.all([
        page.waitForEvent('download'),
        page.getByRole('button', { name: 'Save' }).click(),
      ]);
      const text = readFileSync(await download.path(), 'utf8');
      await drop('mix.preset.json', text);
      await page.getByText('Loaded mix.preset.json.').waitFor();
      expect([JSON.parse(text).values, await heads.getAttribute('aria-valuenow')]).to.eql([{ 'mix/left': 0 }, '4']);
    });

    it('asks for the token, and prints it nowhere', async () => {
      const hub = await net.serve(...EXAMPLE, '--token', 'open-sesame');
      const page = await open(hub.page);
      await page.getByText('needs a token').waitFor();
      await page.keyboard.type('wrong\n');
      await page.getByText('does not accept').waitFor();
      await page.keyboard.type('open-sesame\n');
      await cutoffOf(page).waitFor();
      expect(hub.output + page.url()).not.to.include('sesame');
    });
  });
});

describe('parasync serve --osc', () => {
  const rig = useOsc();
  const portsOf = ({ output }) => ({
    port: +/OSC +[\d.]+:(\d+)/.exec(output)![1],
    osc: { queryPort: +/Query .*:(\d+)/.exec(output)![1] },
  });

  it('stores what OSC writes, and keeps clients and targets in step across a reload', async () => {
    const parameters = '<Param id="0" name="Left"/><Param id="1" name="Right"/>';
    const [file, state] = [fileWith('mix.vstxml', structure(parameters)), join(folderWith(), 'show.json')];
    const [tablet, desk] = [await rig.udp(), await rig.udp()];
    const targets = [tablet, desk].flatMap(({ name }) => ['--osc-target', name]);
    const hub = await rig.net.serve(file, '--state', state, '--osc', '0', '--osc-query', '0', ...targets);
    const [server, a, b] = [portsOf(hub), await rig.net.client(hub), await rig.net.client(hub)];
    await tablet.sendTo(server, message('/mix/left', 0.1));
    await until(() => a.get('left').value === 0.1 && b.get('left').value === 0.1);
    expect(await desk.next()).to.eql([['/mix/left', 0.1]]);
    a.get('right').set(0.5);
    expect(await tablet.next()).to.eql([['/mix/right', 0.5]]);

    writeFileSync(file, structure(`${parameters}<Param id="2" name="Centre"/>`));
    await b.registry.whenCreated('mix/centre');
    expect((await rig.http(server, '/mix')).json.CONTENTS).to.have.keys('left', 'right', 'centre');
    await tablet.sendTo(server, message('/mix/centre', 0.75));
    await until(() => b.get('centre').value === 0.75);
    expect([await hub.stop('SIGINT'), JSON.parse(readFileSync(state, 'utf8')).parameters]).to.eql([
      [0, null],
      { 'mix/left': { value: 0.1 }, 'mix/right': { value: 0.5 }, 'mix/centre': { value: 0.75 } },
    ]);
  });

  it('holds OSCQuery to --osc-allow and --origin, and says when no other device can reach it', async () => {
    const origins = ['--token', 'secret', '--origin', 'null', '--origin', 'https://desk.example'];
    const allow = ['--osc-allow', '127.0.0.2', '--osc-allow', '192.0.2.0/24'];
    const hub = await rig.net.serve('--osc', '0', '--osc-query', '0', ...origins, ...allow);
    const ask = async (localAddress, Origin) =>
      (await rig.http(portsOf(hub), '/', { localAddress, headers: { Origin } })).status;
    const statuses = [
      ask('127.0.0.2', 'https://desk.example'),
      ask('127.0.0.2', 'null'),
      ask('127.0.0.1', 'https://desk.example'),
    ];
    expect(await Promise.all(statuses)).to.eql([200, 403, 403]);
    expect(hub.output).to.include('no other device can reach');
  });
});
