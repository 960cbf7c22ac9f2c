import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { fromBuffer, toBuffer } from 'osc-min';
import WebSocket from 'ws';
import { startOsc } from '../../src/osc/index.js';
import { frame, FrameReader } from '../../src/osc/wire/frames.js';
import { useNetwork } from '../network/support.js';
import { suiteClock } from '../support/clock.js';
import { number, setUp, until as poll } from '../support/helpers.js';

export const SYNTH = {
  cutoff: { type: 'frequency' },
  mix: number({ max: 1 }),
  tenths: number({ max: 1, step: 0.1 }),
  voices: { type: 'integer', min: 1, max: 16 },
  gain: { type: 'decibel', minDb: -60, maxDb: 0, silentAtMin: true },
  wave: { type: 'stringArray', values: ['sine', 'saw', 'noise'] },
  octave: { type: 'numberArray', values: [4, 8, 16] },
  on: { type: 'boolean' },
  gate: { type: 'boolean', role: 'momentary' },
  go: { type: 'void' },
  name: { type: 'string' },
  data: { type: 'blob' },
  meter: number({ role: 'output' }),
} as const;

const bytesOf = (view) => Buffer.from(view.buffer, view.byteOffset, view.byteLength);
export const int = (value) => ({ type: 'integer', value });
export const message = (address, ...args): Buffer => bytesOf(toBuffer({ address, args }));

/** A bundle for now, or for a time in milliseconds since 1970. */
export function bundle(elements: Buffer[], time?: number): Buffer {
  const header = bytesOf(toBuffer({ timetag: time ? new Date(time) : [0, 1], elements: [] }));
  return Buffer.concat([header, ...elements.map((element) => frame(element, 'length'))]);
}

/** What a peer has heard, as `[address, ...values]`. A bundle makes it throw, as it does some real clients. */
function inbox() {
  const heard: any[][] = [];
  const tags: string[] = [];
  const box = {
    heard,
    tags,
    bytes: 0,
    take(packet) {
      const { address, args } = fromBuffer(packet) as any;
      box.bytes += packet.length;
      tags.push(args[0]?.type);
      heard.push([address, ...args.map(({ value }) => (typeof value === 'number' ? +value.toPrecision(6) : value))]);
    },
    /** Waits for so many messages, and hands over all that have come. */
    async next(count = 1) {
      await until(() => heard.length >= count);
      return heard.splice(0);
    },
  };
  return box;
}

/** Waits for what sockets bring. In a suite with `useClock`, the servers' time moves on meanwhile. */
export function until(condition, ms?: number) {
  const check = () => condition() || void suiteClock?.advance(0.005);
  return poll(Object.assign(check, { toString: () => `${condition}` }), ms);
}

/**
 * Moves the suite's clock on, with turns for the sockets between. By default that is longer than a change can be delayed:
 * for a drag, and then until the next flush.
 */
export async function quiet(ms = 200) {
  for (let turn = 0; turn < 40; turn++) {
    await setImmediate();
    suiteClock!.advance(ms / 40_000);
  }
  await setImmediate();
}

/** OSC servers and their peers, on loopback, that are ended after each test of the enclosing suite. */
export function useOsc() {
  const net = useNetwork();

  /** Any address in 127.0.0.0/8 but the first stands for another device. */
  async function udp(host = '127.0.0.1', port = 0) {
    const [socket, box, sources] = [createSocket('udp4'), inbox(), new Set<number>()];
    socket.on('message', (packet, from) => (sources.add(from.port), box.take(packet)));
    await once(socket.bind(port, host), 'listening');
    net.later(() => socket.close());
    const sendTo = ({ port }, packet) => new Promise((resolve) => socket.send(packet, port, '127.0.0.1', resolve));
    return Object.assign(box, { sources, sendTo, name: `${host}:${socket.address().port}` });
  }

  async function serve(options = {}, side = setUp()) {
    const { registry } = side;
    const set: any = registry.has('synth/mix') ? undefined : registry.define('synth', SYNTH);
    const osc = await startOsc(registry, { port: 0, ...options });
    net.later(() => osc.close());
    return { ...side, osc, set, port: osc.port, get: (id): any => registry.get(`synth/${id}`) };
  }

  return {
    net,
    udp,
    serve,
    /** A server with one peer, which is its target and sends from the port that it listens on. */
    async pair(options = {}) {
      const peer = await udp();
      const server = await serve({ targets: [peer.name], ...options });
      const raw = (packet) => peer.sendTo(server, packet);
      return {
        ...server,
        peer,
        raw,
        send: (address, ...args) => raw(message(address, ...args)),
        /** Resolves once all that was sent before has been dealt with. */
        async handled() {
          const index = () => peer.heard.findIndex(([address]) => address === '/synth/meter');
          await raw(message('/synth/meter'));
          await until(() => index() >= 0);
          peer.heard.splice(index(), 1);
        },
      };
    },
    async tcp({ port }, framing: any = 'length', localAddress = '127.0.0.1') {
      const [socket, box] = [connect({ port, host: '127.0.0.1', localAddress, noDelay: true }), inbox()];
      const reader = new FrameReader((packet) => box.take(Buffer.from(packet)));
      socket.on('data', (chunk: Buffer) => reader.push(chunk)).on('error', () => undefined);
      net.later(() => socket.destroy());
      const closed = new Promise((resolve) => socket.on('close', resolve));
      await Promise.race([new Promise((resolve) => socket.on('connect', resolve)), closed]);
      return Object.assign(box, { socket, reader, closed, send: (packet) => socket.write(frame(packet, framing)) });
    },
    async http({ osc }, path, options = {}) {
      const asking = request({ host: '127.0.0.1', port: osc.queryPort, path, agent: false, ...options }).end();
      const [reply] = await once(asking, 'response');
      const text = Buffer.concat(await reply.toArray()).toString();
      const json = text && reply.headers['content-type'] === 'application/json' ? JSON.parse(text) : undefined;
      return { status: reply.statusCode, headers: reply.headers, text, json };
    },
    async ws({ osc }, options = {}) {
      const [socket, box] = [new WebSocket(`ws://127.0.0.1:${osc.queryPort}`, options), inbox()];
      const notices: string[] = [];
      net.later(() => socket.terminate());
      socket.on('error', () => undefined);
      socket.on('message', (data, isBinary) =>
        isBinary ? box.take(data) : notices.push(Object.values(JSON.parse(`${data}`)).join(' ')),
      );
      const closed = new Promise((resolve) => socket.on('close', resolve));
      await once(socket, 'open');
      const command = (COMMAND, DATA) => socket.send(JSON.stringify({ COMMAND, DATA }));
      const listen = (...paths) => (paths.forEach((path) => command('LISTEN', path)), box.next(paths.length));
      return Object.assign(box, { socket, notices, closed, command, listen });
    },
    /** Makes the sockets' own timers of a second or more, which are started from now on, run so many times as fast. */
    hurry(factor) {
      for (const name of ['setTimeout', 'setInterval']) {
        const real = globalThis[name];
        globalThis[name] = (callback, ms, ...rest) => real(callback, ms >= 1000 ? ms / factor : ms, ...rest);
        net.later(() => (globalThis[name] = real));
      }
    },
  };
}

export const codesOf = (errors) => errors.map(({ code }) => code);
