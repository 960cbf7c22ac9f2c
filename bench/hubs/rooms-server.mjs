// One process that serves many rooms, each on a path of its own.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { ParametersRegistry } from '../../dist/index.js';
import { startHub } from '../../dist/network/hub/index.js';
import { FADERS } from '../network/load.mjs';

const [rooms, redis] = process.argv.slice(2);
const server = createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
for (let room = 0; room < rooms; room++) {
  const registry = new ParametersRegistry();
  for (let i = 0; i < FADERS; i++) registry.create('desk', `fader${i}`, { type: 'number', min: 0, max: 1e9 });
  await startHub(registry, { server, path: `/${room}`, redis, room: `room${room}` });
}
process.on('disconnect', () => process.exit()).send(server.address().port);
