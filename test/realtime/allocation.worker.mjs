import { GCProfiler, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { parentPort, workerData } from 'node:worker_threads';
import { RealtimeParameters } from 'parasync/realtime/processor';

const { handle, names, wastes } = workerData;
const audio = new RealtimeParameters(handle);
const inputs = names.map((name) => audio.get(`in/${name}`));
const outputs = names.map((name) => audio.get(`out/${name}`));
const smoothers = inputs.map((input) => input.smoother({ sampleRate: 48000, ms: 1 }));
const sums = new Float64Array(2);
const samples = new Float32Array(4);
for (const input of inputs) input.onChange(() => void sums[1]++);

function block(round) {
  audio.processEvents();
  for (let i = 0; i < inputs.length; i++) {
    sums[0] += inputs[i].value + inputs[i].normalized + smoothers[i].next();
    smoothers[i].fill(samples);
    if (round % 2) outputs[i].set((round % 1000) * 0.013);
    else outputs[i].setNormalized((round % 997) / 997);
  }
  if (wastes) globalThis.kept = { round };
}

function run(rounds) {
  for (let round = 0; round < rounds; round++) block(round);
}

// The engine's interpreter boxes every fraction, so the count starts once the code is compiled, from an empty heap.
for (let i = 0; i < 300; i++) run(5000);
setFlagsFromString('--expose-gc');
runInNewContext('gc')();
const changesBefore = sums[1];
const profiler = new GCProfiler();
profiler.start();
for (let i = 0; i < 200; i++) run(5000);
parentPort.postMessage({ collections: profiler.stop().statistics.length, changes: sums[1] - changesBefore });
