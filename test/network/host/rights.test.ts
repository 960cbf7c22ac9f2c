import assert from 'node:assert/strict';
import fc from 'fast-check';
import { ManualClock, ParametersRegistry } from '../../../src/index.js';
import { Host } from '../../../src/network/host/host.js';
import { Rights } from '../../../src/network/host/rights.js';
import { Session } from '../../../src/network/host/session.js';
import { FEATURES } from '../../../src/network/protocol/features.js';
import { Timeline } from '../../../src/time/index.js';

const SECRET = 77.125;
const range = { type: 'number', min: 0, max: 100 } as const;
const secret = { ...range, default: SECRET, metadata: { label: 'secret label' } };
const WRITABLE = ['mix/own/a', 'mix/own/b', 'mix/own/hit', 'mix/own/talk', 'mix/own/free'];
const PATHS = [
  ...WRITABLE,
  ...['mix/own/tied', 'mix/own/tiedAway', 'mix/own/knob', 'mix/own/spy', 'mix/own/new'],
  ...['mix/main', 'mix/tied', 'mix/go', 'secret/pay', 'secret/tied', 'secret/note', 'secret/none'],
];

/** A hub with every kind of binding across the edge of a user's rights, and that user's raw wire. */
function stage(understands: readonly string[]) {
  const clock = new ManualClock();
  const registry = new ParametersRegistry({ clock, onError: () => {} });
  registry.define('mix', {
    ...{ 'own/a': range, 'own/b': range, 'own/tied': range, 'own/tiedAway': range, main: range, tied: range },
    'own/hit': { type: 'void' },
    'own/talk': { type: 'boolean', role: 'momentary' },
    go: { type: 'void' },
  });
  registry.define('secret', { pay: secret, tied: range, note: { ...secret, role: 'event' } });
  const get = (path: string) => registry.get(path);
  get('mix/own/tied').bindFrom(get('mix/tied'));
  get('mix/own/tiedAway').bindFrom(get('secret/tied'));
  registry.createSuper('mix/own', 'free');
  registry.createSuper('mix/own', 'knob').bindFrom(get('mix/main'));
  registry.createSuper('mix/own', 'spy').bindFrom(get('secret/pay'));
  const host = new Host(registry, { schedule: () => {}, clock });
  host.setNotes({ problems: ['secret/pay is wrong'], order: registry.list().map(({ path }) => path) });
  const open = (access, hello) => {
    const frames: string[] = [];
    const wire = { isCongested: false, send: (frame) => frames.push(frame), close() {} };
    const session = new Session(host, wire, () => access);
    const send = (message) => session.receive(JSON.stringify(message));
    send({ type: 'hello', version: 1, client: 'same id', ...hello });
    return { frames, wire, send };
  };
  const desk = open('write', { understands: FEATURES, name: 'Desk' });
  const guest = open(new Rights('id', { name: 'Guest', write: ['mix/own/**'], read: ['mix/**'] }), { understands });
  return { clock, registry, get, host, desk, guest, open };
}

const path = fc.constantFrom(...PATHS);
const value = fc.oneof(fc.integer({ min: 0, max: 50 }), fc.constantFrom(true, false, null, 'text'));
const spec = fc.constantFrom(range, { type: 'boolean' }, { type: 'number', min: 0, max: 1 });
const state = fc.record({ spec, isSuper: fc.boolean(), value, metadata: fc.constant({ label: 'x' }) });
const small = fc.nat(3);
const field = fc.oneof(
  { weight: 4, arbitrary: fc.record({ value }) },
  ...Object.entries({
    ...{ remove: fc.boolean(), forget: fc.boolean(), create: state, spec, held: fc.boolean(), heardAt: small },
    ...{ fired: small, event: value, taps: small, copyValue: path, copyMetadata: path, answers: path },
    metadata: fc.constant({ label: 'y' }),
    unset: fc.constant(['label']),
    assign: fc.record({ follows: path, outside: fc.boolean(), state }, { requiredKeys: [] }),
    derived: fc.record({ from: path, age: fc.nat(99) }, { requiredKeys: ['from'] }),
  }).map(([key, arbitrary]) => fc.record({ [key]: arbitrary as fc.Arbitrary<unknown> })),
);
const change = fc.oneof(
  fc.tuple(path, value),
  fc.tuple(path, fc.array(field, { minLength: 1, maxLength: 3 })).map(([path, all]) => Object.assign({ path }, ...all)),
  fc.tuple(path, field).map(([path, one]) => ({ path, ...one })),
);
const rarely = fc.nat(5).map((n) => n === 0);
const group = fc.record({
  id: fc.integer({ min: -50, max: -1 }),
  at: small,
  seconds: small,
  to: fc.array(fc.tuple(path, value), { maxLength: 3 }),
});
const message = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({ type: fc.constant('write'), changes: fc.array(change), more: rarely, flush: rarely }),
  },
  {
    weight: 2,
    arbitrary: fc.record({
      type: fc.constant('plans'),
      groups: fc.array(group, { maxLength: 2 }),
      ends: fc.array(fc.tuple(fc.integer({ min: -9, max: 2 }), fc.constant('cancelled')), { maxLength: 3 }),
    }),
  },
  fc.constantFrom({ type: 'ping' }, { type: 'time', asked: 1 }),
);
const features = fc.constantFrom(FEATURES, FEATURES, ['ownership', 'roles'], []);
const runs = { seed: 28, numRuns: +(process.env.RUNS ?? 200), endOnFailure: true };

