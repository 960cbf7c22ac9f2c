import { readFileSync } from 'node:fs';
import { batch, link, persist } from '../../src/index.js';
import { startHub } from '../../src/network/hub/index.js';
import { expect, fileWith, number, record, rejection, setUp, until } from '../support/helpers.js';
import * as released from './frozen/release-0.1.0.mjs';
import { memoryStores, Simulation } from './host/simulation.js';
import { needsRedis, useNetwork } from './support.js';

const NEW_FIELDS = {
  meter: number({ role: 'output' }),
  gate: { type: 'boolean', role: 'momentary' },
  master: number({ role: 'setting' }),
  angle: number({ min: -180, max: 180, wrap: true }),
  detune: number({ min: -100, max: 100, scale: { center: 0, power: 2 } }),
} as const;
const define = (registry) => (
  registry.define('mix', NEW_FIELDS),
  registry.createSuper('mix', 'knob').bindFrom(registry.get('mix/angle'))
);
const valuesOf = (registry) => Object.fromEntries(registry.list().map(({ id, value }) => [id, value]));

describe('a momentary on the network', () => {
  function start() {
    const simulation = new Simulation();
    define(simulation.hub.registry);
    const clients = [simulation.addClient(), simulation.addClient()];
    simulation.settle();
    const gates: any[] = [simulation.hub, ...clients].map(({ registry }) => registry.get('mix/gate'));
    return { simulation, clients, gates, heard: gates.map(record) };
  }

  it('is heard as press and release by everyone, once, however quick the tap and whoever makes it', () => {
    for (const who of [0, 1]) {
      for (const wrap of [(tap) => tap(), batch]) {
        const { simulation, clients, gates, heard } = start();
        clients[1].isSlow = true;
        for (let i = 0; i < 3; i++) {
          wrap(() => [true, false].forEach((state) => gates[who].set(state)));
          if (i) simulation.tick();
        }
        gates[who].set(true);
        simulation.settle();
        expect(heard).to.eql(Array(3).fill([true, false, true, false, true, false, true]));
      }
    }
  });

  it('is released when the link of the one who holds it is lost, and pressed again if it is still held on return', () => {
    const { simulation, clients, gates } = start();
    const states = () => (simulation.settle(), gates.map(({ value }) => value));
    gates[1].set(true);
    expect(states()).to.eql([true, true, true]);
    clients[1].drop();
    expect(states()).to.eql([true, true, false]);
    for (const client of clients) client.drop();
    clients[1].connect();
    expect(states()).to.eql([false, true, false]);
    clients[0].connect();
    expect(states()).to.eql([true, true, true]);
  });

  it("is not released for a lost client through a knob that has moved on to another's button", () => {
    const { simulation, clients, gates } = start();
    const knob: any = simulation.hub.registry.get('mix/knob');
    const other = simulation.hub.registry.create('mix', 'other', NEW_FIELDS.gate);
    knob.bindFrom(gates[0]);
    gates[1].set(true);
    other.set(true);
    simulation.settle();
    knob.bindFrom(other);
    clients[0].drop();
    simulation.settle();
    expect([gates[0].value, other.value]).to.eql([false, true]);
  });
});

describe('a client', () => {
  it('leaves out, and reports once, only a parameter that it cannot read', () => {
    const simulation = new Simulation();
    simulation.hub.registry.define('mix', { before: number(), future: number({ step: 5 }), after: number() });
    const client = simulation.addClient();
    for (let visit = 0; visit < 2; visit++) {
      client.moveUp();
      simulation.tick();
      client.down.splice(0, Infinity, ...client.down.map((frame) => frame.replace('"step"', '"later"')));
      simulation.settle();
      client.drop();
      client.connect();
    }
    expect([Object.keys(valuesOf(client.registry)), client.errors.map(String).join()]).to.satisfy(
      ([ids, errors]) =>
        `${ids}` === 'before,after' && /^[^,]*mix\/future.*later/.test(errors) && client.errors.length === 1,
    );
  });

  it('makes its own storage forget what the hub forgets', () => {
    const simulation = new Simulation();
    const set = simulation.hub.registry.define('mix', { a: number(), b: number() });
    const { registry } = simulation.addClient();
    simulation.settle();
    let text = '{"format":1,"values":{"mix/a":1,"mix/b":2}}';
    const stop = persist(registry, { getItem: () => text, setItem: (_key, next) => (text = next) }, 'key');
    simulation.settle();
    set.get('a').dispose({ forget: true });
    set.get('b').dispose();
    simulation.settle();
    stop();
    expect(JSON.parse(text).values).to.eql({ 'mix/b': 2 });
  });

  it('keeps its parameter when the hub redefines the default or the role', () => {
    const simulation = new Simulation();
    simulation.hub.registry.redefine('mix', { level: number() });
    const { registry } = simulation.addClient();
    simulation.settle();
    const level = registry.get('mix/level');
    simulation.hub.registry.redefine('mix', { level: number({ default: 9, role: 'setting' }) });
    simulation.settle();
    expect([level.isDisposed, level.spec.default, level.spec.role]).to.eql([false, 9, 'setting']);
  });
});

