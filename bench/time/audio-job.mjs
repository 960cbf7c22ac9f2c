// One row of the audio side. Every kind of ramp is used first, as a real processor would.
import { ManualClock, ParametersRegistry } from '../../dist/index.js';
import { RealtimeBridge } from '../../dist/realtime/index.js';
import { RealtimeParameters } from '../../dist/realtime/processor/index.js';
import { Timeline } from '../../dist/time/index.js';
import { time } from '../harness.mjs';

const [BLOCKS, SAMPLE_RATE, SECONDS] = [10_000, 48_000, 3600];
const samples = new Float32Array(128);
const hand = { value: 100.5, step: 1e-6, ratio: 1 + 1e-9 };
const byHand = {
  number() {
    let { value } = hand;
    for (let i = 0, { step } = hand; i < samples.length; i++) samples[i] = value += step;
    hand.value = value;
  },
  frequency() {
    let { value } = hand;
    for (let i = 0, { ratio } = hand; i < samples.length; i++) samples[i] = value *= ratio;
    hand.value = value;
  },
};

const clock = new ManualClock();
const set = new ParametersRegistry({ clock }).define('bench', {
  number: { type: 'number', min: 0, max: 10_000 },
  frequency: { type: 'frequency' },
});
const attach = (options) =>
  new RealtimeParameters(new RealtimeBridge(set, options).handle, { sampleRate: SAMPLE_RATE });
const repeat = (action) => () => {
  for (let block = 0; block < BLOCKS; block++) action(block);
};
const [, , row] = process.argv;

if (row in byHand) {
  const audio = attach({ clock });
  for (const parameter of set) new Timeline({ clock }).ramp(parameter, 8000.5, { seconds: SECONDS });
  audio.processEvents(0, 128);
  audio.processEvents(128, 128);
  const rounds = Object.fromEntries(
    Object.keys(byHand).map((name) => {
      const parameter = audio.get(name);
      return [name, [repeat(() => parameter.fill(samples)), repeat(byHand[name])]];
    }),
  );
  for (const round of Object.values(rounds).flat()) round();
  console.log(JSON.stringify({ parasync: time(BLOCKS, rounds[row][0]), byHand: time(BLOCKS, rounds[row][1]) }));
} else {
  const audio = attach(row === 'with a clock' ? { clock } : {});
  const round = () => {
    for (let block = 0; block < 1e6; block++) audio.processEvents(128 * block, 128);
  };
  console.log(JSON.stringify({ figure: time(1e6, round) }));
}
