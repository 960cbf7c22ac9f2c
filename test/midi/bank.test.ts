import { applyPreset, capturePreset, History } from '../../src/index.js';
import { Bank, MackieSurface, MidiMap } from '../../src/midi/index.js';
import { useClock } from '../support/clock.js';
import { expect, number, record, setUp, until } from '../support/helpers.js';
import { browserLikeAccess, cc, jzzDevice, note } from './support.js';

const GATE = { type: 'boolean', role: 'momentary' } as const;
const targetsOf = (bank, size) =>
  [...bank.slots].slice(0, size).map(({ partners, metadata }) => (metadata.unused ? '' : partners[0].id));

describe('a bank', () => {
  function synth() {
    const { registry, errors } = setUp();
    const set = registry.define('s', {
      'osc/a': number(),
      'osc/b': number(),
      'osc/c': number(),
      'osc/name': { type: 'string' },
      secret: number({ metadata: { hidden: true } }),
      mix: number({ metadata: { group: ['Out'] } }),
    });
    return { registry, errors, set, bank: new Bank(set, { size: 2 }) };
  }

  it('pages by group through all that has a position and is not hidden, and writes nothing by that', () => {
    const { registry, bank } = synth();
    const changes: unknown[] = [];
    registry.changes$.subscribe((change) => changes.push(change));
    const pages = [0, 1, 2, 3].map(() =>
      [bank.slots.get('page').text, ...targetsOf(bank, 2), bank.slots.get('next').set()].slice(0, 3),
    );
    expect([pages, changes]).to.eql([
      [
        ['osc 1', 'a', 'b'],
        ['osc 2', 'c', ''],
        ['Out', 'mix', ''],
        ['Out', 'mix', ''],
      ],
      [],
    ]);
  });

  it('follows parameters that come, go, hide or are reassigned', async () => {
    const { registry, errors, set, bank: ofSet } = synth();
    ofSet.dispose();
    const bank = new Bank(registry, { size: 2 });
    set.get('osc/a').dispose();
    set.get('osc/b').setMetadata({ hidden: true });
    const knob = registry.createSuper('s/osc', 'knob');
    await Promise.resolve();
    expect(targetsOf(bank, 2)).to.eql(['c', 'knob']);
    knob.bindFrom(set.get('osc/c'));
    await Promise.resolve();
    bank.slots.get('2').set(9);
    bank.dispose();
    expect([set.get('osc/c').value, knob.partners.length, errors]).to.eql([9, 1, []]);
  });

  it('gives the successor of a member of its set the same place, and reaches what redefine adds', async () => {
    const { registry } = setUp();
    const bank = new Bank(registry.redefine('s', { a: number(), b: number() }), { size: 4 });
    const set = registry.redefine('s', { a: number({ max: 200 }), b: number(), c: number() });
    registry.create('s', 'apart', number());
    await Promise.resolve();
    bank.slots.get('1').setNormalized(1);
    expect([targetsOf(bank, 4), set.get('a').value]).to.eql([['a', 'b', 'c', ''], 200]);
  });

  for (const [mode, type, target] of [
    [undefined, 'note', GATE],
    ['toggle', 'note', GATE],
    ['jump', 'cc', GATE],
    ['relative', 'cc', GATE],
    ['momentary', 'note', number()],
  ] as any) {
    it(`lets go of a ${target.role ?? target.type} that is held in the mode ${mode ?? 'of its role'}, at a page turn and at its end`, () => {
      const set: any = setUp().registry.define('s', { 'a/held': target, 'b/other': number({ default: 50 }) });
      const { access, plugIn } = browserLikeAccess();
      const [bank, { play }] = [new Bank(set, { size: 1 }), plugIn()];
      const midi = new MidiMap(bank.slots, access);
      midi.add({ path: '1', type, number: 1, mode });
      const press = () => play(type === 'note' ? note(1, 127) : cc(1, mode === 'jump' ? 127 : 1));
      const positions: number[] = [];
      const steps = [
        press,
        () => bank.slots.get('next').set(),
        () => play(note(1, 0)),
        () => bank.slots.get('previous').set(),
        press,
        () => bank.dispose(),
      ];
      for (const step of steps) positions.push((step(), set.at(0).normalized));
      midi.dispose();
      expect([positions, set.at(1).value]).to.eql([[1, 0, 0, 0, 1, 0], 50]);
    });
  }

  it("leaves the scope's undo and presets true after a page turn", () => {
    const { set, bank } = synth();
    const [preset, history] = [capturePreset(set), new History(set)];
    bank.slots.get('1').set(30);
    bank.slots.get('next').set();
    bank.slots.get('1').set(40);
    expect([history.undo(), history.undo(), history.redo(), set.get('osc/a').value, set.get('osc/c').value]).to.eql([
      true,
      true,
      true,
      30,
      0,
    ]);
    expect([applyPreset(set, preset).rejected, set.get('osc/a').value]).to.eql([[], 0]);
  });
});

