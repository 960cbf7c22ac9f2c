import { Redis } from 'ioredis';
import { connect } from '../../../src/network/index.js';
import { collect, expect, fileWith, number, record, rejection, sleep, until } from '../../support/helpers.js';
import { structure } from '../../adapters/support.js';
import { freePort, needsRedis, useNetwork } from '../support.js';

describe('hubs that share a room on Redis', () => {
  needsRedis();
  const net = useNetwork();
  const IDS = ['a', 'b', 'c', 'd'];
  const valuesOf = ({ get }) => IDS.map((id) => get(id).value).join();
  const converged = (clients) => until(() => clients.every((client) => valuesOf(client) === valuesOf(clients[0])));

  /** Three `parasync serve` processes, each with a client. */
  async function cluster() {
    const redis = await net.redis();
    const file = fileWith(
      'mix.vstxml',
      structure(IDS.map((name, id) => `<Param id="${id}" name="${name}"/>`).join('')),
    );
    const hubs = await Promise.all([0, 1, 2].map(() => net.serve(file, '--redis', redis.url)));
    const clients = await Promise.all(hubs.map((hub) => net.client(hub)));
    let writes = 0;
    const quarrel = async (rounds) => {
      for (let i = 0; i < rounds; i++) {
        for (const client of clients) client.get(IDS[(++writes * 7) % 3]).set((writes % 997) / 997);
        await sleep(i % 3);
      }
    };
    const flush = () => Promise.all(clients.map(({ connection }) => connection.flush()));
    return { redis, file, hubs, clients, quarrel, flush };
  }

  it('bring clients on different hubs to one state', async () => {
    const { clients, quarrel, flush } = await cluster();
    await quarrel(200);
    await flush();
    await converged(clients);
  });

  it('lose no flushed write to a killed hub, whose client carries on at another', async () => {
    const { hubs, clients, quarrel } = await cluster();
    const quarrelling = quarrel(50);
    clients[0].get('d').set(0.25);
    await clients[0].connection.flush();
    await hubs[0].stop('SIGKILL');
    await quarrelling;
    await clients[0].connection.close();
    const moved = await connect(clients[0].registry, hubs[1].url);
    net.later(() => moved.close());
    await until(() => clients.every(({ get }) => get('d').value === 0.25));
    clients[0].get('d').set(0.5);
    await until(() => clients[2].get('d').value === 0.5);
    await converged(clients);
  });

  it('keep running while Redis is away, make a flush wait, and converge when it is back', async () => {
    const { redis, file, hubs, clients, quarrel, flush } = await cluster();
    await quarrel(40);
    const quarrelling = quarrel(110);
    await redis.kill();
    await quarrelling;
    const neighbour = await net.client(hubs[0]);
    clients[0].get('d').set(0.75);
    await until(() => neighbour.get('d').value === 0.75);
    const flushed = flush();
    expect(await Promise.race([flushed, sleep(300, 'waiting')])).to.equal('waiting');
    await redis.restart();
    await flushed;
    await converged([...clients, await net.client(await net.serve(file, '--redis', redis.url))]);
    expect(clients[2].get('d').value).to.equal(0.75);
  });

  it('reload the state after falling behind the trimmed stream', async () => {
    const { redis, hubs, clients } = await cluster();
    void hubs[2].stop('SIGSTOP');
    // The first write answers the read that the stopped hub had begun; the second is the one that it misses.
    for (const [id, value] of [
      ['a', 0.1],
      ['d', 0.5],
    ])
      await (clients[0].get(id).set(value), clients[0].connection.flush());
    for (let i = 1; i <= 1200; i++) await (clients[0].get('a').set(i / 1200), clients[0].connection.flush());
    const admin = new Redis(redis.url);
    const [[oldest]] = await admin.xrange('parasync:{default}:log', '-', '+', 'COUNT', 1);
    expect(await admin.keys('*')).to.satisfy((keys) => keys.every((key) => key.startsWith('parasync:{default}:')));
    await admin.quit();
    expect(parseInt(oldest)).to.be.above(2);
    void hubs[2].stop('SIGCONT');
    await until(() => valuesOf(clients[2]) === '1,0,0,0.5');
  });

  it('let the log of an idle room expire, and reload the state if they had not read it', async () => {
    const { redis, hubs, clients } = await cluster();
    const admin = new Redis(redis.url);
    net.later(() => admin.quit());
    void hubs[2].stop('SIGSTOP');
    for (const id of ['a', 'd']) await (clients[0].get(id).set(0.5), clients[0].connection.flush());
    expect(await admin.ttl('parasync:{default}:log')).to.be.within(1, 300);
    expect(await admin.ttl('parasync:{default}:state')).to.equal(-1);
    await admin.expire('parasync:{default}:log', 0);
    void hubs[2].stop('SIGCONT');
    await until(() => valuesOf(clients[2]) === '0.5,0,0,0.5');
    clients[2].get('b').set(1);
    await until(() => valuesOf(clients[0]) === '0.5,1,0,0.5');
  });

  it('keep the log small when its steps are large', async () => {
    const { url: redis } = await net.redis();
    const [writer, reader] = [await net.hub({ redis }), await net.hub({ redis })];
    for (let i = 1; i <= 100; i++) await (writer.get('data').set(new Uint8Array(150_000).fill(i)), writer.hub.flush());
    await until(() => reader.get('data').value[0] === 100);
    const admin = new Redis(redis);
    net.later(() => admin.quit());
    expect(await admin.memory('USAGE', 'parasync:{default}:log', 'SAMPLES', 0)).to.be.below(6e6);
  });

  it('pass on triggers, metadata, publishing and gestures, and keep rooms apart', async () => {
    const { url: redis } = await net.redis();
    const [one, two, apart] = [
      await net.hub({ redis }),
      await net.hub({ redis }),
      await net.hub({ redis, room: 'other' }),
    ];
    const [a, b] = [await net.client(one, { publish: 'desk/*' }), await net.client(two)];
    const [hits, held] = [[a, b, apart].map(({ get }) => record(get('hit'))), collect(b.get('left').gesture$)];
    const knob = a.registry.create('desk', 'knob', number({ default: 4 }));
    const end = a.get('left').beginGesture();
    a.get('hit').set();
    a.get('hit').set();
    a.get('left').setMetadata({ color: 'red' });
    expect((await b.registry.whenCreated('desk/knob')).value).to.equal(4);
    end();
    knob.dispose();
    a.get('right').dispose();
    await until(() => !b.registry.has('desk/knob') && !b.registry.has('mix/right'));
    expect([hits.map(({ length }) => length), held, b.get('left').metadata, apart.registry.size]).to.eql([
      [2, 2, 0],
      [false, true, false],
      { color: 'red' },
      4,
    ]);
  });

  it('end the gestures of a hub that fell silent', async () => {
    const { url: redis } = await net.redis();
    const [silent, watching] = [await net.hub({ redis, heartbeatMs: 1e6 }), await net.hub({ redis, heartbeatMs: 20 })];
    const held = collect(watching.get('left').gesture$);
    silent.get('left').beginGesture();
    await until(() => held.length === 3);
  });

  const LOSSES = { everything: ['FLUSHALL'], 'the state but not the log': ['DEL', 'parasync:{default}:state'] };
  for (const [what, [command, ...keys]] of Object.entries(LOSSES)) {
    it(`write their state back to a Redis that has lost ${what}`, async () => {
      const { url: redis } = await net.redis();
      const first = await net.hub({ redis });
      first.get('left').set(5);
      await first.hub.flush();
      const admin = new Redis(redis);
      net.later(() => admin.quit());
      await admin.call(command, ...keys);
      await until(() => admin.exists('parasync:{default}:state'));
      expect((await net.hub({ redis })).get('left').value).to.equal(5);
    });
  }

  it('find the node of a Redis Cluster that holds their room', async () => {
    const buses = [await freePort(), await freePort()];
    const nodes = await Promise.all(
      buses.map((bus) => net.redis('--cluster-enabled', 'yes', '--cluster-port', `${bus}`)),
    );
    const admins = nodes.map(({ url }) => new Redis(url));
    net.later(() => Promise.all(admins.map((admin) => admin.quit())));
    for (const [i, admin] of admins.entries()) await admin.call('CLUSTER', 'ADDSLOTSRANGE', i * 8192, i * 8192 + 8191);
    await admins[0].call('CLUSTER', 'MEET', '127.0.0.1', nodes[1].port, buses[1]);
    for (const admin of admins)
      await until(async () => `${await admin.call('CLUSTER', 'INFO')}`.includes('cluster_state:ok'));
    for (const room of ['a', 'b']) {
      const [one, two] = await Promise.all(nodes.map(({ url }) => net.hub({ redis: url, room })));
      one.get('left').set(5);
      await until(() => two.get('left').value === 5);
    }
    expect(await Promise.all(admins.map((admin) => admin.dbsize()))).to.eql([3, 3]);
  });

  it('do not start without it, and do not show its password', async () => {
    await rejection(
      'STORE_FAILED',
      net.hub({ redis: `redis://:hunter2@127.0.0.1:${await freePort()}` }),
      /^(?!.*hunter2).*cannot be reached.*ECONNREFUSED/,
    );
  });
});
