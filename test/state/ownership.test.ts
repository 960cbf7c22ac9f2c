import { mirror, ParametersRegistry, persist } from '../../src/index.js';
import { RealtimeBridge } from '../../src/realtime/index.js';
import { RealtimeParameters } from '../../src/realtime/processor/index.js';
import { roleOf } from '../../src/synapse/index.js';
import { useClock } from '../support/clock.js';
import { expect, fc } from '../support/helpers.js';
import { DEFAULT_MARK, markOf, RANGES } from '../support/marked-values.js';
import { anySteps, modelledRegistry } from './ownership-model.js';

const numRuns = Number(process.env.RUNS ?? 300);

describe('any run of writes, batches, bindings, links, gestures, presets and undo', () => {
  it('leaves no parameter with a value that was meant for another', () => {
    const property = fc.property(anySteps, (steps) => {
      const { run, errors } = modelledRegistry();
      steps.forEach(run);
      expect(errors).to.eql([]);
    });
    fc.assert(property, { numRuns });
  });

  it('leaves the model and the parameters agreed on who follows', () => {
    const property = fc.property(anySteps, (steps) => {
      const { run, real, model } = modelledRegistry();
      steps.forEach(run);
      expect(real.map(({ isFollower }) => isFollower)).to.eql(model().map(({ follows }) => follows));
    });
    fc.assert(property, { numRuns: Math.ceil(numRuns / 3) });
  });

  describe('with a mirror on each parameter', () => {
    const clock = useClock();

    it('leaves each outside value equal, and lets no late float32 echo land anywhere', () => {
      const property = fc.property(anySteps, (steps) => {
        const { run, real, errors } = modelledRegistry();
        const peers = real.map((parameter) => {
          const peer = { parameter, value: undefined as unknown, announce: undefined as any };
          const write = (value) => clock.after(25, () => peer.announce(Math.fround((peer.value = value))));
          mirror(parameter, { write, subscribe: (listener) => void (peer.announce = listener) });
          return peer;
        });
        for (const step of [...steps, ['plain', [['release', 0, 0]]] as any]) {
          run(step);
          const values = real.map(({ value }) => value);
          clock.advance(10);
          expect(real.map(({ value }) => value)).to.eql(values);
        }
        clock.advance(9000);
        const live = peers.filter(({ parameter }) => !parameter.isDisposed && roleOf(parameter) !== 'output');
        expect([live.map(({ value }) => value), errors]).to.eql([live.map(({ parameter }) => parameter.value), []]);
      });
      fc.assert(property, { numRuns: numRuns / 2 });
    });
  });

  describe('with persist', () => {
    const clock = useClock();

    it('gives the next visit what each owner held, wherever its knobs point by then', () => {
      const targets = fc.array(fc.nat(4), { minLength: 3, maxLength: 3 });
      const property = fc.property(anySteps, targets, (steps, pointsAt) => {
        const { run, real, registry, errors } = modelledRegistry({ isPersisted: true });
        const items = new Map();
        const storage = { getItem: (key) => items.get(key), setItem: (key, text) => items.set(key, text) };
        const stop = persist(registry, storage, 'k');
        for (const step of steps) {
          run(step);
          clock.advance(120);
        }
        const typed = real.filter(({ isSuper }) => !isSuper);
        stop();

        const next = new ParametersRegistry({ onError: (error) => errors.push(error) });
        const owners = typed.map(({ id, spec }) => next.create('s', id, spec));
        const knobs = real.slice(typed.length).map(({ id }) => next.createSuper('s', id, RANGES[0]));
        knobs.forEach((knob, i) => owners[pointsAt[i]] && knob.bindFrom(owners[pointsAt[i]]));
        persist(next, storage, 'k')();
        const kept = typed.map((parameter) => (parameter.spec.role === 'output' ? DEFAULT_MARK : markOf(parameter)));
        expect([owners.map(markOf), errors.map(String), items.size <= 1]).to.eql([kept, [], true]);
      });
      fc.assert(property, { numRuns: numRuns / 2 });
    });
  });

  it('leaves the audio side at the positions of the main thread, while both write', () => {
    const audioWork = fc.array(fc.tuple(fc.constantFrom('none', 'block', 'write', 'poll'), fc.nat(6)), {
      minLength: 40,
      maxLength: 40,
    });
    const property = fc.property(anySteps, audioWork, (steps, work) => {
      const { run, real, registry, errors, model, nextMark } = modelledRegistry();
      const bridge = new RealtimeBridge(registry.select('s'));
      const audio = new RealtimeParameters(bridge.handle);
      try {
        steps.forEach((step, n) => {
          const [kind, i] = work[n];
          if (kind === 'poll') bridge.poll();
          else if (kind !== 'none') audio.processEvents();
          if (kind === 'write') {
            const mark = nextMark();
            model()[i].cell.add(mark);
            audio.at(i)!.setNormalized(mark / 4096);
            audio.processEvents();
            // An audio write that crosses a binding is meant for the parameter, whichever state it has by then.
            if (!real[i].isSuper) bridge.poll();
          }
          run(step);
        });
        for (let round = 0; round < 3; round++)
          [audio.processEvents(), bridge.poll()].forEach(() => audio.processEvents());
        expect([real.map((_, i) => markOf(audio.at(i))), errors.map(String)]).to.eql([real.map(markOf), []]);
      } finally {
        bridge.dispose();
      }
    });
    fc.assert(property, { numRuns: Math.ceil(numRuns / 2) });
  });
});
