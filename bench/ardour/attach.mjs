// Usage: attach.mjs PARAMETERS. A stand-in sends the state, so that Ardour's own pace does not hide ours.
import { once } from 'node:events';
import { WebSocketServer } from 'ws';
import { attachArdour } from '../../dist/ardour/index.js';
import { ParametersRegistry } from '../../dist/index.js';
import { median } from '../harness.mjs';

const count = Number(process.argv[2]);
const PER_PLUGIN = 20;
const frames = [];
const add = (node, addr, ...val) => frames.push(JSON.stringify({ node, addr, val }));
for (let strip = 0; strip < count / PER_PLUGIN; strip++) {
  add('strip_description', [strip], `Track ${strip}`, 1);
  add('strip_plugin_description', [strip, 0], 'Synth');
  for (let i = 0; i < PER_PLUGIN; i++) {
    add('strip_plugin_param_description', [strip, 0, i], `Knob ${i}`, 'd', 0, 1, false);
    add('strip_plugin_param_value', [strip, 0, i], 0.5);
  }
}
add('transport_tempo', [], 120);
add('transport_roll', [], false);

const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
server.on('connection', (socket) => frames.forEach((frame) => socket.send(frame)));
await once(server, 'listening');
const samples = [];
// Each size makes the same number of parameters in all, and so warms up alike.
for (let round = 0; round < 24_000 / count; round++) {
  const before = process.cpuUsage();
  const daw = await attachArdour(new ParametersRegistry(), { url: `ws://127.0.0.1:${server.address().port}` });
  const { user, system } = process.cpuUsage(before);
  samples.push((user + system) / count);
  await daw.close();
}
server.close();
console.log(JSON.stringify({ figure: median(samples.slice(samples.length / 3)) }));
