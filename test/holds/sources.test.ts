import { Simulation } from '../network/host/simulation.js';
import { useClock } from '../support/clock.js';
import { expect, fc, number } from '../support/helpers.js';
import { SOURCES, type Source } from './sources.js';

const MOMENTARY = { type: 'boolean', role: 'momentary' };
const TARGETS = {
  gate: MOMENTARY,
  pad: MOMENTARY,
  level: number({ default: 80 }),
  power: { type: 'boolean', default: true },
};
const NAMES = Object.keys(TARGETS);
const numRuns = Number(process.env.RUNS ?? 300);

const anyStep = fc.tuple(
  fc.constantFrom(
    'down',
    'down',
    'down',
    'down',
    'up',
    'up',
    'up',
    'reassign',
    'reassign',
    'unbind',
    'redefine',
    'dispose',
    'dispose of knob',
    'close',
    'wait',
  ),
  fc.nat(2),
  fc.constantFrom('gate', ...NAMES),
);

describe('a press or a drag, from any source', () => {
  const clock = useClock();
  before(() => Object.assign(globalThis, { getComputedStyle: () => ({}) }));
  after(() => delete (globalThis as any).getComputedStyle);

  it('leaves nothing held, and its release lands in no other parameter', async () => {
    const anyKinds = fc.array(fc.constantFrom(...Object.keys(SOURCES)), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(
      anyKinds,
      fc.array(anyStep, { maxLength: 16, size: 'max' }),
      async (kinds, steps) => {
        clock.restart();
        const simulation = new Simulation();
        const { registry, errors } = simulation.hub;
        const rig = { simulation, registry, targets: registry.redefine('s', TARGETS as any) };
        const sources: Source[] = [];
        for (const [i, kind] of kinds.entries()) {
          const knob = registry.createSuper(`desk${i}`, 'knob');
          knob.bindFrom(registry.get('s/gate'));
          sources.push(await SOURCES[kind](rig, knob));
        }
        const open = new Set(sources);
        /** For each source that is down, what it pressed, or nothing for a drag. */
        const down = new Map<Source, any[]>();
        const exchange = () => [...sources, ...sources].flatMap((source) => source.exchange?.() ?? []);
        const read = () =>
          new Map(registry.list().flatMap((one) => (one.isFollower || one.id === 'mark' ? [] : [[one, one.value]])));
        const letGo = async (source, way) => {
          const [before, pressed] = [read(), down.get(source)];
          down.delete(source);
          if (way === 'close' && open.delete(source)) await source.close();
          else if (pressed) await source.release(pressed.length > 0);
          exchange();
          const changed = [...read()].filter(([one, value]) => before.has(one) && before.get(one) !== value);
          const strays = changed.filter(([one, value]) => value !== false || !pressed?.includes(one));
          expect(strays.map(([{ path }, value]) => `${path} became ${value}`)).to.eql([]);
        };
        let max = 100;
        try {
          exchange();
          for (const [kind, n, name] of steps) {
            const source = sources[n % sources.length];
            const { knob } = source;
            const target = registry.has(`s/${name}`) ? registry.get(`s/${name}`) : undefined;
            if (kind === 'up' || kind === 'close') await letGo(source, kind);
            else if (kind === 'wait') clock.advance(400);
            else if (kind === 'dispose') target?.dispose();
            else if (kind === 'redefine')
              registry.redefine('s', {
                ...TARGETS,
                level: number({ max: ++max }),
                [name]: target?.spec.role ? number() : TARGETS[name],
              } as any);
            else if (knob.isDisposed) continue;
            else if (kind === 'dispose of knob') knob.dispose();
            else if (kind === 'unbind') knob.unbind();
            else if (kind === 'reassign') knob.bindFrom(target ?? knob);
            else if (open.has(source) && !down.has(source)) {
              const isButton = knob.spec.role === 'momentary';
              const action = isButton ? source.press : knob.spec.type === 'number' && source.drag;
              if (!action || (source.isValueOnly && knob.value === true)) continue;
              down.set(source, isButton ? [knob, ...knob.partners] : []);
              await action();
              exchange();
              if (isButton) expect(knob.value, 'the button').to.equal(true);
            }
            // A bank lays its pages out again at the end of the tick.
            await Promise.resolve();
            exchange();
          }
          for (const source of sources) await letGo(source, 'up');
          clock.advance(400);
          const held = [...exchange(), ...registry.list()].filter(
            ({ spec, value, gestures }) => gestures.length || (spec.role === 'momentary' && value),
          );
          expect(held.map(({ path }) => path)).to.eql([]);
          // What is sent to a knob that has gone, or that has become another type, is refused with a report.
          expect(errors.filter(({ code }) => !/NOT_FOUND|INCOMPATIBLE_BINDING/.test(code))).to.eql([]);
        } finally {
          for (const source of open) await source.close();
        }
      },
    );
    await fc.assert(property, { numRuns });
  });
});
