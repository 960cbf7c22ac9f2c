import { once } from 'node:events';
import WebSocket from 'ws';
import { batch } from '../../../src/index.js';
import { NumberFrames } from '../../../src/network/hub/number-frames.js';
import { MAX_INDICES, packNumbers, unpackNumbers } from '../../../src/network/protocol/numbers.js';
import { expect, fc, number, refusal, until } from '../../support/helpers.js';
import { useNetwork } from '../support.js';

const IDS = [...Array(12).keys()].map((i) => `fader-${i}`);
const faders = Object.fromEntries(IDS.map((id) => [id, number()]));
const defineBoth = (registry) => (registry.define('mix', faders), registry.define('secret', faders));
const stateOf = (changes) => JSON.stringify({ type: 'state', changes });

describe('binary frames of numbers', () => {
  it('give back any pairs', () => {
    const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
    const change = fc.tuple(fc.nat(MAX_INDICES - 1), fc.array(finite, { minLength: 1, maxLength: 2 }));
    fc.assert(
      fc.property(fc.array(change), (changes) => {
        const pairs: any[] = changes.map(([index, numbers]) => [`p/${index}`, ...numbers]);
        const indices = changes.map(([index]) => index);
        const paths = new Map(indices.map((index) => [index, `p/${index}`]));
        expect(unpackNumbers(packNumbers(pairs, indices), paths)).to.eql(pairs);
      }),
    );
  });

  it('are refused if cut short, with an unknown index, or with a number that JSON lacks', () => {
    const paths = new Map([[0, 'a/b']]);
    const pack = (value, index) => packNumbers([['a/b', value, 1]], [index]);
    for (const length of [1, 4, 12, 19])
      refusal('PROTOCOL', () => unpackNumbers(pack(1, 0).subarray(0, length), paths), /ends within/);
    refusal('PROTOCOL', () => unpackNumbers(pack(1, 7), paths), /not named/);
    refusal('PROTOCOL', () => unpackNumbers(pack(NaN, 0), paths), /not finite/);
  });

  it('are not made of other values, or for paths past the limit', () => {
    const frames = new NumberFrames();
    const changes = (prefix, count) => Array.from({ length: count }, (_, i) => [`${prefix}/fader-${i}`, 1]);
    expect(frames.of(stateOf([...changes('a', 20), ['a/on', true]]))).to.equal(undefined);
    for (let i = 0; i < MAX_INDICES / 500; i++) frames.of(stateOf(changes(i, 500)));
    expect(frames.of(stateOf(changes('new', 20)))).to.equal(undefined);
    expect(frames.of(stateOf(changes(0, 20)))!.indices).to.eql([...Array(20).keys()]);
  });
});

describe('a hub that moves many numbers', () => {
  const net = useNetwork();
  const move = ({ registry }, value, pattern = '**') =>
    batch(() => registry.list(pattern).forEach((parameter, i) => parameter.set(value + i / 7)));
  const valuesOf = ({ registry }) => registry.list('mix/**').map(({ value }) => value);

  async function listen(hub, understands) {
    const socket = new WebSocket(hub.url);
    net.later(() => socket.terminate());
    const frames: string[] = [];
    socket.on('message', (data, isBinary) => frames.push(isBinary ? 'binary' : `${data}`));
    await once(socket, 'open');
    socket.send(JSON.stringify({ type: 'hello', version: 1, paths: 'mix/**', understands }));
    await until(() => frames.length === 2);
    frames.length = 0;
    return frames;
  }

  it('sends bytes only to who asks, and names each path once, and only those that the client receives', async () => {
    const hub = await net.hub({}, defineBoth);
    const all = await net.client(hub);
    const [asking, plain] = [await listen(hub, ['numbers']), await listen(hub, [])];
    move(hub, 1, 'secret/**');
    await until(() => all.registry.get('secret/fader-0').value === 1);
    for (const value of [2, 3]) {
      move(hub, value);
      await until(() => plain.length === value - 1 && asking.length === value);
    }
    expect(JSON.parse(asking[0]).paths.map(([, path]) => path)).to.eql(IDS.map((id) => `mix/${id}`));
    expect(asking.slice(1)).to.eql(['binary', 'binary']);
    expect(plain.map((frame) => JSON.parse(frame).changes.length)).to.eql([12, 12]);
  });

  it('keeps a client in step, also with another hub at that address, whose indices differ', async () => {
    const hub = await net.hub({}, defineBoth);
    const client = await net.client(hub);
    const follows = async (one, value) => {
      move(one, value, 'mix/**');
      await until(() => client.get('fader-0').value === value);
      expect(valuesOf(client)).to.eql(valuesOf(one));
    };
    await follows(hub, 1);
    await hub.hub.close();
    await until(() => client.connection.status !== 'online');
    const next = await net.hub({ port: +new URL(hub.url).port }, defineBoth);
    await until(() => client.connection.status === 'online');
    move(next, 5, 'secret/**');
    await until(() => client.registry.get('secret/fader-0').value === 5);
    await follows(next, 2);
    expect(client.errors).to.eql([]);
  });
});
