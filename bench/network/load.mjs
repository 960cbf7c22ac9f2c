// Everything here stays on loopback, and ends by itself.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { systems } from './systems.mjs';

export const FADERS = 64;

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/** Starts a server in a process of its own, which ends with this one. */
export async function startServer(name, faders, ...rest) {
  const port = await freePort();
  const child = fork(new URL('server.mjs', import.meta.url), [name, port, faders, ...rest], {
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  await once(child, 'message');
  return { port, pid: child.pid };
}

/** Gives a function that moves some faders, and resolves when every listener has heard every one. So none is coalesced away. */
export async function lockstep(name, ports, listeners, faders) {
  let due = 0;
  let done;
  const hear = () => --due === 0 && done();
  for (let i = 0; i < listeners; i++) await systems[name].join(ports[i % ports.length], hear);
  const { write } = await systems[name].join(ports[0]);
  let value = 0.123456;
  return () =>
    new Promise((resolve) => {
      [due, done] = [listeners * faders, resolve];
      value++;
      for (let i = 0; i < faders; i++) write(i, value);
    });
}

/** How many rounds are done in a given time, per second. */
export async function roundsPerSecond(round, ms) {
  const start = performance.now();
  let rounds = 0;
  for (; performance.now() - start < ms; rounds++) await round();
  return rounds / ((performance.now() - start) / 1000);
}
