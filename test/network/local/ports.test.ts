import { setImmediate as nextTurn } from 'node:timers/promises';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { connect, share, syncTabs } from '../../../src/network/index.js';
import { expect, fc, record, refusal, rejection, setUp, until } from '../../support/helpers.js';
import { MIX, usePorts } from '../support.js';

describe('a shared registry', () => {
  const net = usePorts();

  it('brings 2 to 5 clients on real ports to one state, whatever they do and whenever', async () => {
    const step = fc.tuple(
      fc.constantFrom('set', 'set', 'label', 'bind', 'unbind', 'fire', 'wait', 'wait', 'cut'),
      fc.nat(59),
      fc.nat(59),
    );
    const property = fc.asyncProperty(
      fc.integer({ min: 2, max: 5 }),
      fc.array(step, { maxLength: 40, size: 'max' }),
      async (count, steps) => {
        const hub = await net.hub({}, (registry) => (registry.define('mix', MIX), registry.createSuper('mix', 'knob')));
        const clients = await Promise.all(Array.from({ length: count }, () => net.client(hub)));
        const sides = [hub, ...clients];
        for (const [kind, who, n] of steps) {
          const { get } = sides[who % sides.length];
          const parameter = get(['left', 'right', 'knob'][n % 3]);
          if (kind === 'set') parameter.setNormalized(n / 59);
          else if (kind === 'label') parameter.setMetadata({ label: `${n}` });
          else if (kind === 'bind') get('knob').bindFrom(parameter);
          else if (kind === 'unbind') get('knob').unbind();
          else if (kind === 'fire') get('hit').set();
          else if (kind === 'wait') await new Promise(setImmediate);
          else if (n < 6) clients[who % count].interrupt();
        }
        for (let round = 0; round < 2; round++) await Promise.all(clients.map(({ connection }) => connection.flush()));
        const [wanted, ...others] = sides.map(({ registry }) =>
          registry.list().map(({ spec, value, metadata }) => [spec, value, metadata]),
        );
        for (const state of others) expect(state).to.eql(wanted);
      },
    );
    await fc.assert(property, { numRuns: 25 });
  });

  it("leaves other messages on the port alone, and refuses a viewer's write", async () => {
    const hub = await net.hub();
    const viewer = await net.client(hub, { readOnly: true });
    const others: unknown[] = [];
    viewer.ports[0].on('message', (data) => data?.parasync || others.push(data));
    for (const message of ['text', null, { kind: 'end' }, { parasync: 'other' }])
      for (const port of viewer.ports) port.postMessage(message);
    viewer.get('left').set(5);
    await viewer.connection.flush();
    expect([others, viewer.get('left').value, viewer.errors.map(({ code }) => code)]).to.eql([
      ['text', null, { kind: 'end' }],
      0,
      ['UNAUTHORIZED'],
    ]);
  });

  it('answers a client that asked before it listened, and ends the gestures of one whose port closes', async () => {
    const hub = await net.hub();
    const { port1, port2 } = new MessageChannel();
    const { registry } = setUp();
    const connecting = connect(registry, port2);
    await once(port1 as any, 'message');
    hub.host.accept(port1);
    const connection = await connecting;
    registry.get('mix/left').beginGesture();
    await until(() => hub.get('left').gestures.length);
    port2.close();
    await until(() => !hub.get('left').gestures.length);
    await connection.close();
  });

  it('sends a bounded number of frames to a client that has stopped reading, and then the newest state', async () => {
    const hub = await net.hub();
    const client = await net.client(hub);
    const heard = record(client.get('left'));
    // Microtasks alone keep the client from reading.
    for (let i = 1; i <= 5000; i++) await hub.get('left').set(i / 50);
    await until(() => client.get('left').value === 100);
    expect(heard.length).to.be.below(200);
  });

  it('serves a Worker @integration', async () => {
    const hub = await net.hub();
    const script = `const { parentPort } = require('node:worker_threads');
      Promise.all([import('parasync'), import('parasync/network')]).then(async ([core, { connect }]) => {
        const registry = new core.ParametersRegistry();
        await connect(registry, parentPort);
        registry.get('mix/left').subscribe((value) => registry.get('mix/right').set(2 * value));
      });`;
    const worker = new Worker(script, { eval: true, execArgv: [] });
    hub.host.accept(worker);
    hub.get('left').set(21);
    await until(() => hub.get('right').value === 42).finally(() => worker.terminate());
  });

  it('says so when nobody answers, it is closed, or what it is given is no port', async () => {
    const { port1 } = new MessageChannel();
    await rejection('UNREACHABLE', connect(setUp().registry, port1, { heartbeatMs: 5 }), /other end of the port/);
    await rejection('UNSUPPORTED', syncTabs(setUp().registry, 'mix'), /Web Locks/);
    const host = share(setUp().registry);
    refusal('INVALID_VALUE', () => host.accept({} as any), /MessagePort/);
    host.close();
    refusal('CLOSED', () => host.accept(port1));
    port1.close();
    await nextTurn();
  });
});
