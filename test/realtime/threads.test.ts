import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { batch } from '../../src/index.js';
import { RealtimeBridge } from '../../src/realtime/index.js';
import { DEFINITIONS } from '../support/definitions.js';
import { expect, number, setUp } from '../support/helpers.js';

const start = (name, workerData) =>
  new Worker(new URL(`${name}.worker.mjs`, import.meta.url), {
    workerData,
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 3 },
  });

describe('the bridge between real threads', () => {
  it('tears no value, splits no batch, counts every trigger and loses no last write, in both directions at once', async () => {
    const rounds = 1_000_000;
    const [wide, trigger] = [number({ max: 1e9 }), { type: 'void' } as const];
    const set = setUp().registry.define('s', {
      left: wide,
      right: wide,
      hit: trigger,
      backLeft: wide,
      backRight: wide,
      backHit: trigger,
    });
    const [left, right, hit, backLeft, backRight, backHit]: any[] = [...set];
    const bridge = new RealtimeBridge(set);
    const back = { faults: 0, states: 0, hits: 0 };
    backHit.onChange(() => back.hits++);
    backLeft.onChange(
      (value) => (back.states++, (back.faults += +(value !== backRight.value || Math.round(value * 7) / 7 !== value))),
    );
    const worker = start('stress', { handle: bridge.handle, rounds });
    await once(worker, 'message');
    const result = once(worker, 'message');
    for (let round = 1; round <= rounds; round++) {
      batch(() => (left.set(round / 7), right.set(round / 7), hit.set()));
      if (round % 8 === 0) bridge.poll();
    }
    const [forth] = await result;
    bridge.poll();
    bridge.dispose();
    for (const seen of [forth, { ...back, last: backLeft.value }]) {
      expect(seen).to.include({ faults: 0, hits: rounds, last: rounds / 7 });
      expect(seen.states, 'states seen while the writer did not rest').to.be.above(20);
    }
  });

  async function countCollections(wastes) {
    const names = ['number', 'stepped', 'skewed', 'integer', 'silent', 'frequency'];
    const entries = ['in', 'out'].flatMap((side) =>
      names.map((name) => ({ path: `${side}/${name}`, spec: DEFINITIONS[name] })),
    );
    const set = setUp().registry.defineIndexed(
      's',
      entries.map((entry, index) => ({ ...entry, index })),
    );
    const bridge = new RealtimeBridge(set);
    let result;
    const finished = once(start('allocation', { handle: bridge.handle, names, wastes }), 'message').then(
      ([message]) => (result = message),
    );
    for (let i = 0; !result; i++) {
      set.at(i % names.length)!.setNormalized((i % 101) / 100);
      await Promise.race([turn(), finished]);
    }
    bridge.dispose();
    return result;
  }

  it('collects no garbage on the audio thread in a million rounds of events, reads, writes and smoothing', async () => {
    const { collections, changes } = await countCollections(false);
    expect(changes).to.be.above(100);
    expect(collections).to.equal(0);
  });

  it('would notice one small object a round', async () =>
    expect((await countCollections(true)).collections).to.be.above(0));

  it('does not keep Node alive', () => {
    const script = `import { ParametersRegistry } from 'parasync'; import { RealtimeBridge } from 'parasync/realtime';
      new RealtimeBridge(new ParametersRegistry().define('s', { on: { type: 'boolean' } }));`;
    expect(spawnSync(process.execPath, ['--input-type=module', '-e', script], { timeout: 20_000 }).status).to.equal(0);
  });
});
