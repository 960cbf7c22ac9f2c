import { spawnSync } from 'node:child_process';
import { measure, median, pick, table } from '../harness.mjs';

if (process.platform !== 'linux' || spawnSync('redis-server', ['--version']).error) {
  console.log('\nSKIPPED: the hubs suite needs Linux and redis-server (apt-get install redis-server).');
} else {
  const results = measure(
    new URL('job.mjs', import.meta.url),
    { '1 hub': [1], '2 hubs': [2], '3 hubs': [3] },
    { processes: 3, summarize: median },
  );
  table('Updates delivered to 48 clients of one Redis room while 64 faders move', 'a second', pick(results, 'updates'));
  table('CPU time of all hubs for one move of the 64 faders', 'µs', pick(results, 'hubCpu'));
  table("Redis's CPU time for that move", 'µs', pick(results, 'redisCpu'));
  table("The first hub's resident memory", 'MiB', pick(results, 'hubMemory'));

  const { users } = measure(new URL('users.mjs', import.meta.url), { users: [] }, { processes: 1 });
  console.log(`\nA hub's CPU time for a move of 64 faders that 100 plain clients hear: ${Math.round(users.plain)} µs`);
  console.log(`${users.all.toFixed(2).padStart(10)} times that with 100 users whose patterns each reach all faders`);
  console.log(`${users.parts.toFixed(2).padStart(10)} times that with 100 users who each read another part of them`);

  const { rooms } = measure(new URL('rooms.mjs', import.meta.url), { rooms: [] }, { processes: 1 });
  console.log('\nOne process with 170 rooms of 10 clients; in 17 of them, 64 faders move 30 times a second');
  const ROWS = {
    hubIdle: 'cores of the hub, with all rooms idle',
    hubBusy: 'cores of the hub',
    redisIdle: 'cores of Redis, with all rooms idle',
    redisBusy: 'cores of Redis',
    hubMemory: 'MiB resident in the hub',
    redisIdleMemory: 'MiB used by Redis, with all rooms idle',
    redisMemory: 'MiB used by Redis, with the logs of the busy rooms full',
    delivered: 'of the updates heard; the rest were coalesced',
    median: 'ms from a write to a listener, median',
    p99: 'ms from a write to a listener, 99th percentile',
  };
  for (const [key, what] of Object.entries(ROWS)) console.log(`${rooms[key].toPrecision(3).padStart(10)} ${what}`);
}