/** A desk with 10-bit motor faders. One kind reports its motors' moves; the other falls back unless it is sent its new position. */
function motorDesk(clock, habit) {
  const device = browserLikeAccess().plugIn('Desk');
  const [faders, rings, lcd] = [Array(8).fill(0), Array(8).fill(0), Array(112).fill(' ')];
  const confirmed = Array(8).fill(0);
  const touched = new Set<number>();
  const report = (strip, value) => device.play([0xe0 + strip, (faders[strip] = value & ~15) & 127, value >> 7]);
  device.onSend = (bytes) => {
    const strip = bytes[0] - 0xe0;
    if (bytes[0] === 0xf0 && bytes[5] !== 0x12) return;
    if (bytes[0] === 0xf0) lcd.splice(bytes[6], bytes.length - 8, ...String.fromCharCode(...bytes.slice(7, -1)));
    else if (bytes[0] === 0xb0) rings[bytes[1] - 0x30] = bytes[2];
    else {
      expect(touched.has(strip), 'a motor was driven under a finger').to.equal(false);
      const [from, to] = [faders[strip], (confirmed[strip] = bytes[2] * 128 + bytes[1])];
      if (habit === 'echoes')
        clock.after(1, () => [0.3, 0.7, 1].forEach((share) => report(strip, Math.round(from + (to - from) * share))));
      else faders[strip] = to;
    }
  };
  const slide = (strip, ...values) => {
    touched.add(strip);
    device.play(note(0x68 + strip, 127));
    for (const value of values) {
      report(strip, value);
      clock.advance(12);
    }
    touched.delete(strip);
    device.play(note(0x68 + strip, 0));
    if (habit === 'falls back') report(strip, confirmed[strip]);
  };
  const cell = (strip) =>
    [0, 56].map((row) =>
      lcd
        .slice(row + strip * 7, row + strip * 7 + 7)
        .join('')
        .trim(),
    );
  return { ...device, faders, rings, slide, cell };
}

