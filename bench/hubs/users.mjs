// A hub's CPU time for a move of 64 faders with 100 named users, over that with 100 plain clients, in alternating rounds.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import WebSocket from 'ws';
import { FEATURES } from '../../dist/network/protocol/features.js';
import { median } from '../harness.mjs';
import { cpuOf } from './redis.mjs';

const CLIENTS = 100;
const ROUNDS = 21;
const MOVES = 60;
const GROUPS = [0, 1, 2, 3, 4, 5, 6, 7];

/** Gives a function that makes some moves, each heard by all before the next, and returns the hub's time for one. */
async function stage(readOf) {
  const users = Array.from({ length: CLIENTS }, (_, i) => ({
    name: `User ${i}`,
    token: `token${i}`,
    write: i ? `desk/group${i % 8}/*${i}` : ['desk/**'],
    read: i ? readOf?.(i) : 'desk/**',
  }));
  const hub = fork(new URL('users-server.mjs', import.meta.url));
  hub.send(readOf ? { users } : { token: 'plain' });
  const [url] = await once(hub, 'message');
  let [due, done, seq] = [CLIENTS, undefined, 0];
  const heardByAll = () => new Promise((resolve) => (done = resolve));
  const sockets = users.map(({ token }) => {
    const socket = new WebSocket(url);
    const hello = { type: 'hello', version: 1, understands: FEATURES, token: readOf ? token : 'plain' };
    socket.on('open', () => socket.send(JSON.stringify(hello)));
    return socket.on('message', (frame) => frame.includes('"type":"state"') && --due === 0 && done());
  });
  await heardByAll();
  return async () => {
    const before = cpuOf(hub.pid);
    for (let move = 0; move < MOVES; move++) {
      due = CLIENTS;
      seq++;
      const changes = Array.from({ length: 64 }, (_, i) => [`desk/group${i >> 3}/fader${i}`, seq + 0.123456]);
      sockets[0].send(JSON.stringify({ type: 'write', seq, changes }));
      await heardByAll();
    }
    return (cpuOf(hub.pid) - before) / MOVES;
  };
}

const stages = [
  await stage(),
  await stage((i) => ['desk/**', `own${i}/**`]),
  await stage((i) => GROUPS.filter((group) => ((255 - i) >> group) & 1).map((group) => `desk/group${group}/*`)),
];
const rounds = [];
for (let round = -5; round < ROUNDS; round++) {
  const times = [];
  for (const play of stages) times.push(await play());
  if (round >= 0) rounds.push(times);
}
const ratioOf = (index) => median(rounds.map((times) => times[index] / times[0]));
console.log(JSON.stringify({ plain: median(rounds.map(([time]) => time)), all: ratioOf(1), parts: ratioOf(2) }));
process.exit();
