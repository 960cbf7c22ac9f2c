import { applyPreset, capturePreset } from '../../src/index.js';
import { attachJuce } from '../../src/plugins/index.js';
import { suiteClock, useClock } from '../support/clock.js';
import { expect, fc, record, rejection, setUp } from '../support/helpers.js';

const f32 = Math.fround;
const print = (key, value) => (typeof value === 'number' && key !== 'parameterIndex' ? +f32(value).toFixed(15) : value);

/** What a NormalisableRange<float> makes of a value on its way to a position and back. */
function roundTrip(properties, value) {
  const [start, end, interval, skew] = ['start', 'end', 'interval', 'skew'].map((key) => f32(properties[key]));
  const onStep = (v) => f32(start + f32(interval * Math.floor(f32(f32(v - start) / interval) + 0.5)));
  const legal = (v) => Math.max(start, Math.min(end, interval ? onStep(v) : v));
  const position = f32(f32(f32(legal(f32(value)) - start) / f32(end - start)) ** skew);
  const share = skew === 1 ? position : f32(Math.exp(f32(f32(Math.log(position)) / skew)));
  return legal(f32(start + f32(f32(end - start) * share)));
}

/** Stands in for the C++ side: it replies later, in JSON of 15 decimals, and echoes each write as JUCE rounds it. */
function installBackend({ ignoredRequests = 0, slider = {} } = {}) {
  const relays = {
    __juce__slidergain: {
      value: 64,
      properties: {
        start: 0,
        end: 100,
        skew: 0.5,
        interval: 0,
        name: 'Gain',
        label: '%',
        parameterIndex: 2,
        ...slider,
      },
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
      listeners.forEach((entry) => entry[0] === id && entry[1](JSON.parse(JSON.stringify(payload, print)))),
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
      if (eventType === 'valueChanged')
        change(
          id,
          id === '__juce__slidergain'
            ? roundTrip(relays[id].properties, value)
            : typeof value === 'number'
              ? f32(value)
              : value,
        );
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
    expect(sent).to.eql([
      true,
      1 / 3,
      'sliderDragStarted',
      64,
      'sliderDragEnded',
      'sliderDragStarted',
      'sliderDragEnded',
    ]);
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

  for (const [start, end, interval, middle] of [
    [0, 1, 0.1, 0.3],
    [-60, 12, 0.1, 0],
    [0, 1, 0.001, 0.007],
    [0.05, 0.95, 0.05, 0.35],
    [1, 16, 2, 7],
    [1, 500, 10, 251],
    [0, 10_000.7, 1, 77],
  ]) {
    it(`reaches both ends of ${start}..${end} by ${interval}, from either side, and holds short decimals`, async () => {
      const { change } = installBackend({ slider: { start, end, interval, skew: 1 } });
      const gain = (await attach()).get('gain');
      const after = (act) => (act(), clock.advance(2000), gain.value);
      expect([
        after(() => gain.setNormalized(0)),
        after(() => gain.setNormalized(1)),
        after(() => gain.set(middle)),
        after(() => change('__juce__slidergain', f32(end))),
      ]).to.eql([start, end, middle, end]);
    });
  }

  it('takes no echo for a change, however JUCE rounds it', async () => {
    const ranges = fc.constantFrom([20, 20_000, 0.25], [-60, 12, 1], [0.001, 10, 0.1], [-1, 1, 3]);
    const positions = fc.array(fc.integer({ min: 1, max: 9999 }), { minLength: 1, maxLength: 8 });
    const property = fc.asyncProperty(ranges, positions, async ([start, end, skew], moves) => {
      installBackend({ slider: { start, end, skew } });
      const set = await attach();
      const written = moves.map((x) => set.get('gain').setNormalized(x / 10_000));
      const heard = record(set.get('gain'));
      clock.advance(2000);
      expect([heard, set.get('gain').value]).to.eql([[], written.at(-1)]);
      set.dispose();
    });
    await fc.assert(property, { numRuns: 100 });
  });

  it('advises a namespace for a path in use', async () => {
    installBackend();
    const rig = setUp();
    await attach({}, rig);
    await rejection('DUPLICATE_ID', attach({}, rig), /fx\/bypass.*"namespace"/);
  });
});
