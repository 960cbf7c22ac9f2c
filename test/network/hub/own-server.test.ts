import { once } from 'node:events';
import { Agent, createServer, request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import WebSocket, { WebSocketServer } from 'ws';
import { expect, rejection, sleep } from '../../support/helpers.js';
import { useNetwork } from '../support.js';

describe("a hub on an app's own server", () => {
  const net = useNetwork();
  async function app() {
    const server = createServer(async (request, response) => {
      const body = await text(request);
      if (request.url === '/slow') await sleep(50);
      response.end(`<${request.method} ${request.url} ${body}>`);
    });
    return { server, port: await net.listen(server) };
  }
  const echo = (socket) => socket.on('message', (data) => socket.send(`${data}`));
  async function expectEcho(port, path, protocol?) {
    const socket = new WebSocket(`ws://127.0.0.1:${port}${path}`, protocol);
    net.later(() => socket.terminate());
    await once(socket, 'open');
    const check = async () => {
      socket.send('hello');
      expect(`${(await once(socket, 'message'))[0]}`).to.equal('hello');
    };
    await check();
    return check;
  }

  for (const path of ['/sync', undefined]) {
    for (const order of ['before', 'after']) {
      it(`works at ${path ?? 'any path'} beside a ws server that was attached ${order} it`, async () => {
        const { server, port } = await app();
        const attach = () => new WebSocketServer({ server, path: '/chat' }).on('connection', echo);
        const early = order === 'before' && attach();
        const hub = await net.hub({ server, path });
        const chat = early || attach();
        await (await net.client(hub)).connection.flush();
        await expectEcho(port, '/chat');
        await hub.hub.close();
        await expectEcho(port, '/chat');
        chat.close();
        expect(server.listenerCount('upgrade')).to.equal(0);
      });
    }
  }

  it('leaves the app the sockets that it takes, at once or after a wait, and takes the rest', async () => {
    const { server, port } = await app();
    const hub = await net.hub({ server });
    const own = new WebSocketServer({ noServer: true });
    server.on('upgrade', async (request, socket, head) => {
      if (request.url === '/late') await sleep(20);
      else if (request.headers['sec-websocket-protocol'] !== 'vite-hmr') return;
      own.handleUpgrade(request, socket, head, echo);
    });
    const checks = [await expectEcho(port, '/', 'vite-hmr'), await expectEcho(port, '/late')];
    for (const url of [hub.url, `${hub.url}/any`]) await net.client({ url });
    for (const check of checks) await check();
  });

  it('leaves the app a socket that a one-time listener has taken', async () => {
    const { server, port } = await app();
    const own = new WebSocketServer({ noServer: true });
    server.once('upgrade', (request, socket, head) => own.handleUpgrade(request, socket, head, echo));
    await net.hub({ server });
    await expectEcho(port, '/');
  });

  it('lets in nobody whom the app has turned away', async () => {
    const { server } = await app();
    const hub = await net.hub({ server, path: '/sync' });
    server.on('upgrade', (_request, socket) => socket.end('HTTP/1.1 401 Unauthorized\r\n\r\nSign in first.'));
    await rejection('UNREACHABLE', net.client(hub), /Sign in first \(HTTP 401/);
  });

  it('works beside an attached ws server that takes every path', async () => {
    const { server, port } = await app();
    new WebSocketServer({ server }).on('connection', echo);
    await (await net.client(await net.hub({ server, path: '/sync' }))).connection.flush();
    await expectEcho(port, '/chat');
  });

  it("heeds an app's listener that has the name and the answer of ws's", async () => {
    const { server } = await app();
    const hub = await net.hub({ server, path: '/sync' });
    server.on('upgrade', function upgrade(_request, socket) {
      socket.end('HTTP/1.1 400 Bad Request\r\n\r\nNo ticket.');
    });
    await rejection('UNREACHABLE', net.client(hub), /No ticket \(HTTP 400/);
  });

  it('leaves the routes the requests that offer h2c, with their bodies, on one connection', async () => {
    const { server, port } = await app();
    await net.hub({ server });
    const agent = new Agent({ keepAlive: true });
    net.later(() => agent.destroy());
    const headers = { Connection: 'Upgrade, HTTP2-Settings', Upgrade: 'h2c', 'HTTP2-Settings': '' };
    for (const [i, body] of ['', 'short', 'long'.repeat(100_000), 'last'].entries()) {
      const asking = request({ host: '127.0.0.1', port, path: '/api', method: 'POST', agent, headers });
      if (i % 2) asking.flushHeaders();
      const [response] = await once(asking.end(body), 'response');
      expect([(await text(response)) === `<POST /api ${body}>`, asking.reusedSocket]).to.eql([true, i > 0]);
    }
  });

  it('answers pipelined offers in order, and drops one with more headers than Node keeps', async () => {
    const { server, port } = await app();
    await net.hub({ server });
    const get = (path, more = '') => `GET ${path} HTTP/1.1\r\nHost: app\r\n${more}\r\n`;
    const offer = 'Connection: Upgrade\r\nUpgrade: h2c\r\n';
    const answersTo = async (...requests) => {
      const socket = connect(port, '127.0.0.1');
      socket.write(requests.join('') + get('/end', 'Connection: close\r\n'));
      return (await text(socket).catch(() => '')).match(/\/\w+(?= >)/g);
    };
    expect(await answersTo(get('/slow'), get('/a'), get('/slow', offer), get('/b', offer))).to.eql([
      '/slow',
      '/a',
      '/slow',
      '/b',
      '/end',
    ]);
    expect(await answersTo(get('/a', offer + 'a:\r\n'.repeat(1100)))).to.equal(null);
  });

  it('answers at its url, however the path is escaped', async () => {
    const { server, port } = await app();
    for (const path of ['/Bühne 1', '/100%', '/a%2Fb', '//x']) await net.client(await net.hub({ server, path }));
    await net.client({ url: `ws://127.0.0.1:${port}/B%c3%bchne%201?x=1` });
    await rejection('DUPLICATE_ID', net.hub({ server, path: '/B%C3%BChne%201' }));
  });
});
