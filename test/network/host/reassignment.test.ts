import { setImmediate as nextTurn } from 'node:timers/promises';
import { readFileSync } from 'node:fs';
import { loadTomlMap } from '../../../src/adapters/index.js';
import { applyPreset, capturePreset, History, link, ParasyncError } from '../../../src/index.js';
import { expect, fileWith, number, record, until } from '../../support/helpers.js';
import { Simulation } from './simulation.js';
import { needsRedis, useNetwork } from '../support.js';

const LEVEL = { type: 'decibel', minDb: -60, maxDb: 12, defaultDb: -20, metadata: { label: 'Level' } } as const;

function defineDesk(registry) {
  registry.define('s', {
    pitch: { type: 'frequency', metadata: { label: 'Pitch' } },
    level: LEVEL,
    a: number(),
    b: number(),
    hit: { type: 'void' },
  });
  registry.createSuper('desk', 'knob').bindFrom(registry.get('s/pitch'));
}
const partsOf = ({ registry }): any =>
  Object.fromEntries(registry.list().map((parameter) => [parameter.id, parameter]));
const codesOf = ({ errors }) => errors.map(({ code }) => code);

function start(...options) {
  const simulation = new Simulation();
  defineDesk(simulation.hub.registry);
  const clients = options.map((option) => simulation.addClient(option));
  simulation.settle();
  return { simulation, clients, hub: partsOf(simulation.hub), tabs: clients.map(partsOf) };
}

describe('a shared knob', () => {
  it('takes an offline write to the owner that it was meant for', () => {
    const { simulation, clients, hub, tabs } = start({});
    clients[0].drop();
    tabs[0].knob.set(440);
    hub.knob.bindFrom(hub.level);
    clients[0].connect();
    simulation.settle();
    expect([hub.pitch.value, hub.level.text, tabs[0].knob.text]).to.eql([440, '-20.00 dB', '-20.00 dB']);
  });

  for (const when of ['in flight', 'offline']) {
    it(`drops and reports a write ${when} from a client that lacks the owner`, () => {
      const { simulation, clients, hub, tabs } = start({ paths: 'desk/*' });
      if (when === 'offline') clients[0].drop();
      tabs[0].knob.set(440);
      simulation.tick();
      hub.knob.bindFrom(hub.level);
      clients[0].connect();
      simulation.settle();
      expect([hub.level.text, tabs[0].knob.text, codesOf(clients[0])]).to.eql([
        '-20.00 dB',
        '-20.00 dB',
        ['INCOMPATIBLE_BINDING'],
      ]);
      tabs[0].knob.setText('-6');
      simulation.settle();
      expect(hub.level.text).to.equal('-6.00 dB');
    });
  }

  it('drops a value for a type that has since changed, but not one that follows its own change of type', () => {
    const { simulation, clients, hub, tabs } = start({}, {});
    hub.knob.unbind();
    simulation.settle();
    tabs[0].knob.changeType(LEVEL);
    simulation.tick();
    tabs[0].knob.setText('-3');
    tabs[1].knob.set(440);
    simulation.settle();
    expect([hub.knob.text, clients.map(codesOf)]).to.eql(['-3.00 dB', [[], ['INCOMPATIBLE_BINDING']]]);
  });

  it("is under a client's presets and undo what it is under the hub's", () => {
    const { simulation, clients, hub, tabs } = start({});
    const { registry } = clients[0];
    const [preset, history] = [capturePreset(registry), new History(registry)];
    const pitch = hub.pitch.value;
    tabs[0].knob.set(440);
    hub.knob.bindFrom(hub.level);
    simulation.settle();
    history.undo();
    applyPreset(registry, preset);
    simulation.settle();
    expect([hub.pitch.value, hub.level.text]).to.eql([pitch, '-20.00 dB']);
  });

  it('stays bound to the private parameter of the same path in each tab', () => {
    const { simulation, clients, tabs } = start({}, {});
    const own = clients.map(({ registry }) => registry.create('own', 'gain', number()));
    tabs.forEach(({ knob }, i) => (knob.bindFrom(own[i]), simulation.settle()));
    own[0].set(7);
    simulation.settle();
    expect([own[1].value, tabs.map(({ knob }, i) => knob.partners[0] === own[i])]).to.eql([7, [true, true]]);
  });

  it('fires a trigger that it follows once, everywhere', () => {
    const { simulation, hub, tabs } = start({}, {});
    tabs[0].knob.bindFrom(tabs[0].hit);
    simulation.settle();
    const heard = [hub, ...tabs].map(({ knob }) => record(knob));
    tabs[1].knob.set();
    simulation.settle();
    expect(heard.map(({ length }) => length)).to.eql([1, 1, 1]);
  });
});

