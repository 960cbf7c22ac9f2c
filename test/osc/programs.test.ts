import { execFile } from 'node:child_process';
import { connect } from 'node:net';
import { promisify } from 'node:util';
import { OSCQueryDiscovery } from 'oscquery';
import { freePort } from '../network/support.js';
import { useClock } from '../support/clock.js';
import { expect, record } from '../support/helpers.js';
import { needs } from '../support/needs.js';
import { int, message, quiet, until, useOsc } from './support.js';

describe('OSC with liblo', () => {
  const rig = useOsc();
  useClock();
  needs('liblo-tools');

  for (const protocol of ['udp', 'tcp']) {
    it(`is written by oscsend and read by oscdump, over ${protocol}`, async () => {
      const port = await freePort();
      const dump = await rig.net.child('oscdump', ['-L', `osc.${protocol}://:${port}`], /^/);
      rig.hurry(20);
      const server = await rig.serve({ targets: [`${protocol}://127.0.0.1:${port}`] });
      // oscdump does not say when it is ready.
      await until(() => (server.get('meter').cycle(), dump.output.includes('/synth/meter')));
      const rows = [
        ['tenths f 0.1', 0.1, 'tenths f 0.100000'],
        ['mix i 1', 1, 'mix f 1.000000'],
        ['mix d 0.25', 0.25, 'mix f 0.250000'],
        ['voices f 3', 3, 'voices i 3'],
        ['voices h 4', 4, 'voices i 4'],
        ['gain f -20', 0.1, 'gain f -20.000000'],
        ['cutoff s 2kHz', 2000, 'cutoff f 2000.000000'],
        ['wave S saw', 'saw', 'wave s "saw"'],
        ['on T', true, 'on i 1'],
        ['go I', undefined, 'go'],
      ] as const;
      for (const [sent, value, dumped] of rows) {
        await promisify(execFile)('oscsend', [
          `osc.${protocol}://127.0.0.1:${server.port}`,
          ...`/synth/${sent}`.split(' '),
        ]);
        await until(() => dump.output.includes(`/synth/${dumped}`));
        expect(server.get(sent.split(' ')[0]).value).to.equal(value);
      }
    });
  }
});

describe('OSC with the package oscquery', () => {
  const rig = useOsc();
  useClock();

  it('is found by address', async () => {
    const { osc, set } = await rig.serve({ queryPort: 0 });
    const service = await new OSCQueryDiscovery().queryNewService('127.0.0.1', osc.queryPort!);
    expect(service.hostInfo).to.include({ name: 'parasync', oscPort: osc.port });
    expect([...service.flat()].map((method) => method.full_path)).to.include.members(
      [...set].map(({ path }) => `/${path}`),
    );
    expect(service.resolvePath('/synth/gain')!.serialize()).to.deep.include({
      RANGE: [{ MIN: -60, MAX: 0, VALS: undefined }],
      VALUE: [0],
    });
  });
});

