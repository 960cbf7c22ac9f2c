import { loadFaustJson, loadTomlMap, loadVstXml } from '../../src/adapters/index.js';
import { loadFile } from '../../src/adapters/node/index.js';
import { expect, fc, refusal, rejection, setUp } from '../support/helpers.js';
import { bundleWith, facts, mapText, parameterTable, paths, plugin, port, structure, textsAt } from './support.js';

const attributes = (entry) =>
  Object.entries(entry).map(([key, value]) => `${{ index: 'id', unit: 'label' }[key] ?? key}="${value}"`);
const keys = (entry) => Object.entries(entry).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);

const ADAPTERS = {
  vstxml: {
    read: loadVstXml,
    write: (entries) =>
      structure(
        `<Group name="M"><Group name="S">\n${entries.map((e) => `<Param ${attributes(e).join(' ')}/>\n`).join('')}</Group></Group>`,
      ),
  },
  toml: {
    read: loadTomlMap,
    write: (entries) => mapText([]) + entries.map((e) => parameterTable(keys(e).join('\n'))).join(''),
  },
};

const utf16 = (text) => Buffer.from(text, 'utf16le');
const SAVED_AS = {
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'a string with a mark': (text) => `\ufeff${text}`,
  'an ArrayBuffer': (text) => new TextEncoder().encode(text).buffer,
  'UTF-16LE': utf16,
  'UTF-16LE with a mark and one NUL byte': (text) => Buffer.concat([utf16(`\ufeff${text}`), Buffer.of(0)]),
  'UTF-16BE': (text) => utf16(text).swap16(),
  'UTF-16BE with a mark': (text) => utf16(`\ufeff${text}`).swap16(),
  'Windows-1252': (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1'),
  'with decomposed accents': (text) => text.normalize('NFD'),
  'with no-break spaces': (text) => text.replaceAll(' ', '\xa0'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'with blank lines and NULs around it': (text) => Buffer.from(`\n\n${text}\0\0\0`),
};

for (const [format, { read, write }] of Object.entries(ADAPTERS)) {
  describe(`the contract of the adapters for VST plug-ins: ${format}`, () => {
    const loadText = (source, options = {}): any => read(setUp().registry, source, { namespace: 'fx', ...options });
    const load = (entries, options?) => loadText(write(entries), options);

    it('makes paths of slugs, in index order, and reaches both of two namesakes', () => {
      const names = ['Dry/Wet', 'Höhe (µs)', 'Громкость', 'Gain', 'Gain', 'Gain 4', '***', undefined];
      const set = load(names.map((name, index) => (name ? { index, name } : { index })).reverse());
      expect(paths(set)).to.eql(
        ['dry-wet', 'höhe-µs', 'громкость', 'gain', 'gain-4-4', 'gain-4', 'parameter-6', 'parameter-7'].map(
          (id) => `fx/m/s/${id}`,
        ),
      );
      expect(set.at(7).metadata).to.deep.include({ label: 'Parameter 7', group: ['M', 'S'] });
      refusal('AMBIGUOUS_NAME', () => set.get('Gain'));
    });

    it('shows a plain fader as a percentage, and keeps its unit', () => {
      const fader = load([{ index: 0, unit: 'dB' }]).at(0);
      expect([fader.setText('50'), fader.text, fader.setText('12,5 %'), fader.metadata.unit]).to.eql([
        0.5,
        '50.0 %',
        0.125,
        'dB',
      ]);
    });

    it('lets the file override the running plug-in attribute by attribute', () => {
      const display = (x) => (x < 0.5 ? `${(2000 * x).toFixed(0)} ms` : `${(2 * x).toFixed(2)} s`);
      const reported = [
        { index: 5, name: 'Extra', display },
        { index: 0, name: 'P0', unit: 'dB', value: 0.25, display: (x) => (x * 60 - 60).toFixed(1) },
        { index: 1, name: 'Mode', unit: 'x', display: (x) => (x < 0.5 ? 'Soft' : 'Hard') },
      ];
      const set = load(
        [
          { index: 0, name: 'Gain' },
          { index: 1, unit: 'knee' },
        ],
        { reported },
      );
      expect([...set].map(({ path, text }) => [path, text])).to.eql([
        ['fx/m/s/gain', '-45.0 dB'],
        ['fx/m/s/mode', 'Soft knee'],
        ['fx/extra', '0 ms'],
      ]);
      const typed = (index, text) => (set.at(index).setText(text), set.at(index).text);
      expect([typed(0, '-6.3'), typed(1, 'hard'), typed(5, '1.5 s'), typed(5, '333')]).to.eql([
        '-6.3 dB',
        'Hard knee',
        '1.50 s',
        '333 ms',
      ]);
      const elsewhere = setUp().make(JSON.parse(JSON.stringify({ ...set.at(0).spec, metadata: set.at(0).metadata })));
      expect(textsAt(elsewhere, 0.5)).to.eql(['-30.0 dB']);
      refusal('INVALID_VALUE', () => load([], { reported: [{ index: -1, name: 'x' }] }), /reported\[0\]/);
    });

    it("reads musicians' text for a running plug-in, after its own names", () => {
      const reported = [
        { index: 0, name: 'Pitch', unit: 'Hz', display: (x) => (x * 2000).toFixed(0) },
        { index: 1, name: 'Sync', display: (x) => (x < 0.1 ? '1/4' : x.toFixed(2)) },
        { index: 2, name: 'Mode', display: (x) => (x < 0.5 ? 'Soft' : 'Hard') },
      ];
      const set = load([], { reported });
      const typed = (index, text) => (set.at(index).setText(text), set.at(index).text);
      expect([typed(0, 'A4'), typed(0, '1k5'), typed(1, '1/4'), typed(1, '1/2')]).to.eql([
        '440 Hz',
        '1500 Hz',
        '1/4',
        '0.50',
      ]);
      refusal('INVALID_VALUE', () => set.at(2).setText('1/2'));
    });

    it('warns of an unknown key and an index used twice, where they stand', () => {
      const text = write([
        { index: 0, name: 'First', nmae: 'x' },
        { index: 0, name: 'Second' },
      ]);
      const set = loadText(text, { file: 'a' });
      const { file, line, column, message } = set.warnings[0];
      expect([file, text.split('\n')[line - 1].slice(column - 1, column + 3), paths(set)]).to.eql([
        'a',
        'nmae',
        ['fx/m/s/first'],
      ]);
      expect(message).to.include('Did you mean "name"?');
      expect(set.warnings[1].message).to.match(/0 already belongs to "First"/);
    });

    it('loads all or nothing', () => {
      const { registry } = setUp();
      for (const bad of [{ name: 'No index' }, { index: 1.5 }, { index: -1 }]) {
        const error = refusal(
          'INVALID_FILE',
          () => read(registry, write([{ index: 0 }, bad]), { namespace: 'fx', file: 'a' }),
          /^a:\d+:\d+: .*(id|index)/,
        );
        expect(error.line).to.be.above(3);
      }
      registry.createSuper('fx/m/s', 'taken');
      refusal('DUPLICATE_ID', () =>
        read(registry, write([{ index: 0 }, { index: 1, name: 'Taken' }]), { namespace: 'fx' }),
      );
      expect(registry.size).to.equal(1);
    });

    it('loads a damaged file or refuses it with a place, and never crashes', () => {
      const text = write([
        { index: 0, name: 'A', unit: 'dB' },
        { index: 1, name: 'B' },
      ]);
      const edit = fc.tuple(
        fc.nat(text.length),
        fc.nat(6),
        fc.constantFrom('', '<', '>', '"', '&', '[', ']', '=', '\n', '/', '🎹', '\x01', '<!--', '1'),
      );
      fc.assert(
        fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
          try {
            loadText(
              edits.reduce(
                (damaged, [at, cut, insert]) => damaged.slice(0, at) + insert + damaged.slice(at + cut),
                text,
              ),
            );
          } catch (error: any) {
            expect([error.code, typeof error.line], error.stack).to.eql(['INVALID_FILE', 'number']);
          }
        }),
        { numRuns: 2000 },
      );
    });
  });
}

