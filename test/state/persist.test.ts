import { readFileSync } from 'node:fs';
import { applyPreset, batch, capturePreset, History, persist } from '../../src/index.js';
import { connect, share } from '../../src/network/index.js';
import { bundle, serveScripts, useBrowser } from '../support/browser.js';
import { useClock } from '../support/clock.js';
import { allValues, DEFINITIONS } from '../support/definitions.js';
import { expect, fc, number, refusal, setUp } from '../support/helpers.js';

function storageWith(items = {}) {
  const storage = {
    items,
    writes: 0,
    isFull: false,
    getItem: (key) => items[key] ?? null,
    setItem(key, text) {
      if (storage.isFull) throw new DOMException('over quota', 'QuotaExceededError');
      storage.writes++;
      items[key] = text;
    },
    values: () => JSON.parse(storage.getItem('k')).values,
  };
  return storage;
}

const presetOf = (values) => JSON.stringify({ format: 1, id: 'x', name: '', values });

function visit(storage, definitions: any = { a: number() }) {
  const { registry, errors } = setUp();
  const set: any = registry.define('s', definitions);
  const history = new History(set);
  return { registry, errors, set, history, stop: persist(set, storage, 'k') };
}

describe('persist', () => {
  const clock = useClock();

  it('gives back every value of every type, as no undo step', () => {
    const property = fc.property(allValues, (values) => {
      const storage = storageWith();
      const first = visit(storage, DEFINITIONS);
      for (const [name, value] of Object.entries(values)) first.set.get(name).set(value);
      first.stop();
      const { set, history, errors } = visit(storage, DEFINITIONS);
      expect([...set].map(({ value }) => value)).to.eql([...first.set].map(({ value }) => value));
      expect([history.canUndo, errors]).to.eql([false, []]);
    });
    fc.assert(property, { numRuns: 50 });
  });

  it('keeps out, and drops, a value that is marked as not stored, which presets and undo still cover', () => {
    const storage = storageWith({ k: presetOf({ a: 1, b: 2 }) });
    const { set, history, stop } = visit(storage, { a: number({ metadata: { stored: false } }), b: number() });
    expect([set.get('a').value, set.get('b').value]).to.eql([0, 2]);
    set.get('a').set(5);
    set.get('b').set(6, { undoable: false });
    stop();
    expect([storage.values(), capturePreset(set).values, history.canUndo]).to.eql([{ b: 6 }, { a: 5, b: 6 }, true]);
  });

  it('forgets a value on request, under its former path too, before and after a save', () => {
    const storage = storageWith({ k: presetOf({ 'track/level': 70, 'track/pan': 9, other: 1 }) });
    const { registry } = setUp();
    const stop = persist(registry, storage, 'k');
    const make = () => registry.define('track', { gain: number({ metadata: { formerly: ['level'] } }), pan: number() });
    const read = (set) => [...set].map(({ value }) => value);
    const first = make();
    expect(read(first)).to.eql([70, 9]);
    first.get('pan').set(3);
    first.dispose({ forget: true });
    const second = make();
    expect(read(second)).to.eql([0, 0]);
    second.dispose({ forget: true });
    clock.advance(500);
    expect([storage.values(), read(make())]).to.eql([{ other: 1 }, [0, 0]]);
    stop();
  });

  it('stores a member of its set that was redefined', () => {
    const storage = storageWith();
    const { registry, stop } = visit(storage);
    registry
      .redefine('s', { a: number({ max: 200 }) })
      .get('a')
      .set(150);
    stop();
    expect(storage.values()).to.eql({ a: 150 });
  });

  it('opens the frozen sample', () => {
    const storage = storageWith({ k: readFileSync('test/state/frozen/storage-format-1.json', 'utf8') });
    const { registry, errors } = setUp();
    const set = registry.defineIndexed(
      's',
      Object.entries<any>({
        tone: number(),
        master: number({ role: 'setting' }),
        wave: { type: 'stringArray', values: ['sine', 'saw'] },
        table: { type: 'blob' },
        knob: number(),
      }).map(([path, spec], index) => ({ index, path, spec, isSuper: path === 'knob' })),
    );
    persist(set, storage, 'k');
    expect([[...set].map(({ value }) => value), errors]).to.eql([[42, 7, 'saw', Uint8Array.of(1, 2, 3), true], []]);
  });

  it('writes nothing on a first visit, once when a drag has settled, and now and then for one that never does', () => {
    const storage = storageWith();
    const { set, errors } = visit(storage);
    clock.advance(9000);
    const drag = (moves) => {
      for (let i = 1; i <= moves; i++) {
        set.get('a').set(i / 10);
        clock.advance(20);
      }
    };
    drag(100);
    expect(storage.writes).to.equal(0);
    clock.advance(500);
    expect([storage.writes, storage.values(), clock.timers.size, errors]).to.eql([1, { a: 10 }, 0, []]);
    drag(520);
    expect(storage.writes).to.equal(3);
  });

  it('keeps a setting, which a preset made of the entry leaves alone, and no meter, button or trigger', () => {
    const storage = storageWith();
    const roles = { master: number({ role: 'setting' }), meter: number({ role: 'output' }), hit: { type: 'void' } };
    const { set } = visit(storage, { ...roles, key: { type: 'boolean', role: 'momentary' } });
    batch(() => (set.get('meter').set(3), set.get('key').set(true), set.get('hit').set()));
    expect(clock.timers.size).to.equal(0);
    set.get('master').set(5);
    clock.advance(500);
    set.get('master').set(6);
    applyPreset(set, storage.getItem('k'));
    expect([storage.values(), set.get('master').value]).to.eql([{ master: 5 }, 6]);
  });

  it('keeps entries that it does not know, also those that another tab has stored meanwhile', () => {
    const storage = storageWith({ k: presetOf({ old: 1, moved: 2 }) });
    const here = visit(storage, { a: number({ metadata: { formerly: ['moved'] } }), c: number() });
    const there = visit(storage, { b: number() });
    there.set.get('b').set(3);
    there.stop();
    here.set.get('c').set(4);
    here.stop();
    expect(storage.values()).to.eql({ old: 1, moved: 2, a: 2, b: 3, c: 4 });
  });

  it('restores a parameter that a registry gets later, and saves one that goes', () => {
    const storage = storageWith({ k: presetOf({ 's/a': 1, 's/b': 2 }) });
    const { registry, errors } = setUp();
    const history = new History(registry);
    persist(registry, storage, 'k');
    const set = registry.define('s', { a: number(), b: number() });
    expect([set.get('a').value, set.get('b').value, history.canUndo]).to.eql([1, 2, false]);
    set.get('a').set(7);
    set.get('b').set(8);
    set.dispose();
    expect(registry.create('s', 'a', number()).value).to.equal(7);
    clock.advance(500);
    expect([storage.values(), errors]).to.eql([{ 's/a': 7, 's/b': 8 }, []]);
  });

  it('does not write what a knob pointed at into its new target', () => {
    const storage = storageWith();
    const run = (target, act) => {
      const { registry } = setUp();
      const set = registry.define('s', { a: number(), b: number() });
      registry.createSuper('desk', 'knob').bindFrom(set.get(target));
      const stop = persist(registry, storage, 'k');
      act(set);
      stop();
    };
    run('a', (set) => (set.get('a').set(10), set.get('b').set(80)));
    run('b', (set) => expect([set.get('a').value, set.get('b').value]).to.eql([10, 80]));
  });

  it('keeps no borrowed value, wherever the owner is, and takes a knob that has moved for no damage', () => {
    for (const coversOwners of [true, false]) {
      const storage = storageWith();
      const run = (act) => {
        const { registry, errors } = setUp();
        const set = registry.define('s', { a: number(), b: number() });
        const knob = registry.createSuper('desk', 'knob');
        knob.bindFrom(set.get('a'));
        const stop = persist(coversOwners ? registry : registry.select('desk'), storage, 'k');
        act(knob, set);
        stop();
        return [set.get('a').value, set.get('b').value, errors];
      };
      run((knob, set) => (knob.bindFrom(set.get('b')), knob.set(77)));
      expect(run(() => {})).to.eql([0, coversOwners ? 77 : 0, []]);
    }
  });

  it('keeps what a knob takes with it when it leaves its owner', () => {
    const { registry, make, makeSuper } = setUp();
    const [storage, knob] = [storageWith(), makeSuper()];
    knob.bindFrom(make(number({ default: 30 })));
    const stop = persist(registry, storage, 'k');
    knob.unbind();
    stop();
    expect(storage.values()[knob.path]).to.equal(30);
  });

  it('ended inside a batch, saves what comes of that batch', () => {
    const storage = storageWith();
    const first = visit(storage);
    batch(() => (first.set.get('a').set(1), first.stop()));
    expect(storage.values()).to.eql({ a: 1 });
    const { set, stop } = visit(storage);
    set.get('a').set(2);
    expect(() => batch(() => (set.get('a').set(3), stop(), set.get('a').set(NaN)))).to.throw();
    expect([storage.values(), clock.timers.size]).to.eql([{ a: 2 }, 0]);
  });

  for (const damaged of ['{"format":1,"val', '', 'null', '{"format":2,"values":{}}', presetOf({ a: 'loud' })]) {
    it(`reports ${JSON.stringify(damaged)} once, and keeps it aside beside an earlier copy`, () => {
      const storage = storageWith({ k: damaged, 'k.damaged': 'earlier' });
      const { set, stop, errors } = visit(storage);
      set.get('a').set(1);
      stop();
      expect(errors.map(({ code }) => code)).to.eql(['INVALID_FILE']);
      expect(storage.items).to.include({ 'k.damaged': 'earlier', 'k.damaged-2': damaged });
      expect(storage.values()).to.eql({ a: 1 });
    });
  }

  it('reports a full storage once, overwrites nothing that it could not keep aside, and recovers', () => {
    const storage = Object.assign(storageWith({ k: '{oops' }), { isFull: true });
    const { set, errors } = visit(storage);
    for (const value of [1, 2]) {
      set.get('a').set(value);
      clock.advance(500);
    }
    expect([errors.map(({ code }) => code), storage.items]).to.eql([['STORE_FAILED'], { k: '{oops' }]);
    storage.isFull = false;
    set.get('a').set(3);
    clock.advance(500);
    expect([storage.values(), storage.getItem('k.damaged')]).to.eql([{ a: 3 }, '{oops']);
  });

  it('hears nothing after its end, nor of a batch that failed', () => {
    const storage = storageWith();
    const { set, stop } = visit(storage);
    expect(() => batch(() => (set.get('a').set(1), set.get('a').set(NaN)))).to.throw();
    stop();
    set.get('a').set(2);
    stop();
    expect([storage.writes, clock.timers.size]).to.eql([0, 0]);
  });

  it('refuses what is no storage or key, and reports a storage that answers with a promise', () => {
    const { registry, errors } = setUp();
    refusal('INVALID_VALUE', () => persist(registry, 'k' as any, 'k'), /getItem and setItem/);
    refusal('INVALID_VALUE', () => persist(registry, storageWith(), undefined as any), /a key/);
    persist(registry, { getItem: async () => null, setItem() {} } as any, 'k');
    expect(errors[0].message).to.match(/getItem: .* is not a text/);
  });

  it('holds the last saved change of each parameter, whichever tab made it', () => {
    const move = fc.tuple(fc.nat(2), fc.constantFrom('a', 'b', 'c'), fc.integer({ min: 1, max: 100 }));
    const property = fc.property(fc.array(move, { minLength: 1 }), (moves) => {
      const storage = storageWith();
      const tabs = [0, 1, 2].map(() => visit(storage, { a: number(), b: number(), c: number() }));
      const expected = { a: 0, b: 0, c: 0 };
      for (const [tab, id, value] of moves) {
        const parameter = tabs[tab].set.get(id);
        if (parameter.value !== value) expected[id] = parameter.set(value);
        clock.advance(500);
      }
      for (const { stop } of tabs) stop();
      expect(storage.values()).to.eql(expected);
    });
    fc.assert(property, { numRuns: 50 });
  });

  it('leaves alone what it could not read at the start, under a former path too', () => {
    const storage = storageWith({ k: presetOf({ a: 11, b: 22, old: 33 }) });
    const { getItem } = storage;
    storage.getItem = () => expect.fail('locked');
    const { set, stop, errors } = visit(storage, {
      a: number(),
      b: number(),
      c: number({ metadata: { formerly: ['old'] } }),
    });
    storage.getItem = getItem;
    for (const value of [4, 5]) {
      set.get('a').set(value);
      clock.advance(500);
    }
    stop();
    expect([storage.values(), errors.map(({ code }) => code)]).to.eql([{ a: 5, b: 22, old: 33 }, ['STORE_FAILED']]);
  });

  it('keeps an entry aside that is past the limits', () => {
    const huge = `{"format":1,"values":{"a":[${'0,'.repeat(1.5e6)}0]}}`;
    const storage = storageWith({ k: huge });
    expect(visit(storage).errors.map(({ code }) => code)).to.eql(['LIMIT_EXCEEDED']);
    expect(storage.getItem('k.damaged') === huge).to.equal(true);
  });
});

