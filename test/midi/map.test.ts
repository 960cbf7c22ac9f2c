import { readFileSync } from 'node:fs';
import { applyPreset, batch, capturePreset, History } from '../../src/index.js';
import { Bank, MidiMap } from '../../src/midi/index.js';
import { useClock } from '../support/clock.js';
import { collect, expect, fc, number, record, refusal, rejection, setUp, until } from '../support/helpers.js';
import { browserLikeAccess, cc, DEFINITIONS, jzzDevice, note, useMaps } from './support.js';

const knob = (path, more = {}) => ({ path, type: 'cc', number: 7, ...more });
const nrpn = (high, low = 0) => [cc(6, high), cc(38, low)];
const SELECT_300 = [cc(99, 2), cc(98, 44)];

describe('a MIDI map', () => {
  const clock = useClock();
  const mapped = useMaps();

  it('puts the ends and the centre of every kind of control exactly there', () => {
    const moves = {
      cc: (value) => [cc(7, value >> 7)],
      cc14: (value) => [cc(7, value >> 7), cc(39, value & 127)],
      nrpn: (value) => [cc(99, 0), cc(98, 7), ...nrpn(value >> 7, value & 127)],
      bend: (value) => [[0xe0, value & 127, value >> 7]],
      pressure: (value) => [[0xd0, value >> 7]],
      program: (value) => [[0xc0, value >> 7]],
    };
    for (const [type, move] of Object.entries(moves)) {
      const { pan, play } = mapped({ path: 'pan', type, number: /cc|nrpn/.test(type) ? 7 : undefined });
      const heard = record(pan);
      for (const value of [16383, 8192, 0]) play(...move(value));
      expect(heard, type).to.eql([1, 0, -1]);
    }
  });

  it('moves two parameters with one knob, within their own ends, and only from its channel and port', () => {
    const { level, pan, play, plugIn } = mapped(
      knob('level', { from: 0.75, to: 0.25, channel: 3 }),
      knob('pan', { port: 'Pad' }),
    );
    play(cc(7, 127, 3), cc(7, 0, 4));
    plugIn('Other').play(cc(7, 64));
    expect([level.value, pan.value]).to.eql([25, -1]);
  });

  it('makes one gesture and one undo step of a turn', () => {
    const { set, level, play } = mapped(knob('level'));
    const history = new History(set);
    play(cc(7, 1), cc(7, 2), cc(7, 3));
    clock.advance(299);
    expect(level.gestures).to.have.length(1);
    clock.advance(1);
    expect([history.undo(), level.value, history.canUndo]).to.eql([true, 50, false]);
  });

  it('keeps an NRPN selected for later data, steps it, and takes the data of an RPN for nothing', () => {
    const { level, pan, play } = mapped({ path: 'level', type: 'nrpn', number: 300 }, knob('pan', { number: 6 }));
    const heard = record(level);
    play(...SELECT_300, ...nrpn(0), ...nrpn(64), cc(96, 0), cc(101, 0), cc(100, 0), ...nrpn(2));
    expect([heard, pan.value]).to.eql([[0, 50, 50 + 100 / 128], 0]);
    play(cc(101, 127), cc(100, 127), cc(6, 0));
    expect(pan.value).to.equal(-1);
  });

  it('writes a 14-bit pair once in either order, and works with high halves alone', () => {
    for (const lowFirst of [false, true]) {
      const { level, play } = mapped({ path: 'level', type: 'cc14', number: 1, lowFirst });
      const heard = record(level);
      for (const value of [8100, 8191, 8200, 8330])
        play(...[cc(1, value >> 7), cc(33, value & 127)][lowFirst ? 'reverse' : 'slice']());
      expect([heard.length, heard.toSorted()]).to.eql([4, heard]);
    }
    const { level, play } = mapped({ path: 'level', type: 'cc14', number: 1 });
    play(cc(1, 127));
    clock.advance(20);
    expect(level.value).to.equal(100);
    play(cc(1, 0));
    expect(level.value).to.equal(0);
  });

  it('steps by states or by 1/128 of the travel, times the size sent, in each encoding, and round an angle', () => {
    for (const [encoding, up, down] of [
      ['twos-complement', 3, 127],
      ['offset', 67, 63],
      ['sign-down', 3, 65],
      ['sign-up', 67, 1],
    ]) {
      const { registry, level, steps, play } = mapped(
        ...['level', 'steps', 'angle'].map((path) => knob(path, { mode: 'relative', encoding })),
      );
      const angle = registry.create('s', 'angle', number({ max: 128, default: 127, wrap: true }));
      play(cc(7, up), cc(7, down));
      expect([level.value, steps.value, angle.value]).to.eql([50 + 200 / 128, 2, 1]);
    }
  });

  it('toggles, holds and fires by buttons, and never writes an output or a string', () => {
    const paths = ['on', 'gate', 'hit', 'meter', 'title'];
    const { on, gate, hit, meter, errors, play } = mapped(...paths.map((path) => ({ path, type: 'note', number: 36 })));
    const heard = [on, gate, hit, meter].map(record);
    play(note(36, 90), note(36, 0), note(36, 1), [0x80, 36, 64]);
    expect([heard, errors]).to.eql([[[true, false], [true, false, true, false], [undefined, undefined], []], []]);
  });

  it('lets go of what an unplugged device held, and carries on when it is back', () => {
    const { midi, gate, level, play, setState } = mapped({ path: 'gate', type: 'note', number: 1 }, knob('level'));
    const names = collect(midi.inputs$);
    play(note(1, 9), cc(7, 0));
    setState('disconnected');
    expect([gate.value, level.gestures]).to.eql([false, []]);
    setState('connected');
    play(cc(7, 127));
    expect([level.value, names]).to.eql([100, [['Pad'], [], ['Pad']]]);
  });

  it('follows a parameter that is made again, and does nothing once disposed', () => {
    const { registry, midi, level, play, errors } = mapped(knob('level'));
    play(cc(7, 0));
    level.dispose();
    play(cc(7, 1));
    const again = registry.create('s', 'level', number());
    batch(() => play(cc(7, 127)));
    midi.dispose();
    play(cc(7, 0));
    expect([again.value, again.gestures, errors]).to.eql([100, [], []]);
    refusal('DISPOSED', () => midi.add(knob('pan')));
  });

  it('throws nothing, writes only what is mapped, and holds only what is pressed, for any bytes', () => {
    const byte = fc.oneof(
      fc.constantFrom(0xb0, 0x90, 0x80, 0xe0, 0xf0, 0xf7, 0xf8, 1, 6, 7, 33, 38, 96, 98, 99, 0, 127),
      fc.nat(255),
    );
    const mode = fc.constantFrom(undefined, 'pickup', 'scale', 'toggle', 'momentary');
    const rigs: any[] = [];
    const property = fc.property(
      fc.array(fc.array(byte, { maxLength: 7 }), { maxLength: 60, size: 'max' }),
      mode,
      (events, mode) => {
        const rig = mapped(
          ...['level', 'hit', 'meter', 'title'].map((path) => knob(path, { mode, feedback: true })),
          knob('steps', { mode: 'relative' }),
          { path: 'level', type: 'cc14', number: 1, mode },
          { path: 'steps', type: 'nrpn', number: 1, mode },
          { path: 'gate', type: 'bend', mode },
        );
        rig.written = new Set();
        rig.registry.changes$.subscribe(({ parameter }) => rig.written.add(parameter.id));
        rig.play(...events);
        rigs.push({ ...rig, mode });
      },
    );
    fc.assert(property);
    clock.advance(1000);
    for (const { set, gate, midi, mode } of rigs) {
      // In the mode `momentary` a button that is still down holds its parameter.
      const held = () => [...set].filter(({ gestures }) => gestures.length).map(({ id }) => id);
      if (mode !== 'momentary') expect(held()).to.eql(gate.value ? ['gate'] : []);
      midi.dispose();
      expect([held(), gate.value]).to.eql([[], false]);
    }
    expect([
      [...new Set(rigs.flatMap(({ written }) => [...written]))].sort(),
      rigs.flatMap(({ errors }) => errors),
    ]).to.eql([['gate', 'hit', 'level', 'steps'], []]);
  });
});

