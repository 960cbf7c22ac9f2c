// A Redis for one job, and what Linux says of a process.
import { execFileSync, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { freePort } from '../network/load.mjs';

/** A process's time on a CPU so far, in microseconds, from the scheduler. */
export const cpuOf = (pid) => parseInt(readFileSync(`/proc/${pid}/schedstat`, 'utf8')) / 1000;

export const residentMiB = (pid) => /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;

export async function startRedis() {
  const port = await freePort();
  const redis = spawn('redis-server', ['--bind', '127.0.0.1', '--port', port, '--save', '', '--dir', tmpdir()]);
  process.on('exit', () => redis.kill('SIGKILL'));
  await new Promise((resolve) => redis.stdout.on('data', (text) => `${text}`.includes('Ready to accept') && resolve()));
  const usedMiB = () =>
    /used_memory:(\d+)/.exec(execFileSync('redis-cli', ['-p', port, 'info', 'memory']))[1] / 2 ** 20;
  return { pid: redis.pid, url: `redis://127.0.0.1:${port}`, usedMiB };
}
