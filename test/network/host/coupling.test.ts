import { batch, hold, link } from '../../../src/index.js';
import { expect, fc, number, record, setUp } from '../../support/helpers.js';
import { Simulation } from './simulation.js';

const MOMENTARY = { type: 'boolean', role: 'momentary' } as const;
const TAP = [true, false];

/** A hub and its clients, each as its parameters by id. */
function start(clientCount) {
  const simulation = new Simulation();
  const { registry } = simulation.hub;
  registry.define('mix', {
    pad: MOMENTARY,
    gate: MOMENTARY,
    a: number(),
    b: number(),
    meter: number({ role: 'output' }),
  });
  registry.createSuper('mix', 'knob');
  const all = [simulation.hub, ...Array.from({ length: clientCount }, () => simulation.addClient())];
  simulation.settle();
  const sides: any[] = all.map(({ registry }) => Object.fromEntries(registry.list().map((one) => [one.id, one])));
  return { simulation, sides, errors: () => all.flatMap(({ errors }) => errors) };
}

describe('a tap on a momentary that is coupled to another', () => {
  const couplings = { link: ({ pad, gate }) => link(pad, gate), binding: ({ pad, gate }) => gate.bindFrom(pad) };
  for (const [name, couple] of Object.entries(couplings)) {
    it(`is heard once on every side, whichever sides have the ${name}, whoever taps, and however frames cross`, () => {
      const moves = fc.array(fc.nat(6), { maxLength: 80, size: 'max' });
      const property = fc.property(
        fc.subarray([0, 1, 2, 3], { minLength: 1 }),
        fc.nat(1),
        moves,
        (coupled, who, moves) => {
          const { simulation, sides, errors } = start(3);
          for (const i of coupled) couple(sides[i]);
          simulation.settle();
          const heard = sides.flatMap(({ pad, gate }) => [record(pad), record(gate)]);
          const steps = [
            () => simulation.tick(),
            ...simulation.clients.flatMap(({ moveUp, moveDown }) => [moveUp, moveDown]),
          ];
          for (const order of [[], moves]) {
            for (const state of TAP) sides[who].pad.set(state);
            for (const move of order) steps[move]();
            simulation.settle();
          }
          expect([heard, errors()]).to.eql([Array(8).fill([...TAP, ...TAP]), []]);
        },
      );
      fc.assert(property);
    });
  }

  it('goes round a ring of links once, from inside a batch', () => {
    const { make } = setUp();
    const ring = [0, 1, 2].map(() => make(MOMENTARY));
    ring.forEach((one, i) => link(one, ring[(i + 1) % 3]));
    const heard = ring.map(record);
    batch(() => TAP.forEach((state) => ring[0].set(state)));
    expect(heard).to.eql([TAP, TAP, TAP]);
  });
});

describe('a press', () => {
  it('that a link passed on ends with the link, or with its source', () => {
    for (const end of [(stop) => stop(), (_stop, pad) => pad.dispose()]) {
      const { make } = setUp();
      const [gate, pad] = [make(MOMENTARY), make(MOMENTARY)];
      const stop = link(gate, pad);
      pad.set(true);
      const heard = record(gate);
      end(stop, pad);
      expect([heard, pad.value]).to.eql([[false], true]);
    }
  });

  it('of a lost client leaves a button down that a hold on the hub presses too', () => {
    const { simulation, sides } = start(1);
    sides[1].pad.set(true);
    simulation.settle();
    const grip = hold(sides[0].pad);
    grip.set(true);
    simulation.clients[0].drop();
    expect(sides[0].pad.value).to.equal(true);
    grip.end();
    expect(sides[0].pad.value).to.equal(false);
  });
});

describe('a shared knob', () => {
  it('takes what is linked to it along when it is reassigned, whichever sides have the link', () => {
    for (let linked = 1; linked < 8; linked++) {
      for (const who of [0, 1]) {
        const { simulation, sides, errors } = start(2);
        sides[0].a.set(20);
        simulation.settle();
        sides.forEach(({ knob, b }, i) => (linked >> i) & 1 && link(knob, b));
        simulation.settle();
        sides[2].b.set(75);
        simulation.settle();
        sides[who].knob.bindFrom(sides[who].a);
        simulation.settle();
        const values = sides.flatMap(({ a, b, knob }) => [a.value, b.value, knob.value]);
        expect([values, errors()], `sides ${linked.toString(2)}, by ${who}`).to.eql([Array(9).fill(20), []]);
      }
    }
  });

  it('has one spec on all sides when its role or default changes while it follows', () => {
    for (const who of [0, 1]) {
      const { simulation, sides, errors } = start(2);
      sides[0].knob.bindFrom(sides[0].meter);
      sides[0].meter.set(5);
      simulation.settle();
      for (const fields of [
        { role: 'setting', default: 3 },
        { role: 'output', default: 0 },
      ]) {
        sides[who].knob.changeType(number(fields));
        const late = simulation.addClient();
        simulation.settle();
        for (const knob of [...sides.map(({ knob }) => knob), late.registry.get('mix/knob')])
          expect({ ...knob.spec, value: knob.value }).to.include({ ...fields, value: 5 });
      }
      expect([sides.map(({ meter }) => meter.spec.role), errors()]).to.eql([Array(3).fill('output'), []]);
    }
  });
});