describe("a named user's raw messages", () => {
  it('change nothing but the values within write', () => {
    let changed = 0;
    const property = fc.property(features, fc.array(message, { maxLength: 12 }), (understands, messages) => {
      const { clock, registry, get, host, guest } = stage(understands);
      const timeline = new Timeline({ clock });
      timeline.set(get('mix/main'), 5, { at: 1000 });
      const serial = [...host.plans.entries.keys()][0]!;
      const shape = () => registry.list().map((one) => [one, one.spec, one.metadata, one.partners.map(String)]);
      const before = shape();
      const touched = new Set<string>();
      for (const one of registry.list()) {
        const touch = () => touched.add(one.path);
        one.observe({ value: touch, gestures: touch, reassign: () => touched.add('a binding') });
      }
      messages.forEach((sent: any, seq) => {
        if (sent.type === 'plans' && !understands.includes('time')) return;
        guest.send({ ...sent, seq, ends: sent.ends?.map(([id, how]) => [id > 0 ? serial : id, how]) });
        clock.advance(0.5);
        host.deliver();
      });
      clock.advance(10);
      changed += touched.size;
      assert.deepEqual(
        [...touched].filter((one) => !WRITABLE.includes(one)),
        [],
      );
      assert.deepEqual(shape(), before);
      assert.ok(host.plans.entries.has(serial));
      assert.doesNotMatch(guest.frames.join('\n'), /secret|77\.125|"type":"error"/);
      host.close();
    });
    fc.assert(property, runs);
    assert.ok(changed > 100, `only ${changed} writes were taken`);
  });

  it('bring back nothing from outside read, whatever the hub and the others do meanwhile', () => {
    const knob = 'mix/own/knob';
    const acts: Record<string, (on: ReturnType<typeof stage>) => unknown> = {
      hide: ({ get }) => get(knob).bindFrom(get('secret/pay')),
      hideOnEvent: ({ get }) => get(knob).bindFrom(get('secret/note')),
      show: ({ get }) => get(knob).bindFrom(get('mix/main')),
      fire: ({ get }) => get('secret/note').set(SECRET),
      write: ({ get }) => (get('secret/pay').set(1), get('secret/pay').set(SECRET), get('mix/main').nudge(1)),
      plan: ({ clock, get }) => new Timeline({ clock }).set(get('secret/pay'), SECRET, { at: clock.now() + 1 }),
      hold: ({ desk }) => desk.send({ type: 'write', seq: 1, changes: PATHS.map((path) => ({ path, held: true })) }),
      make: ({ registry }) => registry.create('secret', 'brief', secret).dispose(),
      lag: ({ guest }) => (guest.wire.isCongested = !guest.wire.isCongested),
      tick: ({ clock, host }) => (clock.advance(0.6), host.deliver()),
    };
    const step = fc.oneof({ weight: 4, arbitrary: fc.constantFrom('tick', ...Object.keys(acts)) }, message);
    const property = fc.property(features, fc.array(step, { maxLength: 25, size: 'max' }), (understands, steps) => {
      const on = stage(understands);
      for (const one of steps) {
        if (typeof one === 'string') acts[one]!(on);
        else if (one.type !== 'plans' || understands.includes('time')) on.guest.send({ ...one, seq: 1 });
      }
      on.guest.wire.isCongested = false;
      on.host.deliver();
      on.host.close();
      assert.doesNotMatch(on.guest.frames.join('\n'), /secret|77\.125/);
      const updates = on.guest.frames.flatMap((frame) => JSON.parse(frame).changes ?? []);
      const last = updates.filter((update) => update.path === knob && (update.create || update.remove)).at(-1);
      assert.equal(!!last?.create, on.get(knob).partners.includes(on.get('mix/main')));
    });
    fc.assert(property, runs);
  });

  it('are answered with the same moves and ages as those of a client that asks for the same paths', () => {
    const moves = fc.array(fc.array(fc.constantFrom('mix/own/a', 'mix/own/b', 'mix/main', 'secret/pay')));
    const property = fc.property(fc.array(moves, { maxLength: 4 }), (ticks) => {
      const { get, host, desk, open } = stage(FEATURES);
      // The user is not shown these, and a tick that moves one takes the long way.
      for (const knob of ['mix/own/spy', 'mix/own/knob']) get(knob).dispose();
      const understands = ['ownership'];
      const user = open(new Rights('other', { name: 'User', write: [], read: ['mix/own/*'] }), { understands });
      const plain = open('read', { understands, paths: 'mix/own/*' });
      host.deliver();
      user.frames.length = plain.frames.length = 0;
      let seq = 0;
      for (const tick of ticks.flatMap((one) => [one, one])) {
        for (const paths of tick) desk.send({ type: 'write', seq: ++seq, changes: paths.map((path) => [path, seq]) });
        host.deliver();
      }
      host.close();
      assert.deepEqual(user.frames, plain.frames);
    });
    fc.assert(property, runs);
  });

  it('leave no plan or hold on a state that gains an owner outside write', () => {
    const { clock, get, host, guest } = stage(FEATURES);
    guest.send({
      type: 'plans',
      groups: [
        {
          id: -1,
          at: 1,
          seconds: 0,
          to: [
            ['mix/own/a', 9],
            ['mix/own/b', 9],
          ],
        },
      ],
    });
    guest.send({ type: 'write', seq: 1, changes: [{ path: 'mix/own/talk', held: true }] });
    get('mix/main').bindFrom(get('mix/own/a'));
    get('mix/own/talk').bindTo(host.registry.create('mix', 'talk', { type: 'boolean', role: 'momentary' }));
    clock.advance(2);
    host.deliver();
    assert.deepEqual([get('mix/main').value, get('mix/own/b').value, get('mix/talk').gestures], [0, 9, []]);
    host.close();
  });
});