describe('redefine on a client', () => {
  function start(options?) {
    const simulation = new Simulation();
    simulation.hub.registry.define('mix', { a: number(), b: number() });
    const client = simulation.addClient(options);
    const redefine = (definitions) => (client.registry.redefine('mix', definitions), simulation.settle());
    redefine({ a: number(), b: number(), own: number() });
    return { simulation, client, redefine, hub: simulation.hub.registry };
  }

  for (const options of [{}, { publish: '**' }, { token: 'viewer' }]) {
    it(`takes none of the hub's parameters away, and joins them again, with ${JSON.stringify(options)}`, () => {
      const { simulation, client, redefine, hub } = start(options);
      const [a, b] = hub.list();
      redefine({ a: number({ max: 7 }) });
      a.set(50);
      b.set(60);
      simulation.settle();
      expect([hub.list(), valuesOf(client.registry)]).to.eql([[a, b], { a: 0, b: 60 }]);
      expect(client.errors.map(({ code }) => code)).to.eql(['INCOMPATIBLE_BINDING']);
      redefine({ a: number() });
      expect([hub.list(), valuesOf(client.registry), client.errors.length]).to.eql([[a, b], { a: 50, b: 60 }, 1]);
    });
  }

  it("leaves the hub's metadata alone, and gives new metadata to what it has published", () => {
    const { simulation, client, redefine, hub } = start({ publish: 'mix/own' });
    hub.get('mix/a').setMetadata({ label: 'Hub' });
    simulation.settle();
    client.registry.get('mix/a').set(4);
    redefine({ a: number({ metadata: { unit: 'x' } }), own: number({ metadata: { label: 'Own' } }) });
    for (const registry of [hub, client.registry]) {
      const [a, own] = ['a', 'own'].map((id) => registry.get(`mix/${id}`));
      expect([a.value, a.metadata, own.metadata]).to.eql([4, { label: 'Hub' }, { label: 'Own' }]);
    }
    client.registry.get('mix/a').setMetadata({ label: undefined });
    simulation.settle();
    expect([hub.get('mix/a').metadata, client.errors]).to.eql([{}, []]);
  });

  it('replaces what it has published', () => {
    const { client, redefine, hub } = start({ publish: 'mix/own' });
    client.registry.get('mix/own').set(5);
    redefine({ own: number({ max: 7 }) });
    expect([valuesOf(hub), hub.get('mix/own').spec, client.errors]).to.eql([
      { a: 0, b: 0, own: 5 },
      client.registry.get('mix/own').spec,
      [],
    ]);
  });
});

describe('redefine on a hub with a store', () => {
  it('stores none of its metadata, and keeps what was set at run time', async () => {
    let label = 'first';
    const redefine = (registry) => registry.redefine('mix', { a: number({ metadata: { label } }) }).get('a');
    const simulation = await Simulation.withStore(memoryStores(), redefine);
    simulation.hub.registry.get('mix/a').setMetadata({ color: 'red' });
    label = 'second';
    expect(redefine(simulation.hub.registry).metadata).to.eql({ label, color: 'red' });
    label = 'third';
    await simulation.restartFromStore();
    expect(simulation.hub.registry.get('mix/a').metadata).to.eql({ label, color: 'red' });
    await simulation.closeStore();
  });
});

