import { loadFile } from '../../src/adapters/node/index.js';
import { readPreset } from '../../src/state/preset.js';
import { readLanes } from '../../src/time/automation/format.js';
import { expect, fileWith, refusal, rejection, setUp } from '../support/helpers.js';

describe('the limits on JSON', () => {
  it('refuse a preset or automation of too many values or bytes', () => {
    const text = `{"format":1,"values":{"a":[${'{},'.repeat(1.1e6)}{}]}}`;
    for (const source of [text, Buffer.from(text), new Uint8Array(2 ** 27 + 1)]) {
      refusal('LIMIT_EXCEEDED', () => readPreset(source), /^preset/);
      refusal('LIMIT_EXCEEDED', () => readLanes(source, () => {}), /^automation/);
    }
  });

  it('leave room for a long text, whose commas are no values, and for the most points', () => {
    const a = '\\",[{'.repeat(3e6);
    expect(readPreset(JSON.stringify({ format: 1, values: { a } })).values.a === a).to.equal(true);
    const lanes = `{"format":1,"lanes":{"a":[${'[0,0],'.repeat(499_999)}[0,0]]}}`;
    expect(readLanes(lanes, () => {}).get('a')!.length).to.equal(500_000);
  });

  it('hold definitions to 64 levels of groups, and their names to 1 Mi characters', async () => {
    const load = (path, metadata = {}) =>
      loadFile(
        setUp().registry,
        fileWith('d.json', JSON.stringify({ parameters: { [path]: { type: 'boolean', metadata } } })),
      );
    const long = 'n'.repeat(2 ** 20 + 1);
    expect((await load(`${'g/'.repeat(64)}a`)).size).to.equal(1);
    await rejection('LIMIT_EXCEEDED', load(`${'g/'.repeat(65)}a`), /64 levels/);
    await rejection('LIMIT_EXCEEDED', load('a', { group: Array(65).fill('g') }), /64 levels/);
    await rejection('LIMIT_EXCEEDED', load(long), /one name/);
    await rejection('LIMIT_EXCEEDED', load('a', { label: long }), /one name/);
  });
});
