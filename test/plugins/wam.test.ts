import { setImmediate } from 'node:timers/promises';
import { attachWam } from '../../src/plugins/index.js';
import { audioClock, Timeline } from '../../src/time/index.js';
import { suiteClock, useClock } from '../support/clock.js';
import { expect, record, rejection, setUp } from '../support/helpers.js';

const INFO = {
  '/fx/drive': { type: 'float', label: 'Drive', minValue: 0, maxValue: 10, defaultValue: 1, exponent: -2, units: 'dB' },
  taps: { type: 'int', minValue: 1, maxValue: 5, defaultValue: 9, discreteStep: 0 },
  mode: { type: 'choice', choices: ['A', 'B', 'C', 'D'], defaultValue: 0 },
  twins: { type: 'choice', choices: ['-', '-', 'X'], defaultValue: 2 },
  on: { type: 'boolean', defaultValue: 0 },
};

/** Moves the clock a millisecond at a time, and lets promises settle between, until the condition holds. */
async function until(condition) {
  for (let ms = 0; await setImmediate(), !condition(); ms++) {
    expect(ms, `never became true: ${condition}`).to.be.below(5000);
    suiteClock!.advance(0.001);
  }
}

const pass = (ms) => ((end) => until(() => suiteClock!.now() >= end))(suiteClock!.now() + ms / 1000);
const late = (reply) => new Promise((resolve) => suiteClock!.wait(0.003, () => resolve(reply)));

/** Replies late, and from before the writes that it got meanwhile. */
async function attached(options = {}, { registry, errors } = setUp(), queue = {}) {
  const values = { '/fx/drive': Math.fround(0.1), taps: 2, mode: 1, twins: 0, on: 1 };
  const calls = { reads: 0, writes: 0 };
  const audioNode: any = {
    ...queue,
    getParameterInfo: async () => INFO,
    getParameterValues: () => (
      calls.reads++,
      late(Object.fromEntries(Object.entries(values).map(([id, value]) => [id, { value }])))
    ),
    async setParameterValues(map) {
      calls.writes++;
      for (const { id, value } of Object.values<any>(map)) values[id] = Math.fround(Math.min(value, 8));
    },
  };
  const attaching = attachWam(registry, { audioNode }, { namespace: 'fx', pollMs: 1, ...options });
  await pass(3);
  const set: any = await attaching;
  sets.push(set);
  const polls = (count) => ((end) => until(() => calls.reads >= end))(calls.reads + count);
  return { registry, errors, values, calls, audioNode, set, drive: set.get('/fx/drive'), polls };
}
const sets: any[] = [];