// These programs are not run. Each test does what the program's source or manual says that it does.
describe('OSC with a peer that behaves like', () => {
  const rig = useOsc();
  useClock();

  it('libossia: exact Content-Length, no chunks, ?HOST_INFO=1, and no use for PATH_CHANGED', async () => {
    const server = await rig.serve({ queryPort: 0 });
    const get = async (path) => {
      const socket = connect(server.osc.queryPort!, '127.0.0.1');
      socket.write(`GET ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\nAccept: */*\r\nConnection: close\r\n\r\n`);
      const [head, body] = Buffer.concat(await socket.toArray())
        .toString()
        .split('\r\n\r\n');
      expect(head)
        .to.match(/^HTTP\/1.1 200/)
        .and.include(`\r\nContent-Length: ${Buffer.byteLength(body)}\r\n`)
        .and.not.match(/chunked/i);
      return JSON.parse(body);
    };
    server.get('voices').setMetadata({ unit: 'ms', label: 'Größe' });
    const info = await get('/?HOST_INFO=1');
    expect([info, info.NAME]).to.eql([await get('/?HOST_INFO'), 'parasync']);
    // A unit that it knows would make a float of the integer.
    expect((await get('/')).CONTENTS.synth.CONTENTS.voices)
      .to.include({ TYPE: 'i', STEP_SIZE: 1 })
      .and.not.have.property('UNIT');

    const [client, sender] = [await rig.ws(server), await rig.udp()];
    client.command('START_OSC_STREAMING', { LOCAL_SERVER_PORT: 1, LOCAL_SENDER_PORT: 2 });
    await client.listen('/synth/mix');
    await sender.sendTo({ port: info.OSC_PORT }, message('/synth/mix', 0.5));
    expect(await client.next()).to.eql([['/synth/mix', 0.5]]);
    server.registry.createSuper('desk', 'knob').bindFrom(server.get('wave'));
    await until(() => client.notices.filter((notice) => notice === 'PATH_ADDED /desk/knob').length === 2);
    expect([(await get('/desk/knob')).TYPE, server.errors]).to.eql(['s', []]);
  });

  it('Chataigne: writes by UDP, booleans as i, bare triggers, and one message a frame', async () => {
    const [server, restarted] = [await rig.serve({ queryPort: 0 }), await rig.serve({ queryPort: 0 })];
    const [info, later] = await Promise.all(
      [server, restarted].map(async (one) => (await rig.http(one, '/?HOST_INFO')).json),
    );
    expect([info.EXTENSIONS.LISTEN, info.NAME]).to.eql([true, later.NAME]);
    const nodes: any[] = Object.values((await rig.http(server, '/synth')).json.CONTENTS);
    // It makes no control for a node with CONTENTS, or for a string with a RANGE that lacks VALS.
    expect(nodes.filter((node) => node.CONTENTS || (node.TYPE === 's' && node.RANGE && !node.RANGE[0].VALS))).to.eql(
      [],
    );

    const [client, sender] = [await rig.ws(server, { localAddress: '127.0.0.2' }), await rig.udp('127.0.0.2')];
    const fired = record(server.get('go'));
    client.command('LISTEN', '/synth/go');
    await client.listen('/synth/on', '/synth/mix', '/synth/wave');
    for (const packet of [message('/synth/on', int(1)), message('/synth/wave', 'saw'), message('/synth/go')])
      await sender.sendTo({ port: info.OSC_PORT }, packet);
    await until(() => fired.length);
    expect([server.get('on').value, server.get('wave').value]).to.eql([true, 'saw']);
    await quiet();
    server.get('mix').set(1);
    server.get('on').set(false);
    expect(await client.next(2)).to.eql([
      ['/synth/mix', 1],
      ['/synth/on', false],
    ]);
  });

  describe("Vidvox's page", () => {
    async function open() {
      const origin = 'http://localhost:8080';
      const server = await rig.serve({ queryPort: 0, origins: [origin] });
      return { server, page: await rig.ws(server, { origin }) };
    }

    it("writes each slider's value on load, echoes updates, and reads a MAX of 0 as 1", async () => {
      const { server, page } = await open();
      server.get('mix').set(1 / 3);
      server.get('gain').set(1 / 3);
      const changes: unknown[] = [];
      server.registry.changes$.subscribe(({ origin, value }) => origin && changes.push(value));
      const nodes: any[] = Object.values((await rig.http(server, '/synth')).json.CONTENTS);
      for (const { FULL_PATH, TYPE, VALUE, ACCESS } of nodes)
        if (TYPE === 'f' && ACCESS === 3) page.socket.send(message(FULL_PATH, VALUE[0]));
      page.socket.on('message', (data) => page.socket.send(data));
      await page.listen('/synth/mix', '/synth/gain');
      server.get('mix').set(2 / 3);
      await page.next();
      await quiet();
      expect([changes, page.heard]).to.eql([[], []]);
      page.socket.send(message('/synth/gain', 1));
      expect([await page.next(), server.get('gain').value]).to.eql([[['/synth/gain', 0]], 1]);
    });

    it('skips one value for each that it sent, for a second, and fires with N or I', async () => {
      const { server, page } = await open();
      const fired = record(server.get('go'));
      await page.listen('/synth/mix');
      let [shown, skips] = [0.5, 1];
      page.socket.on('message', (data: Buffer) => skips-- > 0 || (shown = data.readFloatBE(data.length - 4)));
      for (const packet of [message('/synth/mix', shown), message('/synth/go', null), message('/synth/go', 'bang')])
        page.socket.send(packet);
      await until(() => fired.length === 2);
      server.get('mix').set(1);
      await until(() => skips < 1);
      skips = 0;
      await until(() => shown === 1);
    });
  });

  it('TouchOSC: sends from another port than it listens on, with positions, touches and /accxyz', async () => {
    const [ear, mouth] = [await rig.udp('127.0.0.2'), await rig.udp('127.0.0.2')];
    const server = await rig.serve({ targets: [ear.name] });
    const fired = record(server.get('go'));
    const send = (address, ...args) => mouth.sendTo(server, message(address, ...args));
    await send('/synth/cutoff/normalized/z', 1);
    for (let i = 1; i <= 20; i++)
      await Promise.all([send('/synth/cutoff/normalized', i / 20), send('/accxyz', 0, 0, 1)]);
    await until(() => server.get('cutoff').value === 20000 && server.get('cutoff').gestures.length);
    server.get('cutoff').set(20);
    for (const value of [1, 0]) await send('/synth/go', value);
    await quiet();
    expect(ear.heard).to.eql([]);
    await send('/synth/cutoff/normalized/z', 0);
    expect(await ear.next()).to.eql([['/synth/cutoff/normalized', 0]]);
    expect([fired.length, server.errors.length]).to.eql([1, 1]);
  });

  for (const framing of ['slip', 'length']) {
    it(`TouchOSC over TCP, with ${framing} framing`, async () => {
      const server = await rig.serve();
      const client = await rig.tcp(server, framing);
      // The float -2 starts with SLIP's END byte.
      client.send(message('/synth/gain', -2));
      client.send(message('/synth/gate', 1));
      await until(() => server.get('gate').value);
      expect(server.get('gain').text).to.equal('-2.00 dB');
      server.get('gain').setText('-3 dB');
      expect([await client.next(), client.reader.framing]).to.eql([[['/synth/gain', -3]], framing]);
      client.socket.destroy();
      await until(() => !server.get('gate').value);
    });
  }

  it('an X32: answers to the port that a packet came from', async () => {
    const desk = await rig.udp();
    const server = await rig.serve({ targets: [desk.name] });
    server.get('mix').set(0.7);
    await desk.next();
    const [port] = desk.sources;
    await desk.sendTo({ port }, message('/synth/mix', 0.6999));
    await until(() => server.get('mix').value === 0.6999);
    await quiet();
    expect([port, desk.heard]).to.eql([server.port, []]);
  });
});
