import { execFile } from 'node:child_process';
import diagnostics from 'node:diagnostics_channel';
import dns from 'node:dns';
import { EventEmitter } from 'node:events';
import Module from 'node:module';
import { createServer } from 'node:net';
import { promisify } from 'node:util';
import { loadResponder } from '../../src/osc/advertise.js';
import { readAllow } from '../../src/osc/allow.js';
import { startOsc } from '../../src/osc/index.js';
import { freePort } from '../network/support.js';
import { useClock } from '../support/clock.js';
import { expect, record, rejection, setUp, until as untilHeard } from '../support/helpers.js';
import { bundle, codesOf, message, quiet, until, useOsc } from './support.js';

describe('startOsc', () => {
  const rig = useOsc();
  const clock = useClock();

  function replace(owner, key, standIn) {
    const real = owner[key];
    owner[key] = standIn(real);
    rig.net.later(() => (owner[key] = real));
  }

  it('refuses wrong arguments, and names the cause', async () => {
    const { registry } = setUp();
    const rows: [unknown, RegExp][] = [
      [null, /must be an object/],
      [{ port: '9000' }, /port is "9000"/],
      [{ queryPort: 70_000 }, /queryPort is 70000/],
      [{ target: [] }, /no option "target"/],
      [{ targets: '127.0.0.1:9001' }, /list of strings/],
      [{ targets: ['127.0.0.1'] }, /a host and a port/],
      [{ targets: ['127.0.0.1:0'] }, /a host and a port/],
      [{ allow: ['127.0.0.0/33'] }, /not an IP address or a range/],
      [{ allow: ['tablet'] }, /not an IP address or a range/],
      [{ origins: ['desk'] }, /an origin such as/],
      [{ reply: Symbol() }, /true or false/],
    ];
    for (const [options, text] of rows) await rejection('INVALID_VALUE', startOsc(registry, options as any), text);
    for (const scope of [undefined, null, 5, {}, []])
      await rejection('INVALID_VALUE', startOsc(scope as any), /a registry/);
    for (const host of ['0.0.0.0', '::'])
      for (const allow of [undefined, []])
        await rejection('UNAUTHORIZED', startOsc(registry, { port: 0, host, allow }), /needs allow/);
  });

  it('takes its options as they are at the call, and freezes none', async () => {
    const [peer, { registry }] = [await rig.udp(), setUp()];
    const on = registry.create('s', 'on', { type: 'boolean' });
    const options = { port: 0, targets: [peer.name], queryPort: undefined as any };
    const starting = startOsc(registry, options);
    options.queryPort = options.targets.length = 0;
    const osc = await starting;
    rig.net.later(() => osc.close());
    on.set(true);
    expect([await peer.next(), osc.queryPort]).to.eql([[['/s/on', 1]], undefined]);
  });

  it('says which port is in use, and keeps none of the others', async () => {
    const { registry } = setUp();
    const [tcp, udp, port] = [
      await rig.net.listen(createServer()),
      +(await rig.udp()).name.split(':')[1],
      await freePort(),
    ];
    await rejection('UNREACHABLE', startOsc(registry, { port: tcp }), /^OSC: TCP port \d+ on 127.0.0.1 is in use/);
    await rejection('UNREACHABLE', startOsc(registry, { port: udp }), /^OSC: UDP port \d+ on 127.0.0.1 is in use/);
    await rejection(
      'UNREACHABLE',
      startOsc(registry, { port, queryPort: tcp }),
      /OSCQuery port \d+ on 127.0.0.1 is in use/,
    );
    await rig.serve({ port, queryPort: udp });
  });

  // A socket on a mapped address sees its IPv4 peers as one on :: does.
  for (const host of ['127.0.0.1', '::ffff:127.0.0.1']) {
    it(`holds UDP, TCP, HTTP and WebSocket to allow, on ${host}`, async () => {
      const server = await rig.serve({ host, allow: ['127.0.0.2/31'], queryPort: 0, reply: true });
      const [heard, fired] = [[] as unknown[], record(server.get('go'))];
      for (const localAddress of ['127.0.0.1', '127.0.0.3']) {
        const [peer, stream] = [await rig.udp(localAddress), await rig.tcp(server, 'length', localAddress)];
        const ask = bundle([message('/synth/go'), message('/synth/mix')]);
        await peer.sendTo(server, ask);
        stream.send(ask);
        const { status } = await rig.http(server, '/', { localAddress });
        const opened = await rig.ws(server, { localAddress }).then(
          () => true,
          () => false,
        );
        // The clock stands still, so no flush tells one peer of the other's firing.
        await (opened ? untilHeard(() => peer.bytes && stream.bytes && fired.length > 1) : stream.closed);
        heard.push([status, opened, peer.heard.length, stream.heard.length, fired.length]);
      }
      expect(heard).to.eql([
        [403, false, 0, 0, 0],
        [200, true, 1, 1, 2],
      ]);
      expect(server.errors.map(({ message }) => message)).to.eql([
        'OSC: 127.0.0.1 is not listed in allow, and is ignored.',
      ]);
    });
  }

  it('reads addresses and ranges of both families in allow', () => {
    const allow = readAllow(['192.0.2.7', '::ffff:198.51.100.0/120', 'fe80::/64']);
    const hosts = ['192.0.2.7', '::ffff:192.0.2.7', '198.51.100.9', 'fe80::1%eth0', '192.0.2.8', 'fe81::1', ''];
    expect(hosts.map(allow)).to.eql([true, true, true, true, false, false, false]);
  });

  it('takes no writes from a target that allow leaves out', async () => {
    const { get, send, peer, errors } = await rig.pair({ allow: ['127.0.0.2'] });
    await send('/synth/mix', 1);
    await until(() => errors.length);
    get('voices').set(2);
    expect([await peer.next(), get('mix').value]).to.eql([[['/synth/voices', 2]], 0]);
  });

  it('reports once a UDP target that is down, and reaches it when it is up', async () => {
    const port = await freePort();
    const { get, errors } = await rig.serve({ targets: [`127.0.0.1:${port}`] });
    for (let i = 0; i < 5; i++) {
      get('voices').cycle();
      await quiet(40);
    }
    await until(() => errors.length);
    const peer = await rig.udp('127.0.0.1', port);
    get('mix').set(1);
    await until(() => peer.heard.some(([address]) => address === '/synth/mix'));
    expect(errors.map(({ message }) => message)).to.eql([
      `OSC: nothing listens at the target 127.0.0.1:${port}. Changes are still sent there.`,
    ]);
  });

  it('reports once a UDP target that its socket cannot send to', async () => {
    const { get, errors } = await rig.serve({ targets: [`[::1]:${await freePort()}`] });
    for (let i = 0; i < 5; i++) {
      get('voices').cycle();
      await quiet(40);
    }
    await until(() => errors.length);
    expect(errors.map(String))
      .to.have.length(1)
      .and.match(/cannot be reached from 127.0.0.1/);
  });

  it('reports once a TCP target that is down, and reaches it when it is up', async () => {
    rig.hurry(50);
    const port = await freePort();
    let attempts = 0;
    const count = () => attempts++;
    diagnostics.subscribe('net.client.socket', count);
    rig.net.later(() => diagnostics.unsubscribe('net.client.socket', count));
    const { get, errors } = await rig.serve({ targets: [`slip://127.0.0.1:${port}`] });
    await until(() => attempts > 3);
    const late = await rig.serve({ port });
    await until(() => (get('voices').cycle(), late.get('voices').value > 1));
    expect(errors.map(String))
      .to.have.length(1)
      .and.match(/slip:\/\/127.0.0.1:\d+ cannot be reached \(ECONNREFUSED\)/);
  });

  it('reports once a name that does not resolve, and reaches it when it does', async () => {
    // No name server is asked.
    let isKnown = false;
    const attempts = { udp: 0, tcp: 0 };
    const missing = Object.assign(new Error('ENOTFOUND'), { code: 'ENOTFOUND' });
    replace(
      dns.promises,
      'lookup',
      (real) => (name, options) =>
        name !== 'desk.invalid'
          ? real(name, options)
          : isKnown
            ? real('127.0.0.1', options)
            : (attempts.udp++, Promise.reject(missing)),
    );
    replace(
      dns,
      'lookup',
      (real) =>
        (name, ...rest) =>
          name === 'desk.invalid' ? (attempts.tcp++, process.nextTick(rest.at(-1), missing)) : real(name, ...rest),
    );
    rig.hurry(100);
    const peer = await rig.udp();
    const target = peer.name.replace('127.0.0.1', 'desk.invalid');
    const { registry, get, errors } = await rig.serve({ targets: [target, `tcp://${target}`] });
    await until(() => attempts.udp > 2 && attempts.tcp > 2);
    isKnown = true;
    await until(() => (get('voices').cycle(), peer.heard.length));
    expect(errors.map(String))
      .to.have.length(2)
      .and.match(/does not resolve/)
      .and.match(/reached \(ENOTFOUND\)/);
    isKnown = false;
    await rejection('UNREACHABLE', startOsc(registry, { port: 0, host: 'desk.invalid' }), /does not resolve/);
  });

  it('ends gestures and presses at close, sends what is left, and drops what waits', async () => {
    const { osc, get, send, raw, handled, peer, port } = await rig.pair();
    await send('/synth/mix/z', 1);
    await send('/synth/gate', 1);
    await raw(bundle([message('/synth/voices', 9)], Date.now() + 9000));
    await handled();
    const voices = get('voices').value;
    get('wave').set('saw');
    await Promise.all([osc.close(), osc.close()]);
    await until(() => peer.heard.some(([address]) => address === '/synth/wave'));
    await rig.serve({ port });
    clock.advance(10_000);
    expect([get('mix').gestures, get('gate').value, get('voices').value]).to.eql([[], false, voices]);
  });

  it('leaves no socket or timer after close', async () => {
    const script = `
      import { createHook } from 'node:async_hooks';
      import { createSocket } from 'node:dgram';
      import { once } from 'node:events';
      import { connect } from 'node:net';
      import { setImmediate as turn } from 'node:timers/promises';
      import { toBuffer } from 'osc-min';
      import { ParametersRegistry } from 'parasync';
      import { startOsc } from 'parasync/osc';
      import WebSocket from 'ws';
      const live = new Map();
      createHook({
        init: (id, type) => /^(Timeout|UDPWRAP|TCPWRAP|TCPSERVERWRAP)$/.test(type) && live.set(id, type),
        destroy: (id) => live.delete(id),
      }).enable();
      const registry = new ParametersRegistry({ onError() {} });
      const x = registry.create('s', 'x', { type: 'number', min: 0, max: 1 });
      const target = '127.0.0.1:${await freePort()}';
      const osc = await startOsc(registry, { port: 0, queryPort: 0, targets: [target, 'tcp://' + target] });
      const clients = [osc.port, osc.queryPort].map((port) => connect(port, '127.0.0.1').on('error', () => {}).resume());
      await once(new WebSocket('ws://127.0.0.1:' + osc.queryPort), 'open');
      const udp = createSocket('udp4');
      const later = { timetag: new Date(Date.now() + 9000), elements: [{ address: '/s/x', args: [1] }] };
      for (const packet of [later, { address: '/wrong' }, { address: '/s/x/z', args: [1] }]) udp.send(toBuffer(packet), osc.port, '127.0.0.1');
      while (!x.gestures.length) await turn();
      udp.close();
      x.set(0.5);
      await osc.close();
      x.set(0.25);
      for (let i = 0; i < 20 && live.size; i++) await turn(), gc();
      console.log(JSON.stringify([...live.values()]));`;
    const { stdout } = await promisify(execFile)(
      process.execPath,
      ['--expose-gc', '--input-type=module', '-e', script],
      { timeout: 30_000 },
    );
    expect(JSON.parse(stdout)).to.eql([]);
  });

  describe('with advertise', () => {
    it('announces both ports, reports a failure, and withdraws them at close', async () => {
      const [calls, mdns] = [[] as unknown[], new EventEmitter()];
      class Bonjour {
        server = { mdns };
        publish = ({ type, protocol, port }) => calls.push([type, protocol, port]);
        unpublishAll = (done) => (calls.push('unpublish'), done());
        destroy = (done) => (calls.push('destroy'), done());
      }
      replace(
        Module,
        '_load',
        (real) =>
          (name, ...rest) =>
            name === 'bonjour-service' ? { Bonjour } : real(name, ...rest),
      );
      // The real one would send beyond this machine.
      expect(loadResponder()).to.equal(Bonjour);
      await rig.serve({ queryPort: 0 });
      const { osc, errors } = await rig.serve({ queryPort: 0, advertise: true });
      mdns.emit('error', new Error('EADDRINUSE'));
      await osc.close();
      expect(calls).to.eql([['osc', 'udp', osc.port], ['oscjson', 'tcp', osc.queryPort], 'unpublish', 'destroy']);
      expect(codesOf(errors)).to.eql(['UNREACHABLE']);
    });

    it('says how to install bonjour-service when it is missing', async () => {
      replace(
        Module,
        '_load',
        (real) =>
          (name, ...rest) =>
            real(name === 'bonjour-service' ? './absent.cjs' : name, ...rest),
      );
      expect(loadResponder).to.throw();
      await rejection(
        'UNSUPPORTED',
        startOsc(setUp().registry, { port: 0, advertise: true }),
        /npm install bonjour-service/,
      );
    });
  });
});
