import { toDefinitions, toMarkdown } from '../../src/adapters/index.js';
import { loadFile } from '../../src/adapters/node/index.js';
import { colorDefinitions } from '../../src/index.js';
import { DEFINITIONS } from '../support/definitions.js';
import { expect, fileWith, number, refusal, setUp } from '../support/helpers.js';

const facts = (parameters) => [...parameters].map(({ path, spec, metadata }) => ({ path, spec, metadata }));
const reload = (scope, namespace) =>
  loadFile(setUp().registry, fileWith('a.json', JSON.stringify(toDefinitions(scope))), { namespace });

describe('toDefinitions', () => {
  it('gives the definitions of every type back', () => {
    const set = setUp().registry.define('a', DEFINITIONS);
    const { parameters } = JSON.parse(JSON.stringify(toDefinitions(set)));
    expect(facts(setUp().registry.define('a', parameters))).to.eql(facts(set));
  });

  it("gives a file that loads as a .vstxml's parameters, with the same texts", async () => {
    const set = await loadFile(setUp().registry, 'examples/synth.vstxml');
    const copy = await reload(set, 'synth');
    expect(facts(copy)).to.eql(facts(set));
    expect([...copy].map(({ text }) => text)).to.eql([...set].map(({ text }) => text));
  });

  it("gives a registry's whole paths, a knob as it is bound, and defaults rather than values", async () => {
    const { registry } = setUp();
    const level = registry.define('mix', { level: number({ default: 3 }), ...colorDefinitions('tint') }).get('level');
    registry.createSuper('desk', 'knob').bindFrom(level);
    level.set(50);
    const copy = await reload(registry, 'x');
    expect([...copy].map(({ path }) => path.slice(2))).to.eql(registry.list().map(({ path }) => path));
    expect(['mix/level', 'desk/knob'].map((path) => copy.get(path).value)).to.eql([3, 3]);
    refusal('INVALID_VALUE', () => toDefinitions(level as any), /a ParameterSet or a registry/);
  });
});

describe('toMarkdown', () => {
  it('lists every choice and the default, and keeps words as text', () => {
    const values = [...'abcdefghijklmnopqrstuvwxyz'];
    const set = setUp().registry.define('fx', {
      'eq/gain': { type: 'decibel', minDb: -12, maxDb: 12, metadata: { label: 'A|B', description: '<b>\r\n*up*' } },
      mode: { type: 'stringArray', values, default: 'c' },
      time: number({ default: 5, metadata: { unit: 'ms', precision: 0 } }),
      fire: { type: 'void' },
    });
    set.get('mode').set('z');
    expect(toMarkdown(set).split('\n')).to.eql([
      '| path | label | range | default | unit | description |',
      '| --- | --- | --- | --- | --- | --- |',
      '| eq/gain | A\\|B | -12.00 dB … 12.00 dB | 0.00 dB | dB | \\<b\\> \\*up\\* |',
      `| mode | mode | ${values.join(', ')} | c |  |  |`,
      '| time | time | 0 ms … 100 ms | 5 ms | ms |  |',
      '| fire | fire |  |  |  |  |',
      '',
    ]);
  });
});
