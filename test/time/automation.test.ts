import { readFileSync } from 'node:fs';
import { History, hold, mirror } from '../../src/index.js';
import { Automation, planOf, Timeline } from '../../src/time/index.js';
import { CountingClock } from '../support/clock.js';
import { collect, expect, fc, number, record, refusal, setUp } from '../support/helpers.js';

function rig(lanes: any = {}, definitions: any = { a: number(), b: number() }) {
  const clock = new CountingClock(1000);
  const { registry, errors, makeSuper } = setUp(clock);
  const set = registry.redefine('s', definitions);
  const automation = new Automation(set, { timeline: new Timeline({ clock }) });
  automation.load({ format: 1, lanes });
  const members = Object.fromEntries([...set].map((parameter) => [parameter.id, parameter]));
  const read = (parameter, ...times) =>
    times.map((time) => +(automation.valueAt(parameter, time) as number).toFixed(4));
  return { clock, registry, errors, makeSuper, set, automation, read, ...members } as any;
}

const SLOPE = {
  a: [
    [0, 0],
    [10, 100],
  ],
};

describe('automation', () => {
  it('opens the frozen sample, and gives it back', () => {
    const { automation, cutoff, wave, on, table } = rig(
      {},
      {
        'filter/cutoff': { type: 'frequency' },
        wave: { type: 'stringArray', values: ['sine', 'saw'] },
        on: { type: 'boolean' },
        table: { type: 'blob' },
      },
    );
    const bytes = readFileSync('test/time/frozen/automation-format-1.json');
    for (const source of [bytes, Buffer.from(`\ufeff${bytes}`, 'utf16le'), `${bytes}`]) {
      automation.load(source);
      automation.seek(0.75);
      expect([Math.round(cutoff.value), wave.value, on.value, [...table.value]]).to.eql([
        894,
        'saw',
        false,
        [0, 255, 16],
      ]);
      expect([1.5, 9].map((time) => automation.valueAt(cutoff, time))).to.eql([300, 300]);
      expect(JSON.parse(JSON.stringify(automation))).to.eql(JSON.parse(`${bytes}`));
    }
  });

  it('plays any lane from anywhere, round any loop, as valueAt says, and as no undo step', () => {
    const anyLane = fc
      .array(fc.tuple(fc.nat(8), fc.nat(100)), { minLength: 1 })
      .map((points) => points.sort((x, y) => x[0] - y[0]));
    const anyLoop = fc.option(fc.tuple(fc.nat(4), fc.integer({ min: 1, max: 4 })), { nil: undefined });
    const property = fc.property(
      anyLane,
      anyLoop,
      fc.nat(8),
      fc.nat(40),
      fc.boolean(),
      (lane, loop, from, seconds, isList) => {
        const definition = isList ? { type: 'numberArray', values: [...Array(101).keys()] } : number();
        const { clock, automation, set, errors, a } = rig({ a: lane }, { a: definition });
        const history = new History(set);
        automation.play({ from, loop: loop && [loop[0], loop[0] + loop[1]] });
        clock.advance(seconds + 0.3);
        automation.stop();
        expect(a.value).to.be.closeTo(automation.valueAt(a, automation.position), 1e-6);
        expect([history.canUndo, clock.waits.size, errors]).to.eql([false, 0, []]);
      },
    );
    fc.assert(property, { numRuns: 100 });
  });

  it("plays a loop's start and not its end, without an error after 100 passes", () => {
    const { clock, automation, a } = rig(
      {
        a: [
          [0, 'x'],
          [0.05, 'y'],
          [0.1, 'z'],
        ],
      },
      { a: { type: 'string' } },
    );
    const times: number[] = [];
    a.onChange((value) => (value === 'x' ? times.push(clock.now()) : expect(value).to.equal('y')));
    automation.play({ loop: [0, 0.1] });
    clock.advance(30.01);
    expect([times.length, +automation.position.toFixed(6)]).to.eql([301, 0.01]);
    expect(times[300]).to.be.closeTo(1030, 1e-9);
  });

  it("lets a person's write stand in read until the next seek, and goes on after a touch that wrote nothing", () => {
    const { clock, automation, a } = rig({
      a: [
        [0, 0],
        [5, 50],
        [5, 60],
        [10, 100],
      ],
    });
    automation.play();
    clock.advance(1);
    hold(a).end();
    clock.advance(1);
    expect(a.value).to.be.closeTo(20, 0.2);
    a.set(7, { remote: true });
    const heard = record(a);
    clock.advance(6);
    expect(heard).to.eql([]);
    automation.seek(9);
    clock.advance(1);
    expect([a.value, automation.toJSON().lanes.a.length]).to.eql([100, 4]);
  });

  it('records in touch while a control is held, even at rest, and returns to the lane in 0.1 s', () => {
    const { clock, automation, read, makeSuper, a } = rig(SLOPE);
    const knob = makeSuper();
    knob.bindFrom(a);
    automation.setMode('touch', knob);
    automation.play();
    clock.advance(2);
    const grip = hold(knob);
    clock.advance(1);
    grip.set(90);
    clock.advance(1);
    grip.end();
    clock.advance(1);
    expect(a.value).to.be.closeTo(50, 0.2);
    expect(read(a, 1, 2.5, 3, 4, 4.05, 4.1, 7)).to.eql([10, 20, 90, 90, 65.5, 41, 70]);
  });

  it('takes a writer without a gesture to let go after a silence', () => {
    const { clock, automation, read, a } = rig(SLOPE);
    automation.setMode('touch');
    automation.play({ from: 2 });
    a.set(90);
    clock.advance(1);
    expect([read(a, 2.3, 2.4), Math.round(a.value)]).to.eql([[90, 24], 30]);
  });

  it('records in latch from the first write until stop, round a loop too, and in write from play', () => {
    const { clock, automation, read, a, b, c } = rig(
      { ...SLOPE, b: SLOPE.a },
      { a: number(), b: number({ default: 5 }), c: number() },
    );
    automation.setMode('write');
    automation.setMode('latch', a);
    automation.play({ from: 1, loop: [1, 5] });
    clock.advance(3);
    a.set(90);
    clock.advance(2);
    automation.stop();
    expect(read(a, 0.5, 1.5, 2, 3, 4, 4.9, 5, 7)).to.eql([5, 90, 20, 30, 90, 90, 50, 70]);
    expect([read(b, 0.5, 1, 4.9, 5), automation.hasLane(c)]).to.eql([[5, 5, 5, 50], false]);
  });

  it('plays back what was recorded, saved and loaded within 0.002, and leaves the rest of the lane alone', () => {
    const anyDefinition = fc.constantFrom<any>(
      number(),
      { type: 'frequency' },
      { type: 'integer', min: 0, max: 127 },
      number({ wrap: true }),
      number({ step: 0.25 }),
    );
    const anyMoves = fc.array(
      fc.tuple(fc.integer({ min: -30, max: 30 }), fc.integer({ min: 1, max: 30 }), fc.constantFrom(0.005, 0.02, 0.4)),
      { minLength: 1, maxLength: 6 },
    );
    const property = fc.property(anyDefinition, anyMoves, (definition, moves) => {
      const first = rig(
        {
          a: [
            [0, 50],
            [0.5, 30],
            [200, 30],
            [201, 60],
          ],
        },
        { a: definition },
      );
      const outside = () => first.read(first.a, 0.25, 0.9, 150, 200.5);
      const [before, played] = [outside(), [] as number[][]];
      first.automation.setMode('touch');
      first.automation.play({ from: 1 });
      const grip = hold(first.a);
      for (const [speed, count, gap] of moves)
        for (let i = 0; i < count; i++) {
          first.clock.advance(gap);
          const { value } = first.a;
          if (grip.setNormalized(first.a.normalized + speed / 1000) !== value)
            played.push([first.automation.position, first.a.normalized]);
        }
      grip.end();
      const { automation, clock, a } = rig(JSON.parse(JSON.stringify(first.automation)).lanes, { a: definition });
      for (const [position, wanted] of played) {
        automation.seek(position);
        const miss = Math.abs(a.normalized - wanted);
        expect(definition.wrap ? Math.min(miss, 1 - miss) : miss).to.be.at.most(0.002);
      }
      expect([outside(), clock.waits.size]).to.eql([before, 0]);
    });
    fc.assert(property, { numRuns: 100 });
  });

  it('thins a straight sweep to a few points', () => {
    const { clock, automation, a } = rig();
    automation.setMode('latch');
    automation.play();
    for (let i = 1; i <= 1000; i++) {
      a.set(i / 10);
      clock.advance(0.01);
    }
    automation.stop();
    expect([Object.keys(automation.toJSON().lanes), automation.toJSON().lanes.a.length <= 4]).to.eql([['a'], true]);
  });

  it("records neither its own playback nor a plug-in's echo of it", () => {
    const lanes = {
      a: [
        [0, 0],
        [1, 52],
        [2, 52],
        [2, 13],
        [3, 31],
      ],
    };
    const { clock, automation, a } = rig(lanes);
    let announce;
    const write = (value) => clock.wait(0.02, () => announce(Math.round(value / 5) * 5));
    mirror(a, { write, subscribe: (listener) => void (announce = listener) });
    automation.setMode('latch');
    automation.play();
    clock.advance(5);
    automation.stop();
    expect([automation.toJSON().lanes, a.value]).to.eql([lanes, 30]);
  });

  it('finds a lane under a former path, keeps one without a parameter, and follows redefine', () => {
    const moved = (max) => ({ a: number({ max, metadata: { formerly: ['old'] } }) });
    const { clock, registry, automation } = rig({ old: SLOPE.a, later: [[0, 9]] }, moved(100));
    const changes = collect(automation.changes$);
    automation.play();
    clock.advance(2);
    const set = registry.redefine('s', { ...moved(200), later: number() });
    clock.advance(3);
    expect([Math.round(set.get('a').value), set.get('later').value]).to.eql([50, 9]);
    automation.clear(set.get('later'));
    automation.dispose();
    expect([automation.toJSON().lanes, clock.waits.size, collect(planOf(set.get('a'))), changes.at(-1)]).to.eql([
      SLOPE,
      0,
      [[]],
      'complete',
    ]);
    refusal('DISPOSED', () => automation.play());
  });

  it('refuses a damaged file by its lane, bad positions and strangers, and changes nothing', () => {
    const { automation, registry } = rig(SLOPE);
    for (const lane of [
      5,
      [[1]],
      [
        [2, 0],
        [1, 0],
      ],
      [[-1, 0]],
      [['1', 0]],
      [[0, null]],
      [[0, 'loud']],
    ])
      refusal('INVALID_FILE', () => automation.load({ format: 1, lanes: { a: [], b: lane } }), /the lane "b"/);
    refusal('INVALID_FILE', () => automation.load('{"format":2,"lanes":{}}'), /newer/);
    refusal('INVALID_FILE', () => automation.load('{"format":1,"values":{}}'), /no automation/);
    refusal('LIMIT_EXCEEDED', () => automation.load({ format: 1, lanes: { a: Array(500_001) } }));
    for (const options of [{ from: NaN }, { from: -1 }, { loop: [2, 2] }, { loop: 5 }])
      refusal('INVALID_VALUE', () => automation.play(options));
    refusal('INVALID_VALUE', () => automation.setMode('tuch'), /"touch"/);
    refusal('NOT_FOUND', () => automation.setMode('off', registry.create('t', 'x', number())));
    expect([automation.toJSON().lanes, automation.isPlaying]).to.eql([SLOPE, false]);
  });
});
