import { setImmediate as nextTurn } from 'node:timers/promises';
import { batch } from '../../src/index.js';
import { allValues, DEFINITIONS } from '../support/definitions.js';
import { expect, fc, number, record, until } from '../support/helpers.js';
import { useNetwork, usePorts } from './support.js';

for (const [transport, use] of Object.entries<any>({ WebSocket: useNetwork, MessagePort: usePorts })) {
  describe(`the contract of every network transport: ${transport} @integration`, () => {
    const net = use();
    async function trio(options = {}) {
      const server = await net.hub(options);
      return [server, await net.client(server), await net.client(server)];
    }

    it('carries every type exactly', async () => {
      const server = await net.hub({}, (registry) => registry.define('mix', DEFINITIONS));
      const [a, b] = [await net.client(server), await net.client(server)];
      const property = fc.asyncProperty(allValues, async (values) => {
        for (const [id, value] of Object.entries(values)) a.get(id).set(value);
        await a.connection.flush();
        await b.connection.flush();
        for (const id in values)
          expect([b.get(id).value, b.get(id).spec]).to.eql([a.get(id).value, server.get(id).spec]);
      });
      await fc.assert(property, { numRuns: 30 });
    });

    it('makes one set exactly one event on every replica, whoever writes, and keeps a batch whole', async () => {
      const sides = await trio();
      const seen = sides.map((side) => {
        const pairs: any[] = [];
        side.get('left').onChange((value) => pairs.push([value, side.get('right').value]));
        return pairs;
      });
      for (const [i, side] of sides.entries()) {
        batch(() => ['left', 'right'].forEach((id) => side.get(id).set(i + 1)));
        await until(() => seen.every(({ length }) => length > i));
      }
      for (const { connection } of sides.slice(1)) await connection.flush();
      expect(seen).to.eql(
        sides.map(() => [
          [1, 1],
          [2, 2],
          [3, 3],
        ]),
      );
    });

    it('never pulls back a dragging client by its own echo, while the other hears it', async () => {
      const [, a, b] = await trio();
      const own = record(a.get('left'));
      for (let i = 1; i <= 200; i++) await (a.get('left').set(i / 2), i % 3 ? Promise.resolve() : nextTurn());
      await until(() => b.get('left').value === 100);
      expect(own).to.eql(Array.from({ length: 200 }, (_, i) => (i + 1) / 2));
    });

    it("leaves the writer on the hub's value when the hub corrects it", async () => {
      const [server, a] = await trio();
      server.get('left').onChange((value) => value > 50 && server.get('left').set(0));
      a.get('left').set(80);
      await a.connection.flush();
      expect(a.get('left').value).to.equal(0);
    });

    it('receives only its paths, adopts its own of the same domain, and leaves another domain alone', async () => {
      const server = await net.hub();
      server.get('left').set(5);
      server.get('right').set(5);
      const a = await net.client(server, { paths: 'mix/*t' }, (registry) =>
        registry.define('mix', { left: number({ default: 1 }), right: number({ max: 9 }) }),
      );
      expect(a.registry.list().map(({ id, value }) => [id, value])).to.eql([
        ['left', 5],
        ['right', 0],
        ['hit', undefined],
      ]);
      expect(a.errors.map(({ code }) => code)).to.eql(['INCOMPATIBLE_BINDING']);
    });

    it('keeps what a client published after it leaves, and passes on disposal', async () => {
      const server = await net.hub();
      const b = await net.client(server);
      const a = await net.client(server, { publish: 'desk/*', paths: 'mix/left' }, (registry) =>
        registry.define('desk', { one: number({ default: 3 }), two: number() }),
      );
      a.registry.create('private', 'x', number());
      (await b.registry.whenCreated('desk/two')).set(9);
      await until(() => a.registry.get('desk/two').value === 9);
      a.registry.get('desk/two').dispose();
      await a.connection.close();
      await until(() => !b.registry.has('desk/two'));
      expect([b.registry.get('desk/one').value, server.registry.has('private/x')]).to.eql([3, false]);
    });

    it('sends a state of more than one frame whole, in both directions, and reports a value that fits in none', async () => {
      const server = await net.hub();
      const blobs = Object.fromEntries([1, 2, 3, 4].map((i) => [`b${i}`, { type: 'blob' }]));
      const a = await net.client(server, { publish: 'big/*' }, (registry) =>
        [...registry.define('big', blobs)].forEach((blob) => blob.set(new Uint8Array(2e6))),
      );
      a.get('data').set(new Uint8Array(4e6));
      await a.connection.flush();
      const b = await net.client(server);
      expect(b.registry.list('big/*').map(({ value }) => value.length)).to.eql([2e6, 2e6, 2e6, 2e6]);
      expect([a.errors.map(({ code }) => code), a.get('data').value.length]).to.eql([['LIMIT_EXCEEDED'], 0]);
    });
  });
}
