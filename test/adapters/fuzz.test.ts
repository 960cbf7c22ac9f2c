import { readFileSync } from 'node:fs';
import { parse } from 'smol-toml';
import { Findings } from '../../src/adapters/findings.js';
import * as adapters from '../../src/adapters/index.js';
import * as nodeAdapters from '../../src/adapters/node/index.js';
import { parseToml } from '../../src/adapters/toml/syntax/parse.js';
import { LIST, ROOT, TABLE } from '../../src/adapters/toml/syntax/tree.js';
import { applyPreset, capturePreset, ParasyncError } from '../../src/index.js';
import { expect, fc, fileWith, setUp } from '../support/helpers.js';

const RUNS = { numRuns: +(process.env.RUNS ?? 400) };
const PIECES = [
  ...'<>"\'&[]{}=,.:;#/\\\n\r\0 “”-1xä🎹',
  ...['', '"""', "'''", '[[', ']]', '<!--', '&#0;', '1e999', '__proto__', 'constructor', 'null', 'p999'],
];
const edit = fc.record({
  at: fc.nat(),
  cut: fc.oneof(fc.nat(2), fc.nat(40)),
  insert: fc.oneof(
    fc.constantFrom(...PIECES).map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 3 }),
  ),
  copiedFrom: fc.option(fc.nat(), { freq: 2 }),
});

/** The file after a few edits, each of which puts a piece, some bytes or a line from elsewhere in place of a stretch. */
const mutantsOf = (original: Buffer) =>
  fc.noBias(fc.array(edit, { minLength: 1, maxLength: 3 })).map((edits) =>
    edits.reduce((bytes, { at, cut, insert, copiedFrom }) => {
      const lineAround = (offset) => bytes.lastIndexOf(10, offset % bytes.length) + 1;
      if (copiedFrom === null)
        return Buffer.concat([bytes.subarray(0, at % bytes.length), insert, bytes.subarray((at % bytes.length) + cut)]);
      const line = bytes.subarray(lineAround(copiedFrom), bytes.indexOf(10, lineAround(copiedFrom)) + 1);
      return Buffer.concat([bytes.subarray(0, lineAround(at)), line, bytes.subarray(lineAround(at))]);
    }, original),
  );

async function outcomeOf(action) {
  try {
    await action();
    return 'loaded';
  } catch (error: any) {
    expect(error, error?.stack).to.be.instanceOf(ParasyncError);
    return error.code;
  }
}

