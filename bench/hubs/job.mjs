import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { FADERS, freePort, lockstep, roundsPerSecond, startServer } from '../network/load.mjs';

const hubCount = +process.argv[2];
const CLIENTS = 48;
const SECONDS = 3;

/** A process's time on a CPU so far, in microseconds, from Linux's scheduler. */
const cpuOf = (pid) => parseInt(readFileSync(`/proc/${pid}/schedstat`, 'utf8')) / 1000;

const port = await freePort();
const redis = spawn('redis-server', ['--bind', '127.0.0.1', '--port', port, '--save', '', '--dir', tmpdir()]);
const hubs = [];
process.on('exit', () => [...hubs, redis].forEach(({ pid }) => process.kill(pid, 'SIGKILL')));
await new Promise((resolve) => redis.stdout.on('data', (text) => `${text}`.includes('Ready to accept') && resolve()));

while (hubs.length < hubCount) hubs.push(await startServer('parasync', FADERS, `redis://127.0.0.1:${port}`));
const round = await lockstep(
  'parasync',
  hubs.map((hub) => hub.port),
  CLIENTS,
  FADERS,
);
await roundsPerSecond(round, 1500);

const readCpu = () => [hubs.reduce((sum, { pid }) => sum + cpuOf(pid), 0), cpuOf(redis.pid)];
const before = readCpu();
const rate = await roundsPerSecond(round, SECONDS * 1000);
const [hubCpu, redisCpu] = readCpu().map((now, i) => (now - before[i]) / (rate * SECONDS));
const hubMemory = parseInt(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${hubs[0].pid}/status`, 'utf8'))[1]) / 1024;
console.log(JSON.stringify({ updates: rate * CLIENTS * FADERS, hubCpu, redisCpu, hubMemory }));
process.exit();
