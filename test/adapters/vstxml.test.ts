import { readFileSync } from 'node:fs';
import { loadVstXml, toVstXml } from '../../src/adapters/index.js';
import { DEFINITIONS } from '../support/definitions.js';
import { expect, refusal, setUp } from '../support/helpers.js';
import { facts, paths, structure, textsAt, toml, vstxml } from './support.js';

const whole = (source): any => loadVstXml(setUp().registry, source, { namespace: 'fx' });
const states = (...values) =>
  vstxml(
    `<Param id="0" type="T"/><ValueType name="T">${values.map((value, i) => `<Entry name="${'abcd'[i]}" value="${value}"/>`).join('')}</ValueType>`,
  );

describe('vstxml', () => {
  it('expands nested templates that follow their use and see outer variables', () => {
    const set = vstxml(`<Group name="B" template="Bank" values="base=100; e=2"><Param name="Own" id="base"/></Group>
      <Template name="Bank"><Group name="One" template="Voice" values="n=base+e*5;"/></Template>
      <Template name="Voice"><Param name="Pan" id="n + e"/></Template>`);
    expect(facts(set).map(({ index, path }) => [index, path])).to.eql([
      [100, 'fx/b/own'],
      [112, 'fx/b/one/pan'],
    ]);
  });

  it('gives each kind of Param its type and default', () => {
    const set =
      vstxml(`<Param id="0" type="switch" defaultValue="1"/><Param id="1" numberOfStates="4" defaultValue="0.5"/>
      <Param id="2" numberOfStates="1" defaultValue="7"/><Param id="3" type="T" numberOfStates="9"/><Param id="4" type="Twice" label="x"/>
      <ValueType name="T" label="dB"><Entry name="-6"/><Entry name="0"/></ValueType>
      <ValueType name="Twice"><Entry name="A"/><Entry name="B"/><Entry name="A"/></ValueType>`);
    expect([...set].map(({ spec, text }) => `${spec.type} ${text}`)).to.eql([
      'boolean On',
      'integer 2',
      'number 100.0 %',
      'stringArray -6 dB',
      'integer A x',
    ]);
    expect([set.at(4).setText('b'), set.warnings.length]).to.eql([1, 1]);
  });

  it('splits short names on commas, else on colons that are no ratio', () => {
    const split = (text) => vstxml(`<Param id="0" shortName="${text}"/>`).at(0).metadata.shortNames;
    expect(['Reso, R:Q', 'Reso:Res', '4:1', 'Ratio 4:1:R'].map(split)).to.eql([
      ['Reso', 'R:Q'],
      ['Reso', 'Res'],
      ['4:1'],
      ['Ratio 4:1', 'R'],
    ]);
  });

  it('reads intervals: out of order, open-ended, with gaps, points and decimal commas', () => {
    expect(textsAt(states(']0.5,1]', '[0, 0.5]').at(0), 0.5, 0.5000001)).to.eql(['b', 'a']);
    expect(textsAt(states('[0,0.2]', '[0.6,1]').at(0), 0.39, 0.41)).to.eql(['a', 'b']);
    expect(textsAt(states('[0,0]', ']0,1[', '[1,1]').at(0), 0, 1e-9, 0.999, 1)).to.eql(['a', 'b', 'b', 'c']);
    expect(states('[0; 0,25[', '[0,25, 1]').at(0).spec.edges).to.eql([0.25]);
  });

  it('sees even shares in ends that were printed from 32-bit floats', () => {
    const set = states('[0, 0.33333334[', '[0.33333334, 0.6666667[', '[0.6666667, 1]');
    expect([set.at(0).spec, set.warnings]).to.eql([{ type: 'stringArray', values: ['a', 'b', 'c'], default: 'a' }, []]);
  });

  const PARAM = '<Param name="L &lt;&gt; M &amp; S" type="T" defaultValue="0.5" id="3"/>';
  const TYPE = '<ValueType name="T"><Entry name="Да"/><Entry name="Нет"/></ValueType>';
  const CLEAN = structure(TYPE + PARAM);
  const untidy = {
    'bare < and &': structure(`${TYPE}<Param name="L <> M & S" label="" type="T" defaultValue="0.5" id="3"/>`),
    'another letter case': CLEAN.replace(/<(\w+)|\w+=/g, (word) => word.toUpperCase()),
    'spaces and a decimal comma': CLEAN.replace('"0.5"', '" 0,5 "').replace('"3"', "' 3 '"),
    'stray text and wrappers': `note\n${structure(`a < b & c ... <!-- ---- <Param id="9"/> -->${TYPE}<List>${PARAM}</List>`)}\nend`,
    'a value type after the structure': `<VSTPluginProperties>${structure(PARAM)}${TYPE}</VSTPluginProperties>`,
    'a value type outside the root': structure(PARAM) + TYPE,
    'blank lines before the declaration': `\n\n<?xml version="1.0"?>${CLEAN}`,
    'a wrong declaration of UTF-16': Buffer.from(`<?xml version="1.0" encoding="utf-16"?>${CLEAN}`),
    'a declared code page': Buffer.from(
      `<?xml version="1.0" encoding="windows-1251"?>${CLEAN.replace('Да', '\xc4\xe0').replace('Нет', '\xcd\xe5\xf2')}`,
      'latin1',
    ),
  };
  for (const [how, source] of Object.entries(untidy)) {
    it(`reads a file with ${how} as the clean one`, () => expect(facts(whole(source))).to.eql(facts(whole(CLEAN))));
  }

  it('never expands an entity', () => {
    const set = whole(
      `<!DOCTYPE x [<!ENTITY a "boom"><!ENTITY b SYSTEM "secret.txt">]>${structure('<Param id="0" name="&a; &b;"/>')}`,
    );
    expect(set.at(0).metadata.label).to.equal('&a; &b;');
  });

  const faults: [string, RegExp, number][] = [
    ['<Group template="Vocie"/><Template name="Voice"/>', /"Vocie" is unknown. Did you mean "Voice"/, 2],
    ['<Group template="T"/>\n<Template name="T"><Group template="T"/></Template>', /uses itself/, 3],
    ['<Group values="offset=1">\n<Param id="ofset"/></Group>', /Did you mean "offset"/, 3],
    ['<Template name="Unused"><Group template="Unused"/></Template>', /"Unused" uses itself/, 2],
    ['<Param id="constructor"/>', /"constructor" in id is unknown/, 2],
    ['<Group values="10"><Param id="0"/></Group>', /not an assignment/, 2],
    ['<ValueType name="T"><Entry value="low"/></ValueType>', /not an interval/, 2],
    ['<Param name="🎹🎹" id="0"/>\n<Param id=1/>', /broken XML/, 3],
    ['<!DOCTYPE a [', /malformed, or never closed/, 2],
    ['<Group>', /<\/Group> is due/, 3],
  ];
  for (const [body, message, line] of faults) {
    it(`refuses a fault, with its line: ${message.source}`, () =>
      expect(refusal('INVALID_FILE', () => vstxml(body), message).line).to.equal(line));
  }

  it('refuses a file without a structure, or cut short', () => {
    refusal('INVALID_FILE', () => whole('<html/>'), /no <VSTParametersStructure>/);
    refusal('INVALID_FILE', () => whole('<VSTParametersStructure><Param id="0"/>'), /cut short/);
  });

  it('takes 64 levels and an expression of 1,000 characters, and no more', () => {
    const nested = (levels) =>
      vstxml(`${'<Group name="g">'.repeat(levels)}<Param id="0"/>${'</Group>'.repeat(levels)}`);
    const sum = (terms) => vstxml(`<Param id="10${'+1'.repeat(terms)}"/>`);
    expect([nested(64).size, sum(499).at(509)]).to.satisfy((results) => results.every(Boolean));
    refusal('LIMIT_EXCEEDED', () => nested(65), /64 levels/);
    refusal('LIMIT_EXCEEDED', () => sum(500), /1,000 characters/);
  });
});