describe('a control that is down', () => {
  const clock = useClock();
  const mapped = useMaps();

  for (const [id, mode] of [['gate'], ['gate', 'jump'], ['gate', 'toggle'], ['hit']]) {
    it(`is released in no later target, after a ${id} in the mode ${mode ?? 'of its role'}`, () => {
      const { registry, set, gate, level, play, errors } = mapped(knob('knob', { mode }));
      const slot = registry.createSuper('s', 'knob');
      slot.bindFrom(set.get(id));
      play(cc(7, 127));
      clock.advance(5000);
      expect(gate.value).to.equal(id === 'gate');
      slot.bindFrom(level);
      play(cc(7, 0));
      expect([gate.value, gate.gestures, level.value]).to.eql([false, [], 50]);
      play(cc(7, 127));
      expect([level.value, errors]).to.eql([mode === 'toggle' ? 0 : 100, []]);
    });
  }

  it('is not released in what replaces or retypes its parameter', () => {
    const { registry, gate, play } = mapped(knob('gate'), knob('knob'));
    const slot = registry.createSuper('s', 'knob', DEFINITIONS.gate);
    play(cc(7, 127));
    gate.dispose();
    const successor = registry.create('s', 'gate', number({ default: 80 }));
    slot.changeType({ ...number(), value: 80 });
    play(cc(7, 0));
    expect([successor.value, slot.value, slot.gestures]).to.eql([80, 80, []]);
  });

  it('shares a momentary, which the last to let go releases', () => {
    const { gate, play } = mapped(knob('gate'), { path: 'gate', type: 'note', number: 1 });
    const values = [cc(7, 127), note(1, 9), cc(7, 0), note(1, 0)].map((bytes) => (play(bytes), gate.value));
    expect([values, gate.gestures]).to.eql([[true, true, true, false], []]);
  });

  it('goes on from what another writer set, if it is an encoder', () => {
    const { level, steps, play } = mapped(...['level', 'steps'].map((path) => knob(path, { mode: 'relative' })));
    play(cc(7, 1));
    batch(() => (level.set(0), steps.set(3)));
    play(cc(7, 1));
    expect([level.value, steps.value, level.gestures.length]).to.eql([100 / 128, 4, 1]);
  });
});

