import { readFileSync } from 'node:fs';
import { expect, refusal, setUp } from '../support/helpers.js';
import { facts, mapText, parameterTable, textsAt, toml } from './support.js';

const echo = () => toml(readFileSync('examples/echo.toml'));
const load = (...parameters) => toml(mapText(parameters));
const showing = (expression) => `valueToString = [{ valueExpression = "${expression}" }]`;

describe('a TOML map', () => {
  it('gives ranges, toggles and states their types and defaults', () => {
    const set = echo();
    expect([...set].map(({ spec, text }) => `${spec.type} ${text}`)).to.eql([
      'boolean Off',
      'number 500 ms',
      'stringArray Off',
      'number 40.00 %',
      'number 5.02 kHz',
      'number 0.00 st',
      'integer 2',
    ]);
    expect(set.warnings).to.eql([]);
  });

  it('converts units after rounding, and inverts the display for typed text', () => {
    const time = echo().get('Time');
    expect(textsAt(time, 0.0315, 0.04999, 0.252, 0.49995, 1)).to.eql([
      '63.0 ms',
      '100 ms',
      '504 ms',
      '1.00 s',
      '2.00 s',
    ]);
    expect(['1.5 s', '1,5s', '500', '500 MS', '9 s'].map((text) => time.setText(text))).to.eql([
      0.75, 0.75, 0.25, 0.25, 1,
    ]);
    refusal('INVALID_VALUE', () => time.setText('3 Hz'), /"0.0 ms" or "2.00 s"/);
  });

  it('has displays and unused flags follow other parameters before the write returns, through bindings too', () => {
    const set = echo();
    const knob = setUp().makeSuper();
    knob.bindFrom(set.get('Time'));
    set.get('Sync').set(true);
    set.get('Freeze').set('On');
    expect([knob.text, set.get('Feedback').text, set.get('Feedback').metadata.unused]).to.eql(['1/8', '', true]);
    set.get('Freeze').set('Off');
    expect(set.get('Feedback').text).to.equal('40.00 %');
  });

  it('hides an unused parameter when asked, and creates a hidden one for an unlisted pN', () => {
    const set = load('unusedIf = "p9 < 0.5"\nhideIfUnused = true', showing('x + 10 * p9'));
    expect([set.at(0).metadata.hidden, set.at(9).metadata.hidden, set.warnings.length]).to.eql([true, true, 1]);
    set.at(9).set(1);
    expect([set.at(0).metadata.hidden, set.at(1).text]).to.eql([undefined, '10.00']);
    set.at(0).dispose();
    set.at(9).set(0);
    expect(set.at(1).text).to.equal('0.00');
  });

  it("quantizes in place, and resets to the mode's default", () => {
    const set = load('valueDefault = 0.25\nquantizeMinimum = -12\nquantizeMaximum = 12\nquantizeDefault = 7');
    const pitch = set.at(0);
    set.setQuantize(true);
    expect([pitch.text, pitch.reset()]).to.eql(['-6', 7]);
    set.setQuantize(false);
    expect([pitch.text, pitch.reset()]).to.eql(['79.2 %', 0.25]);
  });

  it('reads numbers and truth values in quotes, and UTF-8 with a stray byte', () => {
    const text = mapText(['name = "Höhe"\nvalueMaximum = "12"\nisIntRange = "true"']);
    const [{ path, spec }] = toml(Buffer.concat([Buffer.from(`${text}# `), Buffer.of(0xe9)]));
    expect([path, spec]).to.eql(['fx/m/s/höhe', { type: 'integer', min: 0, max: 12, default: 0 }]);
  });

  it('needs to be told which of several maps to load', () => {
    const text = ['One', 'Two']
      .map((name) => mapText([`name = "${name}"`], `name = "${name}"`).replace('[plugin]', '[[plugin]]'))
      .join('');
    refusal('INVALID_FILE', () => toml(text), /"One", "Two".*plugin option/);
    expect(toml(text, { plugin: 'Two' }).at(0).id).to.equal('two');
  });

  const faults: [string, RegExp][] = [
    ['valueToString = [{ valueExpression = "x", formattingProfile = "nope" }]', /unknown profile "nope"/],
    ['valueToString = [{ unit = "ms" }]', /valueExpression or valueTexts is missing/],
    ['valueMinimum = 5\nvalueMaximum = 1', /runs backwards/],
    ['isToggle = "yes"', /isToggle is "yes"/],
    ['quantizeMinimum = 0', /quantizeMaximum is missing/],
  ];
  for (const [keys, message] of faults) {
    it(`refuses a fault, with its table and index: ${message.source}`, () => {
      expect(refusal('INVALID_FILE', () => load('', keys), message).message)
        .to.include('parameter[1]')
        .and.include('(index 1)');
    });
  }
});

