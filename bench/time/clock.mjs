// Each client learns its server's time through the same kind of proxy, which delays each way by 0 to 40 ms.
import { once } from 'node:events';
import { connect as dial, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { SyncClient, SyncServer } from '@ircam/sync';
import { WebSocket, WebSocketServer } from 'ws';
import { ParametersRegistry } from '../../dist/index.js';
import { startHub } from '../../dist/network/hub/index.js';
import { connect } from '../../dist/network/index.js';
import { median } from '../harness.mjs';

const CLIENTS = 9;

async function jitteryUrl(port) {
  const proxy = createServer({ noDelay: true }, (near) => {
    const far = dial({ port, host: '127.0.0.1', noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      let carried = Promise.resolve();
      from.on('data', (data) => {
        const due = sleep(Math.random() * 40);
        carried = carried.then(() => due).then(() => to.write(data));
      });
    }
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  return `ws://127.0.0.1:${proxy.address().port}`;
}

/** Each gives a function that connects a client, and resolves with the function that reads its error. */
const SYSTEMS = {
  async parasync() {
    const hub = await startHub(new ParametersRegistry(), { port: 0 });
    const url = await jitteryUrl(new URL(hub.url).port);
    return async () => {
      const { clock } = await connect(new ParametersRegistry(), url);
      return () => clock.now() - hub.clock.now();
    };
  },
  async '@ircam/sync'() {
    const now = () => performance.now() / 1000;
    const ends = (socket) => [
      (...fields) => socket.send(JSON.stringify(fields)),
      (take) => socket.on('message', (data) => take(...JSON.parse(data))),
    ];
    const server = new WebSocketServer({ port: 0, host: '127.0.0.1' });
    server.on('connection', (socket) => new SyncServer(now).start(...ends(socket)));
    await once(server, 'listening');
    const url = await jitteryUrl(server.address().port);
    return async () => {
      const [socket, client] = [new WebSocket(url), new SyncClient(() => now() + 1234)];
      await once(socket, 'open');
      client.start(...ends(socket), () => {});
      return () => client.getSyncTime() - now();
    };
  },
};

const join = await SYSTEMS[process.argv[2]]();
const errors = await Promise.all(Array.from({ length: CLIENTS }, join));
await sleep(5000);
console.log(JSON.stringify({ figure: median(errors.map((read) => 1000 * Math.abs(read()))) }));
process.exit();
