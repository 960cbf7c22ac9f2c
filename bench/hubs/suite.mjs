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
}