describe('an expression', () => {
  const results = {
    '-2^2': -4,
    '(-2)^2': 4,
    '2^3^2': 512,
    '2^-1': 0.5,
    '-2^2*3': -12,
    '1+2*3%4': 3,
    'min(3, 1, 2) + max(4)': 5,
    'pow(2, (1+2))': 8,
    '1 < 2 and not 0.2 > 0.5': 1,
    'not(1) + 2': 2,
    '0 or (2 and 3)': 1,
    '!0 && 1 != 1 || true': 1,
    'x == 0 ? round(pi) : e': 3,
    'log10(1e3) + log2(8) + log(e)': 7,
  };
  for (const [text, value] of Object.entries(results)) {
    it(`${text} is ${value}`, () => expect(load(showing(text)).at(0).text).to.equal(value.toFixed(2)));
  }

  for (const text of [
    'constructor',
    '__proto__',
    'x.toString',
    'x[0]',
    'abs.call(1)',
    'abs(1)(2)',
    'eval(1)',
    'this',
    "'a'",
    '[1]',
    '1 2',
    '1 +',
    'x & 1',
    'pow(1)',
    '(1, 2)',
    '$(1)',
  ]) {
    it(`${text} is an error at load, with its key`, () =>
      void refusal('INVALID_FILE', () => load(`unusedIf = "${text}"`), /unusedIf = /));
  }
});

describe('rack modules', () => {
  const module = (keys, ...parameters) =>
    `[[plugin.module]]\n${keys}\n[[plugin.module.submodule]]\nname = "Sub"\n${parameters.map(parameterTable).join('')}`;
  const RACK = `[plugin]
    ignoreIfRegexPattern = '^Empty'
    parameterNameRegexPattern = '^(\\w+) (\\d+): (.+)$'
    moduleNameCaptureGroup = 1
    moduleInstanceCaptureGroup = 2
    parameterNameCaptureGroup = 3
    hideSubmodules = true
    ${module('name = "Main"', 'index = 0\nname = "Out"')}
    ${module('name = "Delay"\nmatchingMode = "ModuleName"\nnameMatching = "DL"', 'index = 0\nisToggle = true', 'index = 1\nname = "Time"\nunusedIf = "not p0"')}
    ${module('name = "EQ"\nmatchingMode = "ParameterNames"', 'index = 0\nmatchedName = "Lo"\nname = "Low"', 'index = 1\nmatchedName = "Hi"')}`;
  const placed = (set) => facts(set).map(({ index, path }) => `${index} ${path.slice(3)}`);

  it('are matched by module name and by parameter names, once per instance', () => {
    const names = [
      'Master',
      'DL 1: On',
      'DL 1: T',
      'DL 1: More',
      'Empty 4',
      'Lo',
      'Hi',
      'DL 3: On',
      'DL 3: T',
      'Lo',
      'Hi',
      'Lo',
    ];
    const set = toml(RACK, { reported: names.map((name, index) => ({ index, name })) });
    expect(placed(set)).to.eql([
      '0 main/out',
      '1 delay-1/on',
      '2 delay-1/time',
      '3 delay-1/more',
      '5 eq-1/low',
      '6 eq-1/hi',
      '7 delay-3/on',
      '8 delay-3/time',
      '9 eq-2/low',
      '10 eq-2/hi',
      '11 lo',
    ]);
    set.at(7).set(true);
    expect([set.at(2).metadata.unused, set.at(8).metadata.unused, set.warnings]).to.eql([true, undefined, []]);
  });

  it('are laid end to end when no plug-in is running', () => {
    const set = toml(RACK);
    expect([placed(set), set.warnings.length]).to.eql([
      ['0 main/out', '1 delay/parameter-1', '2 delay/time', '3 eq/low', '4 eq/hi'],
      2,
    ]);
  });
});