describe('persist on a client', () => {
  it("leaves the hub's parameters at the hub's values", async () => {
    const [hub, client, { port1, port2 }] = [setUp(), setUp(), new MessageChannel()];
    const level = hub.make();
    persist(client.registry, storageWith({ k: presetOf({ [level.path]: 9 }) }), 'k');
    const host = share(hub.registry);
    host.accept(port1);
    const connection = await connect(client.registry, port2);
    await connection.flush();
    expect([level.value, client.registry.get(level.path).value]).to.eql([0, 0]);
    await connection.close();
    host.close();
    port1.close();
  });
});

describe('persist in a browser @integration', () => {
  const open = useBrowser();

  it('saves a change that was made just before the page went', async () => {
    const script = await bundle(`import { ParametersRegistry, persist } from 'parasync';
      const set = new ParametersRegistry().define('s', { a: { type: 'number', min: 0, max: 100 } });
      persist(set, localStorage, 'k');
      globalThis.a = set.get('a');`);
    const site = await serveScripts({ '/app.js': script });
    try {
      const page = await open(site.url);
      await page.evaluate("import('/app.js').then(() => { globalThis.setTimeout = () => 0; a.set(31); })");
      await page.reload();
      expect(await page.evaluate("import('/app.js').then(() => a.value)")).to.equal(31);
    } finally {
      site.close();
    }
  });
});
