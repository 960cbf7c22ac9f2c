// Each system has a server, and a client that writes a fader by its number and hears all of them.
import { once } from 'node:events';
import { Server as TcpServer } from 'node:net';

const ids = (count) => Array.from({ length: count }, (_, i) => `fader${i}`);

const parasync = {
  async serve(port, faders, redis) {
    const [{ ParametersRegistry }, { startHub }] = await Promise.all([
      import('../../dist/index.js'),
      import('../../dist/network/hub/index.js'),
    ]);
    const registry = new ParametersRegistry();
    for (const id of ids(faders)) registry.create('desk', id, { type: 'number', min: 0, max: 1e9 });
    await startHub(registry, { port, redis });
  },
  async join(port, hear) {
    const [{ ParametersRegistry }, { connect }] = await Promise.all([
      import('../../dist/index.js'),
      import('../../dist/network/index.js'),
    ]);
    const registry = new ParametersRegistry();
    const connection = await connect(registry, `ws://127.0.0.1:${port}`);
    const faders = registry.list();
    if (hear) for (const fader of faders) fader.onChange(hear);
    return { write: (i, value) => faders[i].set(value), close: () => connection.close() };
  },
};

const relay = {
  async serve(port) {
    const { WebSocketServer } = await import('ws');
    const server = new WebSocketServer({ host: '127.0.0.1', port });
    server.on('connection', (socket) => {
      socket.on('message', (data) =>
        server.clients.forEach((other) => other !== socket && other.send(data, { binary: false })),
      );
    });
    await once(server, 'listening');
  },
  async join(port, hear) {
    const { WebSocket } = await import('ws');
    const socket = new WebSocket(`ws://127.0.0.1:${port}`).on('message', (data) => hear?.(JSON.parse(data).value));
    await once(socket, 'open');
    return { write: (i, value) => socket.send(JSON.stringify({ path: `desk/fader${i}`, value })) };
  },
};

/** A relay that also reads each message and confirms it to its sender, as a hub has to. */
const confirmingRelay = {
  async serve(port) {
    const { WebSocketServer } = await import('ws');
    const server = new WebSocketServer({ host: '127.0.0.1', port });
    server.on('connection', (socket) => {
      socket.on('message', (data) => {
        const text = JSON.stringify(JSON.parse(data));
        server.clients.forEach((client) => client.send(text));
      });
    });
    await once(server, 'listening');
  },
  join: relay.join,
};

const soundworksEnv = (port) => ({ port, serverAddress: '127.0.0.1', useHttps: false, verbose: false });

const soundworks = {
  async serve(port, faders) {
    // It has no option for the address, and would listen on every interface.
    const { listen } = TcpServer.prototype;
    TcpServer.prototype.listen = function (_port, callback) {
      return listen.call(this, port, '127.0.0.1', callback);
    };
    const { Server } = await import('@soundworks/core/server.js');
    const server = new Server({
      app: { name: 'bench', clients: { desk: { runtime: 'node' } } },
      env: soundworksEnv(port),
    });
    server.stateManager.defineClass(
      'desk',
      Object.fromEntries(ids(faders).map((id) => [id, { type: 'float', min: 0, max: 1e9, default: 0 }])),
    );
    await server.start();
    await server.stateManager.create('desk');
  },
  async join(port, hear) {
    const { Client } = await import('@soundworks/core/client.js');
    const client = new Client({ role: 'desk', app: { name: 'bench' }, env: soundworksEnv(port) });
    await client.start();
    const state = await client.stateManager.attach('desk');
    if (hear) state.onUpdate((updates) => Object.values(updates).forEach(hear));
    return { state, write: (i, value) => state.set({ [`fader${i}`]: value }) };
  },
};

/** soundworks at its best: the application gathers a tick's writes into one call. */
const soundworksGathered = {
  serve: soundworks.serve,
  async join(port, hear) {
    const { state } = await soundworks.join(port, hear);
    let gathered;
    const send = () => (state.set(gathered), (gathered = undefined));
    return { write: (i, value) => ((gathered ??= (queueMicrotask(send), {}))[`fader${i}`] = value) };
  },
};

export const systems = {
  parasync,
  'bare ws relay': relay,
  '@soundworks/core': soundworks,
  'soundworks, one set a tick': soundworksGathered,
  'relay that reads and confirms': confirmingRelay,
};