describe('a Mackie desk @integration', () => {
  const clock = useClock();
  const surfaces: MackieSurface[] = [];
  afterEach(() => surfaces.splice(0).forEach((surface) => surface.dispose()));
  function joined(desk, extra = 0) {
    const { registry, errors } = setUp();
    const set: any = registry.define('s', {
      cutoff: { type: 'frequency', default: 3560, metadata: { label: 'Filter cutoff', shortNames: ['Cutoff'] } },
      gain: { type: 'decibel', minDb: -60, maxDb: 12, defaultDb: -27, metadata: { label: 'Höhe' } },
      pan: number({ min: -1, max: 1, default: 0 }),
      ...Object.fromEntries(Array.from({ length: extra }, (_, i) => [`p${i}`, number({ default: i % 100 })])),
    });
    const surface = new MackieSurface(set, desk);
    surfaces.push(surface);
    return { set, errors, surface };
  }

  for (const habit of ['echoes', 'falls back']) {
    it(`comes to rest on every value when it ${habit}, and shows the texts`, () => {
      const desk = motorDesk(clock, habit);
      const { set, errors } = joined(desk);
      const [cutoff, gain] = set;
      const isAtRest = () =>
        [...set].every((parameter: any, i) => Math.abs(desk.faders[i] / 16383 - parameter.normalized) < 0.002);
      clock.advance(30);
      expect(isAtRest()).to.equal(true);
      expect([0, 1, 2, 3].map(desk.cell)).to.eql([
        ['Cutoff', '3.6kHz'],
        ['Hohe', '-27dB'],
        ['pan', '0.00'],
        ['', ''],
      ]);
      for (const position of [0, 0.123, 0.5, 0.999, 1]) {
        const value = gain.setNormalized(position);
        desk.slide(0, 4000, Math.round(position * 16000));
        const slid = cutoff.value;
        clock.advance(30);
        expect(isAtRest()).to.equal(true);
        expect([gain.value, cutoff.value, cutoff.gestures]).to.eql([value, slid, []]);
      }
      const count = desk.sent.length;
      clock.advance(1000);
      expect([desk.sent.length, desk.rings.slice(1, 4), errors]).to.eql([count, [0x2b, 0x16, 0], []]);
    });
  }

  it('reaches each of 1,200 parameters by its pots and bank buttons, and resets at a press', () => {
    const desk = motorDesk(clock, 'echoes');
    const { set } = joined(desk, 1197);
    const heard = [...set].map(record);
    for (let page = 0; page < 150; page++) {
      for (let strip = 0; strip < 8; strip++)
        desk.play(cc(0x10 + strip, 1), note(0x20 + strip, 127), note(0x20 + strip, 0));
      desk.play(note(0x2f, 127), note(0x2f, 0));
    }
    expect(heard.filter(({ length }) => length !== 2)).to.eql([]);
  });

  it('moves nothing with a finger that stays down through a page turn, and lets go when unplugged', () => {
    const desk = motorDesk(clock, 'echoes');
    const { set } = joined(desk, 8);
    desk.play(note(0x68, 127), note(0x2f, 127), [0xe0, 0, 0], note(0x69, 127));
    expect([set.get('p5').value, set.get('cutoff').gestures, set.get('p6').gestures.length]).to.eql([5, [], 1]);
    desk.setState('disconnected');
    expect(set.get('p6').gestures).to.eql([]);
  });

  it('holds a momentary only until the fader is let go, the page is turned or the desk is gone', () => {
    const desk = browserLikeAccess().plugIn('Desk');
    const set = setUp().registry.define('s', { 'a/gate': GATE, 'b/other': number() });
    surfaces.push(new MackieSurface(set, desk));
    const heard = record(set.get('a/gate'));
    const [touch, up, lift] = [note(0x68, 127), [0xe0, 127, 127], note(0x68, 0)];
    desk.play(touch, up, lift, touch, up, note(0x2f, 127), lift, note(0x2e, 127), cc(0x10, 1));
    desk.setState('disconnected');
    expect(heard).to.eql([true, false, true, false, true, false]);
  });

  it('reaches the top with 10 bits, takes a count of 0 for a step, and is cleared at its end', () => {
    const desk = motorDesk(clock, 'echoes');
    const { set, surface } = joined(desk);
    desk.slide(0, 16368);
    desk.play(cc(0x12, 0x40));
    expect([set.at(0).normalized, set.get('pan').value]).to.eql([1, -2 / 128]);
    surface.dispose();
    expect([desk.cell(0), desk.rings]).to.eql([['', ''], Array(8).fill(0)]);
  });

  it('hears a fader without a touch sensor after a pause of any length', () => {
    for (const pause of [100, 310, 450, 690, 900]) {
      const desk = browserLikeAccess().plugIn('Desk');
      const { set } = joined(desk);
      clock.advance(500);
      desk.play([0xe2, 0, 30], [0xe2, 0, 32]);
      clock.advance(pause);
      desk.play([0xe2, 0, 60], [0xe2, 0, 96]);
      expect(set.get('pan').value, `${pause} ms`).to.be.closeTo(0.5, 0.001);
    }
  });

  it('asks for its model, writes to that one, and replies to the challenge of a Logic Control', () => {
    const serial = [1, 2, 3, 4, 5, 6, 7];
    for (const model of [0x15, 0x10]) {
      const desk = browserLikeAccess().plugIn('Desk');
      const header = [0xf0, 0, 0, 0x66, model];
      desk.onSend = (bytes) =>
        `${bytes}` === `${[...header, 0, 0xf7]}` &&
        clock.after(20, () => desk.play([...header, 1, ...serial, 1, 2, 3, 4, 0xf7]));
      joined(desk);
      clock.advance(50);
      const sentAs = (command) => desk.sent.filter((bytes) => `${bytes.slice(0, 6)}` === `${[...header, command]}`);
      expect(sentAs(0x12)).to.have.length(16);
      expect(sentAs(2)).to.eql(model === 0x10 ? [[...header, 2, ...serial, 5, 5, 0x7b, 0x2f, 0xf7]] : []);
    }
  });

  it('says once that its display needs sysex, and works on', () => {
    const desk = motorDesk(clock, 'echoes');
    const { onSend } = desk;
    const send = (bytes) => (bytes[0] === 0xf0 ? expect.fail('not allowed') : onSend(bytes));
    const { errors } = joined({ input: desk.input, output: { name: 'Desk', send } });
    clock.advance(10);
    expect(desk.rings[2]).to.equal(0x16);
    expect(errors.map(String)).to.match(/^[^,]*"Desk".*sysex: true[^,]*$/);
  });

  it("works through jzz's Web MIDI", async () => {
    const device = await jzzDevice();
    const { set, surface } = joined(device);
    clock.advance(10);
    await until(() => device.sent.some((bytes) => String.fromCharCode(...bytes).includes('Cutoff')));
    await device.play(note(0x6a, 127), [0xe2, 127, 127]);
    expect(set.get('pan').value).to.equal(1);
    surface.dispose();
    device.close();
  });
});
