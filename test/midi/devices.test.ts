import { pairPorts } from '../../src/midi/devices/names.js';
import { useClock } from '../support/clock.js';
import { collect, expect } from '../support/helpers.js';
import { cc, note, useMaps } from './support.js';

const knob = (path, more = {}) => ({ path, type: 'cc', number: 7, ...more });

describe("a device's two ports", () => {
  /** Each input with its output. */
  const STUDIOS: (string | undefined)[][][] = [
    [
      ['X', 'X'],
      ['MIDIIN2 (X)', 'MIDIOUT2 (X)'],
      ['MIDIIN2 (2- X)', 'MIDIOUT2 (2- X)'],
      ['MIDIIN3 (X)', 'MIDIOUT3 (X)'],
    ],
    [
      ['Launchpad X LPX DAW Out', 'Launchpad X LPX DAW In'],
      ['Launchpad X LPX MIDI Out', 'Launchpad X LPX MIDI In'],
    ],
    [
      ['nanoKONTROL2 SLIDER/KNOB', 'nanoKONTROL2 CTRL'],
      ['nanoPAD2 PAD', 'nanoPAD2 CTRL'],
    ],
    [
      ['minilogue KBD/KNOB', 'minilogue SOUND'],
      ['minilogue MIDI IN', 'minilogue MIDI OUT'],
    ],
    [
      ['2- Box', '3- Box'],
      ['USB Keyboard', undefined],
      [undefined, 'USB Synth'],
    ],
    [
      ['Box Port 1', undefined],
      [undefined, 'Box Port 2'],
    ],
  ];

  it('are paired by their names in any order, and never with those of another', () => {
    for (const studio of STUDIOS) {
      const [inputs, outputs] = [0, 1].map((side) =>
        studio.flatMap((pair) => (pair[side] ? { name: pair[side] } : [])),
      );
      const pairs = pairPorts(inputs, outputs.toReversed() as any);
      expect(inputs.map((input) => [input.name, pairs.get(input)?.name])).to.eql(studio.filter(([input]) => input));
    }
  });
});

describe("a map's devices", () => {
  const clock = useClock();
  const mapped = useMaps();

  it('keep their own mappings and feedback when two have one name, also after both were unplugged', () => {
    const { level, pan, device, plugIn, midi } = mapped(
      knob('level', { port: 'Pad', feedback: true }),
      knob('pan', { port: 'Pad #2' }),
    );
    const twin = plugIn('Pad');
    clock.advance(100);
    expect([collect(midi.inputs$), device.sent, twin.sent]).to.eql([[['Pad', 'Pad #2']], [cc(7, 64)], []]);
    for (const unit of [device, twin]) unit.setState('disconnected');
    twin.setState('connected');
    twin.play(cc(7, 127));
    expect([level.value, pan.value]).to.eql([50, 1]);
  });

  for (const [stored, present] of [
    ['Box', '2- Box'],
    ['MIDIIN2 (3- Box)', 'MIDIIN2 (Box)'],
    ['Box MIDI 1 20:0', 'Box MIDI 1 24:0'],
  ]) {
    it(`serve ${stored} as ${present}, until that is back`, () => {
      const { level, plugIn, errors } = mapped(knob('level', { port: stored, feedback: true }));
      const renumbered = plugIn(present);
      clock.advance(200);
      renumbered.play(cc(7, 127));
      const original = plugIn(stored);
      renumbered.play(cc(7, 0));
      original.setState('disconnected');
      renumbered.play(cc(7, 0));
      expect([level.value, renumbered.sent, errors]).to.eql([100, [cc(7, 64)], []]);
    });
  }

  for (const [name, delay] of [
    ['Midi Through Port-0', 200],
    ['My cable', 2],
  ] as const) {
    it(`change nothing by what the loopback ${name} gives back, and take what else it brings`, () => {
      const { level, pan, gate, play, plugIn, setState } = mapped(
        knob('level', { mode: 'pickup', feedback: true }),
        knob('pan', { port: name }),
        { path: 'gate', type: 'note', number: 1, feedback: true },
      );
      const cable = plugIn(name);
      cable.onSend = (bytes) => clock.after(delay, () => cable.play(bytes));
      play(note(1, 9));
      for (let value = 55; value <= 127; value += 4) {
        play(cc(7, value));
        clock.advance(30);
      }
      clock.advance(1000);
      setState('disconnected');
      expect([level.value, pan.value, gate.value]).to.eql([100, 0, false]);
      cable.play(cc(7, 0));
      expect(pan.value).to.equal(-1);
    });
  }

  it('are reported once if missing, without an output or not to be opened, but not when unplugged', async () => {
    const { midi, access, errors, plugIn, setState } = mapped(
      knob('level', { port: 'Gone' }),
      knob('on', { port: 'Pad' }),
    );
    plugIn('Keys', 'Synth');
    midi.add(knob('pan', { port: 'Keys', feedback: true }));
    clock.advance(100);
    const open = () => Promise.reject(new Error('in use'));
    access.inputs.set('busy', Object.assign(new EventTarget(), { name: 'Busy', open }));
    await setState('disconnected');
    clock.advance(100);
    expect(errors.map(({ code }) => code)).to.eql(Array(3).fill('UNREACHABLE'));
    expect(errors.join()).to.match(/"Gone" is not connected.*"Keys" has no output.*"Busy" cannot be opened/);
  });
});
