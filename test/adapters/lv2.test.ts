import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { loadFile } from '../../src/adapters/node/index.js';
import { applyPreset, capturePreset } from '../../src/index.js';
import { cli, expect, fileWith, rejection, setUp } from '../support/helpers.js';
import { needs } from '../support/needs.js';
import { compareWithLilv } from './lilv.js';
import { bundleWith, paths, plugin, port, PREFIXES, textsAt } from './support.js';

const open = (files, options?): Promise<any> => loadFile(setUp().registry, bundleWith(files), options);
const range = (min, max, initial) => `lv2:minimum ${min}; lv2:maximum ${max}; lv2:default ${initial};`;
const listing = (...files) =>
  PREFIXES + files.map((file, i) => `<urn:p${i}> a lv2:Plugin; rdfs:seeAlso <${file}> .`).join('\n');
const named = (i, name) =>
  `${plugin([port(0, `gain${i}`, range(0, 1, 0))], `urn:p${i}`)}<urn:p${i}> doap:name "${name}" .`;
const POINTS = 'lv2:scalePoint [ rdfs:label "High"; rdf:value 8 ], [ rdfs:label "Low"; rdf:value 2 ];';
const EVERYTHING = `${plugin([
  '[ a lv2:AudioPort; lv2:index 0; lv2:symbol "in" ]',
  port(1, 'cut', `${range(0.0001, 0.45, 0.25)} lv2:portProperty lv2:sampleRate, pp:logarithmic; pg:group <urn:inner>`),
  port(2, 'on', 'lv2:portProperty lv2:toggled, pp:notOnGUI; lv2:default 1; lv2:name "Ein"@de, "On"'),
  port(3, 'mode', `${range(2, 8, 8)} ${POINTS} lv2:portProperty lv2:enumeration`),
  port(4, 'taps', `${range(1, 9, 3)} ${POINTS} lv2:portProperty lv2:integer; units:unit units:ms`),
  port(5, 'clear', 'lv2:portProperty pp:trigger, lv2:toggled'),
  port(7, 'level', 'a lv2:OutputPort; lv2:minimum -60; lv2:maximum 6; units:unit units:db'),
])}
<urn:inner> lv2:name "Filter"; pg:subGroupOf [ rdfs:label "Voice" ] .
<urn:soft> a pset:Preset; lv2:appliesTo <urn:fx>; rdfs:seeAlso <my%20presets/soft.ttl> .`;
const SOFT = `${PREFIXES} <urn:soft> rdfs:label "Soft"; lv2:port ${Object.entries({
  on: 0,
  mode: 2,
  level: 0,
  gone: 1,
}).map(([symbol, value]) => `[ lv2:symbol "${symbol}"; pset:value ${value} ]`)} .`;
const FILES = { 'manifest.ttl': EVERYTHING, 'my presets/soft.ttl': SOFT };

