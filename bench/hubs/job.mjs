import { FADERS, lockstep, roundsPerSecond, startServer } from '../network/load.mjs';
import { cpuOf, residentMiB, startRedis } from './redis.mjs';

const hubCount = +process.argv[2];
const CLIENTS = 48;
const SECONDS = 3;

const redis = await startRedis();
const hubs = [];
process.on('exit', () => hubs.forEach(({ pid }) => process.kill(pid, 'SIGKILL')));
while (hubs.length < hubCount) hubs.push(await startServer('parasync', FADERS, redis.url));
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
const hubMemory = residentMiB(hubs[0].pid);
console.log(JSON.stringify({ updates: rate * CLIENTS * FADERS, hubCpu, redisCpu, hubMemory }));
process.exit();