describe('a client', () => {
  it("that may only read is refused once for a link's first write, and then falls silent", () => {
    const { simulation, clients, hub, tabs } = start({ token: 'viewer' });
    hub.a.set(30);
    simulation.settle();
    link(tabs[0].a, tabs[0].b);
    simulation.settle();
    hub.a.set(40);
    simulation.settle();
    expect([tabs[0].a.value, tabs[0].b.value, codesOf(clients[0])]).to.eql([40, 0, ['UNAUTHORIZED']]);
  });

  it('sends offline writes in the order of the last ones', () => {
    const { simulation, clients, hub, tabs } = start({});
    hub.b.bindFrom(hub.a);
    clients[0].drop();
    for (const [id, value] of [
      ['b', 1],
      ['a', 2],
      ['b', 3],
    ])
      tabs[0][id].set(value);
    clients[0].connect();
    simulation.settle();
    expect(hub.a.value).to.equal(3);
  });

  it('sends again only what the hub has not applied, and still hears of what it refused', () => {
    const { simulation, clients, hub, tabs } = start({});
    const [client] = clients;
    tabs[0].a.set(10);
    tabs[0].level.setMetadata({ notes: 'x'.repeat(70_000) });
    simulation.tick();
    client.moveUp();
    tabs[0].b.set(20);
    simulation.tick();
    client.drop();
    hub.a.set(50);
    client.connect();
    simulation.settle();
    expect([hub.a.value, tabs[0].a.value, hub.b.value, codesOf(client)]).to.eql([50, 50, 20, ['LIMIT_EXCEEDED']]);
  });

  it('says which writes it loses by closing while offline', () => {
    const { clients, tabs } = start({});
    clients[0].drop();
    tabs[0].a.set(1);
    clients[0].replica.close(new ParasyncError('CLOSED', ''));
    expect(clients[0].errors.map(String)).to.match(/1 parameter: s\/a/);
  });

  it('keeps its drag, and a write in flight, when the hub makes a parameter again as it was', () => {
    const { simulation, hub, tabs } = start({});
    tabs[0].a.beginGesture();
    simulation.settle();
    tabs[0].a.set(9);
    simulation.tick();
    hub.a.dispose();
    const again = simulation.hub.registry.create('s', 'a', number());
    simulation.settle();
    expect([again.gestures.length, again.value]).to.eql([1, 9]);
  });
});

describe('a store', () => {
  const network = useNetwork();

  it('keeps nothing that a knob has borrowed, and restores nothing through it', async () => {
    const stateFile = fileWith(
      'state.json',
      JSON.stringify({
        format: 1,
        parameters: { 'desk/knob': { value: 80, spec: number(), metadata: { label: 'Old' } } },
      }),
    );
    const first = await network.hub({ stateFile }, defineDesk);
    const { knob, pitch, a } = partsOf(first);
    expect([pitch.metadata.label, first.errors]).to.eql(['Pitch', []]);
    knob.bindFrom(a);
    knob.set(33);
    await first.hub.close();
    expect(JSON.parse(readFileSync(stateFile, 'utf8')).parameters['desk/knob'].value).to.equal(80);
    const second = partsOf(await network.hub({ stateFile }, defineDesk));
    expect([second.pitch.value, second.a.value]).to.eql([pitch.value, 33]);
  });

  it('hides no edit of a map behind a computed text or an unchanged range', async () => {
    const stateFile = `${fileWith('other', '')}.json`;
    const source = readFileSync('examples/echo.toml', 'utf8');
    const run = async (text, act) => {
      let set;
      const { hub } = await network.hub(
        { stateFile },
        (registry) => (set = loadTomlMap(registry, text, { namespace: 'fx' })),
      );
      act(set);
      await hub.close();
      return set;
    };
    await run(source, (set) => {
      for (const isOn of [true, false]) {
        set.get('Sync').set(isOn);
        set.setQuantize(isOn);
      }
      set.get('Pitch').nudge(1);
    });
    expect(
      Object.values<any>(JSON.parse(readFileSync(stateFile, 'utf8')).parameters).filter(
        ({ spec, metadata }) => spec || metadata,
      ),
    ).to.eql([]);
  });
});

describe('two hubs of one room', () => {
  needsRedis();
  const network = useNetwork();

  it('agree on what a knob follows, also with one that starts later', async () => {
    const options = { redis: (await network.redis()).url, heartbeatMs: 50 };
    const [one, two] = [
      partsOf(await network.hub(options, defineDesk)),
      partsOf(await network.hub(options, defineDesk)),
    ];
    const pitch = one.pitch.value;
    one.knob.bindFrom(one.a);
    one.knob.set(5);
    const three = partsOf(await network.hub(options, defineDesk));
    await until(() => [two, three].every(({ knob }) => knob.value === 5));
    three.knob.unbind();
    three.knob.set(6);
    await until(() => [one, two].every(({ knob }) => knob.value === 6));
    expect([one, two, three].map((hub) => [hub.pitch.value, hub.a.value])).to.eql(Array(3).fill([pitch, 5]));
  });

  it('let no client step a fader back with the link that a client of the other runs too', async () => {
    const options = { redis: (await network.redis()).url };
    const hubs = [await network.hub(options, defineDesk), await network.hub(options, defineDesk)];
    for (const hub of hubs) {
      const { a, b } = partsOf(await network.client(hub));
      link(a, b);
    }
    const { a } = partsOf(hubs[0]);
    const heard = record(a);
    for (let i = 1; i <= 100; i++) await (a.set(i) % 3 ? hubs[0].hub.flush() : nextTurn());
    await until(() => hubs.every((hub) => Math.round(partsOf(hub).b.value) === 100));
    expect(heard).to.eql(Array.from({ length: 100 }, (_, i) => i + 1));
  });
});