describe('takeover', () => {
  const mapped = useMaps();

  it('picks up a knob that skips past the value, and one on a parameter of five states', () => {
    const { midi, level, steps, play } = mapped(
      knob('level', { mode: 'pickup' }),
      knob('steps', { mode: 'pickup', number: 8 }),
    );
    const waits = collect(midi.pickups$);
    play(cc(7, 0), cc(7, 127));
    steps.set(2);
    play(cc(8, 70), cc(8, 127));
    expect([level.value, steps.value, waits.map(({ position }) => position)]).to.eql([100, 4, [0, undefined]]);
  });

  it('does not throw a value back at the first touch after a preset', () => {
    const { set, level, play } = mapped(knob('level', { mode: 'pickup' }));
    const preset = capturePreset(set);
    play(cc(7, 64), cc(7, 120));
    applyPreset(set, preset);
    play(cc(7, 121));
    expect(level.value).to.equal(50);
  });

  for (const mode of ['pickup', 'scale'] as const) {
    it(`never leaps further than the knob moved, under presets and page turns: ${mode}`, () => {
      const step = fc.tuple(fc.constantFrom('move', 'move', 'nudge', 'nudge', 'preset', 'page'), fc.nat(127));
      const property = fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
        const set = setUp().registry.define('s', { a: number({ max: 1 }), b: number({ max: 1, default: 0.7 }) });
        const [bank, { access, plugIn }] = [new Bank(set, { size: 1 }), browserLikeAccess()];
        const [midi, { play }] = [new MidiMap(bank.slots, access), plugIn()];
        midi.add({ path: '1', type: 'cc', number: 7, mode });
        const positionOf = (value) => (value <= 64 ? value / 128 : 0.5 + (value - 64) / 126);
        let last: number | undefined;
        for (const [kind, n] of steps) {
          const before = [...set].map(({ normalized }) => normalized);
          if (kind === 'preset') applyPreset(set, { format: 1, values: { a: n / 127, b: 1 - n / 127 } } as any);
          else if (kind === 'page') bank.slots.get(n % 2 ? 'next' : 'previous').set();
          else {
            const value = kind === 'move' ? n : Math.max(0, Math.min(127, (last ?? 0) + (n % 5) - 2));
            const [from, to] = [positionOf(last ?? value), positionOf(value)];
            play(cc(7, (last = value)));
            [...set].forEach(({ normalized }, i) => {
              // Under scale the knob's move counts as a share of its way to the end, and the value's likewise.
              const end = +(to > from);
              const stretch = mode === 'scale' && to !== from ? Math.abs((end - before[i]) / (end - from)) : 1;
              expect(Math.abs(normalized - before[i])).to.be.at.most(
                Math.abs(to - from) * stretch + (mode === 'pickup' ? 1.5 / 127 : 0) + 1e-9,
              );
            });
            if (mode === 'scale' && to !== from && to % 1 === 0) expect(bank.slots.get('1').value).to.equal(to);
          }
        }
        midi.dispose();
        bank.dispose();
      });
      fc.assert(property);
    });
  }
});

