import { readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Redis } from 'ioredis';
import { allValues, DEFINITIONS } from '../../support/definitions.js';
import { expect, fc, fileWith, folderWith, number, record, rejection, sleep, until } from '../../support/helpers.js';
import { MIX, needsRedis, useNetwork } from '../support.js';

const frozen = (name) => readFileSync(new URL(`frozen/${name}`, import.meta.url), 'utf8');
const labelled = (registry) =>
  registry.define('mix', { ...MIX, left: number({ metadata: { label: 'Left', unit: 'dB' } }) });

/** For each store: the options of a hub on a new one, which holds the frozen sample in the given format, if any. */
const STORES = {
  file: async (_net, format?) => ({
    stateFile: format
      ? fileWith('show.json', `\ufeff${frozen('state-format-1.json').replace('1', format)}`)
      : join(folderWith(), 'new/show.json'),
  }),
  async Redis(net, format?) {
    const { url } = await net.redis();
    const client = new Redis(url);
    for (const [key, fields] of Object.entries<any>(format ? JSON.parse(frozen('room-format-1.json')) : {}))
      await client.hset(key, { ...fields, format });
    await client.quit();
    return { redis: url };
  },
};

for (const [name, create] of Object.entries(STORES)) {
  describe(`the contract of every store: ${name}`, () => {
    if (name === 'Redis') needsRedis();
    const net = useNetwork();

    it('gives back every type exactly, and fires nothing', async () => {
      const options = await create(net);
      for (const values of fc.sample(allValues, 5)) {
        const first = await net.hub(options, (registry) => registry.define('mix', DEFINITIONS));
        for (const [id, value] of Object.entries(values)) first.get(id).set(value);
        await first.hub.close();
        let hits;
        const second = await net.hub(
          options,
          (registry) => (hits = record(registry.define('mix', DEFINITIONS).get('void'))),
        );
        for (const id in values) expect(second.get(id).value).to.eql(first.get(id).value);
        expect([hits, second.errors]).to.eql([[], []]);
        await second.hub.close();
      }
    });

    it('keeps run-time metadata and what was published, but not what was withdrawn', async () => {
      const options = await create(net);
      const first = await net.hub(options, labelled);
      const a = await net.client(first, { publish: 'desk/*' });
      const [knob, gone] = ['knob', 'gone'].map((id) => a.registry.createSuper('desk', id));
      await a.connection.flush();
      knob.changeType({ type: 'boolean', value: true });
      gone.dispose();
      a.get('left').setMetadata({ label: undefined, color: 'red' });
      await a.connection.flush();
      await first.hub.close();
      const second = await net.hub(options, (registry) =>
        registry.create('mix', 'left', number({ metadata: { label: 'Left', unit: 'ms' } })),
      );
      expect([second.get('left').metadata, second.registry.list('desk/*').map(({ id, value }) => [id, value])]).to.eql([
        { unit: 'ms', color: 'red' },
        [['knob', true]],
      ]);
    });

    it('keeps no value with stored: false, and keeps one that is not undoable', async () => {
      const options = await create(net);
      const define = (stored?) => (registry) =>
        registry.define('mix', { a: number({ metadata: { stored } }), b: number(), c: number(), d: number() });
      const restart = async (former, stored?) => (await former.hub.close(), net.hub(options, define(stored)));
      const valuesOf = ({ registry }) => registry.list().map(({ value }) => value);
      let side = await net.hub(options, define());
      for (const id of 'abc') side.get(id).set(1);
      side = await restart(side, false);
      expect(valuesOf(side)).to.eql([0, 1, 1, 0]);
      const client = await net.client(side);
      for (const id of 'bc') client.get(id).setMetadata({ stored: false });
      await client.connection.flush();
      for (const id of 'abcd') client.get(id).set(2, { undoable: false });
      await client.connection.flush();
      await client.connection.close();
      side.get('c').setMetadata({ stored: undefined });
      expect(valuesOf(side)).to.eql([2, 2, 2, 2]);
      expect(valuesOf(await restart(side))).to.eql([0, 0, 2, 2]);
    });

    it('drops what the hub or a client forgets, under its former path too', async () => {
      const options = await create(net);
      const moved = (registry) =>
        registry.define('mix', { a: number({ metadata: { formerly: ['old'] } }), b: number(), c: number() });
      const first = await net.hub(options, (registry) => registry.define('mix', { old: number() }).get('old').set(7));
      await first.hub.close();
      const second = await net.hub(options, moved);
      const client = await net.client(second);
      for (const id of 'bc') second.get(id).set(7);
      expect(second.get('a').value).to.equal(7);
      client.get('a').dispose({ forget: true });
      second.get('b').dispose({ forget: true });
      second.get('c').dispose();
      await client.connection.flush();
      await client.connection.close();
      await second.hub.close();
      const third = await net.hub(options, moved);
      expect(third.registry.list().map(({ value }) => value)).to.eql([0, 0, 7]);
    });

    it('opens the frozen sample of format 1, and keeps an entry until its parameter appears', async () => {
      const options = await create(net, '1');
      const first = await net.hub(options, labelled);
      first.get('right').set(1);
      await first.hub.close();
      const { get, registry, errors } = await net.hub(options, labelled);
      const knob = registry.get('desk/knob');
      expect([
        get('left').value,
        get('left').metadata,
        [...get('data').value],
        knob.value,
        knob.metadata.label,
        errors,
      ]).to.eql([12.5, { unit: 'dB', color: 'red' }, [0, 255, 16], 'b', 'Knob', []]);
      expect(registry.create('mix', 'later', number()).value).to.equal(7);
    });

    it('reports an entry that no longer fits, and applies the rest', async () => {
      const { get, errors } = await net.hub(await create(net, '1'), (registry) =>
        registry.define('mix', { ...MIX, left: { type: 'boolean' } }),
      );
      expect([get('left').value, get('data').value.length, errors.length]).to.eql([false, 3, 1]);
    });

    it('refuses a newer format', async () =>
      void (await rejection('INVALID_FILE', net.hub(await create(net, '2')), /format 2.*Update parasync/)));
  });
}

