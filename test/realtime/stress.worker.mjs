import { parentPort, workerData } from 'node:worker_threads';
import { RealtimeParameters } from 'parasync/realtime/processor';

const { handle, rounds } = workerData;
const audio = new RealtimeParameters(handle);
const [left, right, backLeft, backRight, backHit] = ['left', 'right', 'backLeft', 'backRight', 'backHit'].map((name) =>
  audio.get(name),
);
const result = { faults: 0, states: 0, hits: 0, last: 0 };
audio.get('hit').onChange(() => result.hits++);

let round = 0;
const writePair = () => {
  backLeft.set(round / 7);
  backRight.set(round / 7);
  backHit.set();
};

parentPort.postMessage('ready');
for (const deadline = Date.now() + 45_000; (round < rounds || result.last < rounds / 7) && Date.now() < deadline;) {
  audio.processEvents();
  // A torn number would not be a whole number of sevenths.
  if (left.value !== right.value || left.value < result.last || Math.round(left.value * 7) / 7 !== left.value)
    result.faults++;
  if (left.value !== result.last) result.states++;
  result.last = left.value;
  if (round < rounds && ++round) audio.batch(writePair);
}
parentPort.postMessage(result);
