import { fromBuffer } from 'osc-min';
import { AddressSpace } from '../../src/osc/address-space.js';
import { Holds } from '../../src/osc/holds.js';
import { Peers } from '../../src/osc/peers.js';
import { Problems } from '../../src/osc/problems.js';
import { Receiver } from '../../src/osc/receiver.js';
import { addressOf } from '../../src/osc/wire/address.js';
import { shortestDecimal } from '../../src/osc/wire/float32.js';
import { frame, FrameReader } from '../../src/osc/wire/frames.js';
import { readAnyMessage, readOneNumber } from '../../src/osc/wire/packet.js';
import { matcherOf } from '../../src/osc/wire/pattern.js';
import { ParasyncError } from '../../src/index.js';
import { expect, fc, number, setUp } from '../support/helpers.js';
import { bundle, int, message, SYNTH } from './support.js';

const runs = (count) => ({ numRuns: Number(process.env.RUNS ?? count) });

/** All of a server but its sockets. */
function receive(registry, ...packets: Buffer[]) {
  const reports: any[] = [];
  const { clock } = registry;
  const problems = new Problems({ clock, report: (error) => reports.push(error) } as any);
  const [space, holds] = [new AddressSpace(registry), new Holds(clock)];
  const [peers, receiver] = [new Peers(clock, holds), new Receiver(clock, space, holds, problems)];
  space.listeners.push(holds, peers);
  const channel = { name: 'peer', host: 'peer', follows: () => true, isCongested: () => false, send: fromBuffer };
  const peer = peers.add(channel, 'follower');
  for (const packet of packets) receiver.receive(packet, peer);
  for (const part of [receiver, peers, space, problems]) part.close();
  return reports;
}

const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 3 });
function damage(packet: Buffer, changes: [number, number][], cut?: number) {
  const copy = Buffer.from(packet);
  for (const [at, byte] of changes) copy[at % copy.length] = byte;
  return cut === undefined ? copy : copy.subarray(0, cut % (copy.length + 1));
}

const argument = fc.oneof(
  fc.float(),
  fc.integer().map(int),
  fc.double().map((value) => ({ type: 'double', value })),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  fc.constantFrom(true, false, null, 'bang', 'saw', '2 kHz', '', [1, 2]),
  fc.uint8Array(),
);
const address = fc
  .tuple(
    fc.constantFrom(...Object.keys(SYNTH), '*', '{mix,on}', 'g*', '[', 'x'),
    fc.constantFrom('', '', '/z', '/normalized'),
  )
  .map(([name, suffix]) => `/synth/${name}${suffix}`);
const anyMessage = fc.tuple(address, fc.array(argument, { maxLength: 2 })).map(([to, args]) => message(to, ...args));
const anyPacket = fc.oneof(
  anyMessage,
  fc
    .array(
      fc.oneof(
        anyMessage,
        fc.array(anyMessage, { maxLength: 2 }).map((inner) => bundle(inner)),
      ),
    )
    .map((all) => bundle(all)),
);

