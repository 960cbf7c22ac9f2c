import { batch, hold, link, ManualClock } from '../../src/index.js';
import { RealtimeBridge } from '../../src/realtime/index.js';
import { RealtimeParameters } from '../../src/realtime/processor/index.js';
import { Simulation } from '../network/host/simulation.js';
import { expect, number, record, setUp } from '../support/helpers.js';

const MOMENTARY = { type: 'boolean', role: 'momentary' } as const;

function bridgeTo(set) {
  const bridge = new RealtimeBridge(set);
  const audio: any = new RealtimeParameters(bridge.handle);
  const exchange = () => [0, 1, 2].forEach(() => (audio.processEvents(), bridge.poll()));
  return { bridge, audio, exchange };
}

describe('a typed parameter that is redefined behind a bridge', () => {
  function start(spec, value) {
    const { registry, errors } = setUp(new ManualClock());
    const define = (next): any => registry.redefine('s', { p: next });
    const set = define(spec);
    set.get('p').set(value);
    const { audio, exchange } = bridgeTo(set);
    const redefine = (next) => (define(next), exchange(), registry.get('s/p') as any);
    return { there: audio.get('p'), redefine, exchange, codes: () => errors.map(({ code }) => code) };
  }
  const waves = (values, metadata?) => ({ type: 'stringArray', values, metadata });

  it('keeps its value there, and no smoother moves', () => {
    for (const [before, after, value] of [
      [{ type: 'decibel', minDb: -60, maxDb: 24 }, { type: 'decibel', minDb: -60, maxDb: 0 }, 0.5],
      [{ type: 'frequency', min: 20, max: 20_000 }, { type: 'frequency', min: 20, max: 2000 }, 1000],
      [number(), { type: 'integer', min: -50, max: 50 }, 30],
    ]) {
      const { there, redefine, codes } = start(before, value);
      const smoother = there.smoother({ sampleRate: 1000, ms: 10 });
      expect([redefine(after).value, there.value, smoother.isMoving, codes()]).to.eql([value, value, false, []]);
    }
  });

  it("takes the audio side's writes by value, and corrects one beyond the new range", () => {
    const { there, redefine, exchange } = start(number(), 10);
    const here = redefine(number({ max: 50 }));
    const after = (value) => (there.set(value), exchange(), [here.value, there.value]);
    expect([after(40), after(90), after(95)].flat()).to.eql([40, 40, 50, 50, 50, 50]);
  });

  it("is held at the edge of the audio side's range, which is reported once", () => {
    const { there, redefine, exchange, codes } = start(number(), 10);
    const here = redefine(number({ max: 200 }));
    for (const value of [150, 160]) here.set(value);
    exchange();
    expect([here.value, there.value, codes()]).to.eql([160, 100, ['INCOMPATIBLE_BINDING']]);
  });

  it('keeps its choice by name, and a choice that one side lacks moves nothing on the other', () => {
    const { there, redefine, exchange, codes } = start(waves(['sine', 'saw', 'noise']), 'saw');
    const here = redefine(waves(['saw', 'square', 'sine', 'pulse']));
    const after = (side, value) => (side.set(value), exchange(), `${here.value} ${there.value}`);
    expect([there.value, after(there, 'sine'), after(there, 'noise'), after(here, 'pulse'), codes()]).to.eql([
      'saw',
      'sine sine',
      'sine sine',
      'pulse sine',
      ['INVALID_VALUE', 'INCOMPATIBLE_BINDING'],
    ]);
  });

  it('finds a renamed choice in both directions', () => {
    const { there, redefine, exchange } = start(waves(['sine', 'Sawtooth']), 'sine');
    const here = redefine(waves(['saw', 'sine'], { formerValues: { Sawtooth: 'saw' } }));
    const after = (side, value) => (side.set(value), exchange(), `${here.value} ${there.value}`);
    expect([after(here, 'saw'), after(there, 'sine'), after(there, 'Sawtooth')]).to.eql([
      'saw Sawtooth',
      'sine sine',
      'saw Sawtooth',
    ]);
  });

  it('keeps its value on a client whose hub replaces it', () => {
    const simulation = new Simulation();
    const redefine = (max) => simulation.hub.registry.redefine('s', { p: number({ max }) }).get('p');
    redefine(100).set(40);
    const { registry } = simulation.addClient();
    simulation.settle();
    const { bridge, audio, exchange } = bridgeTo(registry.select('s'));
    redefine(50).set(45);
    simulation.settle();
    exchange();
    bridge.dispose();
    expect(audio.get('p').value).to.equal(45);
  });
});

describe('a momentary that is down across a bridge', () => {
  function start() {
    const clock = new ManualClock();
    const { registry, errors } = setUp(clock);
    const [gate, pad] = ['gate', 'pad'].map((id): any => registry.create('s', id, MOMENTARY));
    const level = registry.create('s', 'level', number({ default: 80 }));
    const knob = registry.createSuper('s', 'knob');
    knob.bindFrom(gate);
    return { clock, errors, gate, pad, level, knob, ...bridgeTo(registry.select('s')) };
  }

  for (const end of ['gate', 'bridge']) {
    it(`is released on both sides when the ${end} is disposed, whoever pressed it`, () => {
      for (const isFromAudio of [false, true]) {
        for (const wrap of [(action) => action(), batch]) {
          const parts = start();
          const { gate, knob, audio, exchange, errors } = parts;
          (isFromAudio ? audio.get('gate') : gate).set(true);
          exchange();
          expect([knob.value, audio.get('gate').value]).to.eql([true, true]);
          wrap(() => parts[end].dispose());
          exchange();
          const isStillDownHere = end === 'bridge' && !isFromAudio;
          expect([knob.value, audio.get('gate').value, errors]).to.eql([isStillDownHere, false, []]);
        }
      }
    });
  }

  it("is released when the knob moves on, and the audio side's release misses the new target", () => {
    const { gate, level, knob, audio, exchange } = start();
    audio.get('knob').set(true);
    exchange();
    knob.bindFrom(level);
    exchange();
    audio.get('knob').set(false);
    exchange();
    expect([gate.value, audio.get('gate').value, level.value]).to.eql([false, false, 80]);
    audio.get('knob').set(false);
    exchange();
    expect(level.value).to.equal(0);
  });

  it('stays down until a hold here has let go too', () => {
    const { gate, audio, exchange } = start();
    audio.get('gate').set(true);
    exchange();
    const grip = hold(gate);
    grip.set(true);
    audio.get('gate').set(false);
    exchange();
    expect([gate.value, audio.get('gate').value]).to.eql([true, true]);
    grip.end();
    exchange();
    expect([gate.value, audio.get('gate').value]).to.eql([false, false]);
  });

  it("passes the audio side's tap through a link once, at the poll that the registry's clock brings", () => {
    const { clock, gate, pad, audio, exchange } = start();
    link(pad, gate);
    const [here, there] = [record(gate), record(audio.get('gate'))];
    for (const state of [true, false]) audio.get('pad').set(state);
    clock.advance(0.015);
    expect(here).to.eql([]);
    clock.advance(0.001);
    expect(here).to.eql([true, false]);
    exchange();
    expect([here, there]).to.eql(Array(2).fill([true, false]));
  });
});
