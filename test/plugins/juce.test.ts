import { applyPreset, capturePreset } from '../../src/index.js';
import { attachJuce } from '../../src/plugins/index.js';
import { suiteClock, useClock } from '../support/clock.js';
import { expect, record, rejection, setUp } from '../support/helpers.js';

/** Stands in for the C++ side: it replies later, in JSON, keeps floats, and echoes each write. */
function installBackend({ ignoredRequests = 0 } = {}) {
  const relays = {
    __juce__slidergain: {
      value: 64,
      properties: { start: 0, end: 100, skew: 0.5, interval: 0, name: 'Gain', label: '%', parameterIndex: 2 },
    },
    __juce__togglebypass: { value: true, properties: { name: 'Bypass', parameterIndex: 0 } },
    __juce__comboBoxwave: {
      value: Math.fround(1 / 3),
      properties: { name: 'Wave', choices: ['Sine', 'Saw', 'Square', 'Noise'], parameterIndex: 1 },
    },
  };
  const listeners = new Set<any>();
  const sent: any[] = [];
  const tell = (id, payload) =>
    suiteClock!.wait(0.001, () =>
      listeners.forEach((entry) => entry[0] === id && entry[1](JSON.parse(JSON.stringify(payload)))),
    );
  const change = (id, value) => tell(id, { eventType: 'valueChanged', value: (relays[id].value = value) });
  const backend = {
    addEventListener: (...entry) => (listeners.add(entry), entry),
    removeEventListener: (entry) => listeners.delete(entry),
    emitEvent(id, { eventType, value }) {
      if (eventType !== 'requestInitialUpdate') sent.push(value ?? eventType);
      else if (relays[id] && ignoredRequests-- <= 0) {
        tell(id, { eventType: 'propertiesChanged', ...relays[id].properties });
        change(id, relays[id].value);
      }
      if (eventType === 'valueChanged') change(id, typeof value === 'number' ? Math.fround(value) : value);
    },
  };
  const initialisationData = { __juce__sliders: ['gain'], __juce__toggles: ['bypass'], __juce__comboBoxes: ['wave'] };
  Object.assign(globalThis, { __JUCE__: { backend, initialisationData } });
  return { backend, initialisationData, listeners, sent, change };
}

function attach(options = {}, { registry } = setUp()): Promise<any> {
  const attaching = attachJuce(registry, { namespace: 'fx', ...options });
  suiteClock!.advance(1);
  return attaching;
}

describe('attachJuce', () => {
  const clock = useClock();
  afterEach(() => delete globalThis['__JUCE__']);

  it("starts from the plug-in's values with the app's defaults, and writes nothing", async () => {
    const { sent, listeners } = installBackend();
    const set = await attach({ defaults: { gain: 25, wave: 'Noise' } });
    clock.advance(2000);
    expect([...set].map(({ id, value, spec }) => [id, value, spec.default])).to.eql([
      ['bypass', true, true],
      ['wave', 'Saw', 'Noise'],
      ['gain', 64, 25],
    ]);
    expect(set.get('gain').normalized).to.be.closeTo(0.8, 1e-12);
    set.dispose();
    expect([sent, listeners.size]).to.eql([[], 0]);
  });

  it('sends gestures, each kind of value in its own form, and a preset', async () => {
    const { sent } = installBackend();
    const set = await attach();
    const preset = capturePreset(set);
    const end = set.get('gain').beginGesture();
    set.get('gain').set(0.1);
    end();
    set.get('bypass').set(false);
    set.get('wave').setNormalized(0.8);
    clock.advance(2000);
    expect([set.get('gain').value, sent.splice(0)]).to.eql([
      0.1,
      ['sliderDragStarted', 0.1, 'sliderDragEnded', false, 2 / 3],
    ]);
    applyPreset(set, preset);
    set.get('gain').beginGesture();
    set.dispose();
    expect(sent).to.eql([true, 1 / 3, 64, 'sliderDragStarted', 'sliderDragEnded']);
  });

  it("takes the host's automation once, and does not send it back", async () => {
    const { sent, change } = installBackend();
    const wave = (await attach()).get('wave');
    const heard = record(wave);
    change('__juce__comboBoxwave', 1);
    clock.advance(2000);
    expect([heard, sent]).to.eql([['Noise'], []]);
  });

  it('asks again when the view was hidden, and leaves out a relay that never answers', async () => {
    installBackend({ ignoredRequests: 3 });
    expect((await attach()).size).to.equal(3);
    installBackend().initialisationData.__juce__sliders.push('unattached');
    const set = await attach({ timeoutMs: 200 });
    expect([set.size, set.warnings.length]).to.eql([3, 1]);
  });

  it('reports a backend that throws once', async () => {
    const { backend } = installBackend();
    const rig = setUp();
    const set = await attach({}, rig);
    backend.emitEvent = () => expect.fail('gone');
    for (const parameter of set) parameter.cycle();
    expect(rig.errors.map(({ message }) => message)).to.eql(['fx: the plug-in refused a write: gone']);
  });

  it('names the cause when it cannot attach, and leaves no listener', async () => {
    await rejection('UNSUPPORTED', attach(), /window.__JUCE__/);
    const silent = installBackend({ ignoredRequests: Infinity });
    await rejection('UNREACHABLE', attach({ timeoutMs: 5 }));
    const { listeners } = installBackend();
    await rejection('NOT_FOUND', attach({ defaults: { gian: 1 } }), /gian.*gain/);
    await rejection('INVALID_VALUE', attach({ defaults: { wave: 'Tri' } }), /defaults.wave.*Sine/);
    expect(silent.listeners.size + listeners.size).to.equal(0);
  });
});
