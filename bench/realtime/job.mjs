import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { median, time } from '../harness.mjs';
import { transports } from './transports.mjs';

const [name, workload, size] = isMainThread ? process.argv.slice(2) : [workerData.name];
const { main, audio } = transports[name];
const BLOCK_MS = 3;

const workloads = {
  /** Bursts of writes to a real thread, which takes them once a block. */
  async write() {
    const { data, transferList, write } = main(64);
    const worker = new Worker(new URL(import.meta.url), { workerData: { name, data }, transferList });
    await once(worker, 'message');
    const samples = [];
    for (let round = 0; round < 600; round++) {
      const start = performance.now();
      for (let i = 0; i < 1024; i++) write(i % 64, (i >> 6) + 0.5);
      samples.push(((performance.now() - start) * 1e6) / 1024);
      await sleep(1);
    }
    await sleep(20 * BLOCK_MS);
    worker.postMessage('read');
    if ((await once(worker, 'message'))[0] !== 15.5) throw new Error('the last write was lost');
    return median(samples.slice(200));
  },
  /** Both ends take turns on one thread. Reading the clock costs as much as a block, so one reading covers 32 bridges. */
  block() {
    const writers = Array.from({ length: 32 }, () => main(64));
    const readers = writers.map(({ data }) => audio(data));
    const samples = [];
    for (let round = 0; round < 1500; round++) {
      const value = (round % 100) + 0.5;
      for (const { write } of writers) for (let i = 0; i < 16; i++) write(i, value);
      const start = performance.now();
      for (const reader of readers) reader.block();
      samples.push(((performance.now() - start) * 1e6) / readers.length);
      if (readers[0].read(15) !== value) throw new Error('a change was lost');
    }
    return median(samples.slice(500));
  },
  idle() {
    const { block } = audio(main(+size).data);
    return time(1e6, () => {
      for (let i = 0; i < 1e6; i++) block();
    });
  },
};

if (isMainThread) {
  console.log(JSON.stringify({ figure: await workloads[workload]() }));
  process.exit();
}
const { block, read } = audio(workerData.data);
setInterval(block, BLOCK_MS);
parentPort.on('message', () => parentPort.postMessage(read(63))).postMessage('ready');
