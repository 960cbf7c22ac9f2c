import { createRequestGuard } from '../../src/network/hub/index.js';
import { useClock } from '../support/clock.js';
import { expect, number, refusal } from '../support/helpers.js';
import { bundle, codesOf, message, quiet, until, useOsc } from './support.js';

describe('OSCQuery', () => {
  const rig = useOsc();
  useClock();
  const serve = (options = {}) => rig.serve({ queryPort: 0, ...options });

  it('describes each type', async () => {
    const server = await serve();
    server.get('mix').setMetadata({ label: 'Dry/Wet', unit: 'ms', hidden: true });
    const { json } = await rig.http(server, '/');
    const nodes = json.CONTENTS.synth.CONTENTS;
    expect([json.FULL_PATH, json.CONTENTS.synth.ACCESS, Object.keys(nodes).length]).to.eql(['/', 0, server.set.size]);
    expect(nodes.gain).to.eql({
      FULL_PATH: '/synth/gain',
      TYPE: 'f',
      ACCESS: 3,
      DESCRIPTION: 'gain',
      VALUE: [0],
      DEFAULT_VALUE: [0],
      RANGE: [{ MIN: -60, MAX: 0 }],
      CLIPMODE: ['both'],
      UNIT: ['gain.db'],
    });
    const expected = {
      mix: { DESCRIPTION: 'Dry/Wet', UNIT: ['time.ms'], HIDDEN: true },
      cutoff: { UNIT: ['time.hz'], RANGE: [{ MIN: 20, MAX: 20000 }] },
      tenths: { STEP_SIZE: 0.1 },
      voices: { TYPE: 'i', STEP_SIZE: 1, VALUE: [1] },
      wave: { TYPE: 's', RANGE: [{ VALS: ['sine', 'saw', 'noise'] }], VALUE: ['sine'] },
      octave: { TYPE: 'i', RANGE: [{ MIN: 4, MAX: 16, VALS: [4, 8, 16] }] },
      on: { TYPE: 'T', VALUE: [false] },
      go: { TYPE: 'N', ACCESS: 2 },
      data: { TYPE: 'b', VALUE: [null] },
      meter: { ACCESS: 1 },
    };
    for (const [id, attributes] of Object.entries(expected)) expect(nodes[id], id).to.deep.include(attributes);
  });

  it('gives no unit to a position whose text has one', async () => {
    const server = await serve();
    server.get('mix').setMetadata({ unit: 'Hz', format: { expression: [20000, '$x', '*'], unit: 'Hz' } });
    expect((await rig.http(server, '/synth/mix?UNIT')).json).to.eql({});
  });

  it('answers attribute queries, with the status codes of the proposal', async () => {
    const server = await serve();
    server.get('gain').set(0);
    server.registry.create('synth', 'tempo', { type: 'number', min: 20, max: 300, metadata: { unit: 'BPM' } });
    const rows: [string, number, unknown?][] = [
      ['/synth/gain?VALUE', 200, { VALUE: [-60] }],
      ['/synth/gain/?TYPE', 200, { TYPE: 'f' }],
      ['/synth/on?RANGE', 200, {}],
      ['/synth/on?CONTENTS', 200, {}],
      ['/synth/go?VALUE', 204],
      ['/synth?VALUE', 204],
      ['/synth/gain?TAGS', 204],
      ['/synth/tempo?UNIT', 200, { UNIT: ['time.bpm'] }],
      ['/synth/gain?LOUDNESS', 400],
      ['/synth/nothing', 404],
      ['/%E0%A4%A', 404],
      ['/__proto__', 404],
    ];
    for (const [path, status, json] of rows)
      expect(await rig.http(server, path), path).to.deep.include({ status, json });
    expect((await rig.http(server, '/', { method: 'POST' })).status).to.equal(405);
    expect((await rig.http(server, '/nothing?HOST_INFO')).json).to.include({
      OSC_PORT: server.port,
      OSC_TRANSPORT: 'UDP',
    });
  });

  it('serves a large tree, an empty one, and a parameter with others below it', async () => {
    const server = await serve();
    for (let i = 0; i < 1000; i++) server.registry.create('synth/mix', `${i}`, number({ max: 1000, default: i }));
    const { json } = await rig.http(server, '/synth/mix');
    expect([json.TYPE, Object.keys(json.CONTENTS).length, json.CONTENTS[999].VALUE]).to.eql(['f', 1000, [999]]);
    expect((await rig.http(server, '/synth/mix?CONTENTS')).json).to.eql({ CONTENTS: json.CONTENTS });
    for (const parameter of server.registry.list()) parameter.dispose();
    expect((await rig.http(server, '/')).json).to.eql({ FULL_PATH: '/', ACCESS: 0, CONTENTS: {} });
  });

  it('serves odd names at their FULL_PATH', async () => {
    const server = await serve();
    const ids = ['Dry wet', '50%', 'a%20b', '..', '__proto__', 'é?#', 'a\\b', '"<>'];
    ids.forEach((id, i) => server.registry.create('odd', id, number({ default: i })));
    const nodes: any[] = Object.values((await rig.http(server, '/odd')).json.CONTENTS);
    const replies = nodes.map(({ FULL_PATH }) => fetch(`http://127.0.0.1:${server.osc.queryPort}${FULL_PATH}?VALUE`));
    expect(await Promise.all(replies.map(async (reply) => (await reply).json()))).to.eql(
      ids.map((_, i) => ({ VALUE: [i] })),
    );
  });

  it('streams one exact path between LISTEN and IGNORE, and takes writes and bundles', async () => {
    const server = await serve();
    const [client, other] = [await rig.ws(server), await rig.ws(server)];
    client.command('LISTEN', '/synth');
    expect(await client.listen('/synth/mix', '/synth/on')).to.eql([
      ['/synth/mix', 0],
      ['/synth/on', false],
    ]);
    other.socket.send(bundle([message('/synth/voices', 2), message('/synth/mix', 0.5)]));
    expect(await client.next()).to.eql([['/synth/mix', 0.5]]);
    client.command('IGNORE', '/synth/mix');
    client.socket.send(message('/synth/on', true));
    await until(() => server.get('on').value);
    server.get('mix').set(1);
    await quiet();
    expect([client.heard, other.heard, server.errors]).to.eql([[], [], []]);
  });

  it('gives values again to a client that has listened, gone and come back', async () => {
    const server = await serve();
    for (const value of [0.25, 0.5]) {
      const client = await rig.ws(server);
      await client.listen('/synth/mix');
      server.get('mix').set(value);
      expect(await client.next()).to.eql([['/synth/mix', value]]);
      client.socket.send(message('/synth/mix/z', 1));
      await until(() => server.get('mix').gestures.length);
      client.socket.terminate();
      await until(() => !server.get('mix').gestures.length);
    }
  });

  it('shows a parameter that appears later, and tells of each change to the tree', async () => {
    const server = await serve();
    const client = await rig.ws(server);
    client.command('LISTEN', '/fx/delay/time');
    await client.listen('/synth/mix');
    const told = async (...notices) => {
      await until(() => client.notices.length >= notices.length);
      expect(client.notices.splice(0)).to.eql(notices);
    };
    const time = server.registry.createSuper('fx/delay', 'time', number({ default: 5 }));
    await told('PATH_ADDED /fx/delay/time', 'PATH_CHANGED /fx/delay');
    expect((await rig.http(server, '/')).json.CONTENTS.fx.CONTENTS.delay.CONTENTS.time.VALUE).to.eql([5]);
    expect(await client.next()).to.eql([['/fx/delay/time', 5]]);
    time.setMetadata({ label: 'Time' });
    await told('PATH_CHANGED /fx/delay/time');
    time.changeType({ type: 'boolean' });
    await told('PATH_REMOVED /fx/delay/time', 'PATH_ADDED /fx/delay/time', 'PATH_CHANGED /fx/delay/time');
    expect(await client.next()).to.eql([['/fx/delay/time', false]]);
    time.dispose();
    await told('PATH_REMOVED /fx/delay/time', 'PATH_REMOVED /fx', 'PATH_CHANGED /');
    expect((await rig.http(server, '/fx')).status).to.equal(404);
  });

  it('reports a bad frame, and keeps the client', async () => {
    const server = await serve();
    const client = await rig.ws(server);
    for (const data of ['{', 'null', '{"COMMAND":"LISTEN"}', Buffer.of(1)]) client.socket.send(data);
    await client.listen('/synth/mix');
    expect(codesOf(server.errors)).to.eql(['PROTOCOL', 'PROTOCOL', 'PROTOCOL']);
  });

  it('keeps out a page that is not listed, by HTTP and by WebSocket', async () => {
    const server = await serve({ origins: ['https://desk.example/'] });
    const rows: [object, boolean][] = [
      [{ Origin: 'https://desk.example' }, true],
      [{ Host: 'localhost:1', Origin: 'http://localhost:1' }, true],
      [{ Origin: 'https://other.example' }, false],
      [{ Origin: 'null' }, false],
      [{ Host: 'rebound.example', Origin: 'http://rebound.example' }, false],
      [{ 'X-Forwarded-For': '127.0.0.9' }, false],
    ];
    for (const [headers, isWelcome] of rows) {
      const reply = await rig.http(server, '/', { headers });
      const opened = await rig.ws(server, { headers }).then(() => 'open', String);
      expect([reply.status, reply.headers['access-control-allow-origin']]).to.eql(
        isWelcome ? [200, (headers as any).Origin] : [403, undefined],
      );
      expect(opened).to.match(isWelcome ? /open/ : /403/);
    }
  });

  it('has a guard that refuses wrong arguments', () => {
    for (const options of [5, { origins: 'a' }, { origins: ['desk'] }, { origins: ['null'] }] as any[])
      refusal('INVALID_VALUE', () => createRequestGuard(options));
    refusal('INVALID_VALUE', () => createRequestGuard()(undefined as any));
  });
});