describe('feedback', () => {
  const clock = useClock();
  const mapped = useMaps();

  it('sends each of the 128 values back as itself', () => {
    const { registry, midi, play, sent, setState } = mapped();
    for (let value = 0; value < 128; value++) {
      registry.create('s', `p${value}`, { type: 'frequency' });
      midi.add({
        path: `p${value}`,
        type: 'cc',
        number: value > 95 ? value - 96 : value,
        channel: value > 95 ? 2 : 1,
        feedback: true,
      });
      play(cc(value > 95 ? value - 96 : value, value, value > 95 ? 2 : 1));
    }
    clock.advance(1000);
    expect(sent).to.eql([]);
    for (const state of ['disconnected', 'connected']) setState(state);
    clock.advance(10);
    expect(sent.map(([, , value]) => value).sort((a, b) => a - b)).to.eql([...Array(128).keys()]);
  });

  it('starts no loop and rounds nothing with a controller that echoes', () => {
    const mappings = [
      knob('level'),
      { path: 'pan', type: 'nrpn', number: 300 },
      knob('steps', { number: 8, mode: 'relative' }),
      { path: 'on', type: 'note', number: 1 },
    ];
    const { set, device, level, pan, steps, on } = mapped(
      ...mappings.map((mapping) => ({ ...mapping, feedback: true })),
    );
    device.onSend = (bytes) => clock.after(2, () => device.play(bytes));
    for (let i = 1; i <= 20; i++) {
      batch(() => (level.set(i * 1.234), pan.set(i / 77), steps.set(i % 3), on.set(i % 4 === 0)));
      clock.advance(3);
    }
    clock.advance(50);
    expect(device.sent.findLast(([, number]) => number === 7)[2]).to.equal(32);
    const count = device.sent.length;
    clock.advance(1000);
    expect([
      level.value,
      pan.value,
      steps.value,
      on.value,
      device.sent.length,
      [...set].flatMap(({ gestures }: any) => gestures),
    ]).to.eql([20 * 1.234, 20 / 77, 2, true, count, []]);
  });

  it('waits while the control is moved, and then sends the last value', () => {
    const { level, play, sent } = mapped(knob('level', { feedback: true }));
    play(cc(7, 10));
    level.set(100);
    clock.advance(299);
    expect(sent).to.eql([]);
    clock.advance(1);
    expect([sent, level.gestures]).to.eql([[cc(7, 127)], []]);
  });
});