const EVERY_ADAPTER = {
  ...ADAPTERS,
  faust: {
    read: loadFaustJson,
    write(entries) {
      const line = ({ index, name = 'p', unit }) =>
        JSON.stringify({ type: 'checkbox', label: name, address: `/fx/${name}${index}`, meta: unit && [{ unit }] });
      return `{ "ui": [\n${entries.map(line).join(',\n')}\n] }`;
    },
  },
  lv2: {
    read: (registry, source, options) =>
      loadFile(
        registry,
        bundleWith({ 'manifest.ttl': source instanceof ArrayBuffer ? Buffer.from(source) : source }),
        options,
      ),
    write: (entries) =>
      plugin(
        entries.map(({ index, name, unit }) =>
          port(
            index,
            `p${index}`,
            name ? `lv2:name "${name}"; units:unit [ units:symbol "${unit}" ]; lv2:minimum 0; lv2:maximum 1` : '',
          ),
        ),
      ),
  },
};

for (const [format, { read, write }] of Object.entries<any>(EVERY_ADAPTER)) {
  describe(`the contract of every adapter: ${format}`, () => {
    const load = async (source, registry = setUp().registry) => read(registry, source, { namespace: 'fx' });
    const TWO = [
      { index: 0, name: 'Höhe €', unit: 'µs' },
      { index: 1, name: 'B', unit: 'dB' },
    ];

    for (const [how, save] of Object.entries(SAVED_AS)) {
      it(`reads a file saved as ${how}`, async () => {
        const set = await load(save(write(TWO)));
        expect(facts(set)).to.eql(facts(await load(write(TWO))));
        expect(set.at(0).metadata).to.include({ label: 'Höhe €', unit: 'µs' });
      });
    }

    it('leaves nothing behind when a path is in use', async () => {
      const { registry } = setUp();
      const { namespace, id } = (await load(write(TWO))).at(1);
      registry.createSuper(namespace, id);
      await rejection('DUPLICATE_ID', load(write(TWO), registry), /^fx\/.*: is in use.*option "namespace"/);
      expect(registry.size).to.equal(1);
    });

    it('says that a file is empty, or too large @integration', async () => {
      for (const empty of [new Uint8Array(), ' \n', '\ufeff']) await rejection('INVALID_FILE', load(empty), /empty/);
      await rejection('LIMIT_EXCEEDED', load(new Uint8Array(2 ** 24 + 1).fill(32)), /16 MiB/);
      const entries = Array.from({ length: 100_001 }, (_, index) => ({ index }));
      await rejection('LIMIT_EXCEEDED', load(write(entries)), /100,000/);
    });

    it('loads a damaged file, or refuses it as invalid', async () => {
      const text = write(TWO);
      const edit = fc.tuple(fc.nat(text.length), fc.nat(6), fc.constantFrom('', ...'<>"[]{};,.-1\n🎹'));
      const damage = (damaged, [at, cut, insert]) => damaged.slice(0, at) + insert + damaged.slice(at + cut);
      await fc.assert(
        fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 2 }), async (edits) => {
          await load(edits.reduce(damage, text)).catch((error) =>
            expect(error.code, error.stack).to.equal('INVALID_FILE'),
          );
        }),
      );
    });
  });
}
