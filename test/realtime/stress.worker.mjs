import { parentPort, workerData } from 'node:worker_threads';
import { RealtimeParameters } from 'parasync/realtime/processor';

const { handle, rounds, statesSeen, hitsHeard, mainIsDone } = workerData;
const audio = new RealtimeParameters(handle);
const [left, right, backLeft, backRight, backHit] = ['left', 'right', 'backLeft', 'backRight', 'backHit'].map((name) =>
  audio.get(name),
);
const seen = { faults: 0, hits: 0, last: 0 };
const sent = { hits: 0, last: 0 };
audio.get('hit').onChange(() => seen.hits++);

function read() {
  audio.processEvents();
  // A torn number would not be a whole number of sevenths.
  if (left.value !== right.value || left.value < seen.last || Math.round(left.value * 7) / 7 !== left.value)
    seen.faults++;
  if (left.value !== seen.last) Atomics.add(statesSeen, 0, 1);
  seen.last = left.value;
}

let round = 0;
function writeRound() {
  sent.last = ++round / 7;
  backLeft.set(sent.last);
  backRight.set(sent.last);
  // A trigger costs the main thread more than a round costs here. With one each round, it would hardly get to poll.
  if (round % 16 !== 0) return;
  // While the main thread is not scheduled, more would pass the 10,000 that one poll delivers.
  if (sent.hits - Atomics.load(hitsHeard, 0) >= 10_000) return;
  backHit.set();
  sent.hits++;
}

parentPort.postMessage('ready');
while (round < rounds || Atomics.load(mainIsDone, 0) === 0) {
  read();
  audio.batch(writeRound);
}
read();
parentPort.postMessage({ seen, sent });
