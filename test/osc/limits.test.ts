import diagnostics from 'node:diagnostics_channel';
import { connect } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { useClock } from '../support/clock.js';
import { expect, number } from '../support/helpers.js';
import { bundle, codesOf, message, quiet, until, useOsc } from './support.js';

const times = <Item>(count: number, make: (i: number) => Item) => Array.from({ length: count }, (_, i) => make(i));

describe('the limits of OSC', () => {
  const rig = useOsc();
  const clock = useClock();

  /** The server's ends of the TCP connections that are made from now on. */
  function accepted() {
    const sockets: any[] = [];
    const note = ({ socket }: any) => sockets.push(socket);
    diagnostics.subscribe('net.server.socket', note);
    rig.net.later(() => diagnostics.unsubscribe('net.server.socket', note));
    return sockets;
  }

  it('let bundles nest 8 deep', async () => {
    const { get, raw, handled, errors } = await rig.pair();
    for (const depth of [8, 9, 3000])
      await raw(times(depth, () => 0).reduce((inner) => bundle([inner]), message('/synth/voices', depth)));
    await handled();
    expect([get('voices').value, codesOf(errors)]).to.eql([8, ['LIMIT_EXCEEDED']]);
  });

  it('let 1,000 bundles wait, of 4 MiB in all', async () => {
    for (const [count, text] of [
      [1000, ''],
      [4, 'x'.repeat(1e6)],
    ] as const) {
      const server = await rig.serve();
      const client = await rig.tcp(server);
      const later = bundle([message('/synth/name', text)], Date.now() + 9900);
      for (const packet of [...times(count, () => later), message('/synth/mix')]) client.send(packet);
      await client.next();
      expect(server.errors).to.eql([]);
      for (const packet of [later, message('/synth/mix')]) client.send(packet);
      await client.next();
      expect(codesOf(server.errors)).to.eql(['LIMIT_EXCEEDED']);
    }
  });

  it('end a connection with a frame over 1 MiB, or with no framing', async () => {
    const starts = [Buffer.of(0, 16, 0, 1), Buffer.alloc(2 ** 20 + 1, '/'), 'POST / HTTP/1.1\r\n'];
    const server = await rig.serve({ queryPort: 0 });
    for (const start of starts) {
      const client = await rig.tcp(server);
      client.socket.write(start);
      await client.closed;
    }
    const client = await rig.ws(server);
    client.socket.send(Buffer.alloc(2 ** 20 + 1));
    expect([await client.closed, codesOf(server.errors).slice(0, 2)]).to.eql([1009, ['LIMIT_EXCEEDED', 'PROTOCOL']]);
    (await rig.tcp(server)).send(message('/synth/name', 'x'.repeat(2 ** 20 - 17)));
    await until(() => server.get('name').value);
  });

  it('admit 64 clients by TCP and 64 by WebSocket, and another when one has gone', async () => {
    const server = await rig.serve({ queryPort: 0 });
    const streams = await Promise.all(times(64, () => rig.tcp(server)));
    const sockets = await Promise.all(times(64, () => rig.ws(server)));
    await Promise.all(streams.map((client) => (client.send(message('/synth/mix')), client.next())));
    await (
      await rig.tcp(server)
    ).closed;
    expect(await rig.ws(server).catch(String)).to.include('503');
    expect(codesOf(server.errors)).to.eql(['LIMIT_EXCEEDED', 'LIMIT_EXCEEDED']);
    sockets[0].socket.close();
    streams[0].socket.end();
    await Promise.all([sockets[0].closed, streams[0].closed, quiet()]);
    await rig.ws(server);
    (await rig.tcp(server)).send(message('/synth/mix', 1));
    await until(() => server.get('mix').value === 1);
  });

  it('let a client listen to 100,000 paths', async () => {
    const server = await rig.serve({ queryPort: 0 });
    const client = await rig.ws(server);
    for (let i = 1; i < 100_000; i++) client.command('LISTEN', `/${i}`);
    await client.listen('/synth/mix');
    client.command('LISTEN', '/synth/on');
    client.command('IGNORE', '/1');
    expect([await client.listen('/synth/voices'), codesOf(server.errors)]).to.eql([
      [['/synth/voices', 1]],
      ['LIMIT_EXCEEDED'],
    ]);
  });

  it('let the paths that a client listens to have 8 Mi characters', async () => {
    const server = await rig.serve({ queryPort: 0 });
    const client = await rig.ws(server);
    for (let i = 0; i < 16; i++) client.command('LISTEN', `/${i}`.padEnd(2 ** 19 - 1, 'x'));
    await client.listen('/synth/mix');
    expect(server.errors).to.eql([]);
    client.command('LISTEN', '/synth/voices');
    await until(() => server.errors.length);
    expect([codesOf(server.errors), client.heard]).to.eql([['LIMIT_EXCEEDED'], []]);
  });

  it('admit 256 connections to the OSCQuery port', async () => {
    const [server, sockets] = [await rig.serve({ queryPort: 0 }), accepted()];
    const open = () => rig.tcp({ port: server.osc.queryPort });
    await Promise.all(times(256, open));
    await until(() => sockets.length === 256);
    const extra = await open();
    await extra.closed;
    expect(sockets.filter((socket) => !socket.destroyed)).to.have.length(256);
  });

  it('let go of the button of the sender that has been silent longest, at the 257th', async () => {
    const [server, first] = [await rig.serve(), await rig.udp()];
    await first.sendTo(server, message('/synth/gate', 1));
    for (let i = 1; i <= 256; i++) {
      const other = await rig.udp();
      if (i === 256) expect(server.get('gate').value).to.equal(true);
      await other.sendTo(server, message('/synth/mix', i / 256));
      while (Math.abs(server.get('mix').value - i / 256) > 1e-6) await setImmediate();
    }
    await until(() => !server.get('gate').value);
  });

  it('keep 1,000 firings for a peer', async () => {
    const server = await rig.serve();
    const client = await rig.tcp(server);
    client.send(message('/synth/mix'));
    await client.next();
    for (let i = 0; i < 1500; i++) server.get('go').set();
    await until(() => client.heard.length >= 1000);
    await quiet();
    expect(client.heard).to.have.length(1000);
  });

  it('reply to the 64 latest senders', async () => {
    const server = await rig.serve({ reply: true });
    const peers = await Promise.all(times(65, () => rig.udp()));
    for (const peer of peers) await Promise.all([peer.sendTo(server, message('/synth/on')), peer.next()]);
    server.get('mix').set(1);
    await Promise.all(peers.slice(1).map((peer) => peer.next()));
    expect(peers[0].heard).to.eql([]);
  });

  it('refuse a pattern that is too long or too costly, and apply none of its packet', async () => {
    const { registry, get, raw, handled, errors } = await rig.pair();
    registry.define('big', Object.fromEntries(times(3000, (i) => [`parameter-number-${i}`, number()])));
    const packets = [[`/${'?'.repeat(1024)}`], [`/big/${'{a,b}'.repeat(200)}`], times(101, () => '/big/*')];
    for (const patterns of packets)
      await raw(bundle([message('/synth/mix', 1), ...patterns.map((one) => message(one, 1))]));
    await handled();
    expect([get('mix').value, codesOf(errors)]).to.eql([0, times(3, () => 'LIMIT_EXCEEDED')]);
  });

  it('send no value that does not fit a datagram', async () => {
    const { get, peer, errors } = await rig.pair();
    get('name').set('x'.repeat(70_000));
    get('mix').set(1);
    expect([await peer.next(), codesOf(errors)]).to.eql([[['/synth/mix', 1]], ['LIMIT_EXCEEDED']]);
  });

  it('give an unknown sender at most four times the bytes that it sent', async () => {
    const [server, peer] = [await rig.serve(), await rig.udp()];
    server.get('name').set('x'.repeat(1000));
    const packets = ['/synth/name', '//*', '/*/*', '/synth/voices'].map((address) => message(address));
    for (const packet of [...packets, message('/synth/*', 1e9)]) await peer.sendTo(server, packet);
    await until(() => peer.heard.some(([address]) => address === '/synth/voices'));
    await quiet();
    expect(peer.bytes).to.be.at.most(4 * (Buffer.concat(packets).length + 20));
    expect(server.errors[0].message).to.include('turn on reply');
  });

  it('hold little for a client that never reads, which gets the latest values when it does', async () => {
    const [server, sockets] = [await rig.serve({ queryPort: 0 }), accepted()];
    const [stream, client] = [await rig.tcp(server), await rig.ws(server)];
    stream.send(message('/synth/name'));
    await Promise.all([stream.next(), client.listen('/synth/name')]);
    stream.socket.pause();
    client.socket.pause();
    server.get('name').set('x'.repeat(500_000));
    for (let i = 0; i < 200; i++) {
      stream.send(message('/synth/name'));
      client.socket.send(message('/synth/name'));
    }
    await until(() => sockets.every((socket) => socket.writableLength));
    for (let i = 0; i < 10; i++) {
      server.get('name').set(`${i}`.repeat(500_000));
      await quiet(35);
    }
    for (const socket of sockets) expect(socket.writableLength).to.be.below(800_000);
    server.get('name').set('last');
    stream.socket.resume();
    client.socket.resume();
    await until(() => [stream, client].every(({ heard }) => heard.at(-1)?.[1] === 'last'));
  });

  it('drop a client with 16 MiB of unread notices', async () => {
    const server = await rig.serve({ queryPort: 0 });
    (await rig.ws(server)).socket.pause();
    for (let i = 0; i < 400 && !server.errors.length; i++)
      server.registry.create('s', 'x'.repeat(100_000), number()).dispose();
    expect(server.errors.map(String).join()).to.include('was dropped');
  });

  it('hold one reply for a client that asks and never reads, and 64 MiB for all', async () => {
    const [server, sockets] = [await rig.serve({ queryPort: 0 }), accepted()];
    server.get('name').set('x'.repeat(24e6));
    for (let i = 0; i < 3; i++) {
      const socket = connect(server.osc.queryPort!, '127.0.0.1').on('error', () => undefined);
      rig.net.later(() => socket.destroy());
      socket.write('GET / HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n'.repeat(50));
      await until(() => sockets[i]?.writableLength);
    }
    expect((await rig.http(server, '/')).status).to.equal(503);
    for (const socket of sockets) expect(socket.writableLength).to.be.below(25e6);
  });

  it('report ten problems in 10 s, and then how many more there were', async () => {
    const server = await rig.serve();
    const client = await rig.tcp(server);
    for (let i = 0; i < 500; i++) client.send(i % 2 ? message(`/${i}`, 1) : Buffer.from(`/${i}`));
    client.send(message('/synth/mix'));
    await client.next();
    clock.advance(10_000);
    expect(server.errors).to.have.length(11);
    expect(server.errors[10].message).to.match(/\d{3} more problems/);
  });
});
