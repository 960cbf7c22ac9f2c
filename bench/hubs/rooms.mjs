// One sixtieth of 100,000 clients in 10,000 rooms, a tenth of them busy, for as long as it takes to fill their logs.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { quantile } from '../harness.mjs';
import { FADERS } from '../network/load.mjs';
import { systems } from '../network/systems.mjs';
import { cpuOf, residentMiB, startRedis } from './redis.mjs';

const ROOMS = 170;
const BUSY_ROOMS = 17;
const CLIENTS_EACH = 10;
const MOVES_A_SECOND = 30;

const redis = await startRedis();
const hub = fork(new URL('rooms-server.mjs', import.meta.url), [ROOMS, redis.url]);
process.on('exit', () => hub.kill('SIGKILL'));
const [port] = await once(hub, 'message');

// A fader's value is the time at which it was written.
let delays = [];
let heard = 0;
const hear = (writtenAt) => ++heard % FADERS === 0 && delays.push(performance.now() - writtenAt);
const writers = [];
for (let room = 0; room < ROOMS; room++) {
  const address = `${port}/${room}`;
  await Promise.all(Array.from({ length: CLIENTS_EACH - 1 }, () => systems.parasync.join(address, hear)));
  writers.push(await systems.parasync.join(address));
}

async function play({ write }, firstAt, moves) {
  for (let move = 0; move < moves; move++) {
    await sleep(Math.max(0, firstAt + (move * 1000) / MOVES_A_SECOND - performance.now()));
    const now = performance.now();
    for (let i = 0; i < FADERS; i++) write(i, now);
  }
}

/** The cores that the hub and Redis use, while some rooms play out of step with each other. */
async function coresWith(busyRooms, seconds) {
  const [start, before] = [performance.now(), [hub.pid, redis.pid].map(cpuOf)];
  const offset = 1000 / MOVES_A_SECOND / busyRooms;
  const plays = writers
    .slice(0, busyRooms)
    .map((writer, i) => play(writer, start + i * offset, seconds * MOVES_A_SECOND));
  await Promise.all([...plays, sleep(seconds * 1000)]);
  return [hub.pid, redis.pid].map((pid, i) => (cpuOf(pid) - before[i]) / 1000 / (performance.now() - start));
}

const [hubIdle, redisIdle] = await coresWith(0, 10);
const redisIdleMemory = redis.usedMiB();
await coresWith(BUSY_ROOMS, 10);
[delays, heard] = [[], 0];
const [hubBusy, redisBusy] = await coresWith(BUSY_ROOMS, 30);
const delivered = heard / (BUSY_ROOMS * 30 * MOVES_A_SECOND * FADERS * (CLIENTS_EACH - 1));
const memory = { hubMemory: residentMiB(hub.pid), redisIdleMemory, redisMemory: redis.usedMiB() };
const delay = { median: quantile(delays, 0.5), p99: quantile(delays, 0.99) };
console.log(JSON.stringify({ hubIdle, redisIdle, hubBusy, redisBusy, delivered, ...memory, ...delay }));
process.exit();
