// One row. Its two sides take turns in this process, so that a slow spell of the machine meets both.
import { ManualClock, ParametersRegistry } from '../../dist/index.js';
import { Modulation, modulationDefinitions } from '../../dist/modulation/index.js';
import { RealtimeBridge } from '../../dist/realtime/index.js';
import { RealtimeParameters } from '../../dist/realtime/processor/index.js';
import { median } from '../harness.mjs';

const [BLOCKS, ROUNDS, SAMPLE_RATE] = [1000, 30, 48_000];
const TYPES = {
  number: { type: 'number', min: 0, max: 100, default: 50 },
  frequency: { type: 'frequency', default: 640 },
};
const samples = new Float32Array(128);

/** An instrument whose first parameters have a route each. */
function rig(type, size, routes, { isModulated = true } = {}) {
  const clock = new ManualClock();
  const definitions = Object.fromEntries(Array.from({ length: size }, (_, i) => [`p${i}`, TYPES[type]]));
  const set = new ParametersRegistry({ clock }).define('bench', { ...definitions, ...modulationDefinitions() });
  const modulation = isModulated ? new Modulation(set) : undefined;
  for (let i = 0; i < routes; i++) modulation.connect(`mod/lfo${1 + (i % 2)}`, `p${i}`, 0.25);
  const { handle } = new RealtimeBridge(set, { clock, modulation });
  return { set, audio: new RealtimeParameters(handle, { sampleRate: SAMPLE_RATE }) };
}

/** The work of modulation is done as a block begins, so that is counted too. */
function blockOf({ audio }, count) {
  const parameters = Array.from({ length: count }, (_, i) => audio.get(`p${i}`));
  let frame = 0;
  return () => {
    audio.processEvents((frame += 128) % 2 ** 29, 128);
    for (const parameter of parameters) parameter.fill(samples);
  };
}

const hand = { cycles: 0.5, step: 1 / SAMPLE_RATE, position: 0.5, depth: 0.25, min: 20.5, max: 20_000.5 };
const byHand = {
  number() {
    const { cycles, step, position, depth, min, max } = hand;
    for (let i = 0; i < 128; i++) {
      const heard = position + depth * Math.sin(2 * Math.PI * (cycles + i * step));
      samples[i] = min + (max - min) * Math.min(1, Math.max(0, heard));
    }
    hand.cycles = (cycles + 128 * step) % 1;
  },
  frequency() {
    const { cycles, step, position, depth, min, max } = hand;
    for (let i = 0; i < 128; i++) {
      const heard = position + depth * Math.sin(2 * Math.PI * (cycles + i * step));
      samples[i] = min * (max / min) ** Math.min(1, Math.max(0, heard));
    }
    hand.cycles = (cycles + 128 * step) % 1;
  },
};

const unrouted = (act) => [rig('number', 10, 1), rig('number', 10, 0, { isModulated: false })].map(act);
const ROWS = {
  number: () => [blockOf(rig('number', 1, 1), 1), byHand.number],
  frequency: () => [blockOf(rig('frequency', 1, 1), 1), byHand.frequency],
  size: () => [10_000, 10].map((size) => blockOf(rig('number', size, 8), 8)),
  fill: () =>
    unrouted(({ audio }) => {
      const parameter = audio.get('p9');
      audio.processEvents(0, 128);
      return () => parameter.fill(samples);
    }),
  write: () =>
    unrouted(({ set }) => {
      const parameter = set.get('p9');
      let count = 0;
      return () => parameter.set(count++ % 100);
    }),
};

const sides = ROWS[process.argv[2]]();
const times = sides.map(() => []);
for (let round = 0; round < ROUNDS; round++)
  sides.forEach((act, side) => {
    const start = performance.now();
    for (let i = 0; i < BLOCKS; i++) act();
    times[side].push(((performance.now() - start) * 1e6) / BLOCKS);
  });
const [ours, other] = times.map((all) => median(all.slice(ROUNDS / 3)));
console.log(JSON.stringify({ ours, other }));
