import { applyPreset, batch, capturePreset, History, link, mirror } from '../../src/index.js';
import { useClock } from '../support/clock.js';
import { expect, fc, number, record, refusal, setUp } from '../support/helpers.js';
import { anyHabits, modelPeer } from './mirror-peer.js';

const UNIT = number({ max: 1 });
const numRuns = Number(process.env.RUNS ?? 500);

/** A mirror whose outside is the test. */
function mirrored(parameter, options?) {
  const peer = { written: [] as any[], announce: undefined as any, stop: () => {} };
  peer.stop = mirror(
    parameter,
    {
      write: (value) => peer.written.push(value),
      subscribe: (listener) => ((peer.announce = listener), () => peer.written.push('ended')),
      beginGesture: () => peer.written.push('begin'),
      endGesture: () => peer.written.push('end'),
    },
    options,
  );
  return peer;
}

describe('mirror', () => {
  const clock = useClock();

  describe('against a peer that delays, rounds, clamps, snaps, drops echoes and changes by itself', () => {
    const anyValue = fc.oneof(
      fc.constantFrom(0, 0.5, 0.8, 1),
      fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000),
    );
    const anyStep = fc.tuple(
      fc.constantFrom('set', 'set', 'set', 'change', 'hold', 'release'),
      anyValue,
      fc.constantFrom(0, 1, 16, 70, 300, 2000),
    );
    function start(habits, from?) {
      clock.restart();
      const { make, errors } = setUp();
      const [level, peer] = [make(UNIT), modelPeer(habits)];
      mirror(level, peer.outside, { from });
      return { level, peer, errors };
    }

    it('ends equal and at rest', () => {
      const property = fc.property(anyHabits, fc.array(anyStep, { maxLength: 25, size: 'max' }), (habits, steps) => {
        const { level, peer, errors } = start(habits);
        const ends: any[] = [];
        for (const [kind, value, ms] of [...steps, ['release', 0, 8000] as const]) {
          if (kind === 'set') level.set(value);
          else if (kind === 'change') peer.change(value);
          else if (kind === 'hold') ends.push(level.beginGesture());
          else for (const end of ends.splice(0)) end();
          clock.advance(ms);
        }
        const [heard, count] = [record(level), peer.written.length];
        clock.advance(8000);
        expect([Math.fround(level.value), heard, peer.written.length, errors]).to.eql([
          Math.fround(peer.value),
          [],
          count,
          [],
        ]);
      });
      fc.assert(property, { numRuns });
    });

    it('never steps back in a drag, and corrects only its end', () => {
      const anyDrag = fc.array(fc.tuple(fc.integer({ min: 1, max: 60 }), fc.integer({ min: 0, max: 16 })), {
        minLength: 2,
        maxLength: 30,
        size: 'max',
      });
      const property = fc.property(anyHabits, anyDrag, fc.boolean(), (habits, moves, hasGesture) => {
        // Without a gesture, a correction that arrives before the next move is no different from one after a single write.
        const isOvertaken = (habits.delay ?? 0) > 16 && habits.way !== 'read';
        fc.pre(hasGesture || isOvertaken || (!habits.grid && habits.ceiling === 1));
        const { level, peer } = start(habits);
        clock.advance(8000);
        const [heard, dragged] = [record(level), [] as number[]];
        const end = hasGesture ? level.beginGesture() : undefined;
        let thousandths = 0;
        for (const [distance, ms] of moves) {
          if ((thousandths += distance) > 1000) break;
          dragged.push(level.set(thousandths / 1000));
          clock.advance(ms);
        }
        end?.();
        clock.advance(8000);
        const isCorrected = Math.fround(peer.value) !== Math.fround(dragged.at(-1)!);
        expect(heard).to.eql(isCorrected ? [...dragged, peer.value] : dragged);
      });
      fc.assert(property, { numRuns });
    });

    it('takes each change that is made at rest, and sends none back', () => {
      const property = fc.property(anyHabits, fc.array(anyValue, { minLength: 1 }), (habits, values) => {
        const { level, peer } = start(habits, 'outside');
        for (const value of values) {
          peer.change(value);
          clock.advance(400);
          expect([Math.fround(level.value), peer.written]).to.eql([Math.fround(peer.value), []]);
        }
      });
      fc.assert(property, { numRuns: numRuns / 5 });
    });
  });

  it('starts from the side that is named, though a source greets its listener', () => {
    for (const [from, expected] of [
      ['parameter', [0, [0]]],
      ['outside', [0.5, []]],
    ] as const) {
      const [level, written] = [setUp().make(UNIT), [] as unknown[]];
      mirror(level, { write: (value) => written.push(value), subscribe: (listener) => listener(0.5) }, { from });
      clock.advance(9000);
      expect([level.value, written]).to.eql(expected);
    }
  });

  it('takes a change at once from a peer that never echoes, as a remote write and no undo step', () => {
    const { registry, make } = setUp();
    const [level, origins] = [make(UNIT), [] as any[]];
    const peer = mirrored(level);
    level.set(0.3);
    const history = new History(registry);
    level.onChange((_, origin) => origins.push(origin.remote));
    peer.announce(0.7);
    expect([level.value, origins, history.canUndo]).to.eql([0.7, [true], false]);
    clock.advance(1500);
    peer.announce(0);
    expect([level.value, peer.written]).to.eql([0, [0, 0.3]]);
  });

  it('knows an overtaken echo after seconds, from a peer that has echoed before', () => {
    const level = setUp().make(UNIT);
    const [peer, heard] = [mirrored(level), record(level)];
    peer.announce(0);
    [0.1, 0.2].forEach((value) => level.set(value));
    clock.advance(3000);
    [0.1, 0.2].forEach((value) => peer.announce(Math.fround(value)));
    clock.advance(9000);
    expect([heard, peer.written]).to.eql([
      [0.1, 0.2],
      [0, 0.1, 0.2],
    ]);
  });

  it('sends what a batch, a preset and an undo end on, and nothing of a batch that throws', () => {
    const { registry, make } = setUp();
    const level = make(UNIT);
    const [peer, history, preset] = [mirrored(level), new History(registry), capturePreset(registry)];
    batch(() => [0.1, 0.2].forEach((value) => level.set(value)));
    expect(() => batch(() => (level.set(0.9), expect.fail('on purpose')))).to.throw('on purpose');
    applyPreset(registry, preset);
    history.undo();
    expect(peer.written).to.eql([0, 0.2, 0, 0.2]);
  });

  it('passes overlapping gestures on as one, and ends it with the mirror', () => {
    const level = setUp().make(UNIT);
    const peer = mirrored(level);
    const ends = [level.beginGesture(), level.beginGesture()];
    level.set(0.5);
    ends.forEach((end) => end());
    level.beginGesture();
    peer.stop();
    peer.stop();
    level.set(1);
    peer.announce(0.2);
    expect([peer.written, level.value, clock.timers.size]).to.eql([
      [0, 'begin', 0.5, 'end', 'begin', 'end', 'ended'],
      1,
      0,
    ]);
  });

  it('never writes an output outwards', () => {
    const meter = setUp().make({ ...UNIT, role: 'output' });
    const peer = mirrored(meter);
    meter.beginGesture()();
    meter.set(0.25);
    peer.announce(3);
    expect([meter.value, peer.written]).to.eql([1, []]);
  });

  it('lets go of a button that the outside holds through a knob, when the knob moves on or goes', () => {
    for (const leave of [(knob, other) => knob.bindFrom(other), (knob) => knob.unbind(), (knob) => knob.dispose()]) {
      const { make, makeSuper, errors } = setUp();
      const [gate, knob] = [make({ type: 'boolean', role: 'momentary' }), makeSuper()];
      knob.bindFrom(gate);
      const presses = record(gate);
      mirrored(knob, { from: 'outside' }).announce(true);
      leave(knob, make());
      expect([presses, errors]).to.eql([[true, false], []]);
    }
  });

  it('does not release a button through another knob that has moved on too', () => {
    const { make, makeSuper } = setUp();
    const [gate, power] = [make({ type: 'boolean', role: 'momentary' }), make({ type: 'boolean', default: true })];
    const knobs = [makeSuper(), makeSuper()];
    for (const knob of knobs) knob.bindFrom(gate);
    mirrored(knobs[0], { from: 'outside' }).announce(true);
    knobs[1].bindFrom(power);
    knobs[0].bindFrom(make());
    expect([gate.value, power.value]).to.eql([false, true]);
  });

  it("leaves a button down at its end that was pressed here, after the outside's press was taken back", () => {
    const gate = setUp().make({ type: 'boolean', role: 'momentary' });
    const { announce, stop } = mirrored(gate, { from: 'outside' });
    announce(true);
    for (const isDown of [false, true]) gate.set(isDown);
    stop();
    expect(gate.value).to.equal(true);
  });

  it('carries taps, triggers and bytes both ways, and releases a button when it ends', () => {
    const { make } = setUp();
    const [gate, hit, table] = [{ type: 'boolean', role: 'momentary' }, { type: 'void' }, { type: 'blob' }].map(
      (definition) => make(definition),
    );
    const [button, trigger, bytes] = [gate, hit, table].map((parameter) => mirrored(parameter, { from: 'outside' }));
    const [presses, hits] = [record(gate), record(hit)];
    [true, false, true].forEach(button.announce);
    button.stop();
    const second = mirrored(gate);
    gate.set(true);
    gate.dispose();
    hit.set();
    [1, 2, 3].forEach(() => trigger.announce());
    const buffer = Uint8Array.of(1);
    bytes.announce(buffer);
    bytes.announce(buffer.fill(2));
    expect([presses, button.written, second.written]).to.eql([
      [true, false, true, false, true],
      ['ended'],
      [false, true, false, 'ended'],
    ]);
    expect([hits.length, trigger.written, table.value, bytes.written]).to.eql([3, [undefined], Uint8Array.of(2), []]);
  });

  it('gives a reassigned knob nothing that was meant for its former target', () => {
    const { make, makeSuper } = setUp();
    const [knob, a, b] = [makeSuper(), make(UNIT), make(UNIT)];
    knob.bindFrom(a);
    const peer = mirrored(knob);
    [0.31, 0.32].forEach((value) => knob.set(value));
    b.set(0.32);
    peer.announce(0.3);
    knob.bindFrom(b);
    clock.advance(9000);
    expect([a.value, b.value]).to.eql([0.32, 0.32]);
  });

  it('cuts a loop between two peers that never agree, also across a link', () => {
    for (const delay of [undefined, 5]) {
      const { make, errors } = setUp();
      const [a, b] = [make(UNIT), make(UNIT)];
      link(a, b);
      const peers = [0.25, 0.3].map((grid) => modelPeer({ delay, grid, way: 'subscribe', ceiling: 1, drops: [false] }));
      [a, b].forEach((parameter, i) => mirror(parameter, peers[i].outside));
      a.set(0.28);
      clock.advance(20_000);
      expect([clock.timers.size, [...new Set(errors.map(({ code }) => code))]]).to.eql([0, ['FEEDBACK_LOOP']]);
    }
  });

  it('reports throws, rejections and a refused value, and carries on', async () => {
    const { make, errors } = setUp();
    const level = make(UNIT);
    const results = [
      () => expect.fail('read'),
      () => Promise.reject(new Error('later')),
      () => NaN,
      () => NaN,
      () => 0.5,
    ];
    mirror(
      level,
      { write: () => expect.fail('write'), read: () => results.shift()!() as any },
      { from: 'outside', pollMs: 10 },
    );
    for (let i = 0; i < 4; i++) await Promise.resolve(clock.advance(10));
    expect(level.value).to.equal(0.5);
    level.set(1);
    level.dispose();
    expect([errors.map(({ message }) => message), clock.timers.size]).to.eql([
      ['read', 'later', 'test/p0: NaN is not a number.', 'write'],
      0,
    ]);
  });

  it('refuses wrong arguments before it writes', () => {
    const level = setUp().make(UNIT);
    const write = () => expect.fail();
    refusal('INVALID_VALUE', () => mirror(level, {} as any), /write must be/);
    refusal('INVALID_VALUE', () => mirror(level, { write, read: 5 as any }), /read must be/);
    refusal('INVALID_VALUE', () => mirror(level, { write }, { from: 'outside' }), /neither/);
    refusal('INVALID_VALUE', () => mirror(level, { write }, { from: 'plugin' as any }), /"parameter" or "outside"/);
    refusal('INVALID_VALUE', () => mirror(level, { write }, { pollMs: 0 }), /pollMs/);
    level.dispose();
    refusal('DISPOSED', () => mirror(level, { write }));
  });
});