describe('a state file', () => {
  const net = useNetwork();

  for (const damaged of ['', '{"format":1,"param', '[]', '{"format":1,"parameters":{"a/b":{"value":{}}}}']) {
    it(`stops the start, and stays as it is, when it reads ${JSON.stringify(damaged)}`, async () => {
      const stateFile = fileWith('show.json', damaged);
      await rejection('INVALID_FILE', net.hub({ stateFile }), /show\.json.*left as it is/);
      expect(readFileSync(stateFile, 'utf8')).to.equal(damaged);
    });
  }

  it('fails a flush on a full disk, keeps the old file, and catches up when there is room', async function () {
    if (process.platform !== 'linux') this.skip();
    const stateFile = fileWith('show.json', frozen('state-format-1.json'));
    const server = await net.hub({ stateFile });
    const [a, b] = [await net.client(server), await net.client(server)];
    symlinkSync('/dev/full', `${stateFile}.tmp`);
    a.get('left').set(50);
    await rejection('STORE_FAILED', a.connection.flush(), /show\.json.*no space left/);
    await until(() => b.get('left').value === 50);
    expect([readFileSync(stateFile, 'utf8'), server.errors.length]).to.eql([frozen('state-format-1.json'), 1]);
    await a.connection.flush();
    expect(readFileSync(stateFile, 'utf8')).to.equal(frozen('state-format-1.json').replace('12.5', '50'));
  });

  it('fails a flush, and the close, when its folder cannot be written to', async () => {
    const stateFile = join(folderWith(), 'state/show.json');
    const server = await net.hub({ stateFile });
    // Permissions would not stop root, but a file in the folder's place stops everyone.
    rmSync(dirname(stateFile), { recursive: true });
    writeFileSync(dirname(stateFile), '');
    server.get('left').set(1);
    await rejection('STORE_FAILED', server.hub.flush(), /show\.json/);
    await rejection('STORE_FAILED', server.hub.close());
  });

  it('opens, with every flushed write, after each of 50 kills at random moments', async function () {
    this.timeout(180_000);
    const stateFile = join(folderWith(), 'show.json');
    const script = `import { ParametersRegistry } from 'parasync'; import { startHub } from 'parasync/hub';
      const registry = new ParametersRegistry();
      const set = registry.define('mix', { count: { type: 'integer', min: 0, max: 1e9 }, ballast: { type: 'string' } });
      set.get('count').onChange((count) => set.get('ballast').set(String(count).padEnd(500000)));
      console.log((await startHub(registry, { port: 0, stateFile: process.argv[1] })).url);`;
    let flushed = 0;
    for (const delay of [...fc.sample(fc.integer({ min: 0, max: 80 }), { numRuns: 50, unbiased: true }), 0]) {
      const hub = await net.child(process.execPath, ['--input-type=module', '-e', script, stateFile], /^ws.*\n/);
      const { get, connection } = await net.client({ url: hub.output.trim() }, { paths: 'mix/count' });
      expect(get('count').value).to.be.at.least(flushed);
      const writing = (async () => {
        for (;;) {
          const count = get('count').nudge(1);
          await connection.flush();
          flushed = count;
        }
      })().catch((error) => expect(error.code).to.equal('CLOSED'));
      await sleep(delay);
      await hub.stop('SIGKILL');
      await Promise.all([connection.close(), writing]);
    }
    expect(flushed).to.be.above(10);
  });
});
