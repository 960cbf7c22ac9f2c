import { readFileSync } from 'node:fs';
import { attachArdour } from '../../src/ardour/index.js';
import { batch, capturePreset, History, systemClock } from '../../src/index.js';
import { collect, expect, record, rejection, setUp, until } from '../support/helpers.js';
import { useArdour } from './support.js';

const maps = {
  '3 band eq': readFileSync('examples/ardour/3 Band EQ.vstxml'),
  MVerb: readFileSync('examples/ardour/reverb.toml', 'utf8'),
};
const VALUE = 'strip_plugin_param_value';

describe('a running Ardour', () => {
  const ardour = useArdour([
    { name: 'Lead Vox', plugins: ['3 Band EQ'] },
    { name: 'Room', plugins: ['MVerb'] },
    { name: 'Вокал "声"', plugins: ['3 Band EQ', 'MDA Delay', '3 Band EQ'] },
    { name: 'Keys', isMidi: true },
  ]);
  let registry, errors, daw, other;
  const get = (path) => registry.get(`ardour/${path}`);
  beforeEach(async () => {
    ({ registry, errors } = setUp(systemClock));
    other = await ardour.client();
    daw = await attachArdour(registry, { url: ardour.url, maps });
  });
  afterEach(async () => (other.socket.terminate(), await daw.close()));

  it('lays out strips, plug-ins of one name and names in any script, and stores none of it', () => {
    const texts = ['master/gain', 'lead-vox/pan', 'keys/gain', 'вокал-声/3-band-eq-2/output', 'room/mverb/room/size'];
    expect(texts.map((path) => parseFloat(get(path).text) || get(path).text)).to.eql(['0.00 dB', 'C', 63, 'Unity', 75]);
    expect(get('вокал-声/3-band-eq-2/bands/bass').metadata.group).to.eql(['Вокал "声"', '3 Band EQ (2)', 'Bands']);
    expect([...daw.set].filter(({ metadata }) => metadata.stored !== false)).to.eql([]);
    expect(capturePreset(daw.set).values)
      .to.include.keys('transport/tempo')
      .and.not.any.keys('transport/roll', 'room/meter');
    expect([registry.has('ardour/keys/pan'), daw.warnings, errors]).to.eql([false, [], []]);
  });

  it("changes the sound through a .vstxml and through a TOML map, by Ardour's meter", async () => {
    const meter = (name) => other.get('strip_meter', other.strip(name));
    get('room/mverb/output/mix').set(0);
    get('room/mverb/output/level').setText('5 %');
    await until(() => meter('Lead Vox') > -20 && meter('Room') < -30 && meter('Room') > -60);
    const [vox, room] = [meter('Lead Vox'), meter('Room')];
    get('lead-vox/3-band-eq/output').set('Loud');
    get('room/mverb/output/level').set(100);
    await until(() => meter('Lead Vox') > vox + 10 && meter('Room') > room + 15);
    await until(() => get('lead-vox/meter').value > vox + 10);
  });

  it('shows a change in Ardour through the map, once, and as no step to undo', async () => {
    const history = new History(daw.set);
    const sizes = record(get('room/mverb/room/size'));
    other.send(VALUE, [other.strip('Room'), 0, 5], 0.2);
    other.send('strip_plugin_enable', [other.strip('Вокал "声"'), 2], false);
    await until(() => !get('вокал-声/3-band-eq-2/enabled').value && sizes.length);
    expect([sizes, get('вокал-声/3-band-eq/enabled').value, history.canUndo]).to.eql([[24], true, false]);
  });

  it('writes the mixer and the transport', async () => {
    const strip = other.strip('Room');
    const heard = ['room/gain', 'room/mute', 'room/pan', 'transport/tempo'].map((path) => record(get(path)));
    get('room/gain').set(0);
    get('room/mute').set(true);
    get('room/pan').set(-0.5);
    get('transport/tempo').set(93.5);
    await daw.flush();
    await until(() => other.get('strip_gain', strip) < -192 && other.get('strip_mute', strip));
    await until(() => other.get('strip_pan', strip) === 0.25);
    const late = await ardour.client();
    late.socket.terminate();
    expect([heard, late.get('transport_tempo')]).to.eql([[[0], [true], [-0.5], [93.5]], 93.5]);
  });

  it('never steps back in a drag, and takes bursts whole', async () => {
    const statuses = collect(daw.status$);
    const faders = [...daw.set].filter(({ path, spec }) => /eq|delay|mverb/.test(path) && spec.type === 'number');
    const heard = record(faders[0]);
    for (let step = 1; step <= 60; step++) {
      batch(() => faders.forEach((fader) => fader.setNormalized(step / 160)));
      await (step % 2 ? daw.flush() : new Promise(setImmediate));
    }
    await daw.flush();
    const late = await ardour.client();
    late.socket.terminate();
    const arrived = [...late.state].filter(([key, value]) => key.startsWith(VALUE) && Math.abs(value - 0.375) < 1e-5);
    expect([arrived.length, heard.length, statuses, errors]).to.eql([30, 60, ['online'], []]);
  });

  it('matches by name when another session comes up behind the URL', async () => {
    const statuses = collect(daw.status$);
    const [bass, gone] = [get('lead-vox/3-band-eq/bands/bass'), get('room/gain')];
    await ardour.kill();
    await until(() => daw.status === 'offline');
    bass.set(0.9);
    await rejection('UNREACHABLE', daw.flush());
    await ardour.open([
      { name: 'Drums', plugins: ['3 Band EQ'] },
      { name: 'Lead Vox', plugins: ['MVerb', '3 Band EQ'] },
    ]);
    await until(() => daw.status === 'online');
    expect([get('lead-vox/3-band-eq/bands/bass') === bass, bass.value, gone.isDisposed]).to.eql([true, 0.5, true]);
    expect(daw.set.get('drums/gain')).to.equal(get('drums/gain'));
    bass.set(0.125);
    await daw.flush();
    other = await ardour.client();
    const places = [...other.state].filter(([, value]) => value === 0.125).map(([key]) => key);
    expect([places, statuses]).to.eql([[`${VALUE} ${other.strip('Lead Vox')} 1 0`], ['online', 'offline', 'online']]);
    expect(errors.map(({ message }) => message).join('\n')).to.match(/^ardour: .* is gone .*\n.*bass: .*not sent\.$/);
  });
});
