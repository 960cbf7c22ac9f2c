import { useClock } from '../support/clock.js';
import { expect } from '../support/helpers.js';
import { cc, note, useMaps } from './support.js';

const turn = (...values) => values.map((value) => cc(20, value));
const run = (from, to) => Array.from({ length: Math.abs(to - from) + 1 }, (_, i) => from + i * Math.sign(to - from));
const bends = (...highs) => highs.map((high) => [0xe0, 0, high]);
const amid = (noise, messages) => messages.flatMap((message, i) => [noise[i % noise.length], message]);
const KNOB = { type: 'cc', number: 20 };
const TOGGLE = { ...KNOB, mode: 'toggle' };
const encoder = (encoding) => ({ ...KNOB, mode: 'relative', encoding });
const FLICKER = [cc(3, 40), cc(3, 41)];

/** What is played, for which parameter, the messages, what is learned, and the milliseconds between messages. */
const TRAFFIC: [string, string, number[][], object, number?][] = [
  ['a knob', 'level', turn(...run(40, 70)), KNOB],
  ['a knob from its lower end', 'level', turn(...run(0, 60)), KNOB],
  ['a knob from its upper end, slowly', 'level', turn(...run(127, 120)), KNOB, 250],
  ['a knob to and fro at its lower end', 'level', turn(1, 2, 3, 2, 1, 0), KNOB],
  ['a knob to and fro at its centre', 'level', turn(63, 64, 65, 64, 63), KNOB],
  ['a knob that skips its centre', 'level', turn(69, 67, 65, 63, 61), KNOB],
  ['a knob that repeats its values', 'level', turn(20, 20, 21, 21, 22, 22), KNOB],
  ['a fader that is thrown', 'level', turn(1, 20, 70, 127), KNOB],
  ['a knob among the channel modes', 'level', run(9, 14).map((value) => cc(121, value)), { ...KNOB, number: 121 }],
  ['an expression pedal', 'level', turn(20, 55, 90, 115, 127, 100, 50, 0), KNOB],
  ['an expression pedal on a switch', 'on', turn(20, 55, 90, 115, 127, 100, 50, 0), KNOB],
  [
    'a Mackie fader that senses the finger',
    'level',
    [note(104, 127), ...bends(8, 9, 11), note(104, 0)],
    { type: 'bend' },
  ],
  ['one on which the finger rests first', 'level', [note(104, 127), ...bends(8, 12)], { type: 'bend' }, 600],
  ['a fader whose touch is a controller', 'level', [cc(101, 127), ...turn(30, 32, 35), cc(101, 0)], KNOB],
  [
    'an encoder that senses the finger',
    'level',
    [note(0, 127), ...turn(1, 1, 127), note(0, 0)],
    encoder('twos-complement'),
  ],
  ['a 14-bit fader', 'level', run(10, 30).flatMap((high) => [cc(1, high), cc(33, 7)]), { type: 'cc14', number: 1 }],
  ['a button', 'on', turn(127, 0), TOGGLE],
  ['a button that is held', 'on', turn(127, 0), TOGGLE, 2000],
  ['a button that is held, on a number', 'level', turn(127, 0), TOGGLE, 900],
  ['a button without a release', 'on', turn(127, 127, 127), TOGGLE],
  ['a sustain pedal on a momentary', 'gate', turn(127, 0), { ...KNOB, mode: 'momentary' }, 400],
  ['a pad that sends its velocity as a controller', 'on', turn(43, 0, 90, 0), { ...TOGGLE, pressAt: 1 }, 100],
  ['a pad with aftertouch', 'level', [note(36, 80), [0xd0, 9], [0xd0, 60], note(36, 0)], { type: 'note', number: 36 }],
  ['a pad that bends, on a trigger', 'hit', [note(36, 80), ...bends(64, 70)], { type: 'note', number: 36 }],
  ['a foot switch', 'on', [cc(0, 0), cc(32, 1), [0xc0, 5]], { type: 'program', number: 5 }],
  ['a program selector', 'steps', [cc(0, 0), cc(32, 1), [0xc0, 5]], { type: 'program' }],
  ['a knob after All Notes Off', 'level', [cc(123, 0), cc(120, 0), ...turn(20, 22)], KNOB, 250],
  ['a knob beside one that flickers', 'level', [...FLICKER, ...FLICKER, ...amid(FLICKER, turn(50, 52, 55))], KNOB],
  ['a button beside a knob that flickers', 'on', [...FLICKER, ...amid(FLICKER, turn(127, 0))], TOGGLE],
  ['a knob after another was brushed', 'level', [cc(3, 40), cc(3, 42), ...turn(...run(50, 70))], KNOB],
];
const STEPS = {
  'twos-complement': (ticks) => (ticks + 128) % 128,
  offset: (ticks) => 64 + ticks,
  'sign-down': (ticks) => (ticks < 0 ? 64 - ticks : ticks),
  'sign-up': (ticks) => (ticks > 0 ? 64 + ticks : -ticks),
};
for (const [encoding, step] of Object.entries(STEPS)) {
  const add = (how, ticks, gap?) =>
    TRAFFIC.push([`an encoder ${how}: ${encoding}`, 'level', turn(...ticks.map(step)), encoder(encoding), gap]);
  add('that is turned slowly', [1, 1, 1, -1, -1], 1000);
  add('that is turned far', [...Array(70).fill(1), -1, -1]);
  add('that accelerates', [1, 1, 2, 4, 9, 22, 22, 6, -1, -3, -17]);
  add('that never repeats a step', [1, 2, 4, -1, -2, -5]);
  add(
    'that rests between clicks',
    [1, 1, 2, 1, -1, -1, -2].flatMap((ticks) => [0, ticks]),
  );
}

describe('learning from the traffic of a device', () => {
  const clock = useClock();
  const mapped = useMaps();

  async function learn(rig, path, messages, gap = 15) {
    const learning = rig.midi.learn(rig.set.get(path));
    for (const message of messages) {
      rig.play(message);
      clock.advance(gap);
    }
    clock.advance(1500);
    return Promise.race([learning, 'still learning']);
  }

  for (const [name, path, messages, wanted, gap] of TRAFFIC) {
    it(`knows ${name}`, async () => {
      expect(await learn(mapped(), path, messages, gap)).to.eql({ path, ...wanted, channel: 1, port: 'Pad' });
    });
  }

  it('takes noise alone for nothing', async () => {
    const noise = [cc(123, 0), note(9, 0), ...Array(200).fill(FLICKER).flat()];
    expect(await learn(mapped(), 'level', noise)).to.equal('still learning');
  });

  it('gives each foot switch its own parameter, and toggles by a soft hit of a pad', async () => {
    const rig = mapped();
    await learn(rig, 'hit', [[0xc0, 1]]);
    await learn(rig, 'gate', [[0xc0, 2]]);
    await learn(rig, 'on', turn(100, 0));
    const heard: unknown[] = [];
    rig.registry.changes$.subscribe(({ parameter }) => heard.push(parameter.id));
    rig.play([0xc0, 1], [0xc0, 3], [0xc0, 2], ...turn(9, 0));
    expect([heard, rig.gate.value, rig.on.value]).to.eql([['hit', 'gate', 'gate', 'on'], false, true]);
  });
});
