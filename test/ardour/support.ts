import { once } from 'node:events';
import { WebSocketServer } from 'ws';
import { requireProgram } from '../support/helpers.js';
import { needs } from '../support/needs.js';
import { ardourRig, canIsolate } from './rig.mjs';

/** Gives the enclosing suite a real Ardour. The result is filled before the first test. */
export function useArdour(tracks) {
  ['ardour', 'dpf-plugins-vst', 'mda-lv2', 'iproute2'].forEach(needs);
  const ardour: any = {};
  before(async function () {
    requireProgram(this, canIsolate(), 'a Linux where "unshare --user --net" may make a network namespace for Ardour');
    await Object.assign(ardour, await ardourRig()).open(tracks);
  });
  after(() => ardour.close?.());
  return ardour;
}

/** The opening frames for one strip with one plug-in. A port is what follows the address in its description, then its value. */
export function stateOf(plugin: string, ports: unknown[][]) {
  return [
    ['strip_description', [0], ['Bus', 0]],
    ['strip_gain', [0], [0]],
    ['strip_plugin_description', [0, 0], [plugin]],
    ...ports.flatMap((port, i) => [
      ['strip_plugin_param_description', [0, 0, i], port.slice(0, -1)],
      ['strip_plugin_param_value', [0, 0, i], port.slice(-1)],
    ]),
    ['transport_tempo', [], [120]],
    ['transport_roll', [], [false]],
  ] as [string, number[], unknown[]][];
}

/** A stand-in on loopback, for what the real one cannot be made to do. While `isPaused`, replies wait for `resume`. */
export async function standIn(state: ReturnType<typeof stateOf>) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const values = new Map(state.map(([node, addr, val]) => [`${node} ${addr}`, val]));
  const waiting: (() => void)[] = [];
  const fake = {
    url: `ws://127.0.0.1:${(server.address() as any).port}`,
    writes: [] as any[],
    values,
    isPaused: false,
    resume: () => ((fake.isPaused = false), waiting.splice(0).forEach((reply) => reply())),
    raw: (frame) => server.clients.forEach((socket) => socket.send(frame)),
    say: (node, addr, val) => fake.raw(JSON.stringify({ node, addr, val })),
    close: () => (server.clients.forEach((socket) => socket.terminate()), server.close()),
  };
  server.on('connection', (socket) => {
    socket.on('error', () => {});
    for (const [node, addr, val] of state) socket.send(JSON.stringify({ node, addr, val }));
    socket.on('message', (frame) => {
      const { node, addr, val } = JSON.parse(`${frame}`);
      const reply = () => fake.say(node, addr, values.get(`${node} ${addr}`) ?? [true]);
      if (val.length) return void (fake.writes.push([...addr, ...val]), values.set(`${node} ${addr}`, val));
      if (fake.isPaused) waiting.push(reply);
      else reply();
    });
  });
  return fake;
}
