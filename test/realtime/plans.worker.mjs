import { GCProfiler, getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { parentPort, workerData } from 'node:worker_threads';
import { RealtimeParameters } from 'parasync/realtime/processor';

const { handle, answered } = workerData;
const BLOCKS = 40;
const audio = new RealtimeParameters(handle, { sampleRate: 10 * BLOCKS * 32 });
const inputs = ['number', 'frequency', 'stepped', 'note'].map((name) => audio.get(name));
const smoothers = inputs.map((input) => input.smoother({ sampleRate: 12_800, ms: 5 }));
const samples = new Float32Array(32);
let [frame, step, events] = [0, 0, 0];
for (const input of inputs) input.onEvent(() => void events++);

function block() {
  audio.processEvents(frame, samples.length);
  frame += samples.length;
  for (let i = 0; i < inputs.length; i++) {
    inputs[i].fill(samples);
    smoothers[i].fill(samples);
  }
  if (frame % 256 === 0) inputs[3].set(1);
}

function run(steps) {
  for (const end = step + steps; step < end; step++) {
    Atomics.wait(answered, 0, 2 * step);
    for (let i = 0; i < BLOCKS; i++) block();
    Atomics.store(answered, 0, 2 * step + 2);
  }
}

// The count starts once the engine has compiled the code, from an empty heap.
run(6000);
setFlagsFromString('--expose-gc');
runInNewContext('gc')();
events = 0;
const profiler = new GCProfiler();
profiler.start();
const before = getHeapStatistics().used_heap_size;
run(2000);
const bytesPerBlock = (getHeapStatistics().used_heap_size - before) / (2000 * BLOCKS);
parentPort.postMessage({ collections: profiler.stop().statistics.length, events, bytesPerBlock });
