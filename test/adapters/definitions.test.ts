import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import ts from 'typescript';
import { checkFile } from '../../src/adapters/node/check-file.js';
import { loadFile } from '../../src/adapters/node/index.js';
import { DEFINITIONS } from '../support/definitions.js';
import { expect, fileWith, rejection, setUp } from '../support/helpers.js';

const load = (content, registry = setUp().registry) => loadFile(registry, fileWith('My Synth.json', content));
const facts = (set) => [...set].map(({ path, spec, metadata }) => ({ path, spec, metadata }));
const labelled = { ...DEFINITIONS, 'osc/höhe': { type: 'frequency', role: 'setting', metadata: { label: 'Höhe €' } } };
const clean = JSON.stringify({ $schema: 'x', parameters: labelled }, null, 2);

describe('a JSON file of definitions', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const SAVED_AS = {
    'UTF-8': clean,
    'with a mark and CRLF': `\ufeff${clean.replaceAll('\n', '\r\n')}\r\n`,
    'UTF-16LE': utf16(`\ufeff${clean}`),
    'UTF-16BE': utf16(clean).swap16(),
    'Windows-1252': Buffer.from(clean.replace('€', '\x80'), 'latin1'),
    'with decomposed accents and no-break spaces': clean.normalize('NFD').replaceAll(' ', '\xa0'),
  };
  for (const [how, content] of Object.entries(SAVED_AS)) {
    it(`gives what define gives: ${how}`, async () => {
      expect(facts(await load(content))).to.eql(facts(setUp().registry.define('my-synth', labelled)));
    });
  }

  it('counts indices in the order of the file, and takes any name', async () => {
    const on = '{ "type": "boolean" }';
    const set = await load(`{ "parameters": { "b": ${on}, "2": ${on}, "__proto__": ${on}, "1": ${on} } }`);
    expect([0, 1, 2, 3].map((index) => set.at(index)!.id)).to.eql(['b', '2', '__proto__', '1']);
  });

  it('names every mistake with its line, and makes nothing', async () => {
    const text = `{ "parameters": {
      "fine": { "type": "boolean" },
      "a": { "type": "number", "min": 0, "max": 1, "defualt": 1 },
      "b//c": { "type": "void" },
      "d": { "type": "void", "metadata": { "label": 3 } },
      "e": null },
      "parameter": 1 }`;
    const { all } = await checkFile(fileWith('a.json', text));
    expect(all.map(({ line, code }) => `${line} ${code}`)).to.eql([
      ...[3, 4, 5, 6].map((line) => `${line} INVALID_FILE`),
      '7 undefined',
    ]);
    const { registry } = setUp();
    await rejection('INVALID_FILE', load(text, registry), /json:3:7: a: .*"defualt".*default/);
    expect(registry.size).to.equal(0);
  });

  it('refuses a key that is there twice, other kinds of JSON, and too many parameters', async () => {
    await rejection('INVALID_FILE', load('{"parameters":{"a":{"type":"void"},\n"a":{}}}'), /:2:1: "a" is there twice/);
    await rejection('INVALID_FILE', load('{"parameters":[]}'), /must be an object of definitions/);
    await rejection('INVALID_FILE', load('{"format":1,"parameters":{}}'), /state file/);
    const many = Array.from({ length: 100_001 }, (_, i) => `"p${i}":0`).join();
    await rejection('LIMIT_EXCEEDED', load(`{"parameters":{${many}}}`), /100,000 parameters/);
  });

  it('opens the frozen sample', async () => {
    const set = await loadFile(setUp().registry, 'test/adapters/frozen/definitions-format-1.json');
    expect([[...set].map(({ text }) => text).join('|'), set.warnings]).to.eql([
      '440.00 Hz|C|3|-6.00 dB|Off|Init|2|saw|0 bytes|',
      [],
    ]);
  });
});

describe('the JSON Schema of definitions', () => {
  const schema = JSON.parse(readFileSync('schema/definitions.json', 'utf8'));
  const ajv = new Ajv();
  const isValid = (json) => ajv.validate(schema, json);

  it('takes every type, and refuses the usual slips', () => {
    const frozen = readFileSync('test/adapters/frozen/definitions-format-1.json', 'utf8');
    expect([clean, frozen].map((text) => isValid(JSON.parse(text)))).to.eql([true, true]);
    const slips = [{}, { type: 'float' }, { type: 'number', min: 0 }, { type: 'void', default: 1 }];
    for (const a of [...slips, { type: 'boolean', role: 'meter' }, { type: 'void', metadata: { label: 1 } }])
      expect(isValid({ parameters: { a } }), JSON.stringify(a)).to.equal(false);
  });

  it('has the fields that the types have, and requires the same @integration', () => {
    const file = 'src/synapse/parameter/parameter.ts';
    const program = ts.createProgram([file], { strict: true, module: ts.ModuleKind.NodeNext, types: [] });
    const checker = program.getTypeChecker();
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!);
    const union = checker.getDeclaredTypeOfSymbol(exported.find(({ name }) => name === 'Definition')!) as ts.UnionType;
    const names = union.types.map((type) => {
      const name = (checker.getTypeOfSymbol(type.getProperty('type')!) as ts.StringLiteralType).value;
      const { properties, required } = schema.definitions[name];
      const fields = type.getProperties();
      expect(Object.keys(properties)).to.have.members(fields.map(({ name }) => name));
      expect(required).to.have.members(
        fields.flatMap(({ name, flags }) => (flags & ts.SymbolFlags.Optional ? [] : name)),
      );
      return name;
    });
    expect(schema.definitions.definition.properties.type.enum).to.have.members(names);
  });
});