describe('toVstXml', () => {
  it('gives a file that loads as the same parameters', () => {
    const odd =
      vstxml(`<Group name="A &amp; B"><Param id="4" name='L &lt;> M | "A&amp;B"&#10;🎹' shortName="a:b," type="T" defaultValue="0.6"/></Group>
      <Param id="5" type="Twice" label="x"/><Group name="A &amp; B"><Param id="6" numberOfStates="7" defaultValue="0.5"/></Group>
      <ValueType name="T"><Entry name="&lt;" value="[0,0.5]"/><Entry name="" value="]0.5,0.7["/><Entry name="c" value="[0.7,1]"/></ValueType>
      <ValueType name="Twice"><Entry name="A"/><Entry name="A"/></ValueType>`);
    for (const set of [odd, whole(readFileSync('examples/synth.vstxml'))]) {
      const again = whole(toVstXml(set));
      expect([facts(again), again.warnings]).to.eql([facts(set), []]);
    }
  });

  it('keeps the indices, states and default positions of any set', () => {
    for (const set of [setUp().registry.define('fx', DEFINITIONS), toml(readFileSync('examples/echo.toml'))] as any[]) {
      const again = whole(toVstXml(set));
      expect(paths(again)).to.eql(paths(set).map((path) => path.toLowerCase()));
      for (const parameter of set)
        expect(again.at(set.indexOf(parameter)).normalized).to.be.closeTo(parameter.normalized, 1e-9);
    }
    const again = whole(toVstXml(setUp().registry.define('fx', DEFINITIONS)));
    expect([
      again.get('numberarray').spec.values,
      again.get('uneven').spec.edges,
      again.get('frequency').metadata.unit,
    ]).to.eql([['8', '0.5', '2', '-4'], [0.05, 0.1, 0.9], 'Hz']);
  });
});
