import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { createServer } from 'node:tls';
import { CLI, expect, number, rejection, until } from '../../support/helpers.js';
import { needs } from '../../support/needs.js';
import { certificate, redisServers } from './redis-servers.js';
import { freePort, needsRedis, useNetwork } from '../support.js';

describe('a hub on Redis as it is run', () => {
  needsRedis();
  const net = useNetwork();
  const { server, replicaOf, sentinel, cluster, address } = redisServers(net);
  const STATE = 'parasync:{default}:state';
  const hubOn = (redis) =>
    net.hub({ redis }, (registry) => registry.define('mix', { a: number(), b: number(), c: number() }));
  const valuesOf = ({ get }) => ['a', 'b', 'c'].map((id) => get(id).value).join();
  const store = (side, id, value) => (side.get(id).set(value), side.hub.flush());
  const messagesOf = ({ errors }) => errors.map(({ message }) => message);
  const replicated = async (primary, replica) => {
    const revision = await primary.call('HGET', STATE, 'revision');
    await replica.call('READONLY').catch(() => undefined);
    await until(async () => (await replica.call('HGET', STATE, 'revision').catch(() => undefined)) === revision);
  };
  /** These hubs come to have the values, and so does one that starts afterwards. */
  async function expectEverywhere(values, redis, ...hubs) {
    await until(() => hubs.every((hub) => valuesOf(hub) === values), 10_000).catch(() => undefined);
    expect(hubs.map(valuesOf)).to.eql(hubs.map(() => values));
    const late = await hubOn(redis);
    await until(() => valuesOf(late) === values, 10_000).catch(() => undefined);
    expect(valuesOf(late)).to.equal(values);
  }

  describe('through a failover', () => {
    it('leaves a demoted primary, however late its address moves, and says so once', async () => {
      const old = await server();
      const [next, name] = [await replicaOf(old), await address(old.port)];
      const hub = await hubOn(name.url);
      await store(hub, 'a', 1);
      await replicated(old, next);
      await next.call('REPLICAOF', 'NO', 'ONE');
      await old.call('REPLICAOF', '127.0.0.1', next.port);
      const flushed = store(hub, 'b', 2);
      await until(() => name.connections > 7);
      name.port = next.port;
      await flushed;
      await expectEverywhere('1,2,0', next.url, hub);
      expect(messagesOf(hub))
        .to.have.length(1)
        .and.match(/is away.*READONLY/);
    });

    it('follows Sentinel, by one that the URL does not name, with passwords for both', async () => {
      const [secured, password] = ['requirepass one\nmasterauth one', { password: 'one' }];
      const old = await server(secured, password);
      const next = await replicaOf(old, secured, password);
      const watch = `requirepass two\nsentinel monitor main 127.0.0.1 ${old.port} 1\nsentinel auth-pass main one`;
      const [named, other] = [await sentinel(watch, { password: 'two' }), await sentinel(watch, { password: 'two' })];
      await named.says('SENTINEL SENTINELS main', /flags,sentinel,link/);
      await other.says('SENTINEL REPLICAS main', /master-link-status,ok/);
      const urlOf = (hosts, name = 'main') => `redis+sentinel://:one@${hosts}/${name}/2?sentinelPassword=two`;
      const hub = await hubOn(urlOf(`127.0.0.1:${await freePort()},127.0.0.1:${named.port}`));
      await rejection('STORE_FAILED', hubOn(urlOf(`127.0.0.1:${named.port}`, 'mian')), /mian.*No such master/);
      await store(hub, 'a', 1);
      await named.kill();
      await other.call('SENTINEL', 'FAILOVER', 'main');
      await next.says('ROLE', /^master/);
      // Until Sentinel announces the switch, the old primary takes writes that the new one never gets.
      await store(hub, 'b', 2);
      await next.call('SELECT', 2);
      await until(() => next.call('HGET', STATE, '["mix/b","value"]'));
      await store(hub, 'c', 3);
      await expectEverywhere('1,2,3', `redis://:one@127.0.0.1:${next.port}/2`, hub);
    });

    it('outlives the cluster node in its URL, which has refused a db number', async () => {
      const [primary, replica] = await cluster(2);
      await rejection('STORE_FAILED', hubOn(`${primary.url}/1`), /SELECT is not allowed in cluster mode/);
      await replica.call('CLUSTER', 'REPLICATE', primary.id);
      await replica.says('INFO replication', /master_link_status:up/);
      await store(await hubOn(primary.url), 'a', 1);
      await replicated(primary, replica);
      await replica.call('CLUSTER', 'MEET', '127.0.0.1', primary.port, primary.bus);
      await primary.says('CLUSTER SLOTS', new RegExp(replica.id));
      const [one, two] = [await hubOn(primary.url), await hubOn(replica.url)];
      await primary.kill();
      const flushed = Promise.all([store(one, 'b', 2), store(two, 'c', 3)]);
      await replica.call('CLUSTER', 'FAILOVER', 'TAKEOVER');
      await flushed;
      await expectEverywhere('1,2,3', replica.url, one, two);
    });

    it('waits while its slot moves, whether it is running or starting', async () => {
      const [from, to] = await cluster(2);
      const running = await hubOn(from.url);
      await store(running, 'a', 1);
      const slot = await from.call('CLUSTER', 'KEYSLOT', STATE);
      await to.call('CLUSTER', 'SETSLOT', slot, 'IMPORTING', from.id);
      await from.call('CLUSTER', 'SETSLOT', slot, 'MIGRATING', to.id);
      const move = (...keys) => from.call('MIGRATE', '127.0.0.1', to.port, '', 0, 5000, 'KEYS', ...keys);
      await move(STATE);
      const [starting, flushed] = [hubOn(from.url), store(running, 'b', 2)];
      await from.says('INFO errorstats', /TRYAGAIN:count=([3-9]|\d\d)/);
      await move(...(await from.call('CLUSTER', 'GETKEYSINSLOT', slot, 100)));
      await to.says('INFO errorstats', /TRYAGAIN/);
      for (const node of [to, from]) await node.call('CLUSTER', 'SETSLOT', slot, 'NODE', to.id);
      await flushed;
      await store(await starting, 'c', 3);
      await expectEverywhere('1,2,3', to.url, running, await starting);
    });
  });

  describe('when Redis loses writes', () => {
    it('confirms a write to a room that was just flushed, and writes the rest back', async () => {
      const redis = await server();
      const hub = await hubOn(redis.url);
      for (const value of [2, 3]) {
        await store(hub, 'a', value - 1);
        await redis.call('FLUSHALL');
        await store(hub, 'b', value);
      }
      await expectEverywhere('2,3,0', redis.url, hub);
      expect(messagesOf(hub))
        .to.have.length(1)
        .and.match(/lost writes.*written back/);
    });

    it('writes back a room that was evicted', async () => {
      const redis = await server('maxmemory-policy allkeys-random');
      const hub = await hubOn(redis.url);
      await store(hub, 'a', 1);
      await redis.call('CONFIG', 'SET', 'maxmemory', 1);
      await redis.says('INFO stats', /evicted_keys:[3-9]/);
      await redis.call('CONFIG', 'SET', 'maxmemory', 0);
      await store(hub, 'b', 2);
      await expectEverywhere('1,2,0', redis.url, hub);
    });

    it('notices a new room that has overtaken its revision, and keeps what is newer there', async () => {
      const redis = await server();
      const old = await hubOn(redis.url);
      for (const id of ['a', 'b', 'a']) await store(old, id, old.get(id).value + 1);
      await redis.call('FLUSHALL');
      const young = await hubOn(redis.url);
      for (let i = 1; i <= 10; i++) await store(young, 'b', 10 * i);
      await expectEverywhere('2,100,0', redis.url, old, young);
    });

    for (const newer of [1, 12]) {
      for (const start of ['before', 'after']) {
        it(`mends an older copy that has taken ${newer} writes since, having started ${start} it was made`, async () => {
          const redis = await server();
          const name = await address(redis.port);
          let hub = await hubOn(name.url);
          const client = await net.client(hub, { publish: 'desk/*' });
          const knob = client.registry.create('desk', 'knob', number());
          await client.connection.flush();
          for (const id of ['a', 'b', 'c']) await store(hub, id, 1);
          await redis.call('SAVE');
          knob.dispose();
          await client.connection.close();
          for (const id of ['a', 'b', 'a', 'b']) await store(hub, id, hub.get(id).value + 1);
          if (start === 'after') hub = await hub.hub.close().then(() => hubOn(name.url));
          name.port = undefined;
          await redis.kill().then(redis.restart);
          const young = await hubOn(redis.url);
          expect([valuesOf(young), young.registry.has('desk/knob')]).to.eql(['1,1,1', true]);
          for (let i = newer; i > 0; i--) await store(young, 'b', 49 + i);
          name.port = redis.port;
          await expectEverywhere('3,50,1', redis.url, hub, young);
          expect(young.registry.has('desk/knob')).to.equal(false);
        });
      }
    }

    for (const first of ['knew less', 'knew more']) {
      it(`ends with the latest writes when the hub that ${first} is back first`, async () => {
        const redis = await server();
        const [less, more] = [await address(redis.port), await address(redis.port)];
        const hubs = [await hubOn(less.url), await hubOn(more.url)] as const;
        await store(hubs[1], 'c', 1);
        await redis.call('SAVE');
        await store(hubs[1], 'a', 1);
        await until(() => hubs[0].get('a').value === 1);
        less.port = more.port = undefined;
        less.cut();
        await store(hubs[1], 'a', 2);
        await redis.kill().then(redis.restart);
        const [early, late] = first === 'knew less' ? [less, more] : [more, less];
        early.port = redis.port;
        await store(hubs[early === less ? 0 : 1], 'c', 7);
        late.port = redis.port;
        await store(hubs[early === less ? 1 : 0], 'b', 5);
        await expectEverywhere('2,5,7', redis.url, ...hubs);
      });
    }

    it('shares a room with a hub that writes only what release 0.1.0 does', async () => {
      const redis = await server();
      const LOG = 'parasync:{default}:log';
      const appendPlainly = async (id, value) => {
        const revision = +(await redis.call('HGET', STATE, 'revision')) + 1;
        const step = JSON.stringify({ writes: [[`mix/${id}`, 'value', { value }]], events: [] });
        await redis.call('MULTI');
        await redis.call(
          'HSET',
          STATE,
          'format',
          1,
          'revision',
          revision,
          `["mix/${id}","value"]`,
          `{"value":${value}}`,
        );
        await redis.call('XADD', LOG, `${revision}-0`, 'hub', 'plain', 'step', step);
        await redis.call('EXEC');
      };
      await appendPlainly('a', 1);
      const hub = await hubOn(redis.url);
      await store(hub, 'b', 2);
      await appendPlainly('c', 3);
      await store(hub, 'b', 4);
      await expectEverywhere('1,4,3', redis.url, hub);
      // That release finds these two by their places.
      const [[, [first, , second, step]]] = await redis.call('XREVRANGE', LOG, '+', '-', 'COUNT', 1);
      expect([first, second, JSON.parse(step).writes, hub.errors]).to.eql([
        'hub',
        'step',
        [['mix/b', 'value', { value: 4 }]],
        [],
      ]);
      await redis.call('FLUSHALL');
      for (let i = 1; i <= 6; i++) await appendPlainly('c', 10 * i);
      await expectEverywhere('1,4,60', redis.url, hub);
    });
  });

  describe('with the settings of its server', () => {
    needs('openssl');

    it('keeps a db apart, and does not start on one that Redis refuses', async () => {
      const redis = await server();
      await store(await hubOn(`${redis.url}/15`), 'a', 1);
      await rejection('STORE_FAILED', hubOn(`${redis.url}/16`), /DB index is out of range/);
      expect(await redis.call('DBSIZE')).to.equal(0);
      await expectEverywhere('1,0,0', `${redis.url}?db=15&family=4`);
    });

    it('reports nothing of a connection that was closed for being idle', async () => {
      // At its default rate, Redis can look too seldom to find the writer idle between two of its checks.
      const redis = await server('timeout 1\nhz 500');
      const hub = await hubOn(redis.url);
      const writerId = async () => /^id=(\d+) .* cmd=eval /m.exec(await redis.call('CLIENT', 'LIST'))?.[1];
      const idleWriter = await writerId();
      await until(async () => ![undefined, idleWriter].includes(await writerId()));
      // Two losses with no whole read between them are a lasting fault. The second write shows that a read has ended.
      await store(hub, 'a', 1);
      await store(hub, 'b', 2);
      await redis.call('CLIENT', 'KILL', 'TYPE', 'normal');
      await store(hub, 'c', 3);
      await expectEverywhere('1,2,3', redis.url, hub);
      expect(messagesOf(hub)).to.eql([]);
    });

    it('reports a lasting fault once, and again if it returns', async () => {
      const redis = await server();
      const hub = await hubOn(redis.url);
      for (const count of [1, 2]) {
        await redis.call('CONFIG', 'RESETSTAT');
        await redis.call('ACL', 'SETUSER', 'default', '-xread');
        await store(hub, 'a', count);
        await redis.says('INFO errorstats', /NOPERM:count=[3-9]/);
        expect(messagesOf(hub))
          .to.have.length(count)
          .and.match(/NOPERM/);
        await redis.call('ACL', 'SETUSER', 'default', '+xread');
        await redis.says('INFO clients', /blocked_clients:1/);
        await store(hub, 'b', count);
      }
    });

    it('rejects a flush that Redis has no memory for, and stores it later', async () => {
      const redis = await server();
      const hub = await hubOn(redis.url);
      await redis.call('CONFIG', 'SET', 'maxmemory', 1);
      await rejection('STORE_FAILED', store(hub, 'a', 1), /refused.*OOM/);
      await redis.call('CONFIG', 'SET', 'maxmemory', 0);
      await hub.hub.flush();
      await expectEverywhere('1,0,0', redis.url, hub);
    });

    it('needs only the commands that the manual lists', async () => {
      const [, rules] = /ACL SETUSER (.*)/.exec(readFileSync('docs/guides/redis.md', 'utf8'))!;
      const redis = await server(`user ${rules}`);
      const url = `redis://parasync:PASSWORD@127.0.0.1:${redis.port}/1`;
      const hub = await hubOn(url);
      await store(hub, 'a', 1);
      await redis.call('FLUSHALL');
      await store(hub, 'b', 2);
      await expectEverywhere('1,2,0', url, hub);
    });

    /** Stores a value through `parasync serve`, which has these variables in its environment. */
    async function storeThroughCommand(redis, env) {
      const args = [CLI, 'serve', '--port', '0', '--redis', redis];
      const { output } = await net.child(process.execPath, args, /ws:\S+\n/, { env: { ...process.env, ...env } });
      const { registry, connection } = await net.client({ url: /ws:\S+/.exec(output)![0] }, { publish: 'mix/*' });
      registry.create('mix', 'a', number()).set(9);
      await connection.flush();
    }

    it('takes a password from the environment, or from the URL with a bare %', async () => {
      const redis = await server('requirepass 100%sure', { password: '100%sure' });
      await storeThroughCommand(redis.url, { PARASYNC_REDIS_PASSWORD: '100%sure' });
      for (const password of ['100%sure', '100%25sure'])
        await expectEverywhere('9,0,0', `redis://:${password}@127.0.0.1:${redis.port}`);
      await rejection('STORE_FAILED', hubOn(`redis://:hunter2@127.0.0.1:${redis.port}`), /^(?!.*hunter2).*WRONGPASS/);
    });

    it('names the host in the TLS handshake, and checks the certificate', async () => {
      const [redis, { key, cert }] = [await server(), certificate()];
      const names = new Set();
      const front = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (near) => {
        names.add(near.servername);
        const far = connect(redis.port, '127.0.0.1').on('error', () => undefined);
        near
          .on('error', () => undefined)
          .pipe(far)
          .pipe(near);
      });
      await once(front.listen(0, '127.0.0.1'), 'listening');
      net.later(() => front.close());
      const { port } = front.address() as any;
      await storeThroughCommand(`rediss://localhost:${port}`, { NODE_EXTRA_CA_CERTS: cert });
      expect([...names]).to.eql(['localhost']);
      await rejection('STORE_FAILED', hubOn(`rediss://localhost:${port}`), /self-signed/);
      const misnamed = storeThroughCommand(`rediss://127.0.0.1:${port}`, { NODE_EXTRA_CA_CERTS: cert });
      expect(await misnamed.catch(String)).to.match(/does not match/);
    });

    it('reaches Sentinel and its primary over TLS', async () => {
      const [{ cert, settings }, port, sentinelPort] = [certificate(), await freePort(), await freePort()];
      const redis = await server(`${settings}\ntls-port ${port}`);
      await sentinel(
        `${settings}\ntls-port ${sentinelPort}\ntls-replication yes\nsentinel monitor main 127.0.0.1 ${port} 1`,
      );
      await storeThroughCommand(`rediss+sentinel://localhost:${sentinelPort}/main`, { NODE_EXTRA_CA_CERTS: cert });
      await expectEverywhere('9,0,0', redis.url);
    });

    it('reaches the nodes of a cluster over TLS', async () => {
      const { cert, settings } = certificate();
      const nodes = await cluster(2, async () => `${settings}\ntls-port ${await freePort()}\ntls-cluster yes`);
      const [, port] = await nodes[1].call('CONFIG', 'GET', 'tls-port');
      await storeThroughCommand(`rediss://localhost:${port}`, { NODE_EXTRA_CA_CERTS: cert });
      expect(await nodes[0].call('HGET', STATE, '["mix/a","value"]')).to.equal('{"value":9}');
    });
  });

  it('refuses options that make no sense, without showing a password', async () => {
    const urls = [5, null, {}, '', 'localhost', 'redis://:hunter2/x@localhost', 'redis://localhost/one'];
    for (const redis of [...urls, 'redis://localhost,localhost', 'redis+sentinel://:hunter2@localhost'])
      await rejection('INVALID_VALUE', net.hub({ redis }), /^(?!.*hunter2)hub: redis/);
    const redis = `redis://127.0.0.1:${await freePort()}`;
    for (const room of ['', '{a}', null, {}, Symbol()])
      await rejection('INVALID_VALUE', net.hub({ redis, room }), /room/);
  });
});