describe('learning', () => {
  const clock = useClock();
  const mapped = useMaps();
  const turnOf = (...values) => values.map((value) => cc(20, value));
  const encoder = (encoding) => ({ type: 'cc', number: 20, mode: 'relative', encoding });

  it('tells knobs, pairs, NRPNs, encoders and buttons apart, through clock and sysex', async () => {
    const cases: [number[][], object][] = [
      [turnOf(1, 2, 3, 4), { type: 'cc', number: 20 }],
      [turnOf(62, 63, 64, 65, 64), { type: 'cc', number: 20 }],
      [[9, 10, 11].map((value) => cc(99, value)), { type: 'cc', number: 99 }],
      [[cc(1, 9), cc(33, 5), cc(1, 9), cc(33, 90)], { type: 'cc14', number: 1 }],
      [[cc(33, 5), cc(1, 9), cc(33, 90), cc(1, 9)], { type: 'cc14', number: 1, lowFirst: true }],
      [[...SELECT_300, ...nrpn(3), ...SELECT_300, ...nrpn(4)], { type: 'nrpn', number: 300 }],
      [turnOf(1, 1, 2, 127, 127), encoder('twos-complement')],
      [turnOf(65, 65, 63, 63), encoder('offset')],
      [turnOf(1, 1, 65, 65), encoder('sign-down')],
      [turnOf(65, 65, 1, 1), encoder('sign-up')],
      [turnOf(127, 0), { type: 'cc', number: 20, mode: 'toggle' }],
      [[note(40, 0), note(41, 99), note(41, 0)], { type: 'note', number: 41 }],
      [[[0xe0, 0, 70]], { type: 'bend' }],
    ];
    await Promise.all(
      cases.map(async ([messages, wanted]) => {
        const { midi, level, play } = mapped();
        const learning = midi.learn(level);
        for (const message of messages) play([0xf8], [0xfe], [0xf0, 1, 2, 3, 0xf7], message);
        clock.advance(700);
        expect([await learning, level.value]).to.eql([{ path: 'level', ...wanted, channel: 1, port: 'Pad' }, 50]);
      }),
    );
  });

  it('replaces the mappings of that control and that parameter, and changes nothing when aborted', async () => {
    const { midi, level, pan, meter, play } = mapped(
      knob('level'),
      knob('pan', { number: 20 }),
      knob('on', { number: 21 }),
    );
    const [before, controller] = [midi.mappings, new AbortController()];
    const aborted = midi.learn(level, { signal: controller.signal }).catch((error) => error);
    play(cc(20, 3));
    controller.abort('no');
    expect([await aborted, midi.mappings, pan.value]).to.eql(['no', before, 0]);
    const [overtaken, learning] = [rejection('CLOSED', midi.learn(pan)), midi.learn(level)];
    play(...turnOf(30, 31));
    clock.advance(300);
    await Promise.all([overtaken, learning]);
    expect(midi.mappings.map(({ path, number }) => `${path} ${number}`)).to.eql(['on 21', 'level 20']);
    await rejection('INVALID_VALUE', midi.learn(meter), /output/);
    await rejection('INVALID_VALUE', midi.learn(setUp().make()), /scope/);
  });
});

describe('what an editor needs of a map', () => {
  const clock = useClock();
  const mapped = useMaps();

  it('learns a knob with pickup, which moves the value at once, never by a leap, and waits after a preset', async () => {
    const { midi, level, play } = mapped();
    const learning = midi.learn(level, { mode: 'pickup' });
    play(cc(7, 20), cc(7, 22), cc(7, 24));
    clock.advance(300);
    expect((await learning).mode).to.equal('pickup');
    play(cc(7, 25), cc(7, 26), cc(7, 27));
    expect(level.value).to.be.within(50.5, 52);
    play(cc(7, 0), cc(7, 32));
    expect(level.value).to.equal(25);
    level.set(90);
    play(cc(7, 33));
    expect(level.value).to.equal(90);
    await rejection('INVALID_VALUE', midi.learn(level, { mode: 'toggle' }), /jump, pickup or scale/);
  });

  it('keeps the ends, the feedback and the mode when a parameter is learned again', async () => {
    const chosen = { mode: 'scale', from: 1, to: 0, feedback: true };
    const { midi, level, play } = mapped(knob('level', chosen));
    const learning = midi.learn(level, { mode: 'pickup' });
    play(cc(9, 20), cc(9, 22), cc(9, 24));
    clock.advance(300);
    expect(await learning).to.eql(knob('level', { ...chosen, number: 9, channel: 1, port: 'Pad' }));
  });

  it('replaces a mapping in its place, in one change, or not at all', () => {
    const { midi, level, play } = mapped(knob('level'), knob('pan'));
    const lists = collect(midi.mappings$);
    refusal('INVALID_DEFINITION', () => midi.replace(knob('level'), knob('level', { type: 'bend' })));
    refusal('INVALID_VALUE', () => midi.replace(knob('on'), knob('level')), /not in the map/);
    const next = midi.replace(knob('level'), { path: 'level', type: 'bend' });
    play([0xe0, 0, 0], cc(7, 127));
    expect([lists.slice(1), level.value]).to.eql([[[next, knob('pan')]], 0]);
  });

  it('says which mappings lack a device, a parameter or an output, as that changes', async () => {
    const { registry, midi, access, plugIn } = mapped(knob('late', { port: 'Box', feedback: true }), knob('pan'));
    const heard = collect(midi.problems$);
    const steps = [
      () => plugIn('Box'),
      () => registry.create('s', 'late', number()),
      () => (access.outputs.clear(), access.dispatchEvent(new Event('statechange'))),
    ];
    for (const step of steps) await step();
    expect(heard.map((problems) => [...problems.values()])).to.eql([
      ['no-device'],
      ['no-parameter'],
      [],
      ['no-output'],
    ]);
    expect(midi.mappings.map((mapping) => midi.problemOf(mapping))).to.eql(['no-output', undefined]);
  });
});