describe('an LV2 bundle', () => {
  it('gives each kind of control port by its symbol and index', async () => {
    const set = await open(FILES);
    expect([...set].map((p) => [set.indexOf(p), p.path, p.spec.type, p.value])).to.eql([
      [1, 'fx/cut', 'number', 12000],
      [2, 'fx/on', 'boolean', true],
      [3, 'fx/mode', 'numberArray', 8],
      [4, 'fx/taps', 'integer', 3],
      [5, 'fx/clear', 'void', undefined],
      [7, 'fx/level', 'number', -60],
    ]);
    expect(set.at(1).metadata).to.deep.include({ unit: 'Hz', group: ['Voice', 'Filter'] });
    expect(set.at(2).metadata).to.include({ label: 'On', hidden: true });
    expect([textsAt(set.at(3), 0, 1), set.at(4).text, set.at(4).setText('High'), set.at(7).spec.role]).to.eql([
      ['Low', 'High'],
      '3 ms',
      8,
      'output',
    ]);
  });

  it('has the bounds of a sample-rate port in Hz', async () => {
    expect((await open(FILES)).at(1).spec).to.include({ min: 4.8, max: 21600, scale: 'log' });
    const inHz = plugin([port(0, 'f', `${range(0, 0.5, 440)} lv2:portProperty lv2:sampleRate`)]);
    expect((await open({ 'manifest.ttl': inHz }, { sampleRate: 44100 })).at(0).spec).to.include({
      max: 22050,
      default: 440,
    });
    await rejection('INVALID_VALUE', open(FILES, { sampleRate: '44100' }), /sampleRate/);
  });

  it('has its presets as ours, with ids that last', async () => {
    const set = await open(FILES);
    const [preset] = set.presets;
    expect(preset).to.eql({
      format: 1,
      id: (await open(FILES)).presets[0].id,
      name: 'Soft',
      values: { on: false, mode: 2 },
    });
    applyPreset(set, preset);
    expect(set.get('mode').text).to.equal('Low');
    expect(set.warnings.map(({ message }) => message)).to.eql([
      'the preset "Soft" has no port or no number for "gone".',
    ]);
  });

  it('picks a plug-in by URI or name, reads no other, and lists them all otherwise', async () => {
    const files = {
      'manifest.ttl': listing('a.ttl', 'b.ttl'),
      'a.ttl': named(0, 'Echo'),
      'b.ttl': named(1, 'H\\u00F6he'),
    };
    for (const plugin of ['urn:p1', 'höhe', 'P1']) expect(paths(await open(files, { plugin }))).to.eql(['fx/gain1']);
    for (const plugin of ['urn:p0', 'Echo'])
      expect(paths(await open({ ...files, 'b.ttl': '<<' }, { plugin }))).to.eql(['fx/gain0']);
    await rejection('INVALID_FILE', open(files), /2 plug-ins.*urn:p0 \("Echo"\), urn:p1 \("Höhe"\)/);
    await rejection('INVALID_FILE', open(files, { plugin: 'Hall' }), /no plug-in "Hall".*urn:p0/);
  });

  it('takes the ports of a prototype, and warns of broken ones', async () => {
    const ports = [port(0, 'a', range(0, 1, 2)), port(0, 'b'), port(1, 'a', range(0, 1, 0))];
    const manifest = `${PREFIXES} <urn:fx> a lv2:Plugin; lv2:prototype <urn:base> . <urn:base> rdfs:seeAlso <base.ttl> .`;
    const set = await open({ 'manifest.ttl': manifest, 'base.ttl': plugin(ports, 'urn:base') });
    expect([paths(set), set.at(0).value]).to.eql([['fx/a', 'fx/a-1'], 1]);
    expect(set.warnings.map(({ message }) => message).join()).to.match(/default 2.*index 0 already.*symbol of another/);
    await rejection('INVALID_FILE', open({ 'manifest.ttl': plugin([port(-1, 'a')]) }), /"a" needs an lv2:index/);
  });

  it('names the file and line of broken Turtle', async () => {
    const error = await rejection(
      'INVALID_FILE',
      open({ 'manifest.ttl': listing('a.ttl'), 'a.ttl': plugin([port(0, 'a', 'oops:x 1')]) }),
      /a.ttl:3:1: .*oops/,
    );
    expect([error.file.endsWith('Fx.lv2/a.ttl'), error.line]).to.eql([true, 3]);
    await rejection('INVALID_FILE', open({ 'manifest.ttl': listing('a.ttl') }), /"a.ttl", but has no such file/);
    await rejection('INVALID_FILE', open({ 'a.ttl': '' }), /no manifest.ttl/);
    await rejection('INVALID_FILE', loadFile(setUp().registry, fileWith('a.lv2', '')), /is a folder/);
  });

  it('follows no seeAlso and no link out of the bundle', async () => {
    const outside = fileWith('outside.ttl', named(0, 'Outside'));
    for (const target of [`file://${outside}`, '../beside.ttl', '%2e%2e/beside.ttl', 'link.ttl']) {
      const bundle = bundleWith({ 'manifest.ttl': listing(target), '../beside.ttl': named(0, 'Beside') });
      symlinkSync(outside, join(bundle, 'link.ttl'));
      const set = await loadFile(setUp().registry, bundle);
      expect([set.size, /outside the bundle/.test(set.warnings[0].message)]).to.eql([0, true]);
    }
  });

  describe('on the command line @integration', () => {
    it('is inspected and checked, with --plugin and --sample-rate', () => {
      expect(cli('inspect', bundleWith(FILES), '--sample-rate', '96000').stdout).to.include('43200.00 Hz');
      const bundle = bundleWith({
        'manifest.ttl': listing('a.ttl', 'b.ttl'),
        'a.ttl': named(0, 'Echo'),
        'b.ttl': '\n  <a> <b> “c” .',
      });
      expect(cli('check', bundle).stdout).to.match(/b.ttl:2:3: error: a curly quote.*\n.*<a> <b>/);
      expect(cli('check', bundle, '--plugin', 'Echo').status).to.equal(0);
    });

    it('is refused within a heap of 256 MB when it nests or expands without end', () => {
      const texts = {
        'levels of brackets': `<a> <b> ${'('.repeat(8e6)}`,
        characters: `@prefix p: <urn:${'x'.repeat(1e6)}> . ${PREFIXES} <a> lv2:port ${Array.from({ length: 1e4 }, (_, i) => `p:${i}`)} .`,
      };
      for (const [limit, text] of Object.entries(texts))
        expect(cli('check', bundleWith({ 'manifest.ttl': text })).stdout).to.match(new RegExp(`${limit}.*the limit`));
    });

    it('says how to install n3 where it is missing', () => {
      const hook = fileWith(
        'hook.mjs',
        `export const resolve = (name, context, next) => next(name === 'n3' ? 'n3-absent' : name, context);`,
      );
      const register = fileWith(
        'register.mjs',
        `import { register } from 'node:module'; register(${JSON.stringify(`file://${hook}`)});`,
      );
      const run = () =>
        execFileSync(process.execPath, ['--import', register, 'dist/cli/main.js', 'inspect', bundleWith(FILES)], {
          stdio: 'pipe',
        });
      expect(run).to.throw(/npm install n3/);
    });
  });

  describe('of a real package', () => {
    needs('lilv-utils');
    const mda = needs('mda-lv2');
    const meters = needs('x42-plugins');

    it('has every port and preset of mda-lv2 as lv2info has it', async () => {
      const { ports, presets, differences } = await compareWithLilv(mda);
      expect([ports > 200, presets > 100, differences]).to.eql([true, true, []]);
    });

    it('has every port of six bundles of x42-plugins as lv2info has it', async () => {
      let compared = 0;
      for (const name of ['meters', 'fil4', 'fat1', 'darc', 'tuna', 'midifilter']) {
        const { ports, differences } = await compareWithLilv(join(meters, `../${name}.lv2`));
        expect(differences).to.eql([]);
        compared += ports;
      }
      expect(compared).to.be.above(300);
    });
  });

  it('gives properties after the ports, with their values in presets, and warns of those that are no numbers', async () => {
    const set = await open({
      'manifest.ttl': `${plugin([port(0, 'drive', range(0, 1, 0)), '[ a lv2:AudioPort; lv2:index 4; lv2:symbol "in" ]'])}
        <urn:fx> patch:writable <urn:x:drive>, <urn:x:on>, <urn:x:mode>, <urn:x:file>; patch:readable <urn:x:on>, <urn:x:voices> .
        <urn:x:drive> ${range(-12, 24, 3)} rdfs:label "Drive"; rdfs:range atom:Float; units:unit units:db .
        <urn:x:on> rdfs:range atom:Bool; lv2:default true .
        <urn:x:mode> ${POINTS} rdfs:range atom:Float; lv2:portProperty lv2:enumeration .
        <urn:x:voices> ${range(0, 8, 0)} rdfs:range atom:Int .
        <urn:x:file> rdfs:range atom:Path .
        <urn:hot> a pset:Preset; lv2:appliesTo <urn:fx>; state:state [ <urn:x:drive> 9.5; <urn:x:on> false; <urn:x:file> <a.wav> ] .`,
    });
    expect([...set].map((p) => [set.indexOf(p), p.id, p.text, p.spec.role])).to.eql([
      [0, 'drive', '0.00', undefined],
      [5, 'drive-5', '3.00 dB', undefined],
      [6, 'on', 'On', undefined],
      [7, 'mode', 'Low', undefined],
      [8, 'voices', '0', 'output'],
    ]);
    expect([set.at(5).metadata.label, set.presets[0].values]).to.eql(['Drive', { 'drive-5': 9.5, on: false }]);
    expect(set.warnings.map(({ message }) => message).join()).to.match(/^the property "file" holds a "Path"[^"]*$/);
  });

  it('nudges by rangeSteps, and still holds the values between them', async () => {
    const ports = [
      port(0, 'gain', `${range(-10, 30, 0.2)} pp:rangeSteps 81`),
      port(1, 'cut', `${range(10, 10_000, 10)} pp:rangeSteps 4; lv2:portProperty pp:logarithmic`),
      port(2, 'taps', `${range(0, 100, 3)} pp:rangeSteps 11; lv2:portProperty lv2:integer`),
    ];
    const set = await open({ 'manifest.ttl': plugin(ports) });
    expect([...set].map((p) => +p.nudge(1).toFixed(6))).to.eql([0.7, 100, 13]);
  });

  it("names a switch's positions, hides the host's ports, and leaves an output without bounds room", async () => {
    const ports = [
      port(
        0,
        'clock',
        'lv2:portProperty lv2:toggled; lv2:scalePoint [ rdfs:label "Own"; rdf:value 0 ], [ rdfs:label "Host"; rdf:value 1 ]',
      ),
      port(1, 'offline', 'lv2:portProperty lv2:toggled; lv2:designation lv2:freeWheeling'),
      port(2, 'tempo', `${range(20, 300, 120)} lv2:designation time:beatsPerMinute`),
      port(3, 'latency', 'a lv2:OutputPort'),
    ];
    const set = await open({ 'manifest.ttl': plugin(ports) });
    const [clock, , , latency] = set;
    expect([clock.text, clock.setText('host'), clock.setText('off'), latency.value, latency.set(256)]).to.eql([
      'Own',
      true,
      false,
      0,
      256,
    ]);
    expect([...set].filter(({ metadata }) => metadata.hidden).map(({ id }) => id)).to.eql(['offline', 'tempo']);
    expect(capturePreset(set).values).to.eql({ clock: false });
  });
});
