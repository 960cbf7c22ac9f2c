import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { ManualClock } from '../../src/index.js';
import { SharedClock } from '../../src/network/protocol/shared-clock.js';
import { planOf, Timeline } from '../../src/time/index.js';
import { collect, expect, fc, fileWith, folderWith, number, record, until } from '../support/helpers.js';
import * as second from './frozen/release-0.1.0-second.mjs';
import * as first from './frozen/release-0.1.0.mjs';
import { needsRedis, useNetwork } from './support.js';

const SHOW = { a: number(), note: { type: 'integer', min: 0, max: 127, role: 'event' } } as const;
const define = (registry) => registry.define('mix', SHOW);
const isRising = (values) => values.every((value, i) => value >= (values[i - 1] ?? 0));
const rampOn = ({ connection, get }, seconds) =>
  new Timeline({ clock: connection.clock }).ramp(get('a'), 100, { seconds });

describe('a shared clock', () => {
  it('is within 5 ms through 0 to 40 ms of jitter, on a clock that is wrong and drifts, and never steps back', () => {
    const property = fc.property(
      fc.nat(),
      fc.integer({ min: -1e6, max: 1e6 }),
      fc.integer({ min: -50, max: 50 }),
      (seed, wrong, ppm) => {
        const truth = new ManualClock(1e9);
        const clock = new SharedClock({ now: () => wrong + truth.now() * (1 + ppm / 1e6) });
        const delays = fc.sample(fc.noBias(fc.nat(40_000)), { seed, numRuns: 1100 });
        const readings: number[] = [];
        const ask = (times) => {
          for (let i = 0; i < times; i++) {
            const askedAt = clock.local.now();
            truth.advance(delays.pop()! / 1e6);
            const theirs = truth.now();
            truth.advance(delays.pop()! / 1e6);
            clock.note(askedAt, theirs);
            readings.push(clock.now());
          }
        };
        ask(50);
        for (let beat = 0; beat < 60; beat++) {
          truth.advance(5);
          expect(clock.now()).to.be.closeTo(truth.now(), 0.005);
          ask(8);
        }
        expect(isRising(readings)).to.equal(true);
      },
    );
    fc.assert(property, { numRuns: 30 });
  });

  it('slows down, rather than step back, for a hub whose clock is behind', () => {
    const local = new ManualClock();
    const clock = new SharedClock(local);
    clock.note(0, 100);
    const readings = [clock.now()];
    clock.note(0, 99);
    for (let i = 0; i < 3; i++) readings.push((local.advance(1), clock.now()));
    expect(readings).to.eql([100, 100.5, 101, 102]);
  });
});

