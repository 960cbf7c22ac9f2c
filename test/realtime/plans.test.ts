import { batch, hold, link, ManualClock } from '../../src/index.js';
import { RealtimeBridge } from '../../src/realtime/index.js';
import { RealtimeParameters } from '../../src/realtime/processor/index.js';
import { shapeOf } from '../../src/realtime/processor/shape.js';
import { audioClock, Timeline } from '../../src/time/index.js';
import { Way } from '../../src/time/way.js';
import { createDomain } from '../../src/types/catalogue.js';
import { DEFINITIONS } from '../support/definitions.js';
import { expect, fc, number, refusal, setUp } from '../support/helpers.js';
import { disposeRigs, timedRig, TRANSPORTS } from './support.js';

const NOTE = { type: 'integer', min: 0, max: 127, role: 'event' };
const range = (count, at) => Array.from({ length: count }, (_, i) => at(i));
const expectNear = (actual, expected, tolerance = 1e-9) => {
  expect(actual.length).to.equal(expected.length);
  actual.forEach((sample, i) => expect(sample, `sample ${i}`).to.be.closeTo(expected[i], tolerance));
};

for (const transport of TRANSPORTS) {
  describe(`plans on the audio side, by ${transport}`, () => {
    afterEach(disposeRigs);

    const start = (definitions: any = { x: number() }, options = {}) => {
      const rig = timedRig(definitions, { transport, ...options });
      return Object.assign(rig, { x: rig.set.at(0) });
    };

    it('puts a set on the first sample at or after its time, and starts a ramp from within another', () => {
      const { timeline, x, render, eventsOf } = start();
      const events = eventsOf('x');
      timeline.set(x, 10, { at: 0.0021 });
      timeline.ramp(x, 90, { at: 0.007, seconds: 0.008 });
      timeline.ramp(x, 0, { at: 0.011, seconds: 0.005 });
      expectNear(render('x', 18), [0, 0, 0, 10, 10, 10, 10, 10, 20, 30, 40, 50, 40, 30, 20, 10, 0, 0]);
      expect(events).to.eql([[10, 3]]);
    });

    it("gives the main thread's way on every type, and the same samples for any block size, blocked or not", () => {
      for (const spec of [...Object.values(DEFINITIONS), number({ wrap: true })] as any[]) {
        const domain = createDomain(spec, { path: '' });
        if (!domain.axis) continue;
        for (const curve of ['linear', 'ease'] as const) {
          const [from, to] = [0, 0.9].map((position) => domain.fromPosition(position, { path: '' }));
          const [first, ...others] = [128, 7, 400].map((size) => {
            const { timeline, x, render } = start({ x: spec }, { maxEntries: 4 });
            x.set(from);
            timeline.ramp(x, to, { at: 0.0203, seconds: 0.3, curve });
            return render('x', 400, { size, isBlocked: size === 7 });
          });
          const way = new Way(domain).lay(from, to, 0.0203, 0.3, curve);
          expectNear(
            first,
            range(400, (i) => domain.toNumber(way.valueAt(i / 1000, from, to))),
            1e-7,
          );
          expect(others).to.eql([first, first]);
        }
      }
    });

    it('starts late entries at the next block, and a late ramp still ends on time', () => {
      const { timeline, x, render, eventsOf } = start();
      const events = eventsOf('x');
      render('x', 10, { isBlocked: true });
      timeline.set(x, 20, { at: 0.002 });
      timeline.ramp(x, 60, { at: 0.004, seconds: 0.01 });
      expectNear(render('x', 6), [20, 30, 40, 50, 60, 60]);
      expect(events).to.eql([[20, 10]]);
    });

    for (const [name, stop, expected] of [
      ['a write', (x) => x.set(7), 7],
      ['a gesture', (x) => hold(x), 50],
      ['a cancel', (_, ramp) => ramp.cancel(), 50],
      ['disposal of the bridge', (x, _, bridge) => (x.set(50), bridge.dispose()), 50],
    ] as any) {
      it(`stops a ramp at the next block after ${name}`, () => {
        const { timeline, x, render, bridge } = start();
        const ramp = timeline.ramp(x, 100, { seconds: 0.1 });
        render('x', 50);
        stop(x, ramp, bridge);
        expectNear(
          render('x', 100),
          range(100, () => expected),
        );
      });
    }

    it('keeps later entries after a hand, and a running ramp after a later entry is cancelled', () => {
      const { timeline, x, render } = start();
      timeline.ramp(x, 40, { at: 0.02, seconds: 0.02 });
      const later = timeline.set(x, 99, { at: 0.035 });
      render('x', 10);
      x.set(20);
      const head = render('x', 20);
      later.cancel();
      expectNear(
        [...head, ...render('x', 20)],
        range(40, (i) => Math.max(20, Math.min(40, 10 + i))),
      );
    });

    it('starts no ramp on a held parameter, but does once that is let go', () => {
      const { timeline, x, render } = start();
      timeline.ramp(x, 100, { at: 0.002, seconds: 0.002 });
      timeline.ramp(x, 30, { at: 0.011, seconds: 0.003 });
      const hand = hold(x);
      expect(render('x', 10)).to.eql(Array(10).fill(0));
      hand.end();
      expectNear(render('x', 5), [0, 0, 10, 20, 30]);
    });

    it('plays what was planned before the bridge was made, and joins a running ramp on its curve', () => {
      const prepare = (set, timeline, clock) => {
        timeline.ramp(set.get('x'), 100, { seconds: 0.1, curve: 'ease' });
        clock.advance(0.05);
      };
      const rig = start(undefined, { prepare });
      rig.frame = 50;
      expectNear(
        rig.render('x', 50),
        range(50, (i) => 100 * ((t) => 3 * t * t - 2 * t ** 3)(0.5 + i / 100)),
      );
    });

    it('follows the main thread where processEvents() has no arguments, or the bridge no clock', () => {
      for (const options of [{}, { clock: undefined }]) {
        const { timeline, x, audio, clock, deliver } = start(undefined, options);
        timeline.ramp(x, 100, { at: 0.1, seconds: 0.5 });
        for (let i = 0; i < 8; i++) {
          clock.advance(0.1);
          deliver();
          audio.processEvents();
          expect(audio.get('x').value).to.be.closeTo(x.value, 1e-9);
        }
        expect(audio.get('x').value).to.equal(100);
      }
    });

    it("has the first sample's value, tells of each change once, and carries a link's answers", () => {
      const { timeline, x, set, audio, render } = start({ x: number(), y: number() });
      link(x, set.get('y'));
      const heard: number[] = [];
      audio.get('x').onChange((value) => heard.push(Math.round(value)));
      timeline.ramp(x, 25, { at: 0.005, seconds: 0.025 });
      render('x', 60);
      expect([heard, audio.get('y').value]).to.eql([[5, 15, 25], 25]);
    });

    it("starts a smoother's glide at a step's sample, and carries it along a ramp without lag", () => {
      for (const size of [1, 10, 40]) {
        const { timeline, x, audio, render } = start();
        const smoother = audio.get('x').smoother({ sampleRate: 1000, ms: 4 });
        timeline.set(x, 40, { at: 0.003 });
        timeline.ramp(x, 65, { at: 0.008, seconds: 0.025 });
        const expected = range(40, (i) => (i < 8 ? 10 * Math.max(0, Math.min(4, i - 2)) : Math.min(65, 32 + i)));
        expectNear(render(smoother, 40, { size }), expected);
        render(smoother, 10);
        expect(smoother.isMoving).to.equal(false);
      }
    });

    it('reports more than maxEntries once, and hands the rest over as room comes free', () => {
      const { timeline, x, render, errors, eventsOf } = start(undefined, { maxEntries: 4 });
      const events = eventsOf('x');
      for (let i = 1; i <= 20; i++) timeline.set(x, i, { at: i * 0.02 });
      render('x', 420);
      expect(events).to.eql(range(20, (i) => [i + 1, 20 * (i + 1)]));
      expect(errors.map(({ code }) => code)).to.eql(['LIMIT_EXCEEDED']);
    });

    it('has room again at once for what is cancelled, and plays nothing of a batch that failed', () => {
      const { timeline, x, render, errors, eventsOf } = start(undefined, { maxEntries: 2 });
      const events = eventsOf('x');
      for (let i = 0; i < 10; i++) timeline.set(x, 1, { at: 0.001 }).cancel();
      expect(() => batch(() => (timeline.set(x, 2), timeline.set(x, 3, { at: 0.002 }), x.set(NaN)))).to.throw();
      timeline.set(x, 4, { at: 0.003 });
      expect([render('x', 5), events, errors]).to.eql([[0, 0, 0, 4, 4], [[4, 3]], []]);
    });

    it('ends equal on both sides after any mix of plans, hands, cancels, knobs and new definitions', () => {
      const kinds = [
        'set',
        'ramp',
        'ramp',
        'write',
        'audio',
        'hold',
        'cancel',
        'cancelOne',
        'knob',
        'redefine',
        'block',
        'block',
        'wait',
        'wait',
        'batch',
        'foreign',
      ];
      const step = fc.tuple(fc.constantFrom(...kinds), fc.nat(2), fc.nat(100), fc.nat(40), fc.nat(40));
      const define = (registry) => {
        registry.define('s', { a: number(), b: number() });
        registry.defineIndexed('s', [{ index: 0, path: 'knob', spec: number(), isSuper: true }]);
        return registry.select('s');
      };
      const property = fc.property(
        fc.array(step, { maxLength: 25, size: 'max' }),
        fc.constantFrom(2, 100),
        (steps, maxEntries) => {
          const rig = start(define, { maxEntries });
          const { registry, timeline, clock, audio } = rig;
          const names = ['a', 'b', 'knob'];
          const other = new Timeline({
            clock: {
              now: () => clock.now() * 1.01 + 500,
              wait: (seconds, action) => clock.wait(seconds / 1.01, action),
            },
          });
          const planned: any[] = [];
          const hands = new Map();
          for (const [kind, which, value, delay, length] of steps) {
            const parameter: any = registry.get(`s/${names[which]}`);
            const [at, seconds] = [clock.now() + Math.max(0, delay - 10) / 1000, length / 1000];
            const knob: any = registry.get('s/knob');
            if (kind === 'set') planned.push(timeline.set(parameter, value, { at }));
            if (kind === 'ramp') planned.push(timeline.ramp(parameter, value, { at, seconds }));
            if (kind === 'foreign') planned.push(other.ramp(parameter, value, { at: at * 1.01 + 500, seconds }));
            if (kind === 'write') parameter.set(value);
            if (kind === 'batch')
              batch(
                () => (
                  timeline.set(parameter, value),
                  parameter.set(delay),
                  timeline.ramp(parameter, 5, { at, seconds })
                ),
              );
            if (kind === 'audio') audio.get(names[which]).set(value);
            if (kind === 'hold' && hands.get(which)?.isActive) hands.get(which).end();
            else if (kind === 'hold') hands.set(which, hold(parameter));
            if (kind === 'cancel') timeline.cancel(parameter);
            if (kind === 'cancelOne') planned[value % planned.length]?.cancel();
            if (kind === 'knob' && which === 2) knob.unbind();
            else if (kind === 'knob') knob.bindFrom(parameter);
            if (kind === 'redefine')
              registry.redefine('s', { a: number({ default: value }), b: number({ max: 100 - (value % 2) * 20 }) });
            if (kind === 'block') rig.block(length + 1);
            if (kind === 'wait') clock.advance(seconds);
          }
          const end = Math.max(clock.now(), rig.frame / 1000) + 0.3;
          while (clock.now() < end || rig.frame < end * 1000) {
            rig.block(10);
            clock.advance(0.01);
          }
          for (const name of names) {
            const here: any = registry.get(`s/${name}`);
            const isByPosition = here.isSuper && here.spec.max !== 100;
            const expected = isByPosition ? here.normalized * 100 : here.value;
            expectNear(rig.render(name, 2), [expected, expected]);
          }
          expect(rig.errors.filter(({ code }) => code !== 'LIMIT_EXCEEDED')).to.eql([]);
          disposeRigs();
        },
      );
      fc.assert(property, { numRuns: Number(process.env.RUNS ?? 200) });
    });
  });

  describe(`events across the bridge, by ${transport}`, () => {
    afterEach(disposeRigs);

    const definitions = {
      note: NOTE,
      word: { type: 'string', role: 'event' },
      bytes: { type: 'blob', role: 'event' },
      go: { type: 'void' },
    };
    const WORDS = ['', 'C4', 'C4', '🎹'.repeat(100)];

    it('carries each write of any type to the audio side in order, without a clock', () => {
      const { set, block, eventsOf } = timedRig(definitions, { transport, clock: undefined });
      const [notes, words, bytes] = ['note', 'word', 'bytes'].map(eventsOf);
      batch(() => [60, 64, 64, 67].forEach((note) => set.get('note').set(note)));
      for (const word of WORDS) set.get('word').set(word);
      set.get('bytes').set(Uint8Array.of(1, 2));
      block();
      block();
      expect([notes, words, bytes].map((events) => events.map(([value]) => value))).to.eql([
        [60, 64, 64, 67],
        WORDS,
        [[1, 2]],
      ]);
    });

    it('plays planned ones once, on their samples, and ahead of a plain one that follows them', () => {
      const { set, timeline, render, eventsOf } = timedRig(definitions, { transport });
      const [notes, words, gos] = ['note', 'word', 'go'].map(eventsOf);
      timeline.set(set.get('note'), 1);
      set.get('note').set(2);
      for (const note of [64, 64]) timeline.set(set.get('note'), note, { at: 0.013 });
      timeline.set(set.get('word'), 'C4', { at: 0.014 });
      timeline.set(set.get('word'), WORDS[3], { at: 0.015 });
      timeline.set(set.get('go'), undefined, { at: 0.016 });
      render('note', 60);
      expect(notes).to.eql([
        [1, 0],
        [2, 0],
        [64, 13],
        [64, 13],
      ]);
      expect([words, gos]).to.eql([
        [
          ['C4', 14],
          [WORDS[3], 20],
        ],
        [[undefined, 16]],
      ]);
    });

    it("carries the audio side's in order, and sends none back", () => {
      const { set, audio, bridge, block, eventsOf } = timedRig(definitions, { transport });
      const heard: unknown[] = [];
      const echoes = [eventsOf('note'), eventsOf('word')];
      for (const name of ['note', 'word']) set.get(name).onChange((value) => heard.push(value));
      for (const note of [60, 64, 64]) audio.get('note').set(note);
      for (const word of WORDS) audio.get('word').set(word);
      for (let i = 0; i < 2; i++) {
        block();
        bridge.poll();
      }
      expect([heard, echoes]).to.eql([
        [60, 64, 64, ...WORDS],
        [[], []],
      ]);
    });

    it('takes 10,000 at once in each direction, again and again, and reports more', () => {
      const { set, audio, bridge, block, errors, eventsOf } = timedRig({ note: NOTE }, { transport });
      const there = eventsOf('note');
      const note = set.get('note');
      const here: number[] = [];
      note.onChange((value, origin) => origin && here.push(value));
      for (const [count, reports] of [
        [7000, 0],
        [10_000, 0],
        [10_005, 2],
      ]) {
        there.length = here.length = 0;
        for (let i = 0; i < count; i++) {
          note.set(i % 127);
          audio.get('note').set(i % 127);
        }
        for (let i = 0; i < 2; i++) {
          block();
          bridge.poll();
        }
        const expected = range(Math.min(count, 10_000), (i) => i % 127);
        expect([there.map(([value]) => value), here]).to.eql([expected, expected]);
        expect(errors.map(({ code }) => code)).to.eql(Array(reports).fill('LIMIT_EXCEEDED'));
      }
    });
  });
}

