import { batch, History, hold, link } from '../../../src/index.js';
import { Timeline } from '../../../src/time/index.js';
import { suiteClock, useClock } from '../../support/clock.js';
import { expect, fc, number, record } from '../../support/helpers.js';
import { Simulation } from './simulation.js';

const numRuns = Number(process.env.RUNS ?? 200);
const NOTE = { type: 'integer', min: 0, max: 127, role: 'event' };

/** A hub and clients that all run on the suite's clock. */
function show(definitions: any = { a: number(), b: number() }, options: any[] = [{}, {}]) {
  const simulation = new Simulation();
  simulation.hub.registry.define('s', definitions);
  const side = (one: any, clock) =>
    Object.assign(one, { timeline: new Timeline({ clock }), get: (id): any => one.registry.get(`s/${id}`) });
  const join = (given = {}) => {
    const client = simulation.addClient(given);
    simulation.settle();
    return side(client, client.replica.clock);
  };
  const clients = options.map(join);
  const hub = side(simulation.hub, simulation.host.plans.clock);
  /** Lets time pass, and carries all frames every 20 ms. */
  const run = (seconds) => {
    simulation.settle();
    for (let i = 0; i < Math.round(seconds * 50); i++) {
      suiteClock!.advance(0.02);
      simulation.settle();
    }
  };
  const read = (id) => [hub, ...simulation.clients].map(({ registry }) => registry.get(`s/${id}`).value);
  return { simulation, hub, clients, join, run, read };
}

function countBytes(client) {
  const count = { up: 0, down: 0 };
  for (const way of ['up', 'down'] as const)
    client[way].push = (frame) => ((count[way] += frame.length), Array.prototype.push.call(client[way], frame));
  return count;
}

