import assert from 'node:assert/strict';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Timeline } from '../../../src/time/index.js';
import { folderWith, until } from '../../support/helpers.js';
import { needsRedis, useNetwork } from '../support.js';

const range = { type: 'number', min: 0, max: 100 } as const;
const DRUMS = { name: 'Drums', token: 'drums-secret', write: 'mix/one/**', read: 'mix/**' };
const prepare = (registry) => {
  registry.define('mix', { 'one/kick': range, 'one/bass': range, main: range });
  registry.create('office', 'pay', range);
  registry.createSuper('mix/one', 'knob');
};
const becomes = (read: () => unknown, wanted: unknown) =>
  until(() => isDeepStrictEqual(read(), wanted)).catch(() => assert.deepEqual(read(), wanted));

describe('named users', () => {
  const net = useNetwork();
  async function stage(options = {}) {
    const house = await net.hub({ token: 'house', users: [DRUMS], ...options }, prepare);
    return { house, drums: await net.client(house, { token: DRUMS.token, name: 'Boss' }) };
  }

  it('set what is theirs, and have the rest of the tick taken back', async () => {
    const { house, drums } = await stage();
    const { connection, get } = drums;
    assert.deepEqual([connection.name, drums.registry.has('office/pay')], ['Drums', false]);
    assert.deepEqual([connection.canWrite(get('one/kick')), connection.canWrite(get('main'))], [true, false]);
    get('main').set(9);
    get('one/kick').set(7);
    get('one/kick').setMetadata({ label: 'Mine' });
    get('one/bass').dispose();
    await connection.flush();
    assert.deepEqual([house.get('one/kick').value, get('main').value, get('one/kick').metadata], [7, 0, {}]);
    assert.ok(drums.registry.has('mix/one/bass'));
    const refused = drums.errors.map(({ code, message }) => `${code} ${message.split(':')[0]}`).sort();
    assert.deepEqual(
      refused,
      ['mix/main', 'mix/one/bass', 'mix/one/kick'].map((path) => `UNAUTHORIZED ${path}`),
    );
  });

  it('get the values within read, each with its age', async () => {
    const { house, drums } = await stage();
    const wire = await net.raw(house, { token: DRUMS.token, understands: ['ownership'] });
    const plain = await net.raw(house, { token: 'house', paths: 'mix/**', understands: ['ownership'] });
    await until(() => wire.messages.length === 2 && plain.messages.length === 2);
    for (const path of ['office/pay', 'mix/main', 'mix/one/kick']) house.registry.get(path).set(3);
    await until(() => wire.messages.length === 3 && plain.messages.length === 3 && drums.get('main').value === 3);
    assert.deepEqual(wire.messages[2], plain.messages[2]);
  });

  it('keep a parameter of their own that they may not publish', async () => {
    const { house } = await stage();
    const own = (registry) => registry.create('phone', 'tilt', range);
    const { registry, errors, connection } = await net.client(house, { token: DRUMS.token, publish: '**' }, own);
    await connection.flush();
    const found = [registry.has('phone/tilt'), house.registry.has('phone/tilt'), errors.map(({ code }) => code)];
    assert.deepEqual(found, [true, false, ['UNAUTHORIZED']]);
  });

  it("follow the hub's bindings", async () => {
    const { house, drums } = await stage();
    const can = (id) => drums.registry.has(`mix/${id}`) && drums.connection.canWrite(drums.get(id));
    house.get('main').bindFrom(house.get('one/bass'));
    house.get('one/knob').bindFrom(house.registry.get('office/pay'));
    await becomes(() => [can('one/bass'), drums.registry.has('mix/one/knob')], [false, false]);
    house.get('main').dispose();
    house.get('one/knob').bindFrom(house.get('one/kick'));
    await becomes(() => [can('one/bass'), can('one/knob')], [true, true]);
    drums.get('one/knob').set(4);
    await becomes(() => house.get('one/kick').value, 4);
  });

  it('are narrowed, widened and removed at once', async () => {
    const { house, drums } = await stage();
    const { hub } = house;
    const { connection, registry } = drums;
    drums.get('one/kick').beginGesture();
    new Timeline({ clock: connection.clock }).set(drums.get('one/bass'), 5, { at: hub.clock.now() + 60 });
    await connection.flush();
    assert.deepEqual(hub.peers, [{ name: 'Drums', holds: ['mix/one/kick'] }]);
    hub.setUsers([{ name: 'Guest', token: DRUMS.token, read: ['office/*', 'mix/main'] }]);
    assert.deepEqual([hub.peers, house.get('one/kick').gestures], [[{ name: 'Guest', holds: [] }], []]);
    await becomes(
      () => [connection.name, ...registry.list().map(({ path }) => path)],
      ['Guest', 'mix/main', 'office/pay'],
    );
    hub.setUsers([{ ...DRUMS, write: '**' }]);
    await until(() => connection.canWrite(drums.get('main')));
    drums.get('main').set(2);
    await becomes(() => house.get('main').value, 2);
    hub.setUsers([]);
    await becomes(() => [connection.status, drums.errors.at(-1)?.code], ['closed', 'UNAUTHORIZED']);
  });

  it('are refused as a list with a mistake, which never quotes a token', async () => {
    const { house, drums } = await stage();
    const mistakes = [
      [[DRUMS, { ...DRUMS, name: 'Bass' }], /user 2, "Bass", has the token of "Drums"/],
      [[{ ...DRUMS, token: 'house' }], /own tokens/],
      [[{ ...DRUMS, raed: 'x' }], /Did you mean "read"/],
      [[{ ...DRUMS, read: null }], /"read" a pattern/],
      [[{ ...DRUMS, write: 'mix/** ' }], /ends with a space/],
      [[DRUMS.token], /user 1 needs a "name"/],
      [DRUMS, /a list/],
    ] as const;
    for (const [users, words] of mistakes)
      assert.throws(
        () => house.hub.setUsers(users as never),
        ({ message }) => words.test(message) && !message.includes(DRUMS.token),
      );
    await drums.connection.flush();
    const onlyUsers = await net.hub({ users: [] });
    await assert.rejects(net.client(onlyUsers), { code: 'UNAUTHORIZED' });
  });

  it('see who holds what within read, and hear of that on a change only', async () => {
    const { house, drums } = await stage();
    const desk = await net.client(house, { token: 'house', name: '<b>' });
    await until(() => drums.connection.peers.length === 1);
    const heard: unknown[] = [];
    drums.connection.peers$.subscribe((peers) => heard.push(peers));
    desk.registry.get('office/pay').beginGesture();
    await desk.connection.flush();
    desk.get('main').beginGesture();
    for (const value of [1, 2, 3]) await (desk.get('main').set(value), desk.connection.flush());
    await desk.connection.close();
    await becomes(() => heard, [[{ name: '<b>', holds: [] }], [{ name: '<b>', holds: ['mix/main'] }], []]);
  });

  it('can sign in with a released client', async () => {
    const { house } = await stage();
    for (const release of ['release-0.1.0', 'release-0.1.0-second']) {
      const { ParametersRegistry, connect } = await import(`../frozen/${release}.mjs`);
      const codes: string[] = [];
      const registry = new ParametersRegistry({ onError: ({ code }) => codes.push(code) });
      const connection = await connect(registry, house.url, { token: DRUMS.token });
      for (const path of ['mix/main', 'mix/one/kick']) registry.get(path).set(release.length);
      await connection.flush();
      const found = [house.get('one/kick').value, registry.get('mix/main').value, codes];
      await connection.close();
      assert.deepEqual(found, [release.length, 0, ['UNAUTHORIZED']]);
    }
  });

  it("count in the hub's health, which follows the store", async () => {
    const folder = join(folderWith(), 'state');
    mkdirSync(folder);
    const { house } = await stage({ stateFile: join(folder, 'show.json') });
    assert.deepEqual(house.hub.health, { clients: 1, storage: 'working', storedAt: null });
    house.get('main').set(1);
    await house.hub.flush();
    assert.ok(Math.abs(Date.parse(house.hub.health.storedAt!) - Date.now()) < 60_000);
    rmSync(folder, { recursive: true });
    writeFileSync(folder, '');
    house.get('main').set(2);
    await assert.rejects(house.hub.flush());
    assert.equal(house.hub.health.storage, 'failing');
  });

  describe('in a Redis room', () => {
    needsRedis();
    it('are seen from the other hubs, until theirs goes', async () => {
      const redis = await net.redis();
      const { house, drums } = await stage({ redis: redis.url });
      drums.get('one/kick').beginGesture();
      await drums.connection.flush();
      const other = await net.hub({ token: 'house', users: [], redis: redis.url }, prepare);
      const { connection } = await net.client(other, { token: 'house' });
      await becomes(() => connection.peers, [{ name: 'Drums', holds: ['mix/one/kick'] }]);
      await house.hub.close();
      await becomes(() => [connection.peers, other.hub.peers], [[], []]);
      await redis.kill();
      await becomes(() => other.hub.health.storage, 'failing');
    });
  });
});