describe('a peer of the first release', () => {
  const net = useNetwork();

  it('in the same program is told that it is a second copy', async () => {
    const registry: any = new released.ParametersRegistry();
    await rejection('INVALID_VALUE', startHub(registry, { port: 0 }), /registry: comes from a second copy/);
  });

  it('gets every parameter of a hub that uses each new field, hears its taps, and writes to it', async () => {
    const hub = await net.hub({}, define);
    const errors: unknown[] = [];
    const registry = new released.ParametersRegistry({ onError: (error) => errors.push(error) });
    const connection = await released.connect(registry, hub.url);
    net.later(() => connection.close());
    const heard = record(registry.get('mix/gate'));
    for (const state of [true, false]) hub.get('gate').set(state);
    hub.get('meter').set(3);
    registry.get('mix/detune').set(25);
    registry.get('mix/knob').set(90);
    await connection.flush();
    await until(() => heard.length === 2);
    expect([valuesOf(registry), errors, hub.get('angle').value, hub.get('knob').spec.wrap]).to.eql([
      valuesOf(hub.registry),
      [],
      90,
      true,
    ]);
    hub.get('knob').bindFrom(hub.get('master'));
    await until(() => registry.get('mix/knob').spec.min === 0);
  });

  it('serves a new client that publishes each new field', async () => {
    const registry = new released.ParametersRegistry();
    const hub = await released.startHub(registry, { port: 0 });
    net.later(() => hub.close());
    const client = await net.client(hub, { publish: '**' }, define);
    await client.connection.flush();
    registry.get('mix/detune').set(25);
    client.get('knob').set(190);
    await client.connection.flush();
    expect([valuesOf(registry), client.errors, client.get('detune').normalized, client.get('angle').value]).to.eql([
      valuesOf(client.registry),
      [],
      0.75,
      -170,
    ]);
  });
});

describe('a state file', () => {
  const net = useNetwork();
  const fileOf = (parameters) => fileWith('state.json', JSON.stringify({ format: 1, parameters }));

  it('keeps a setting, and neither keeps nor restores a meter or a held button', async () => {
    const stateFile = fileOf({ 'mix/meter': { value: 7 }, 'mix/gate': { value: true } });
    const { hub, get } = await net.hub({ stateFile }, define);
    expect([get('meter').value, get('gate').value]).to.eql([0, false]);
    for (const id of ['meter', 'master']) get(id).set(40);
    await hub.close();
    expect(JSON.parse(readFileSync(stateFile, 'utf8')).parameters).to.eql({
      'mix/meter': { value: 7 },
      'mix/gate': { value: true },
      'mix/master': { value: 40 },
    });
  });

  it('finds a value under a former path, a former name or a former type', async () => {
    const stateFile = fileOf({
      'mix/delay/amount': { value: 7 },
      'mix/wave': { value: 'Sawtooth' },
      'mix/on': { value: 'On' },
    });
    const { registry, errors } = setUp();
    registry.define('mix', {
      'echo/mix': number({ metadata: { formerly: ['delay/amount'] } }),
      wave: { type: 'stringArray', values: ['sine', 'saw'], metadata: { formerValues: { Sawtooth: 'saw' } } },
      on: { type: 'boolean' },
    });
    await (await startHub(registry, { port: 0, stateFile })).close();
    expect([valuesOf(registry), errors]).to.eql([{ mix: 7, wave: 'saw', on: true }, []]);
  });
});

describe('two hubs of one room', () => {
  needsRedis();
  const net = useNetwork();

  it('share a value with stored: false, and a tap once through a link that both have', async () => {
    const options = { redis: (await net.redis()).url };
    const prepare = (registry) => {
      const { gate } = NEW_FIELDS;
      const set = registry.define('mix', { gate, pad: gate, level: number({ metadata: { stored: false } }) });
      link(set.get('pad'), set.get('gate'));
    };
    const hubs = [await net.hub(options, prepare), await net.hub(options, prepare)];
    const heard = hubs.map(({ get }) => record(get('gate')));
    for (const state of [true, false]) hubs[0].get('pad').set(state);
    for (const turn of [1, 2, 3]) {
      hubs[1 - (turn % 2)].get('level').set(turn);
      await until(() => hubs[turn % 2].get('level').value === turn);
    }
    expect(heard).to.eql(Array(2).fill([true, false]));
  });

  it('share meters and taps, which Redis does not keep', async () => {
    const options = { redis: (await net.redis()).url, heartbeatMs: 50 };
    const [one, two] = [await net.hub(options, define), await net.hub(options, define)];
    const heard = record(two.get('gate'));
    await until(() => (one.get('meter').nudge(1), two.get('meter').value));
    one.get('meter').set(77);
    for (const state of [true, false, true]) one.get('gate').set(state);
    const late = await net.hub(options, define);
    await until(() => late.get('meter').value === 77 && heard.length === 3);
    await one.hub.close();
    await until(() => !two.get('gate').value);
    expect(heard).to.eql([true, false, true, false]);
    expect((await net.hub({ ...options, heartbeatMs: 5000 }, define)).get('meter').value).to.equal(0);
  });
});