describe('attachWam', () => {
  const clock = useClock();
  afterEach(() => sets.splice(0).forEach((set) => set.dispose()));

  it("puts plans on its context's clock into its queue, and takes back what is cancelled", async () => {
    const context = { currentTime: 0 };
    const events: any[] = [];
    const queue = { context, scheduleEvents: (...added) => events.push(...added), clearEvents: () => events.splice(0) };
    const { set, drive, calls, values, polls } = await attached({}, setUp(), queue);
    const timeline = new Timeline({ clock: audioClock(context) });
    const queued = (id) => events.filter(({ data }) => data.id === id).map(({ time, data }) => [time, data.value]);
    timeline.set(set.get('mode'), 'D', { at: 2 });
    const ramp = timeline.ramp(drive, 8, { seconds: 1 });
    expect([queued('mode'), queued('/fx/drive').length, queued('/fx/drive').at(-1)]).to.eql([[[2, 3]], 334, [1, 8]]);
    // The plug-in plays its queue, and is ahead of the parameter.
    [context.currentTime, values['/fx/drive']] = queued('/fx/drive')[166];
    await polls(3);
    await new Promise((resolve) => drive.onChange(resolve));
    expect(drive.value).to.be.closeTo(values['/fx/drive'], 1e-9);
    expect([calls.writes, queued('/fx/drive').length]).to.eql([0, 334]);
    ramp.cancel();
    expect([await ramp.done, calls.writes, queued('/fx/drive'), queued('mode')]).to.eql(['cancelled', 1, [], [[2, 3]]]);
    timeline.dispose();
  });

  it('starts from the current values, and writes nothing', async () => {
    const { set, calls, polls } = await attached();
    await polls(3);
    expect([...set].map(({ path, value }) => [path, value])).to.eql([
      ['fx/fx/drive', 0.1],
      ['fx/taps', 2],
      ['fx/mode', 'B'],
      ['fx/twins', 0],
      ['fx/on', true],
    ]);
    expect([calls.writes, set.warnings]).to.eql([
      0,
      [{ message: '"taps" has the default 9, outside 1..5, which became 5.' }],
    ]);
  });

  it('has the value and the state that the plug-in has at each position', async () => {
    const { set, drive, values } = await attached();
    for (let x = 0.01; x < 1; x += 0.02) {
      expect(drive.setNormalized(x)).to.be.closeTo(10 * x ** (1.5 ** -2), 1e-9);
      for (const id of ['taps', 'mode', 'twins']) set.get(id).setNormalized(x);
      expect([values.taps, values.mode, values.twins]).to.eql([
        Math.round(1 + 4 * x),
        Math.round(3 * x),
        Math.round(2 * x),
      ]);
    }
  });

  it('never steps back in a drag, and takes a change or a clamp once', async () => {
    const { drive, values, calls, polls } = await attached();
    const heard = record(drive);
    const written = Array.from({ length: 20 }, (_, i) => 1.1 + i / 7);
    for (const value of written) {
      drive.set(value);
      await pass(1);
    }
    await polls(4);
    values['/fx/drive'] = 8;
    await until(() => drive.value === 8);
    drive.set(10);
    await until(() => drive.value === 8);
    expect([heard, calls.writes]).to.eql([[...written, 8, 10, 8], 21]);
  });

  for (const [how, fault] of Object.entries({
    hangs: () => new Promise(() => undefined),
    throws: () => expect.fail('broken'),
  })) {
    it(`reports once that a plug-in ${how}, serves another meanwhile, and recovers`, async () => {
      const rig = setUp();
      const other = await attached({ namespace: 'other' }, rig);
      const { audioNode, drive, values, calls, polls } = await attached({ timeoutMs: 150 }, rig);
      const sound = { ...audioNode };
      Object.assign(audioNode, { getParameterValues: () => (calls.reads++, fault()), setParameterValues: fault });
      drive.set(3);
      drive.set(4);
      other.values.mode = 3;
      await polls(3);
      await until(() => other.set.get('mode').value === 'D');
      expect(rig.errors.map(({ code }) => code)).to.eql(['UNREACHABLE']);
      Object.assign(audioNode, sound);
      values['/fx/drive'] = 7;
      await until(() => drive.value === 7);
    });
  }

  it('stops polling when it is disposed', async () => {
    const { set, calls, polls } = await attached();
    await polls(2);
    set.dispose();
    const { reads } = calls;
    await pass(30);
    expect([calls.reads, clock.timers.size]).to.eql([reads, 0]);
  });

  it('gives up on a plug-in that never answers, and on what is none', async () => {
    const { registry } = setUp();
    const audioNode: any = { getParameterInfo: () => new Promise(() => undefined) };
    const attaching = attachWam(registry, { audioNode }, { namespace: 'fx', timeoutMs: 5 });
    clock.advance(5);
    await rejection('UNREACHABLE', attaching, /within 5 ms/);
    await rejection('INVALID_VALUE', attachWam(registry, audioNode, { namespace: 'fx' }), /audioNode/);
    await rejection('INVALID_VALUE', attachWam(registry, { audioNode }, { namespace: 'fx', pollMs: 0 }), /pollMs/);
  });

  it('keeps a write while no block is rendered, and takes what the first block makes of it', async () => {
    const { audioNode, drive, set, values, polls } = await attached();
    const pending = {};
    audioNode.context = { state: 'suspended' };
    audioNode.setParameterValues = async (map) =>
      Object.values<any>(map).forEach(({ id, value }) => (pending[id] = value));
    const heard = record(drive);
    // The last block saw a value that no poll has brought yet.
    values['/fx/drive'] = 2;
    drive.set(9);
    set.get('taps').set(4);
    await pass(700);
    values.mode = 3;
    await until(() => set.get('mode').value === 'D');
    audioNode.context.state = 'running';
    await polls(1);
    values['/fx/drive'] = pending['/fx/drive'];
    await until(() => set.get('taps').value === 2);
    expect(heard).to.eql([9]);
  });

  it("gives the plug-in's own change as a short decimal", async () => {
    const { drive, values } = await attached();
    values['/fx/drive'] = Math.fround(0.7);
    await until(() => drive.value > 0.5);
    expect(drive.value).to.equal(0.7);
  });
});