describe("the caller's objects", () => {
  const mapped = useMaps();

  it('are neither frozen nor kept, and an unknown option is reported', async () => {
    const mapping = knob('level');
    const { set, midi, level, play, errors } = mapped(mapping);
    mapping.number = 8;
    play(cc(7, 0));
    new Bank(set, { Size: 2 } as any).dispose();
    const learning = rejection('CLOSED', midi.learn(level, { singal: undefined }));
    midi.dispose();
    await learning;
    expect(level.value).to.equal(0);
    expect(errors.join()).to.match(/Bank.*"Size".*size.*learn.*"singal".*signal/);
  });
});

describe('a stored map', () => {
  const mapped = useMaps();
  const text = readFileSync(new URL('frozen/map-format-1.json', import.meta.url), 'utf8');

  it('opens whole in format 1, and keeps a mapping whose parameter is missing', () => {
    const { midi, steps, play } = mapped(knob('pan'));
    midi.load(`\ufeff${text}`);
    play(cc(16, 66));
    expect([JSON.parse(JSON.stringify(midi)), steps.value]).to.eql([JSON.parse(text), 2]);
  });

  it('has the limits of a JSON file', () => {
    const { midi } = mapped();
    refusal('LIMIT_EXCEEDED', () => midi.load(text + ' '.repeat(2 ** 24)), /16 MiB/);
    refusal('LIMIT_EXCEEDED', () => midi.load(`{"format":1,"mappings":[[${'0,'.repeat(1_500_000)}0]]}`), /1,500,000/);
    midi.load(JSON.stringify({ format: 1, mappings: [knob(','.repeat(1_600_000))] }));
    expect(midi.mappings).to.have.length(1);
  });

  it('is refused whole, with the entry and the field, while the running map stays', () => {
    const { midi } = mapped(knob('pan'));
    const cases: [any, RegExp][] = [
      [text.slice(0, 99), /cut short/],
      [text.replace('"format": 1', '"format": 2'), /newer/],
      [text.replace('"number": 1,', '"number": 40,'), /mappings\[1\]: number must be from 0 to 31/],
      [text.replace('offset', 'ofset'), /mappings\[2\]: encoding must be one of/],
      [text.replace('"channel"', '"chanel"'), /mappings\[0\]: chanel must be left out/],
      [{ format: 1, mappings: [{ type: 'bend' }] }, /mappings\[0\]: path must be given/],
      [{ format: 1, mappings: [null] }, /mappings\[0\]: it must be an object/],
      [text.replace('"format": 1', '"format": "1"'), /format is a text/],
      [Buffer.from(text), /bytes. Give its text/],
      [null, /not a map/],
    ];
    for (const [bad, message] of cases) refusal('INVALID_FILE', () => midi.load(bad), message);
    refusal(
      'INVALID_DEFINITION',
      () => midi.add(knob('pan', { channel: 0 })),
      /channel must be a whole number from 1 to 16/,
    );
    refusal('INVALID_VALUE', () => new MidiMap(setUp().registry, Promise.resolve() as any), /await/);
    expect([midi.mappings, midi.remove(knob('pan')), midi.mappings]).to.eql([[knob('pan')], true, []]);
  });
});

describe("a map on jzz's Web MIDI @integration", () => {
  it("moves a parameter and feeds it back, beside the application's handlers from before and after", async () => {
    const { access, input, play, sent, close } = await jzzDevice();
    const level = setUp().registry.define('s', DEFINITIONS);
    const own: string[] = [];
    const earlier = (input.onmidimessage = () => own.push('before'));
    const midi = new MidiMap(level, access);
    try {
      midi.add(knob('level', { feedback: true }) as any);
      await until(() => `${sent.at(-1)}` === `${cc(7, 64)}`);
      await until(() => input.onmidimessage !== earlier);
      await play(cc(7, 127));
      const later = (input.onmidimessage = () => own.push('after'));
      await until(() => input.onmidimessage !== later);
      expect(level.get('level').value).to.equal(100);
      await play(cc(7, 0));
      midi.dispose();
      expect([level.get('level').value, own, input.onmidimessage === later]).to.eql([0, ['before', 'after'], true]);
    } finally {
      midi.dispose();
      close();
    }
  });
});