describe("a plan on the hub's clock", () => {
  const clock = useClock();

  it('gives every side one curve, a late one too, and outlives its sender', () => {
    const { clients, join, run, read } = show();
    clients[0].timeline.ramp(clients[0].get('a'), 100, { seconds: 4, curve: 'ease' });
    run(0.5);
    clients[0].drop();
    run(0.5);
    join();
    run(1);
    for (const value of read('a')) expect(value).to.be.closeTo(50, 0.7);
    run(2);
    expect([read('a'), clock.timers.size]).to.eql([[100, 100, 100, 100], 0]);
  });

  it('costs each client at most three times the bytes of loading the preset', () => {
    const names = Array.from({ length: 300 }, (_, i) => `p${i}`);
    const { clients, run, read } = show(Object.fromEntries(names.map((name) => [name, number()])));
    const bytesOf = (value, seconds) => {
      const counts = clients.map(countBytes);
      const preset = { format: 1, values: Object.fromEntries(names.map((name) => [name, value])) };
      if (seconds) clients[0].timeline.fade(clients[0].registry.select('s'), preset, { seconds });
      else batch(() => names.forEach((name) => clients[0].get(name).set(value)));
      run(seconds + 0.1);
      expect(read('p7')).to.eql([value, value, value]);
      return counts.map(({ up, down }) => up + down);
    };
    const [preset, fade] = [bytesOf(10, 0), bytesOf(90, 2)];
    for (const i of [0, 1]) expect(fade[i]).to.be.at.most(3 * preset[i]);
  });

  for (const [name, stop] of Object.entries<any>({
    'a write': (a) => a.set(7),
    'a gesture': (a) => hold(a),
    'a write of the same value': (a) => a.set(a.value),
  }))
    for (const who of [0, 1, 2])
      it(`is interrupted everywhere by ${name} on side ${who}`, async () => {
        const { hub, clients, run, read } = show();
        const ramp = clients[0].timeline.ramp(clients[0].get('a'), 100, { seconds: 2 });
        run(1);
        stop([...clients, hub][who].get('a'));
        run(2);
        const values = read('a');
        expect([new Set(values).size, values[0] < 52, await ramp.done]).to.eql([1, true, 'interrupted']);
      });

  it('plays planned notes once on every side, and never to one that comes later', () => {
    const { hub, clients, join, run } = show({ note: NOTE, hit: { type: 'void' } });
    const heard = [hub, ...clients].map(({ get }) => [record(get('note')), record(get('hit'))]);
    for (const [i, { timeline, get }] of [clients[0], hub].entries()) {
      for (const key of [60, 60, 64]) timeline.set(get('note'), key + i, { at: 1 + i });
      timeline.set(get('hit'), undefined, { at: 1 });
    }
    run(3);
    const late = join();
    const heardLate = record(late.get('note'));
    run(1);
    expect([heard, heardLate]).to.eql([
      Array(3).fill([
        [60, 60, 64, 61, 61, 65],
        [undefined, undefined],
      ]),
      [],
    ]);
  });

  it('moves a link that every side has, and is not led back by it', async () => {
    const { hub, clients, run, read } = show({ a: number(), b: number({ max: 1 }) });
    for (const { get } of [hub, ...clients]) link(get('a'), get('b'));
    const heard = [hub, ...clients].map(({ get }) => record(get('a')));
    const ramp = clients[0].timeline.ramp(clients[0].get('a'), 100, { seconds: 1 });
    run(1.5);
    expect([await ramp.done, read('a'), read('b')]).to.eql(['finished', [100, 100, 100], [1, 1, 1]]);
    for (const values of heard) expect(values).to.eql([...values].sort((x, y) => x - y));
  });

  it("refuses a viewer's plan and its hand, and gives it the ramp back", async () => {
    const { clients, run, read } = show(undefined, [{}, { token: 'viewer' }]);
    const [writer, viewer] = clients;
    writer.timeline.ramp(writer.get('a'), 100, { seconds: 2 });
    viewer.timeline.ramp(viewer.get('b'), 100, { seconds: 0.2 });
    run(0.5);
    viewer.get('a').set(0);
    run(0.5);
    for (const value of read('a')) expect(value).to.be.closeTo(50, 1);
    expect([read('b'), [...new Set(viewer.errors.map(({ code }) => code))]]).to.eql([[0, 0, 0], ['UNAUTHORIZED']]);
  });

  it('runs 100,000 entries for a client, and refuses the next @integration', async () => {
    const {
      simulation,
      clients: [client],
      run,
    } = show(undefined, [{}]);
    const planned = Array.from({ length: 100_001 }, (_, i) => client.timeline.set(client.get('a'), 1, { at: 10 + i }));
    for (let i = 0; i < 40; i++) {
      simulation.tick();
      while (client.up.length) client.moveUp();
      simulation.tick();
      while (client.down.length) client.moveDown();
    }
    run(0);
    expect([
      simulation.host.plans.entries.size,
      await planned.at(-1).done,
      client.errors.map(({ code }) => code),
    ]).to.eql([100_000, 'cancelled', ['LIMIT_EXCEEDED']]);
    simulation.host.close();
    client.timeline.dispose();
  });

  it('ends equal and at rest on all sides, after any mix of plans, hands, knobs, undo, lost links and restarts', () => {
    const kinds = [
      'ramp',
      'ramp',
      'ramp',
      'set',
      'fade',
      'local ramp',
      'cancel',
      'write',
      'grab',
      'knob',
      'undo',
      'drop',
      'connect',
      'restart',
      'up',
      'down',
      'wait',
      'wait',
      'settle',
    ];
    const anyStep = fc.tuple(
      fc.constantFrom(...kinds),
      fc.nat(2),
      fc.constantFrom('a', 'b', 'knob'),
      fc.nat(100),
      fc.constantFrom(0, 0.01, 0.1, 0.4),
    );
    const property = fc.property(fc.array(anyStep, { maxLength: 30, size: 'max' }), (steps) => {
      clock.restart();
      const { simulation, hub, clients, run, read } = show();
      hub.registry.createSuper('s', 'knob').bindFrom(hub.get('a'));
      run(0);
      const sides = [hub, ...clients].map((side) => Object.assign(side, { history: new History(side.registry) }));
      for (const [kind, who, id, value, time] of steps) {
        const { timeline, get, registry, history } = sides[who];
        const client = clients[who % 2];
        const at = timeline.clock.now() + (value % 2 ? time : 0);
        if (kind === 'ramp') timeline.ramp(get(id), value, { at, seconds: time });
        else if (kind === 'set') timeline.set(get(id), value, { at });
        else if (kind === 'fade')
          timeline.fade(registry.select('s'), { format: 1, values: { a: value, b: value } }, { at, seconds: 0.3 });
        else if (kind === 'local ramp') new Timeline({ clock: registry.clock }).ramp(get(id), value, { seconds: time });
        else if (kind === 'cancel') timeline.cancel();
        else if (kind === 'write') get(id).set(value);
        else if (kind === 'grab') hold(get(id), { silenceMs: time * 1000 });
        else if (kind === 'knob') get('knob').bindFrom(get(value % 2 ? 'a' : 'b'));
        else if (kind === 'undo') history.undo();
        else if (kind === 'drop' || kind === 'connect') client[kind]();
        else if (kind === 'restart') simulation.restart();
        else if (kind === 'wait') clock.advance(time * 1000);
        else if (kind === 'settle') simulation.settle();
        else client[kind === 'up' ? 'moveUp' : 'moveDown']();
        simulation.tick();
      }
      for (const client of clients) client.connect();
      run(1);
      for (const id of ['a', 'b', 'knob']) expect(new Set(read(id)).size, `${id}: ${read(id)}`).to.equal(1);
      const errors = sides.flatMap(({ errors }) => errors).filter(({ code }) => code !== 'INCOMPATIBLE_BINDING');
      expect([clock.timers.size, errors]).to.eql([0, []]);
      simulation.host.close();
      for (const { replica } of clients) replica.close(new Error('closed'));
    });
    fc.assert(property, { numRuns });
  });
});

describe('an event', () => {
  it('reaches every other side whole and in order, and is not replayed', () => {
    const { simulation, hub, clients } = show({ note: NOTE, word: { type: 'string', role: 'event' } }, [{}, {}, {}]);
    const heard = [hub, ...clients].map(({ get }) => {
      const values: unknown[] = [];
      for (const id of ['note', 'word']) get(id).onChange((value) => values.push(value));
      return values;
    });
    clients[2].drop();
    const PLAYED = [60, 64, 'x', 64, 'x', 67];
    for (const { get } of [clients[0], hub]) {
      batch(() => PLAYED.forEach((value) => get(value === 'x' ? 'word' : 'note').set(value)));
      simulation.settle();
    }
    clients[2].connect();
    simulation.settle();
    expect(heard).to.eql([...Array(3).fill([...PLAYED, ...PLAYED]), []]);
  });

  it('is reported past 10,000 in one tick', () => {
    const { simulation, hub, clients } = show({ note: NOTE });
    const heard = record(clients[1].get('note'));
    for (let i = 0; i < 10_005; i++) clients[0].get('note').set(i % 100);
    simulation.settle();
    expect([heard.length, heard[9999], clients[0].errors.map(({ code }) => code), hub.errors]).to.eql([
      10_000,
      99,
      ['LIMIT_EXCEEDED'],
      [],
    ]);
  });
});
