import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { fromBuffer, toBuffer } from 'osc-min';
import { OSCQAccess, OSCQueryServer } from 'oscquery';
import { WebSocketServer } from 'ws';
import { batch, systemClock } from '../../src/index.js';
import { attachOscQuery, startOsc } from '../../src/osc/index.js';
import { freePort, useNetwork } from '../network/support.js';
import { collect, expect, number, record, rejection, setUp, until } from '../support/helpers.js';

/** The constructor would open mDNS on every interface, and start() announce there. A test starts the HTTP side alone. */
function withoutMdns(options) {
  const ciao = createRequire(createRequire(import.meta.url).resolve('oscquery'))('@homebridge/ciao');
  const { getResponder } = ciao.Responder;
  ciao.Responder.getResponder = () => undefined;
  try {
    return new OSCQueryServer(options);
  } finally {
    ciao.Responder.getResponder = getResponder;
  }
}

describe('attachOscQuery', () => {
  const net = useNetwork();

  async function attached(port, options = {}) {
    const { registry, errors } = setUp(systemClock);
    const remote = await attachOscQuery(registry, `http://127.0.0.1:${port}`, options);
    net.later(remote.close);
    return { registry, errors, remote, get: (path): any => registry.get(`remote/${path}`) };
  }
  async function ourServer(definitions, queryPort = 0) {
    const { registry } = setUp(systemClock);
    const set: any = registry.define('fx', definitions);
    const osc = await startOsc(registry, { port: 0, queryPort });
    net.later(() => osc.close());
    return { registry, set, osc };
  }
  /** An OSC port that keeps each message as its address, and the type and value of each argument. */
  async function oscPort() {
    const socket = createSocket('udp4').bind(0, '127.0.0.1');
    await once(socket, 'listening');
    net.later(() => socket.close());
    const messages: any[] = [];
    socket.on('message', (packet) => {
      const { address, args }: any = fromBuffer(packet);
      messages.push([address, ...args.flatMap(({ type, value }) => [type, value])]);
    });
    return { port: socket.address().port, messages };
  }
  async function standIn(CONTENTS) {
    const osc = await oscPort();
    const info = { OSC_PORT: osc.port, OSC_IP: '127.0.0.2', EXTENSIONS: { LISTEN: true } };
    const server = createServer(({ url }, response) =>
      response.end(JSON.stringify(url!.includes('?') ? info : { CONTENTS })),
    );
    const { clients } = new WebSocketServer({ server });
    const raw = (frame) => clients.forEach((client) => client.send(frame));
    return { ...osc, port: await net.listen(server), raw, say: (address, ...args) => raw(toBuffer({ address, args })) };
  }

  it('stays in step with our own server, and hears its own writes and firings no second time', async () => {
    const { set, osc } = await ourServer({
      mix: number(),
      go: { type: 'void' },
      on: { type: 'boolean' },
      vu: number({ role: 'output' }),
    });
    const { get, errors } = await attached(osc.queryPort);
    const heard = [get('fx/mix'), get('fx/go'), set.get('go')].map(record);
    for (const value of [0.1, 0.2, 0.3]) {
      get('fx/mix').set(value);
      await until(() => set.get('mix').value === value);
    }
    get('fx/go').set();
    get('fx/on').set(true);
    await until(() => set.get('on').value);
    set.get('vu').set(7);
    set.get('mix').set(50);
    await until(() => get('fx/vu').value === 7 && get('fx/mix').value === 50);
    expect([heard, errors]).to.eql([[[0.1, 0.2, 0.3, 50], [undefined], [undefined]], []]);
  });

  it('follows paths that come and go, and a server that is replaced', async () => {
    const queryPort = await freePort();
    const first = await ourServer({ mix: number(), old: number(), wide: number() }, queryPort);
    const { get, remote, errors, registry } = await attached(queryPort);
    const [mix, old, wide, statuses] = [get('fx/mix'), get('fx/old'), get('fx/wide'), collect(remote.status$)];
    first.registry.create('fx', 'late', number());
    first.set.get('old').dispose();
    await until(() => old.isDisposed && registry.has('remote/fx/late'));
    await first.osc.close();
    await until(() => remote.status === 'offline');
    mix.set(99);
    const second = await ourServer({ wide: number({ max: 500 }), mix: number({ default: 5 }) }, queryPort);
    await until(() => remote.status === 'online');
    expect([get('fx/mix') === mix, mix.value, second.set.get('mix').value, wide.isDisposed]).to.eql([true, 5, 5, true]);
    expect([remote.set.size, statuses]).to.eql([2, ['online', 'offline', 'online']]);
    expect(errors.map(({ message }) => /is gone|not sent/.exec(message)?.[0])).to.eql(['is gone', 'not sent']);
  });

  it('delivers a preset of 2,000 values', async () => {
    const { set, osc } = await ourServer(
      Object.fromEntries(Array.from({ length: 2000 }, (_, i) => [`p${i}`, number()])),
    );
    const { remote } = await attached(osc.queryPort);
    for (const parameter of remote.set) parameter.set(25);
    await remote.close();
    await until(() => [...set].every(({ value }) => value === 25));
  });

  it('polls the server of the npm package oscquery, which has no LISTEN', async () => {
    const osc = await oscPort();
    const server = withoutMdns({ oscPort: osc.port, bindAddress: '127.0.0.1' });
    const add = (path, argument) => server.addMethod(path, { access: OSCQAccess.READWRITE, arguments: [argument] });
    add('/count', { type: 'i', range: { min: 0, max: 9 }, value: 3 });
    add('/free', { type: 'f', value: 1e6 });
    const { get, registry } = await attached(await net.listen((server as any)._server), { pollMs: 20 });
    expect([get('count').value, get('free').value, get('free').metadata.look]).to.eql([3, 1e6, 'field']);
    const counts = record(get('count'));
    get('count').set(4);
    await until(() => osc.messages.length);
    server.setValue('/count', 0, 8);
    add('/name', { type: 's', value: 'A' });
    await until(() => counts.length > 1 && registry.has('remote/name'));
    expect([counts, osc.messages]).to.eql([[4, 8], [['/count', 'integer', 4]]]);
  });

  it("writes and hears a point and a colour as one message each, on the URL's own host", async () => {
    const server = await standIn({ at: { TYPE: 'ff', VALUE: [1, 2] }, tint: { TYPE: 'r', VALUE: ['#000000ff'] } });
    const { get } = await attached(server.port);
    server.say('/at', 3, 4);
    server.say('/tint', { red: 0, green: 255, blue: 0, alpha: 255 });
    await until(() => get('at/y').value === 4 && get('tint/g').value === 1);
    batch(() => (get('at/x').set(5), get('at/y').set(6), get('tint/r').set(1)));
    await until(() => server.messages.length > 1);
    expect(server.messages).to.eql([
      ['/at', 'float', 5, 'float', 6],
      ['/tint', 'color', { red: 255, green: 255, blue: 0, alpha: 255 }],
    ]);
  });

  it('leaves out what could land elsewhere, and reports broken frames', async () => {
    const server = await standIn({
      a: { TYPE: 'f', VALUE: [1] },
      '*': { TYPE: 'f' },
      b: { TYPE: 'f', FULL_PATH: '/a' },
    });
    const { get, remote, errors } = await attached(server.port);
    server.raw(Buffer.from([1, 2, 3]));
    server.raw('{');
    server.say('/a', 'text');
    server.raw(Buffer.alloc(2 ** 20 + 1));
    await until(() => errors.length === 4);
    expect(errors.map(({ code }) => code)).to.eql(['PROTOCOL', 'PROTOCOL', 'PROTOCOL', 'LIMIT_EXCEEDED']);
    expect([remote.set.size, remote.warnings.length, get('a').value]).to.eql([1, 2, 1]);
  });

  it('refuses what is no OSCQuery server', async () => {
    const serving = (respond) => net.listen(createServer((_, response) => respond(response)));
    const cases: [string, number, RegExp][] = [
      ['UNREACHABLE', await freePort(), /no OSCQuery server/],
      ['PROTOCOL', await serving((response) => response.end('<html>')), /not JSON/],
      ['PROTOCOL', await serving((response) => response.writeHead(302, { Location: '/other' }).end()), /302/],
      ['INVALID_FILE', await serving((response) => response.end('[]')), /no OSCQuery tree/],
      [
        'LIMIT_EXCEEDED',
        await serving((response) => response.writeHead(200, { 'Content-Length': 2 ** 30 }).write('{')),
        /32 MiB/,
      ],
    ];
    for (const [code, port, message] of cases) await rejection(code, attached(port), message);
    await rejection(
      'UNREACHABLE',
      attached(await serving((response) => response.write('{')), { timeoutMs: 100 }),
      /in time/,
    );
  });
});
