import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import WebSocket from 'ws';
import { startHub } from '../../src/network/hub/index.js';
import { connect, share } from '../../src/network/index.js';
import { CLI, folderWith, number, setUp, until } from '../support/helpers.js';
import { markAsIntegration, needs } from '../support/needs.js';

export const MIX = { left: number(), right: number(), hit: { type: 'void' }, data: { type: 'blob' } } as const;

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as any;
  await new Promise((resolve) => server.close(resolve));
  return port as number;
}

const sideOf = (side) => ({ ...side, get: (id): any => side.registry.get(`mix/${id}`) });

/** Like `useNetwork`, with a shared registry for the hub and a MessageChannel to each client. */
export function usePorts() {
  const cleanUps: (() => unknown)[] = [];
  afterEach(async () => {
    for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  });
  return {
    async hub(options = {}, prepare = (registry): unknown => registry.define('mix', MIX)) {
      const side = setUp();
      prepare(side.registry);
      const host = share(side.registry, options);
      cleanUps.push(() => host.close());
      return { ...sideOf(side), host };
    },
    async client({ host }, { readOnly, ...options }: any = {}, prepare?) {
      const side = setUp();
      prepare?.(side.registry);
      const { port1, port2 } = new MessageChannel();
      let stop = host.accept(port1, { readOnly });
      const connection = await connect(side.registry, port2, options);
      cleanUps.push(() => connection.close().then(() => port1.close()));
      const interrupt = () => (stop(), (stop = host.accept(port1, { readOnly })));
      return { ...sideOf(side), connection, interrupt, ports: [port1, port2] as any[] };
    },
  };
}

/** Hubs, clients and child processes on loopback that are ended after each test of the enclosing suite. */
export function useNetwork() {
  markAsIntegration();
  const cleanUps: (() => unknown)[] = [];
  afterEach(async () => {
    for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  });

  async function child(command, args, ready, options = {}) {
    const process = spawn(command, args, options);
    const exited = once(process, 'exit');
    const running = {
      output: '',
      exited,
      stop: (signal: NodeJS.Signals = 'SIGKILL') => (process.kill(signal), exited),
    };
    cleanUps.push(() => running.stop());
    for (const stream of [process.stdout, process.stderr]) stream.on('data', (text) => (running.output += text));
    await until(() => ready.test(running.output) || process.exitCode !== null);
    if (!ready.test(running.output)) throw new Error(`${command} ended early: ${running.output}`);
    return running;
  }

  return {
    later: (cleanUp) => cleanUps.push(cleanUp),
    child,
    /** Starts a server of the test's own, and gives its port. */
    async listen(server) {
      const sockets = new Set<any>();
      server.on('connection', (socket) => sockets.add(socket));
      cleanUps.push(() => (server.close(), sockets.forEach((socket) => socket.destroy())));
      await once(server.listen(0, '127.0.0.1'), 'listening');
      return server.address().port as number;
    },
    async hub(options = {}, prepare = (registry): unknown => registry.define('mix', MIX)) {
      const side = setUp();
      prepare(side.registry);
      const hub = await startHub(side.registry, { port: 0, ...options });
      cleanUps.push(() => hub.close().catch(() => undefined));
      return { ...sideOf(side), hub, url: hub.url, port: +new URL(hub.url).port };
    },
    async client({ url }, options = {}, prepare?) {
      const side = setUp();
      prepare?.(side.registry);
      const connection = await connect(side.registry, url, options);
      cleanUps.push(() => connection.close());
      return { ...sideOf(side), connection };
    },
    /** A bare socket, as a client in another language would have. */
    async raw({ url }, hello: object | null = {}, options = {}) {
      const socket = new WebSocket(url, options);
      cleanUps.push(() => socket.terminate());
      const messages: any[] = [];
      socket.on('message', (data) => messages.push(JSON.parse(`${data}`)));
      const closed = new Promise((resolve) => socket.on('close', resolve).on('error', () => undefined));
      await once(socket, 'open');
      if (hello) socket.send(JSON.stringify({ type: 'hello', version: 1, ...hello }));
      return { socket, messages, closed };
    },
    async serve(...args) {
      const running = await child(process.execPath, [CLI, 'serve', '--port', '0', ...args], /ws:\/\/[\d.:]+\n/);
      const [url] = /ws:\/\/[\d.:]+/.exec(running.output)!;
      return Object.assign(running, { url, page: url.replace('ws', 'http'), port: new URL(url).port });
    },
    /** A real redis-server that syncs every write to its append-only file. */
    async redis(...more: string[]) {
      const [port, dir] = [await freePort(), folderWith()];
      const args = [
        '--bind',
        '127.0.0.1',
        '--port',
        `${port}`,
        '--dir',
        dir,
        '--save',
        '',
        '--appendonly',
        'yes',
        '--appendfsync',
        'always',
      ];
      const launch = () => child('redis-server', [...args, ...more], /Ready to accept/);
      let running = await launch();
      return {
        port,
        url: `redis://127.0.0.1:${port}`,
        kill: () => running.stop(),
        restart: async () => (running = await launch()),
      };
    },
  };
}

export function needsRedis() {
  needs('redis-server');
}