describe('plans on another clock', () => {
  afterEach(disposeRigs);

  /** A sound card with 40 ms of latency that runs 50 ppm fast. */
  function start() {
    const context = { currentTime: 3, state: 'running', baseLatency: 0.01, outputLatency: 0.03 };
    const rig = timedRig({ x: number({ max: 3600 }), note: NOTE }, { clock: audioClock(context), pollMs: 100 });
    rig.frame = 3000;
    const pass = (seconds) => {
      for (let i = 0; i < seconds * 10; i++) {
        if (context.state === 'running') context.currentTime += 0.1 * 1.00005;
        if (context.state === 'running') rig.block(Math.round(context.currentTime * 1000) - rig.frame);
        rig.clock.advance(0.1 - 1e-12);
        rig.bridge.poll();
      }
    };
    // The test polls, at moments when both clocks are up to date.
    (rig.bridge as any).timer.cancel();
    return { ...rig, context, pass };
  }

  it('are heard on time after an hour', () => {
    const { timeline, set, pass, eventsOf } = start();
    const events = eventsOf('note');
    for (const at of [1, 3600]) timeline.set(set.get('note'), 60, { at });
    pass(3601);
    expectNear(
      events.map(([, frame]) => frame),
      [3960, 3000 + 3600_180 - 40],
      1.01,
    );
  });

  it('are heard on time after a suspension, in the middle of a ramp too', () => {
    const { timeline, set, pass, eventsOf, context, audio } = start();
    const events = eventsOf('note');
    timeline.ramp(set.get('x'), 20, { seconds: 20 });
    timeline.set(set.get('note'), 60, { at: 10 });
    pass(1);
    context.state = 'suspended';
    pass(5);
    context.state = 'running';
    pass(5);
    expectNear(
      events.map(([, frame]) => frame),
      [3000 + 5000 - 40],
      1.01,
    );
    expect(audio.get('x').value).to.be.closeTo(10.9 + 0.04, 0.002);
  });
});

