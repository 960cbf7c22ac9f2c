import { readFileSync } from 'node:fs';
import { attachArdour } from '../../src/ardour/index.js';
import { systemClock } from '../../src/index.js';
import { collect, expect, record, refusal, rejection, setUp, until } from '../support/helpers.js';
import { standIn, stateOf } from './support.js';

const VALUE = 'strip_plugin_param_value';
const fader = (name, value = 0.5) => [name, 'd', 0, 1, false, value];
const xml = (params) => `<VSTParametersStructure>${params}</VSTParametersStructure>`;

describe('the link to Ardour @integration', () => {
  const ends: (() => unknown)[] = [];
  afterEach(async () => {
    for (const end of ends.splice(0)) await end();
  });
  async function attached(ports, options = {}) {
    const fake = await standIn(stateOf('FX', ports));
    ends.push(fake.close);
    const { registry, errors } = setUp(systemClock);
    const daw = await attachArdour(registry, { url: fake.url, ...options });
    ends.push(daw.close);
    return { fake, registry, errors, daw, get: (id): any => registry.get(`ardour/bus/fx/${id}`) };
  }

  it('writes nothing on attaching, and sends no change back', async () => {
    const { fake, daw, get } = await attached([fader('A', 0.3)]);
    fake.say(VALUE, [0, 0, 0], [0.7]);
    await until(() => get('a').value === 0.7);
    await daw.close();
    expect([fake.writes, daw.status, daw.set.size]).to.eql([[], 'closed', 0]);
  });

  it('takes a preset of 2,000 values, with no more than 25 on their way', async () => {
    const { fake, daw, get } = await attached(Array.from({ length: 2000 }, (_, i) => fader(`P${i}`)));
    fake.isPaused = true;
    for (let i = 0; i < 2000; i++) get(`p${i}`).set(0.25);
    await until(() => fake.writes.length >= 25);
    expect(fake.writes).to.have.length(25);
    fake.resume();
    await daw.flush();
    expect(fake.writes).to.have.length(2000);
  });

  it('passes over what crosses a write, and then takes a correction', async () => {
    const { fake, daw, get } = await attached([fader('A'), fader('B')]);
    const heard = record(get('a'));
    fake.isPaused = true;
    get('a').set(0.9);
    await until(() => fake.writes.length);
    fake.say(VALUE, [0, 0, 0], [0.6]);
    fake.say(VALUE, [0, 0, 1], [0.1]);
    await until(() => get('b').value === 0.1);
    fake.values.set(`${VALUE} 0,0,0`, [0.8]);
    fake.resume();
    await daw.flush();
    await until(() => heard.length > 1);
    expect(heard).to.eql([0.9, 0.8]);
  });

  it('does not take an announced tempo for the end of a flush', async () => {
    const { fake, daw, get, registry } = await attached([fader('A')]);
    fake.isPaused = true;
    get('a').set(0.9);
    let isFlushed = false;
    const flushing = daw.flush().then(() => (isFlushed = true));
    fake.values.set('transport_tempo ', [90]);
    fake.say('transport_tempo', [], [90]);
    await until(() => registry.get('ardour/transport/tempo').value === 90);
    expect(isFlushed).to.equal(false);
    fake.resume();
    await flushing;
  });

  it('keeps the ranges of other plug-ins, and joins a map to them by position', async () => {
    const ports = [
      ['Cut', 'd', 20, 2000, true, 200],
      ['Taps', 'i', 1, 5, 2],
      ['Enabled', 'b', true],
      ['Odd', 'd', 1, 1, false, 1],
    ];
    const { fake, daw, get } = await attached(ports);
    expect([get('cut').spec.scale, get('taps').value, get('enabled-2').value]).to.eql(['log', 2, true]);
    expect(daw.warnings[0]!.message).to.match(/"Odd" of "FX" has no range/);
    const enabled = get('enabled');
    daw.setMaps({ fx: xml('<Param id="0" name="Tone"/><Param id="9" name="Extra"/>') });
    expect([get('tone').value, get('taps').value, get('enabled') === enabled]).to.eql([0.5, 0.25, true]);
    expect(daw.warnings[1]!.message).to.match(/"Extra" .* index 9, which the plug-in lacks/);
    refusal('INVALID_FILE', () => daw.setMaps({ FX: '<broken' }), /the map of FX/);
    get('tone').set(1);
    get('taps').set(0.7);
    await daw.flush();
    expect(fake.writes).to.eql([
      [0, 0, 0, 2000],
      [0, 0, 1, 4],
    ]);
  });

  it("keeps a map's displays in step with the parameters that they depend on", async () => {
    const ports = Array.from({ length: 7 }, (_, i) => fader(`P${i}`, i === 1 ? 0.3 : 0));
    const { fake, get } = await attached(ports, { maps: { FX: readFileSync('examples/echo.toml') } });
    expect(get('echo/tape/time').text).to.equal('600 ms');
    fake.say(VALUE, [0, 0, 0], [1]);
    await until(() => get('echo/tape/time').text === '1/8');
    get('echo/tape/freeze').set('On');
    expect(get('echo/tape/feedback').metadata.unused).to.equal(true);
  });

  it('finds each instance of a rack among the names that Ardour reports', async () => {
    const map = `[plugin]\nname = "FX"\n[[plugin.module]]\nname = "Band"\nmatchingMode = "ParameterNames"
      [[plugin.module.parameter]]\nindex = 0\nname = "Gain"\nvalueMinimum = -10\nvalueMaximum = 10`;
    const { fake, daw, get } = await attached([fader('Gain'), fader('Mix'), fader('Gain')], { maps: { FX: map } });
    get('band-2/gain').set(5);
    await daw.flush();
    expect([get('band-1/gain').value, fake.writes, daw.warnings]).to.eql([0, [[0, 0, 2, 0.75]], []]);
  });

  it('sends on a change of a parameter that another is bound to', async () => {
    const { fake, get } = await attached([fader('A'), fader('B')]);
    get('b').bindFrom(get('a'));
    fake.say(VALUE, [0, 0, 0], [0.7]);
    await until(() => fake.writes.length);
    expect(fake.writes).to.eql([[0, 0, 1, 0.7]]);
  });

  it('reports broken frames once, and reconnects after one that is too large', async () => {
    const { fake, daw, errors, get } = await attached([fader('A')]);
    const statuses = collect(daw.status$);
    for (const frame of ['{', 'null', Buffer.from([1]), `{"node":"${VALUE}","addr":["0,0,0"],"val":[1]}`])
      fake.raw(frame);
    fake.say(VALUE, [0, 0, 0], ['loud']);
    fake.raw('x'.repeat(70_000));
    await until(() => statuses.length === 3);
    expect([errors.map(({ code }) => code), get('a').value]).to.eql([['PROTOCOL', 'LIMIT_EXCEEDED'], 0.5]);
  });

  it('gives up on an Ardour that stops replying', async () => {
    const { fake, daw, get } = await attached([fader('A')], { timeoutMs: 700 });
    fake.isPaused = true;
    get('a').set(1);
    await rejection('UNREACHABLE', daw.flush(), /did not reply in time.*1 of the last writes/);
  });

  it('refuses what cannot work, and leaves nothing behind', async () => {
    const { fake, registry, daw } = await attached([fader('A')]);
    const { url } = fake;
    await rejection('DUPLICATE_ID', attachArdour(registry, { url }), /namespace/);
    await rejection('INVALID_VALUE', attachArdour(registry, { url: url.replace('ws', 'ftp') }), /url/);
    await rejection('INVALID_FILE', attachArdour(registry, { url, maps: { FX: '[plugin' } }));
    daw.set.dispose();
    await until(() => daw.status === 'closed');
    fake.close();
    await rejection('UNREACHABLE', attachArdour(registry, { url }), /WebSockets Server/);
    expect(registry.size).to.equal(0);
  });
});
