import { GCProfiler, getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { parentPort, workerData } from 'node:worker_threads';
import { RealtimeParameters } from 'parasync/realtime/processor';

const BLOCKS = 20_000;
const audio = new RealtimeParameters(workerData, { sampleRate: 48_000 });
const inputs = ['a', 'hz', 'count'].map((name) => audio.get(name));
const smoothers = inputs.map((input) => input.smoother({ sampleRate: 48_000, ms: 5 }));
const envelope = audio.get('envelope');
const samples = new Float32Array(16);
const sums = new Float64Array(1);
let frame = 0;

function block() {
  audio.processEvents(frame, samples.length);
  frame += samples.length;
  if (frame % 1024 === 0) envelope.set((frame >> 10) % 100);
  for (let i = 0; i < inputs.length; i++) {
    inputs[i].fill(samples);
    smoothers[i].fill(samples);
    sums[0] += inputs[i].heard + inputs[i].withOffset(samples[0] / 1e5) + smoothers[i].next();
  }
}

function run(blocks) {
  for (let i = 0; i < blocks; i++) block();
}

// The count starts once the engine has compiled the code, from an empty heap.
for (let i = 0; i < 10; i++) run(BLOCKS);
setFlagsFromString('--expose-gc');
runInNewContext('gc')();
const profiler = new GCProfiler();
profiler.start();
const before = getHeapStatistics().used_heap_size;
run(BLOCKS);
const bytesPerBlock = (getHeapStatistics().used_heap_size - before) / BLOCKS;
parentPort.postMessage({ collections: profiler.stop().statistics.length, bytesPerBlock, sum: sums[0] });
