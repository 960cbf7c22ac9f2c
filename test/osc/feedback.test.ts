import { Socket } from 'node:dgram';
import { applyPreset, batch, capturePreset, History, hold } from '../../src/index.js';
import { startOsc } from '../../src/osc/index.js';
import { freePort } from '../network/support.js';
import { suiteClock, useClock } from '../support/clock.js';
import { expect, number, record, setUp } from '../support/helpers.js';
import { message, quiet, until, useOsc } from './support.js';

describe('OSC feedback', () => {
  const rig = useOsc();
  const clock = useClock();

  it('is coalesced, and has nothing of a batch that failed', async () => {
    const { get, peer } = await rig.pair();
    for (let i = 0; i <= 1000; i++) get('mix').set(i / 1000);
    expect(() => batch(() => (get('voices').set(4), get('go').set(), expect.fail()))).to.throw();
    get('meter').set(3);
    expect(await peer.next(2)).to.eql([
      ['/synth/mix', 1],
      ['/synth/meter', 3],
    ]);
  });

  it('keeps every firing, press and release', async () => {
    const { get, peer } = await rig.pair();
    get('go').set();
    get('go').set();
    get('gate').set(true);
    get('gate').set(false);
    await quiet();
    expect(await peer.next(4)).to.eql([['/synth/go'], ['/synth/go'], ['/synth/gate', 1], ['/synth/gate', 0]]);
  });

  it('follows presets and undo', async () => {
    const { get, set, peer } = await rig.pair();
    const [preset, history] = [capturePreset(set), new History(set)];
    get('wave').set('saw');
    await peer.next();
    history.undo();
    expect(await peer.next()).to.eql([['/synth/wave', 'sine']]);
    get('voices').set(5);
    await peer.next();
    applyPreset(set, preset);
    expect(await peer.next()).to.eql([['/synth/voices', 1]]);
  });

  it('goes to the others, and to the sender only as a correction', async () => {
    const [a, b] = [await rig.udp(), await rig.udp()];
    const server = await rig.serve({ targets: [a.name, b.name] });
    const writes = { mix: 0.1, gain: -6.3, wave: 1, on: 1, gate: 1, go: 1, name: 'x', cutoff: 5e6, tenths: 0.26 };
    for (const [id, value] of Object.entries(writes)) await a.sendTo(server, message(`/synth/${id}`, value));
    expect(await b.next(9))
      .to.have.length(9)
      .and.deep.include(['/synth/gain', -6.3]);
    await quiet();
    expect(await a.next(2)).to.have.deep.members([
      ['/synth/cutoff', 20000],
      ['/synth/tenths', 0.3],
    ]);
  });

  it("tells the sender of a listener's answer", async () => {
    const { get, send, peer } = await rig.pair();
    get('mix').onChange((value) => value > 0.5 && get('mix').set(0.5));
    await send('/synth/mix', 0.9);
    expect(await peer.next()).to.eql([['/synth/mix', 0.5]]);
  });

  it('is a position for a peer that last wrote one', async () => {
    const { get, send, peer, handled } = await rig.pair();
    await send('/synth/gain/normalized', 0.25);
    await handled();
    get('gain').setText('-30 dB');
    expect(await peer.next()).to.eql([['/synth/gain/normalized', 0.5]]);
    await send('/synth/gain', -3);
    await handled();
    get('gain').set(0);
    expect(await peer.next()).to.eql([['/synth/gain', -60]]);
  });

  it('does not pull back a fader that is touched, and corrects it at the release', async () => {
    const { get, send, peer, handled } = await rig.pair();
    await send('/synth/tenths/z', 1);
    await send('/synth/tenths', 0.26);
    await handled();
    get('tenths').set(0.9);
    await quiet();
    await send('/synth/tenths', 0.44);
    await quiet();
    expect(peer.heard).to.eql([]);
    await send('/synth/tenths/z', 0);
    expect(await peer.next()).to.eql([['/synth/tenths', 0.4]]);
  });

  it('does not pull back a fader that moves without a touch message', async () => {
    const { send, peer } = await rig.pair();
    for (let i = 0; i < 30; i++) {
      await send('/synth/tenths', 0.011 + i / 100);
      await quiet(20);
    }
    expect(peer.heard).to.eql([]);
    await until(() => peer.heard.at(-1)?.[1] === 0.3);
  });

  it('takes an echo for no write', async () => {
    const { get, send, peer, handled } = await rig.pair();
    get('mix').set(1 / 3);
    await peer.next();
    await send('/synth/mix', 1 / 3);
    await handled();
    expect(get('mix').value).to.equal(1 / 3);
  });

  it('goes to no mere sender, unless reply is on, and then for a minute', async () => {
    const peer = await rig.udp();
    const [plain, replying] = [await rig.serve(), await rig.serve({ reply: true })];
    for (const server of [plain, replying]) {
      await peer.sendTo(server, message('/synth/mix', 1));
      await until(() => server.get('mix').value === 1);
      server.get('voices').set(2);
    }
    expect([await peer.next(), [...peer.sources]]).to.eql([[['/synth/voices', 2]], [replying.port]]);
    await peer.sendTo(replying, message('/synth/gate', 1));
    await until(() => replying.get('gate').value);
    clock.advance(59_000);
    expect(replying.get('gate').value).to.equal(true);
    clock.advance(2000);
    expect(replying.get('gate').value).to.equal(false);
    replying.get('voices').set(3);
    await quiet();
    expect(peer.heard).to.eql([]);
  });

  it('tells of what replaces a member of a set, in the form that each peer shows, and of no new parameter', async () => {
    const [{ registry }, target] = [setUp(), await rig.udp()];
    const set = registry.redefine('s', { a: number() });
    const osc = await startOsc(set, { port: 0, targets: [target.name] });
    rig.net.later(() => osc.close());
    const client = await rig.tcp(osc);
    client.send(message('/s/a/normalized', 0.8));
    expect(await target.next()).to.eql([['/s/a', 80]]);
    const next = registry.redefine('s', { a: number({ max: 50, default: 10 }), b: number() });
    expect([await target.next(), await client.next()]).to.eql([[['/s/a', 10]], [['/s/a/normalized', 0.2]]]);
    for (const id of ['a', 'b']) client.send(message(`/s/${id}`, 7));
    await until(() => [...next].every(({ value }) => value === 7));
    await target.next(2);
    next.get('a').dispose();
    await quiet();
    registry.create('s', 'a', number({ default: 3 }));
    expect(await target.next()).to.eql([['/s/a', 3]]);
  });

  it('reaches a target with all of a large preset', async () => {
    const { registry, peer } = await rig.pair();
    const set = registry.define('big', Object.fromEntries(Array.from({ length: 3000 }, (_, i) => [`p${i}`, number()])));
    for (const parameter of set) parameter.set(1);
    expect(new Set((await peer.next(3000)).map(([address]) => address)).size).to.equal(3000);
  });

  it('passes on the firings of two operators who press together', async () => {
    const [server, a, b] = [await rig.pair(), await rig.udp(), await rig.udp()];
    for (const operator of [a, b, a]) await operator.sendTo(server, message('/synth/go', 1));
    expect(await server.peer.next(3)).to.have.length(3);
  });

  describe('between servers', () => {
    /** Each targets the next, and the last the first. */
    async function ring(definitions: any[]) {
      const ports: number[] = [];
      while (ports.length < definitions.length)
        ports.push(...[await freePort()].filter((port) => !ports.includes(port)));
      return Promise.all(
        definitions.map((definition, i) => {
          const side = setUp();
          side.registry.create('s', 'x', definition);
          return rig.serve({ port: ports[i], targets: [`127.0.0.1:${ports[(i + 1) % ports.length]}`] }, side);
        }),
      );
    }

    const now = () => suiteClock!.now() * 1000;

    /** Waits until no datagram has been sent for a while, and gives the number of changes. */
    async function rest(servers, act) {
      let [count, lastAt] = [0, now()];
      for (const { registry } of servers) registry.changes$.subscribe(() => count++);
      const { send } = Socket.prototype;
      Socket.prototype.send = function (...args) {
        lastAt = now();
        send.apply(this, args as any);
      };
      rig.net.later(() => (Socket.prototype.send = send));
      act();
      await until(() => count > 1 && now() - lastAt > 500, 8000);
      return count;
    }

    it('comes to rest with one change on each side', async () => {
      const [a, b] = await ring([number(), number()]);
      const fired = [a, b].map(({ get }) => record(get('go')));
      const count = await rest([a, b], () => (a.get('gain').set(1 / 3), b.get('wave').set('saw'), a.get('go').set()));
      expect([count, a.get('gain').value, b.get('gain').text, a.get('wave').value]).to.eql([
        6,
        1 / 3,
        '-9.54 dB',
        'saw',
      ]);
      expect(fired).to.eql([[undefined], [undefined]]);
    });

    it('comes to rest although their ranges have nothing in common', async () => {
      const servers = await ring([number({ max: 1 }), number({ min: 5, max: 9, default: 7 })]);
      await rest(servers, () => servers[0].registry.get('s/x').set(0.5));
      expect(servers.map(({ registry }) => registry.get('s/x').value)).to.eql([1, 5]);
    });

    it('releases a press that has come round a ring', async () => {
      const servers = await ring([number(), number(), number()]);
      const [grip, values] = [hold(servers[0].get('gate')), () => servers.map(({ get }) => get('gate').value)];
      grip.set(true);
      await quiet(1000);
      expect(values()).to.eql([true, true, true]);
      grip.end();
      await quiet(1000);
      expect(values()).to.eql([false, false, false]);
    });

    it('comes to rest in a ring of three', async () => {
      const servers = await ring([number(), number(), number()]);
      await rest(servers, () => (servers[0].get('go').set(), servers[0].get('mix').set(0.5)));
      expect(servers.map(({ get }) => get('mix').value)).to.eql([0.5, 0.5, 0.5]);
    });
  });
});
