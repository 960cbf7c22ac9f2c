import { spawnSync } from 'node:child_process';
import { on, once } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { batch, ManualClock } from '../../src/index.js';
import { RealtimeBridge } from '../../src/realtime/index.js';
import { Timeline } from '../../src/time/index.js';
import { DEFINITIONS } from '../support/definitions.js';
import { expect, number, setUp } from '../support/helpers.js';

const start = (name, workerData) =>
  new Worker(new URL(`${name}.worker.mjs`, import.meta.url), {
    workerData,
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 3 },
  });

describe('the bridge between real threads @integration', () => {
  it('tears no value, splits no batch, counts every trigger and loses no last write, in both directions at once', async () => {
    const [rounds, states] = [1_000_000, 200];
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
    const [statesSeen, hitsHeard, mainIsDone] = [2, 1, 1].map(
      (length) => new Int32Array(new SharedArrayBuffer(4 * length)),
    );
    const fewestStates = () => Math.min(Atomics.load(statesSeen, 0), Atomics.load(statesSeen, 1));
    const back = { faults: 0, hits: 0 };
    backHit.onChange(() => Atomics.store(hitsHeard, 0, ++back.hits));
    backLeft.onChange((value) => {
      Atomics.add(statesSeen, 1, 1);
      back.faults += +(value !== backRight.value || Math.round(value * 7) / 7 !== value);
    });
    const worker = start('stress', { handle: bridge.handle, rounds, statesSeen, hitsHeard, mainIsDone });
    await once(worker, 'message');
    const result = once(worker, 'message');
    // Both sides write until each has seen enough of the other, however the threads are scheduled.
    const deadline = Date.now() + 45_000;
    let round = 0;
    let overlap;
    try {
      while (round < rounds || (fewestStates() < states && Date.now() < deadline)) {
        round++;
        batch(() => (left.set(round / 7), right.set(round / 7), hit.set()));
        if (round % 8 === 0) bridge.poll();
      }
      overlap = fewestStates();
    } finally {
      Atomics.store(mainIsDone, 0, 1);
    }
    const [{ seen, sent }] = await result;
    bridge.poll();
    bridge.dispose();
    expect(seen).to.eql({ faults: 0, hits: round, last: round / 7 });
    expect({ ...back, last: backLeft.value }).to.eql({ faults: 0, ...sent });
    expect(overlap, 'states seen while the writer did not rest').to.be.at.least(states);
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
    const write = (i) => set.at(i % names.length)!.setNormalized((i % 101) / 100);
    const answered = new Int32Array(new SharedArrayBuffer(4));
    const worker = start('allocation', { handle: bridge.handle, names, wastes, answered });
    const messages = on(worker, 'message');
    for (let step; (step = (await messages.next()).value[0]) !== 'warm';) {
      names.forEach((_, i) => write(step * names.length + i));
      Atomics.store(answered, 0, step + 1);
      Atomics.notify(answered, 0);
    }
    let result;
    const finished = messages.next().then(({ value }) => (result = value[0]));
    for (let i = 0; !result; i++) {
      write(i);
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

  it('collects none while it plays plans and events either', async () => {
    const { number, frequency, stepped } = DEFINITIONS;
    const clock = new ManualClock();
    const { registry, errors } = setUp(clock);
    const set: any = registry.define('s', { number, frequency, stepped, note: { ...number, role: 'event' } } as any);
    const [bridge, timeline] = [new RealtimeBridge(set, { clock }), new Timeline({ clock })];
    const answered = new Int32Array(new SharedArrayBuffer(4));
    const worker = start('plans', { handle: bridge.handle, answered });
    // The two sides take turns at each stretch of 0.1 s through shared memory, since a message would allocate.
    let result;
    void once(worker, 'message').then(([message]) => (result = message));
    for (let step = 0; !result; await turn()) {
      if (Atomics.load(answered, 0) !== 2 * step) continue;
      if (step) clock.advance(0.1);
      for (const [i, parameter] of [...set].entries()) {
        const value = (turn) =>
          parameter.spec.min + ((step * turn) % 11) * 0.07 * (parameter.spec.max - parameter.spec.min);
        const at = clock.now() + 0.01;
        if (step % 5 === 0) parameter.set(value(2));
        timeline.set(parameter, value(3), { at });
        timeline.set(parameter, value(4), { at: at + 0.01 }).cancel();
        if (i < 3)
          timeline.ramp(parameter, value(5), {
            at: at + 0.002,
            seconds: 0.03 * (1 + (step % 4)),
            curve: step % 3 ? 'linear' : 'ease',
          });
      }
      Atomics.store(answered, 0, 2 * step++ + 1);
      Atomics.notify(answered, 0);
    }
    bridge.dispose();
    expect([result.collections, errors]).to.eql([0, []]);
    expect(result.events).to.be.above(5000);
    expect(result.bytesPerBlock).to.be.below(1);
  });

  it('would notice one small object a round', async () =>
    expect((await countCollections(true)).collections).to.be.above(0));

  it('does not keep Node alive', () => {
    const script = `import { ParametersRegistry } from 'parasync'; import { RealtimeBridge } from 'parasync/realtime';
      new RealtimeBridge(new ParametersRegistry().define('s', { on: { type: 'boolean' } }));`;
    expect(spawnSync(process.execPath, ['--input-type=module', '-e', script], { timeout: 20_000 }).status).to.equal(0);
  });
});