describe('OSC packets', () => {
  it('never throw, whatever their bytes, and leave every value legal', () => {
    const bytes = fc.oneof(
      fc.tuple(anyPacket, edits, fc.option(fc.nat(), { nil: undefined, freq: 2 })).map((all) => damage(...all)),
      anyPacket,
      fc.uint8Array({ maxLength: 64 }).map((array) => Buffer.from(array)),
    );
    const property = fc.property(fc.array(bytes, { maxLength: 5 }), (packets) => {
      const { registry, errors } = setUp();
      const set = registry.define('synth', SYNTH);
      for (const report of receive(registry, ...packets)) {
        expect(report).to.be.instanceOf(ParasyncError);
        expect(report.message).to.not.match(/\n|undefined|is not a function|out of range/);
      }
      expect([errors, set.get('meter').value, set.get('gate').value]).to.eql([[], 0, false]);
      for (const one of set) expect([one.gestures, one.normalized >= 0 && one.normalized <= 1]).to.eql([[], true]);
    });
    fc.assert(property, runs(600));
  });

  const IDS = ['a', 'b', 'c', 'd'];
  const writes = IDS.map((id) => message(`/s/${id}`, 7));
  function applied(...packets: Buffer[]) {
    const { registry } = setUp();
    const set = registry.define('s', Object.fromEntries(IDS.map((id) => [id, number()])));
    receive(registry, ...packets);
    return [...set].filter(({ value }) => value === 7).length;
  }

  it('apply none of a bundle that is cut inside a message', () => {
    const whole = bundle(writes);
    for (let length = 0; length <= whole.length; length++) {
      // A cut between two messages leaves a sound, shorter bundle.
      const count = Math.max(0, (length - 16) / (4 + writes[0].length));
      expect(applied(whole.subarray(0, length)), `${length}`).to.equal(Number.isInteger(count) ? count : 0);
    }
  });

  it('apply all of a bundle or none, whatever else is in it', () => {
    const stranger = fc.tuple(
      fc.constantFrom('/s/e', '/s/e/z', '/t'),
      argument,
      edits,
      fc.option(fc.nat(), { nil: undefined }),
    );
    const outcomes = new Set();
    const property = fc.property(stranger, fc.nat(4), ([to, value, changes, cut], place) => {
      const { registry } = setUp();
      const set = registry.define('s', { e: number() });
      const own = registry.define('all', Object.fromEntries(IDS.map((id) => [id, number()])));
      const elements = IDS.map((id) => message(`/all/${id}`, 7));
      elements.splice(place, 0, damage(message(to, value), changes, cut));
      const seen: number[][] = [];
      own.get('a').onChange(() => seen.push([...own].map(({ value }) => value)));
      receive(registry, bundle(elements));
      outcomes.add(seen.length);
      if (seen.length) expect(seen).to.eql([[7, 7, 7, 7]]);
      else expect([...own, ...set].map(({ value }) => value)).to.eql([0, 0, 0, 0, 0]);
    });
    fc.assert(property, runs(500));
    expect([...outcomes]).to.have.members([0, 1]);
  });

  const framing = fc.constantFrom('length' as const, 'slip' as const);
  function read(stream: Buffer, cuts: number[]) {
    const packets: Buffer[] = [];
    const reader = new FrameReader((packet) => packets.push(Buffer.from(packet)));
    const ends = [...cuts.map((cut) => cut % (stream.length + 1)).sort((a, b) => a - b), stream.length];
    ends.forEach((end, i) => reader.push(stream.subarray(ends[i - 1] ?? 0, end)));
    return packets;
  }

  it('come out of a stream as they went in, wherever it is cut into chunks', () => {
    const packet = fc.oneof(
      anyPacket,
      fc.array(fc.constantFrom(0xc0, 0xdb, 0xdc, 0xdd, 0), { minLength: 1 }).map((all) => Buffer.from(all)),
    );
    const property = fc.property(fc.array(packet), framing, fc.array(fc.nat()), (packets, kind, cuts) => {
      expect(read(Buffer.concat(packets.map((one) => frame(one, kind))), cuts)).to.eql(packets);
    });
    fc.assert(property, runs(200));
  });

  it('apply none of a bundle whose stream ends early', () => {
    for (const kind of ['length', 'slip'] as const) {
      const stream = frame(bundle(writes), kind);
      for (let length = 0; length <= stream.length; length++)
        expect(applied(...read(stream.subarray(0, length), []))).to.equal(length === stream.length ? 4 : 0);
    }
  });

  it('are refused with a reason when their stream is damaged', () => {
    const property = fc.property(anyPacket, framing, edits, fc.array(fc.nat()), (packet, kind, changes, cuts) => {
      try {
        read(damage(frame(packet, kind), changes), cuts);
      } catch (error: any) {
        expect(error.code).to.be.oneOf(['PROTOCOL', 'LIMIT_EXCEEDED']);
      }
    });
    fc.assert(property, runs(300));
  });

  it('are read by the fast path just as by osc-min', () => {
    const usual = fc.tuple(
      fc.string().map((name) => `/${name}`),
      fc.oneof(fc.float(), fc.integer().map(int)),
    );
    const property = fc.property(usual, edits, anyPacket, ([to, value], changes, other) => {
      const packet = message(to, value);
      expect(readOneNumber(packet)).to.eql(readAnyMessage(packet));
      for (const odd of [damage(packet, changes), other])
        if (readOneNumber(odd)) expect(readOneNumber(odd)).to.eql(readAnyMessage(odd));
    });
    fc.assert(property, runs(1000));
  });

  it('give the shortest decimal for a float32', () => {
    const digits = (value: number) => value.toExponential().replace(/e.*|\D/g, '').length;
    const typed = fc.tuple(fc.integer({ min: -999_999, max: 999_999 }), fc.integer({ min: -20, max: 20 }));
    const property = fc.property(
      fc.float({ noNaN: true, noDefaultInfinity: true }),
      typed,
      (float, [whole, exponent]) => {
        const decimal = Number(`${whole}e${exponent}`);
        expect(shortestDecimal(Math.fround(decimal))).to.equal(decimal);
        for (const one of [float, Math.fround(whole / 7)]) {
          const shortest = shortestDecimal(one);
          expect(Math.fround(shortest)).to.equal(one);
          if (digits(shortest) > 1) expect(Math.fround(+one.toPrecision(digits(shortest) - 1))).to.not.equal(one);
        }
      },
    );
    fc.assert(property, runs(2000));
  });
});