describe('time, over real sockets', () => {
  const net = useNetwork();

  it("gives a client the hub's clock through a proxy with jitter", async () => {
    const { hub, port } = await net.hub();
    const delays = fc.sample(fc.noBias(fc.nat(40)), { seed: 1, numRuns: 1000 });
    let replies = 0;
    const proxy = createServer({ noDelay: true }, (near) => {
      const far = connect({ port, host: '127.0.0.1', noDelay: true });
      for (const [from, to] of [
        [near, far],
        [far, near],
      ]) {
        let carried = Promise.resolve();
        from.on('error', () => undefined).on('close', () => to.destroy());
        from.on('data', (data) => {
          const due = new Promise((resolve) => setTimeout(resolve, delays.pop()));
          carried = carried
            .then(() => due)
            .then(() => void (to.write(data), (replies += +`${data}`.includes('"asked"'))));
        });
      }
    });
    const { connection } = await net.client({ url: `ws://127.0.0.1:${await net.listen(proxy)}` });
    await until(() => replies >= 50 || (connection.clock as SharedClock).isSure);
    await until(() => Math.abs(connection.clock.now() - hub.clock.now()) < 0.005);
  });

  it('comes back at the end of a fade after kill -9', async () => {
    const args = [
      fileWith('mix.json', JSON.stringify({ parameters: SHOW })),
      '--state',
      join(folderWith(), 'show.json'),
    ];
    const hub = await net.serve(...args);
    const client = await net.client(hub);
    const ramp = rampOn(client, 600);
    await client.connection.flush();
    await hub.stop('SIGKILL');
    await net.serve(...args, '--port', hub.port);
    expect([await ramp.done, client.get('a').value]).to.eql(['cancelled', 100]);
  });

  for (const [name, released] of Object.entries<any>({ first, second })) {
    it(`gives a client of the ${name} release plain values for a ramp and for events, and takes its own`, async () => {
      const hub = await net.hub({}, define);
      const client = await net.client(hub);
      const errors: unknown[] = [];
      const registry = new released.ParametersRegistry({ onError: (error) => errors.push(error) });
      const connection = await released.connect(registry, hub.url);
      net.later(() => connection.close());
      const [heard, notes] = [record(registry.get('mix/a')), record(client.get('note'))];
      rampOn(client, 0.3);
      client.get('note').set(60);
      await until(() => heard.at(-1) === 100 && registry.get('mix/note').value === 60);
      registry.get('mix/note').set(62);
      await until(() => notes.length === 2);
      expect([isRising(heard), notes, registry.get('mix/note').spec.role, errors]).to.eql([
        true,
        [60, 62],
        undefined,
        [],
      ]);
    });

    it(`runs its own plans beside a hub of the ${name} release, and sends plain values`, async () => {
      const registry = new released.ParametersRegistry();
      const hub = await released.startHub(registry, { port: 0 });
      net.later(() => hub.close());
      const [one, two] = [
        await net.client(hub, { publish: '**' }, define),
        await net.client(hub, { publish: '**' }, define),
      ];
      const notes = [record(one.get('note')), record(two.get('note'))];
      one.get('note').set(60);
      expect(await rampOn(one, 0.1).done).to.equal('finished');
      await until(() => two.get('a').value === 100);
      expect([registry.get('mix/a').value, notes, one.errors, two.errors]).to.eql([100, [[60], [60]], [], []]);
    });
  }

  it('starts a ramp that has begun on a client whose clock is ahead, and keeps its end', async () => {
    const hub = await net.hub({}, define);
    const { socket } = await net.raw(hub, { understands: ['time'] });
    const at = hub.hub.clock.now() + 500;
    socket.send(
      JSON.stringify({ type: 'plans', groups: [{ id: -1, at, seconds: 500, begun: true, to: [['mix/a', 100]] }] }),
    );
    await until(() => hub.get('a').value > 0);
    expect(collect(planOf(hub.get('a')))[0][0].valueAt(at, 0)).to.be.closeTo(50, 1);
  });

  it('closes on a plan whose time is no time, and refuses one for a path that is not there', async () => {
    const hub = await net.hub({}, define);
    const { socket, messages, closed } = await net.raw(hub, { understands: ['time'] });
    socket.send(
      '{"type":"plans","groups":[{"id":-1,"at":0,"seconds":1,"to":[["mix/none",1],["mix/a","loud"],["mix/note",5]]}]}',
    );
    await until(() => messages.some(({ ends }) => ends?.length === 3));
    socket.send('{"type":"plans","groups":[{"id":-4,"at":1e999,"seconds":1,"to":[["mix/a",1]]}]}');
    await closed;
    expect([messages.at(-1).code, hub.get('a').value, hub.errors]).to.eql(['PROTOCOL', 0, []]);
  });

  describe('in a Redis room', () => {
    needsRedis();

    it('runs a fade and carries events across two hubs, whose clocks agree, and a hand on either stops both', async () => {
      const redis = await net.redis();
      const hubs = [await net.hub({ redis: redis.url }, define), await net.hub({ redis: redis.url }, define)];
      const [one, two] = [await net.client(hubs[0]), await net.client(hubs[1])];
      expect(hubs[0].hub.clock.now()).to.be.closeTo(hubs[1].hub.clock.now(), 0.02);
      const [heard, notes] = [record(two.get('a')), record(two.get('note'))];
      const ramp = rampOn(one, 60);
      for (const key of [60, 60, 64]) one.get('note').set(key);
      await until(() => heard.length > 5 && notes.length === 3);
      expect([isRising(heard), heard.at(-1) < 50, notes]).to.eql([true, true, [60, 60, 64]]);
      two.get('a').set(70);
      expect(await ramp.done).to.equal('interrupted');
      await until(() => [one, two, ...hubs].every(({ get }) => get('a').value === 70));
      rampOn(two, 0.2);
      await until(() => [one, two, ...hubs].every(({ get }) => get('a').value === 100));
      expect([one, two, ...hubs].flatMap(({ errors }) => errors)).to.eql([]);
    });
  });
});