describe('a bridge with a clock', () => {
  const define = () => setUp(new ManualClock()).registry.define('s', { x: number() });

  it('flushes once an audio side has attached, and rejects on disposal', async () => {
    const bridge = new RealtimeBridge(define());
    let isAttached = false;
    const flushed = bridge.flush().then(() => isAttached);
    await new Promise(setImmediate);
    isAttached = !!new RealtimeParameters(bridge.handle);
    expect(await flushed).to.equal(true);
    const lonely = new RealtimeBridge(define());
    const waiting = lonely.flush().catch(({ code }) => code);
    await new Promise(setImmediate);
    lonely.dispose();
    expect([await waiting, await lonely.flush().catch(({ code }) => code)]).to.eql(['CLOSED', 'CLOSED']);
  });

  it('refuses bad options, and reserves nothing without one', () => {
    for (const options of [{ clock: {} }, { maxEntries: 0 }, { maxEntries: 1.5 }, { maxEntries: 1e7 }] as any)
      refusal('INVALID_VALUE', () => new RealtimeBridge(define(), options));
    const { handle } = new RealtimeBridge(define());
    refusal('INVALID_VALUE', () => new RealtimeParameters(handle, { sampleRate: 0 }));
    expect(handle.memory!.toAudio.byteLength).to.be.below(300);
  });

  it('gives the audio side the axis and the choices of every type', () => {
    for (const spec of [...Object.values(DEFINITIONS), number({ wrap: true })] as any[]) {
      const domain = createDomain(spec, { path: '' });
      const { axis, choices, glides } = shapeOf(domain.spec);
      expect([axis, choices]).to.eql([domain.axis, domain.choices]);
      if (axis) expect(glides).to.equal(domain.control === 'slider');
    }
  });
});