describe('OSC addresses', () => {
  it('are legal, distinct and safe in a URL for any names, and lead back to them', () => {
    const unit = fc.constantFrom(
      ...' #,?[]{}%~.\\"é\0\n2e0Az',
      '\ud800',
      '\udc00',
      '😀',
      '~20',
      'normalized',
      '__proto__',
    );
    const name = fc.oneof(fc.string({ unit, minLength: 1, maxLength: 3 }), fc.string({ unit: 'binary', minLength: 1 }));
    const path = fc.array(
      name.filter((one) => !/[/*]/.test(one)),
      { minLength: 2, maxLength: 3 },
    );
    const property = fc.property(fc.uniqueArray(path, { selector: (names) => names.join('/') }), (paths) => {
      const { registry } = setUp();
      const all = paths.map((names) => registry.create(names.slice(0, -1).join('/'), names.at(-1)!, number()));
      const addresses = all.map((one) => addressOf(one.path));
      for (const one of addresses) {
        expect(one)
          .to.match(/^(\/[!-.0-~]+)+$/)
          .and.not.match(/[#*,?[\]{}]/);
        expect(new URL(one, 'http://a').pathname.replace(/%[\dA-F]{2}/g, decodeURIComponent)).to.equal(one);
      }
      expect(receive(registry, ...addresses.map((one, i) => message(one, i + 1)))).to.eql([]);
      expect(all.map(({ value }) => value)).to.eql(all.map((_, i) => i + 1));
    });
    fc.assert(property, runs(300));
  });

  /** Each part of a pattern, with the regular expression that means the same. */
  const PARTS = Object.entries({
    a: 'a',
    b: 'b',
    '-': '-',
    '!': '!',
    '?': '.',
    '*': '.*',
    '[ab]': '[ab]',
    '[a-c]': '[abc]',
    '[!a]': '[^a]',
    '[!a-b]': '[^ab]',
    '[a-]': '[a\\-]',
    '[a!]': '[a!]',
    '[]': '[]',
    '{a,ab}': '(a|ab)',
    '{,c}': 'c?',
    '{ba}': 'ba',
  });
  const name = fc.string({ unit: fc.constantFrom(...'aabbc-!'), minLength: 1, maxLength: 4 });
  const part = fc.array(fc.constantFrom(...PARTS), { minLength: 1, maxLength: 4 });
  const side = (parts, index) => parts.map((pair) => pair[index]).join('');

  it('match a pattern as a regular expression does', () => {
    const property = fc.property(part, fc.array(name, { minLength: 10 }), (parts, names) => {
      const model = new RegExp(`^${side(parts, 1)}$`);
      expect(names.filter(matcherOf(side(parts, 0)))).to.eql(names.filter((one) => model.test(one)));
    });
    fc.assert(property, runs(1000));
  });

  it('match level by level, and at any depth after //', () => {
    const short = fc.constantFrom('a', 'b', 'ab', 'c');
    const paths = fc.uniqueArray(
      fc.array(short, { minLength: 2, maxLength: 4 }).map((all) => all.join('/')),
      { minLength: 8 },
    );
    const level = fc.tuple(fc.boolean(), fc.array(fc.constantFrom(...PARTS), { minLength: 1, maxLength: 2 }));
    const property = fc.property(paths, fc.array(level, { minLength: 1, maxLength: 3 }), (all, levels) => {
      const { registry } = setUp();
      const made = all.map((path) => registry.create(path.replace(/\/\w+$/, ''), path.split('/').pop()!, number()));
      const fits = (names: string[], [first, ...rest]: typeof levels): boolean =>
        !first || !names.length
          ? !first && !names.length
          : (new RegExp(`^${side(first[1], 1)}$`).test(names[0]) && fits(names.slice(1), rest)) ||
            (first[0] && fits(names.slice(1), [first, ...rest]));
      receive(
        registry,
        message(levels.map(([isDeep, parts]) => `${isDeep ? '//' : '/'}${side(parts, 0)}`).join(''), 1),
      );
      expect(made.filter(({ value }) => value).map(({ path }) => path)).to.eql(
        all.filter((path) => fits(path.split('/'), levels)),
      );
    });
    fc.assert(property, runs(500));
  });

  it('do not backtrack over many stars', () => {
    expect(matcherOf(`${'*a'.repeat(400)}b`)('a'.repeat(1000))).to.equal(false);
  });
});
