import { History, hold, ParametersRegistry } from '../../src/index.js';
import { startOsc } from '../../src/osc/index.js';
import { useClock } from '../support/clock.js';
import { expect, number, record, setUp } from '../support/helpers.js';
import { bundle, codesOf, int, message, until, useOsc } from './support.js';

describe('an OSC message', () => {
  const rig = useOsc();
  const clock = useClock();

  it('sets each type from each kind of argument', async () => {
    const { get, send, handled, errors } = await rig.pair();
    const rows: [string, unknown, unknown][] = [
      ['mix', 0.1, 0.1],
      ['tenths', 0.1, 0.1],
      ['tenths', 0.7, 0.7],
      ['mix', int(1), 1],
      ['mix', { type: 'double', value: 1 / 3 }, 1 / 3],
      ['mix', false, 0],
      ['mix', Infinity, 1],
      ['voices', 3, 3],
      ['voices', 4.6, 5],
      ['voices', 7n, 7],
      ['on', 1, true],
      ['on', 0, false],
      ['on', true, true],
      ['on', int(0), false],
      ['on', 'On', true],
      ['cutoff', '2 kHz', 2000],
      ['cutoff/normalized', 1, 20000],
      ['gain', -20, 0.1],
      ['gain', -60, 0],
      ['gain', 0, 1],
      ['gain', -Infinity, 0],
      ['wave', int(2), 'noise'],
      ['wave', { type: 'symbol', value: 'saw' }, 'saw'],
      ['wave', -3, 'sine'],
      ['wave/normalized', 1, 'noise'],
      ['octave', 8, 8],
      ['name', 'Größe', 'Größe'],
      ['data', Uint8Array.of(1, 2, 3), Uint8Array.of(1, 2, 3)],
    ];
    for (const [address, argument, value] of rows) {
      await send(`/synth/${address}`, argument, 'extra');
      await handled();
      expect(get(address.split('/')[0]).value, `${address} ${argument}`).to.eql(value);
    }
    expect(errors).to.eql([]);
  });

  it('asks without an argument, and is answered with f, i, s or b', async () => {
    const { get, send, raw, peer } = await rig.pair();
    await raw(Buffer.from('/synth/cutoff\0\0\0'));
    for (const name of ['gain', 'gain/normalized', 'voices', 'on', 'wave', 'data']) await send(`/synth/${name}`);
    expect((await peer.next(7)).slice(0, 6)).to.eql([
      ['/synth/cutoff', +get('cutoff').value.toPrecision(6)],
      ['/synth/gain', 0],
      ['/synth/gain/normalized', 1],
      ['/synth/voices', 1],
      ['/synth/on', 0],
      ['/synth/wave', 'sine'],
    ]);
    expect(peer.tags).to.eql(['float', 'float', 'float', 'integer', 'integer', 'string', 'blob']);
  });

  it('asks for everything with //*, and fires nothing by it', async () => {
    const { get, send, peer, set } = await rig.pair();
    const fired = record(get('go'));
    await send('//*');
    expect([(await peer.next(set.size - 1)).length, fired]).to.eql([set.size - 1, []]);
  });

  it("fires a trigger, but not with a button's release", async () => {
    const { get, send, handled } = await rig.pair();
    const fired = record(get('go'));
    for (const args of [[], [1], [0], [int(1)], [int(0)], [true], [false], [null], ['bang']])
      await send('/synth/go', ...args);
    await handled();
    expect(fired).to.have.length(6);
  });

  it('writes with a remote origin, which undo leaves alone', async () => {
    const { get, set, send, handled, peer } = await rig.pair();
    const [history, origins] = [new History(set), [] as unknown[]];
    get('mix').onChange((_, origin) => origins.push(origin));
    await send('/synth/mix', 0.5);
    await handled();
    history.undo();
    expect([origins, get('mix').value]).to.eql([[{ remote: true, osc: peer.name }], 0.5]);
  });

  it("prefers a parameter's own path to a suffix, and a pattern to a name without its escapes", async () => {
    const { registry, get, send, handled } = await rig.pair();
    const [z, literal, matched, spaced] = [
      ['synth/mix', 'z'],
      ['s', 'ch[1]'],
      ['s', 'ch1'],
      ['s', 'Gain [dB]'],
    ].map(([namespace, id]) => registry.create(namespace, id, number()));
    for (const address of ['/synth/mix/z', '/s/ch[1]', '/s/Gain [dB]']) await send(address, 1);
    await handled();
    expect([z.value, get('mix').gestures, literal.value, matched.value, spaced.value]).to.eql([1, [], 0, 1, 1]);
  });

  it('changes nothing when it is wrong, and is reported with the cause', async () => {
    const { registry, send, raw, handled, errors } = await rig.pair();
    const changes: unknown[] = [];
    registry.changes$.subscribe((change) => changes.push(change));
    const rows: [Buffer, string, RegExp][] = [
      [message('/synth/cutof', 1), 'NOT_FOUND', /Did you mean "\/synth\/cutoff"/],
      [message('/Mix', 1), 'NOT_FOUND', /Did you mean "\/synth\/mix"/],
      [message('/synth/meter', 1), 'INVALID_VALUE', /is an output/],
      [message('/synth/mix', NaN), 'INVALID_VALUE', /NaN/],
      [message('/synth/wave', 'sew'), 'INVALID_VALUE', /Did you mean "saw"/],
      [message('/synth/name', 1), 'INVALID_VALUE', /type string, and does not take 1/],
      [message('/synth/name/normalized', 1), 'INVALID_VALUE', /as a position/],
      [message('/synth/mix/z'), 'INVALID_VALUE', /takes 1 or 0/],
      [message('/synth/mix', 1).subarray(0, 18), 'PROTOCOL', /cut short/],
      [Buffer.from('/synth/mix\0\0,Q\0\0'), 'PROTOCOL', /argument code Q/],
    ];
    for (const [packet, code, text] of rows) {
      await raw(packet);
      await handled();
      expect(codesOf(errors)).to.eql([code]);
      expect(errors.pop().message).to.match(text).and.include('from 127.0.0.1:');
    }
    await send('/synth/go', NaN);
    await handled();
    expect(changes).to.eql([]);
  });

  it('reaches only the members of a set, until they are disposed', async () => {
    const { registry, errors } = setUp();
    const [set, other] = ['a', 'b'].map((name) => registry.define(name, { x: number(), y: number() }));
    const [osc, peer] = [await startOsc(set, { port: 0 }), await rig.udp()];
    rig.net.later(() => osc.close());
    set.get('y').dispose();
    await peer.sendTo(osc, message('/a/y', 1));
    await peer.sendTo(osc, message('/*/*', 5));
    await until(() => set.get('x').value === 5);
    expect([other.get('x').value, codesOf(errors)]).to.eql([0, ['NOT_FOUND']]);
  });

  it('follows a knob that is reassigned', async () => {
    const { registry, get, send, handled, peer } = await rig.pair();
    const knob = registry.createSuper('desk', 'knob');
    knob.bindFrom(get('wave'));
    await send('/desk/knob', int(1));
    await handled();
    knob.bindFrom(get('gain'));
    await send('/desk/knob', -20);
    await until(() => peer.heard.some(([address]) => address === '/synth/gain'));
    expect([get('wave').value, get('gain').value]).to.eql(['saw', 0.1]);
  });

  it('releases the button that a knob held when the knob moves on, and nothing through another knob', async () => {
    const { registry, get, send } = await rig.pair();
    const knobs = ['a', 'b'].map((id) => registry.createSuper('desk', id));
    for (const knob of knobs) knob.bindFrom(get('gate'));
    get('on').set(true);
    await send('/desk/a', 1);
    await until(() => get('gate').value);
    knobs[1].bindFrom(get('on'));
    knobs[0].bindFrom(get('mix'));
    expect([get('gate').value, get('on').value]).to.eql([false, true]);
  });

  for (const id of ['gate', 'go']) {
    it(`takes the release of a ${id} to no later target of its knob, even from another port`, async () => {
      const { registry, get, send, handled, port } = await rig.pair();
      const [knob, other] = [registry.createSuper('desk', 'knob'), await rig.udp()];
      for (const release of [() => send('/desk/knob', 0), () => other.sendTo({ port }, message('/desk/knob', 0))]) {
        get('mix').set(0.8);
        knob.bindFrom(get(id));
        await send('/desk/knob', 1);
        await handled();
        knob.bindFrom(get('mix'));
        await release();
        await handled();
        expect([get('gate').value, get('mix').value]).to.eql([false, 0.8]);
        await release();
        await until(() => get('mix').value === 0);
      }
    });
  }

  it('takes no release to what replaces a momentary', async () => {
    const { registry, get, send, handled } = await rig.pair();
    await send('/synth/gate', 1);
    await handled();
    get('gate').dispose();
    registry.create('synth', 'gate', number({ default: 80 }));
    await send('/synth/gate', 0);
    await handled();
    expect(get('gate').value).to.equal(80);
  });

  it('leaves a momentary down while another writer presses it', async () => {
    const server = await rig.pair();
    const [gate, other] = [server.get('gate'), await rig.udp()];
    const after = async (...sendings) => (await Promise.all(sendings), await server.handled(), gate.value);
    const fromOther = (value) => other.sendTo(server, message('/synth/gate', value));
    expect(await after(server.send('/synth/gate', 'On'), fromOther(1), fromOther(0))).to.equal(true);
    const grip = hold(gate);
    grip.set(true);
    for (const value of [0, 0, 'Off']) expect(await after(server.send('/synth/gate', value))).to.equal(true);
    grip.end();
    clock.advance(1000);
    expect([gate.value, gate.gestures, server.errors]).to.eql([false, [], []]);
    // As oscsend does it: each message from a new port.
    expect([await after(server.send('/synth/gate', 1)), await after(fromOther(0))]).to.eql([true, false]);
  });

  it("ends no press by a connection's 0, and no stale one by another sender's value", async () => {
    const server = await rig.pair();
    const [stream, other, knob] = [await rig.tcp(server), await rig.udp(), server.registry.createSuper('desk', 'knob')];
    knob.bindFrom(server.get('gate'));
    await server.send('/desk/knob', 1);
    await server.handled();
    stream.send(bundle([message('/desk/knob', 0), message('/synth/voices', 2)]));
    await until(() => server.get('voices').value === 2);
    expect(knob.value).to.equal(true);
    knob.bindFrom(server.get('mix'));
    await other.sendTo(server, message('/desk/knob', 0.5));
    await server.send('/desk/knob', 0);
    await server.handled();
    expect(knob.value).to.equal(0.5);
  });

  it('neither presses nor releases by a bundle that is refused', async () => {
    const { get, send, raw, handled } = await rig.pair();
    for (const isDown of [false, true]) {
      await send('/synth/gate', +isDown);
      await raw(bundle([message('/synth/gate', +!isDown), message('/synth/cutoff', 'loud')]));
      await handled();
      expect([get('gate').value, get('gate').gestures.length]).to.eql([isDown, +isDown]);
    }
  });

  describe('in a bundle', () => {
    it('is part of one batch, in which an unknown address is passed over', async () => {
      const { get, raw, errors } = await rig.pair();
      const seen: number[] = [];
      get('mix').onChange(() => seen.push(get('cutoff').value));
      await raw(bundle([message('/synth/mix', 1), message('/accxyz', 0), bundle([message('/synth/cutoff', 440)])]));
      await until(() => seen.length);
      expect([seen, codesOf(errors)]).to.eql([[440], ['NOT_FOUND']]);
    });

    it('is applied beside one with an unknown type tag, which is reported', async () => {
      const { get, raw, handled, errors } = await rig.pair();
      const odd = message('/synth/cutoff', 440);
      odd.write('Q', odd.indexOf(',f') + 1);
      await raw(bundle([odd, message('/synth/mix', 1)]));
      await handled();
      expect([get('mix').value, codesOf(errors)]).to.eql([1, ['PROTOCOL']]);
      expect(errors[0].message).to.match(/unknown type tag "Q"/);
    });

    it('is not applied if another is refused', async () => {
      const { get, raw, handled } = await rig.pair();
      const fired = record(get('go'));
      const good = [message('/synth/mix/z', 1), message('/synth/mix', 1), message('/synth/go')];
      await raw(bundle([...good, message('/synth/cutoff', 'loud')]));
      await handled();
      expect([get('mix').value, get('mix').gestures, fired]).to.eql([0, [], []]);
    });

    it('is applied even if it repeats what the sender was just told', async () => {
      const { get, raw, handled, peer } = await rig.pair();
      get('mix').set(0.5);
      await peer.next();
      await raw(bundle([message('/synth/mix', 0.25), message('/synth/mix', 0.5)]));
      await handled();
      expect(get('mix').value).to.equal(0.5);
    });

    it('waits for its time, in order', async () => {
      const { get, raw, handled } = await rig.pair();
      const [start, seen] = [Date.now(), record(get('voices'))];
      for (const [voices, ms] of [
        [3, 9000],
        [4, 9000],
        [2, 5000],
      ])
        await raw(bundle([message('/synth/voices', voices)], start + ms));
      await handled();
      expect([3000, 3000, 3100].map((ms) => (clock.advance(ms), [...seen]))).to.eql([[], [2], [2, 3, 4]]);
    });

    it('applies at once from a tablet whose clock is an hour ahead or behind', async () => {
      const { get, raw, handled } = await rig.pair();
      for (const [voices, hours] of [
        [2, 1],
        [3, -1],
      ]) {
        await raw(bundle([message('/synth/voices', voices)], Date.now() + hours * 3_600_000));
        await handled();
        expect(get('voices').value).to.equal(voices);
      }
    });
  });

  describe('to /z', () => {
    it('begins and ends a gesture, and writes nothing', async () => {
      const { get, send, handled } = await rig.pair();
      for (const [touch, count] of [
        [1, 1],
        [1, 1],
        [0, 0],
        [0, 0],
      ]) {
        await send('/synth/mix/z', touch);
        await handled();
        expect([get('mix').gestures.length, get('mix').value]).to.eql([count, 0]);
      }
    });

    it('lasts while values come, and ends after 10 s of silence', async () => {
      const { get, send, handled } = await rig.pair();
      await send('/synth/mix/z', 1);
      await handled();
      clock.advance(6000);
      await send('/synth/mix', 0.5);
      await handled();
      expect([9000, 1000].map((ms) => (clock.advance(ms), get('mix').gestures.length))).to.eql([1, 0]);
    });

    it('ends when the knob is reassigned, and the rest of the drag moves nothing', async () => {
      const { registry, get, send, handled } = await rig.pair();
      const knob = registry.createSuper('desk', 'knob');
      knob.bindFrom(get('mix'));
      await send('/desk/knob/z', 1);
      await handled();
      knob.bindFrom(get('tenths'));
      await send('/desk/knob', 0.5);
      await handled();
      expect([get('mix').gestures, knob.gestures, knob.value]).to.eql([[], [], 0]);
      await send('/desk/knob/z', 0);
      await send('/desk/knob', 0.5);
      await until(() => get('tenths').value === 0.5);
    });
  });

  it('is applied although a listener throws', async () => {
    const registry = new ParametersRegistry({ onError: () => void errors.push('reported') });
    const errors: any[] = [];
    const [server, peer] = [await rig.serve({}, { ...setUp(), registry }), await rig.udp()];
    server.get('mix').onChange(() => expect.fail());
    for (const name of ['mix', 'tenths']) await peer.sendTo(server, message(`/synth/${name}`, 1));
    await until(() => server.get('tenths').value === 1);
    expect([server.get('mix').value, errors]).to.eql([1, ['reported']]);
  });
});