describe('a damaged file @integration', () => {
  const synth = readFileSync('examples/synth.vstxml');
  const loadSynth = () => adapters.loadVstXml(setUp().registry, synth, { namespace: 'a' });
  const FORMATS = {
    vstxml: [synth, adapters.loadVstXml],
    toml: [readFileSync('examples/echo.toml'), adapters.loadTomlMap],
    dll: [
      readFileSync('test/adapters/dlls/chorus64.dll'),
      (registry, bytes) => nodeAdapters.loadFile(registry, fileWith('a.dll', bytes)),
    ],
    preset: [
      Buffer.from(JSON.stringify(capturePreset(loadSynth()), null, 2)),
      (_, bytes) => applyPreset(loadSynth(), bytes),
    ],
  };
  for (const [format, [original, load]] of Object.entries<any>(FORMATS)) {
    it(`loads, or is a ParasyncError that leaves nothing behind: ${format}`, async () => {
      const outcomes = new Set();
      await fc.assert(
        fc.asyncProperty(mutantsOf(original), async (bytes) => {
          const { registry, errors } = setUp();
          const outcome = await outcomeOf(() => load(registry, bytes, { namespace: 'a' }));
          outcomes.add(outcome);
          expect(errors).to.eql([]);
          if (outcome !== 'loaded') expect(registry.size).to.equal(0);
        }),
        RUNS,
      );
      expect([...outcomes]).to.include.members(['loaded', 'INVALID_FILE']);
    });
  }

  const dataOf = (tree, node) => {
    const children = [...tree.childrenOf(node)];
    if (tree.is(node, LIST)) return children.map((item) => dataOf(tree, item));
    if (!tree.is(node, TABLE)) return tree.valueAt(node);
    return Object.fromEntries(children.map((key) => [tree.nameOf(key), dataOf(tree, key)]));
  };
  /** No key of a map takes a date, so only that it is one counts. */
  const attempt = (read) => {
    try {
      return JSON.parse(
        JSON.stringify(read(), function (this: any, key, value) {
          return this[key] instanceof Date
            ? 'a date'
            : typeof value === 'number'
              ? `${Object.is(value, -0)} ${value}`
              : value;
        }),
      );
    } catch (error: any) {
      return typeof error.line;
    }
  };
  function expectSameToml(text) {
    // smol-toml loses the quotes that end a multi-line string right after an escaped line end.
    fc.pre(!/\\\s*\n\s*"{4}/.test(text));
    const findings = Object.assign(new Findings(undefined), { text });
    expect(
      attempt(() => dataOf(parseToml(findings), ROOT)),
      text,
    ).to.eql(attempt(() => parse(text)));
  }

  const SAMPLES = {
    tables: `top = 1\n[[a]] # [x]\nk = """\n[[a]]\n\\"""""\n"q.\\u0041" = '''x''''\nb = 2\n  [[a.c]]
x = [ [1, 2], # ]\n { y.z = 'a\\', w = {} }, ]\ny = true\n[a.d]\ne = 1\n[[a]]\nb.c = 1\nd = 2\n[a.b.e]\n[[ a . 'c' ]]\nc = 1\nd = 2\n[[ a . 'c' ]]\nc = 3\nd = 4\n`,
    numbers: 'a = [0, -0, +1_000, -0.0, 1.5e-3, 0E1_0, 0xA_f, 0o17, 0b1_0, -inf, +nan, false, 9007199254740991]\n',
    strings: `a = ["\\t\\e\\x41\\u00e4\\U0001F3B9\\\\", '', "", """a\\ \n  \n b\\\n""", '\\']\n"" = { b = 1,\n}\n`,
  };
  for (const [what, sample] of Object.entries(SAMPLES)) {
    it(`is the TOML that smol-toml reads, or none to both: ${what}`, () => {
      expect(parse(sample).a).to.be.an('array');
      expectSameToml(sample);
      fc.assert(
        fc.property(mutantsOf(Buffer.from(sample)), (bytes) => expectSameToml(`${bytes}`.replaceAll('\r', '\n'))),
        { numRuns: 3 * RUNS.numRuns },
      );
    });
  }

  it('may add to a table where smol-toml lets it', () => {
    const key = fc
      .array(fc.constantFrom('a', 'b', '"a"'), { minLength: 1, maxLength: 3 })
      .map((names) => names.join('.'));
    const form = fc.constantFrom('[K]', '[[K]]', 'K = 1', 'K = {}', 'K = [{}]', 'c = { K = 1, a.b = 2 }');
    const line = fc.tuple(form, key).map(([written, name]) => written.replace('K', name));
    fc.assert(
      fc.property(fc.array(line, { maxLength: 5 }), (lines) => expectSameToml(lines.join('\n'))),
      { numRuns: 3 * RUNS.numRuns },
    );
  });

  it('has dates and times where smol-toml does', () => {
    const times = ['07:32', '07:32:00.5', '23:59:59', '24:00:00', '07:60:00', '7:32'];
    const days = ['1979-05-27', '1979-13-01', '1979-05-32'];
    const moments = times.flatMap((time) =>
      ['', 'Z', 'z', '-07:00'].flatMap((zone) => [...'Tt '].map((between) => `${days[0]}${between}${time}${zone}`)),
    );
    for (const value of [...times, ...days, ...moments]) expectSameToml(`a = ${value} # x\nb = [${value},${value}]`);
  });
});

describe('wrong arguments to the adapters', () => {
  const junk = fc.oneof(
    fc.anything({ withBigInt: true, withMap: true, withNullPrototype: true, withTypedArray: true, maxDepth: 1 }),
    fc.constantFrom<any>(
      Symbol('s'),
      () => Symbol('s'),
      () => JSON.parse('?'),
      new URL('data:,'),
      'a\0.toml',
      null,
    ),
  );
  const or = (...right) => fc.oneof({ weight: 3, arbitrary: fc.oneof(...right) }, { weight: 1, arbitrary: junk });
  const just = (value) => or(fc.constant(value));
  const fields = { index: just(99), name: just('A'), unit: just('dB'), value: just(0.5), display: just(String) };
  const reported = or(fc.array(or(fc.record(fields)), { maxLength: 1 }));
  const options = or(fc.record({ namespace: just('a'), file: just('f'), plugin: just(undefined), reported }));
  const registry = or(fc.constant(0).map(() => setUp().registry));
  const setOrRegistry = fc.boolean().map((isSet) => (isSet ? setUp().registry.define('a', {}) : setUp().registry));
  const ARGUMENTS = {
    loadFaustJson: [registry, just('{ "ui": [] }'), options],
    loadVstXml: [registry, just(readFileSync('examples/synth.vstxml')), options],
    loadTomlMap: [registry, just(readFileSync('examples/echo.toml')), options],
    loadFile: [registry, just('examples/echo.toml'), options],
    readOscQueryTree: [just({ FULL_PATH: '/', CONTENTS: {} })],
    setComputedMetadata: [or(fc.constant(0).map(() => setUp().registry.createSuper('a', 'b'))), just({ label: 'B' })],
    slug: [just('Dry/Wet')],
    toDefinitions: [fc.oneof(setOrRegistry, junk)],
    toMarkdown: [fc.oneof(setOrRegistry, junk)],
    toVstXml: [fc.oneof(setOrRegistry, junk)],
  };
  for (const [name, call] of Object.entries<any>({ ...adapters, ...nodeAdapters })) {
    it(`are only ever a ParasyncError: ${name}`, async () => {
      const outcomes = new Set();
      await fc.assert(
        fc.asyncProperty(fc.tuple(...ARGUMENTS[name]), async (args) => {
          outcomes.add(await outcomeOf(() => call(...args)));
        }),
        RUNS,
      );
      expect([...outcomes]).to.include.members([
        'loaded',
        name === 'readOscQueryTree' ? 'INVALID_FILE' : 'INVALID_VALUE',
      ]);
    });
  }
});
