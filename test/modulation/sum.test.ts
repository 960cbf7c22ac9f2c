import { capturePreset, domainOf, History } from '../../src/index.js';
import { expect, fc, number } from '../support/helpers.js';
import { audioOf, rig, SAMPLE_RATE } from './support.js';

const TYPES = {
  bend: number({ min: -100, default: 0 }),
  skewed: number({ scale: { center: 20 } }),
  stepped: number({ step: 7 }),
  angle: number({ max: 360, wrap: true }),
  count: { type: 'integer', min: -3, max: 9 },
  hz: { type: 'frequency' },
  level: { type: 'decibel', minDb: -60, maxDb: 6, silentAtMin: true },
  on: { type: 'boolean' },
  list: { type: 'stringArray', values: ['x', 'y', 'z'] },
  sizes: { type: 'numberArray', values: [1, 2, 4, 8] },
};
const NAMES = Object.keys(TYPES);
const TARGETS = [...NAMES, 'mod/slot1/depth', 'mod/slot2/depth'];
const WAVES = {
  sine: (x) => Math.sin(2 * Math.PI * x),
  triangle: (x) => (2 / Math.PI) * Math.asin(Math.sin(2 * Math.PI * x)),
  saw: (x) => 2 * ((x + 0.5) % 1) - 1,
  square: (x) => (x % 1 < 0.5 ? 1 : -1),
};
// Odd fractions keep the sums off the edges between states, where rounding decides.
const share = fc.integer({ min: 0, max: 996 }).map((n) => (n + 0.37) / 997.3);

describe('what is heard', () => {
  it('is the sum of the routes on both threads, and leaves values, undo and presets alone', () => {
    const route = fc.tuple(fc.constantFrom('mod/lfo1', 'mod/lfo1', ...NAMES), fc.constantFrom(...TARGETS), share);
    const positions = fc.array(share, { minLength: NAMES.length, maxLength: NAMES.length });
    const property = fc.property(
      fc.array(route, { maxLength: 4 }),
      positions,
      fc.constantFrom(...Object.keys(WAVES)),
      share,
      (routes, starts, shape, phase) => {
        const made = rig(TYPES);
        const { set, modulation, clock, errors } = made;
        const { bridge, audio, begin, samplesOf } = audioOf(made);
        NAMES.forEach((name, i) => set.get(name).setNormalized(starts[i]));
        set.get('mod/lfo1/shape').set(shape);
        set.get('mod/lfo1/phase').set(360 * phase);
        for (const [source, target, depth] of routes) {
          try {
            modulation.connect(source, target, 2 * depth - 1);
          } catch (error: any) {
            expect(error.code).to.equal('FEEDBACK_LOOP');
          }
        }
        const model = (path, time) => {
          const parameter = set.get(path);
          let sum = 0;
          for (const n of [1, 2, 3, 4]) {
            if (set.get(`mod/slot${n}/target`).value !== path) continue;
            const source = set.get(`mod/slot${n}/source`).value;
            const domain = source === 'mod/lfo1' ? undefined : domainOf(set.get(source));
            const level = domain ? domain.toPosition(model(source, time)) - domain.anchor : WAVES[shape](time + phase);
            sum += model(`mod/slot${n}/depth`, time) * level;
          }
          const position = parameter.normalized + sum;
          const wrapped = path === 'angle' ? position - Math.floor(position) : position;
          return sum ? domainOf(parameter).fromPosition(wrapped) : parameter.value;
        };
        const agree = (actual, wanted) =>
          typeof wanted === 'number' ? expect(actual).to.be.closeTo(wanted, 1e-4) : expect(actual).to.equal(wanted);
        const [history, before] = [new History(set), capturePreset(set).values];
        let writes = 0;
        for (const parameter of set) parameter.onChange(() => writes++);
        for (let block = 0; block < 3; block++, clock.advance(0.3)) {
          begin();
          for (const name of NAMES) {
            const heard = modulation.of(set.get(name));
            agree(heard.value, model(name, clock.now()));
            agree(audio.get(name).heard, heard.value);
            expect(heard.normalized).to.be.within(heard.range[0] - 1e-9, heard.range[1] + 1e-9);
            expect(audio.get(name).value).to.equal(set.get(name).value);
            if (!modulation.routes.some(({ target }) => target === name))
              expect(heard.value).to.equal(set.get(name).value);
            const later = model(name, clock.now() + 77 / SAMPLE_RATE);
            agree(samplesOf(audio.get(name))[77], domainOf(set.get(name)).choices?.indexOf(later) ?? later);
          }
        }
        expect([writes, history.canUndo, capturePreset(set).values, errors]).to.eql([0, false, before, []]);
        bridge.dispose();
      },
    );
    fc.assert(property, { numRuns: 100, endOnFailure: true });
  });
});
