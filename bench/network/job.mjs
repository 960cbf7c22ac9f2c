import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { median, quantile } from '../harness.mjs';
import { FADERS, lockstep, roundsPerSecond, startServer } from './load.mjs';
import { systems } from './systems.mjs';

const [name, workload, size = FADERS] = process.argv.slice(2);
const { port } = await startServer(name, size);

async function timeEach(count, action, pauseMs) {
  const samples = [];
  for (let i = 0; i < count; i++) {
    if (pauseMs) await sleep(pauseMs);
    const start = performance.now();
    await action();
    samples.push((performance.now() - start) * 1000);
  }
  return samples.slice(count / 2);
}

const workloads = {
  async latency() {
    const round = await lockstep(name, [port], 1, 1);
    const busy = await timeEach(20_000, round);
    const sparse = await timeEach(3000, round, 1);
    return { median: median(busy), p99: quantile(busy, 0.99), sparse: median(sparse) };
  },
  async throughput() {
    const round = await lockstep(name, [port], 50, FADERS);
    await roundsPerSecond(round, 1000);
    return { updates: (await roundsPerSecond(round, 2000)) * 50 * FADERS };
  },
  async pair() {
    const round = await lockstep(name, [port], 1, FADERS);
    // Long enough for the system's buffers of a stalled client to fill.
    await roundsPerSecond(round, 3000);
    // The pauses keep the writer below the hub's rate limit, which would hide any difference.
    return { median: median(await timeEach(3000, round, 1)) };
  },
  async stalled() {
    const socket = new WebSocket(`ws://127.0.0.1:${port}`);
    await once(socket, 'open');
    socket.send('{"type":"hello","version":1}');
    socket.pause();
    return workloads.pair();
  },
  async firstState() {
    const samples = await timeEach(200_000 / size, async () => (await systems[name].join(port)).close());
    return { each: median(samples) / size };
  },
};

console.log(JSON.stringify(await workloads[workload]()));
process.exit();
