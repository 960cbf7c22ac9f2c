import { readOscQueryTree } from '../../src/adapters/index.js';
import { loadFile } from '../../src/adapters/node/index.js';
import { expect, fc, fileWith, number, refusal, setUp } from '../support/helpers.js';
import { startOsc } from '../../src/osc/index.js';

const load = (tree): Promise<any> => loadFile(setUp().registry, fileWith('rig.json', JSON.stringify(tree)));
const open = (CONTENTS) => load({ FULL_PATH: '/', CONTENTS });
const values = (set) => Object.fromEntries([...set].map(({ path, value }) => [path.slice('rig/'.length), value]));

describe('an OSCQuery tree', () => {
  it('gives each type, with its range, unit, access and description', async () => {
    const set = await open({
      cut: {
        TYPE: 'f',
        VALUE: [200],
        DEFAULT_VALUE: [100],
        RANGE: [{ MIN: 20, MAX: 900 }],
        UNIT: ['time.hz'],
        DESCRIPTION: 'Cutoff',
      },
      taps: { TYPE: 'i', VALUE: [4], RANGE: [{ VALS: [2, 4, 8] }] },
      wave: {
        TYPE: 's',
        VALUE: ['saw'],
        RANGE: [{ VALS: ['sine', 'saw'] }],
        CONTENTS: { on: { TYPE: 'F', VALUE: [true] } },
      },
      load: { TYPE: 'd', ACCESS: 1, VALUE: [-1e6] },
      go: { ACCESS: 2 },
    });
    expect(values(set)).to.eql({ cut: 200, taps: 4, wave: 'saw', 'wave/on': true, load: -1e6, go: undefined });
    const [cut, taps, , , meter] = set;
    expect([cut.text, cut.reset(), cut.metadata.label, taps.nudge(1)]).to.eql(['200.00 Hz', 100, 'Cutoff', 8]);
    expect([meter.spec.role, meter.metadata.look, set.warnings]).to.eql(['output', 'field', []]);
  });

  it('gives the parts of points and colours, each with its address and type tags', () => {
    const { entries } = readOscQueryTree({
      FULL_PATH: '/light',
      CONTENTS: {
        aim: {
          TYPE: 'ff',
          VALUE: [1, 2],
          RANGE: [
            { MIN: 0, MAX: 5 },
            { MIN: 0, MAX: 9 },
          ],
        },
        wash: { TYPE: 'r', VALUE: ['#FF0033'] },
        own: {
          TYPE: 'ff',
          CONTENTS: { x: { TYPE: 'i', RANGE: [{ VALS: [1] }] }, y: { TYPE: 'f', VALUE: 3, RANGE: { MIN: 0, MAX: 5 } } },
        },
      },
    });
    expect(entries.map((e) => [e.path, e.value, e.metadata!.look, e.address, e.typeTags, e.part])).to.eql([
      ['light/aim/x', 1, 'pad', '/light/aim', 'ff', 0],
      ['light/aim/y', 2, 'pad', '/light/aim', 'ff', 1],
      ...[1, 0, 0.2, 1].map((value, i) => [`light/wash/${'rgba'[i]}`, value, 'color', '/light/wash', 'r', i]),
      ['light/own/x', 1, 'pad', '/light/own/x', 'i', undefined],
      ['light/own/y', 3, 'pad', '/light/own/y', 'f', undefined],
    ]);
  });

  it('reads untidy nodes, and warns of what it mends or leaves out', async () => {
    const set = await open({
      bare: { TYPE: 'f', VALUE: '3', RANGE: { MIN: '0', MAX: 5 } },
      untyped: { VALUE: [true] },
      unset: { TYPE: 'f', VALUE: [{}], RANGE: [null] },
      turned: { TYPE: 'i', VALUE: [2], RANGE: [{ MIN: 5, MAX: 0 }] },
      'a*': { TYPE: 's' },
      a_: { TYPE: 's', VALUE: ['x'] },
      midi: { TYPE: 'm' },
      mixed: { TYPE: 'sf' },
      nothing: null,
    });
    expect(values(set)).to.eql({ bare: 3, untyped: true, unset: 0, turned: 2, a_: '', 'a_-5': 'x' });
    expect(set.warnings.map(({ message }) => message.split('"')[1])).to.eql([
      '/turned',
      '/a_',
      '/midi',
      '/mixed',
      '/nothing',
    ]);
  });

  it('makes parameters of any attributes whatever', () => {
    const junk = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.array(fc.double()));
    const bounds = fc.record({ MIN: fc.double(), MAX: fc.double(), VALS: junk }, { requiredKeys: [] });
    const TYPE = fc.oneof(fc.constantFrom(...'fdihsTNbr', 'ff', 'iii', '[ff]'), junk);
    const attributes = { TYPE, RANGE: fc.oneof(bounds, junk), ACCESS: fc.nat(3), VALUE: junk, DEFAULT_VALUE: junk };
    const node = fc.record(
      { ...attributes, STEP_SIZE: fc.double(), UNIT: junk, CONTENTS: junk },
      { requiredKeys: ['TYPE'] },
    );
    const property = fc.property(fc.dictionary(fc.string(), node), (CONTENTS) => {
      const { entries } = readOscQueryTree({ CONTENTS });
      expect(setUp().registry.defineIndexed('n', entries).size).to.equal(entries.length);
    });
    fc.assert(property, { numRuns: 300 });
  });

  it('refuses what is no tree, or too deep', () => {
    const loop: any = { CONTENTS: {} };
    loop.CONTENTS.again = loop;
    refusal('LIMIT_EXCEEDED', () => readOscQueryTree(loop), /64 levels/);
    refusal('INVALID_FILE', () => readOscQueryTree({ NAME: 'host' }), /CONTENTS/);
  });

  it('is read as our own server gives it', async () => {
    const served = setUp().registry.define('s', {
      level: number({ default: 30, step: 5, metadata: { label: 'Level' } }),
      gain: { type: 'decibel', minDb: -60, maxDb: 6, defaultDb: -6 },
      wave: { type: 'stringArray', values: ['sine', 'saw'], default: 'saw' },
      hit: { type: 'void' },
      data: { type: 'blob' },
    });
    const osc = await startOsc(served, { port: 0, queryPort: 0 });
    try {
      const set = await load(await (await fetch(`http://127.0.0.1:${osc.queryPort}/`)).json());
      expect([Object.values(values(set)), set.warnings]).to.eql([[30, -6, 'saw', undefined, new Uint8Array()], []]);
      expect([set.at(0).nudge(1), set.at(0).metadata.label, set.at(1).text]).to.eql([35, 'Level', '-6.00 dB']);
    } finally {
      await osc.close();
    }
  });
});
