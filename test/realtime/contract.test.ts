import { applyPreset, batch, ManualClock } from '../../src/index.js';
import { RealtimeBridge } from '../../src/realtime/index.js';
import { RealtimeParameters } from '../../src/realtime/processor/index.js';
import { allValues, DEFINITIONS } from '../support/definitions.js';
import { expect, fc, number, record, refusal, setUp, until } from '../support/helpers.js';
import { withoutSharedMemory } from './support.js';

for (const transport of ['shared memory', 'messages']) {
  describe(`the contract of every realtime transport: ${transport}`, () => {
    const cleanUps: (() => void)[] = [];
    afterEach(() => cleanUps.splice(0).forEach((cleanUp) => cleanUp()));

    function bridged(options = {}) {
      const clock = new ManualClock();
      const { registry, errors } = setUp(clock);
      const entries = Object.entries({ ...DEFINITIONS, twin: DEFINITIONS.number, knob: number() });
      const set: any = registry.defineIndexed(
        's',
        entries.map(([path, spec], i) => ({ index: 2 * i, path, spec, isSuper: path === 'knob' })),
      );
      const { port1, port2 } = new MessageChannel();
      let inFlight = 0;
      for (const port of [port1, port2]) {
        const post = port.postMessage.bind(port);
        port.postMessage = (message) => (inFlight++, post(message));
        port.addEventListener('message', () => inFlight--);
      }
      const create = () => new RealtimeBridge(set, { port: port1, ...options });
      const bridge: RealtimeBridge = transport === 'messages' ? withoutSharedMemory(create) : create();
      const audio: any = new RealtimeParameters(structuredClone(bridge.handle), { port: port2 });
      cleanUps.push(() => (bridge.dispose(), port1.close()));
      const arrival = () => until(() => inFlight === 0);
      const exchange = async () => {
        for (const step of [() => audio.processEvents(), () => bridge.poll(), () => audio.processEvents()])
          await arrival().then(step);
      };
      return { clock, set, bridge, audio, errors, arrival, exchange, inFlight: () => inFlight };
    }

    it('ends with both sides equal on every type, whoever writes and whenever they look', async () => {
      const ids = Object.keys(DEFINITIONS);
      const step = fc.tuple(
        fc.constantFrom('main', 'audio', 'poll', 'process'),
        fc.subarray([...ids, 'twin']),
        allValues,
      );
      const property = fc.asyncProperty(fc.array(step, { maxLength: 8 }), async (steps) => {
        const { set, bridge, audio, errors, exchange } = bridged();
        set.get('twin').bindFrom(set.get('number'));
        for (const [kind, chosen, values] of steps) {
          if (kind === 'poll') bridge.poll();
          else if (kind === 'process') audio.processEvents();
          else
            for (const id of chosen)
              (kind === 'main' ? set : audio).get(id).set(id === 'twin' ? values.log : values[id]);
        }
        await exchange();
        const read = (side) => [...ids, 'twin'].map((id) => [side.get(id).value, side.get(id).normalized]);
        expect([read(audio), errors]).to.eql([read(set), []]);
      });
      await fc.assert(property, { numRuns: 100 });
    });

    it('gives a reader that stood still for 100,000 writes the last one, once, and only when it asks', async () => {
      const { set, audio, arrival, inFlight } = bridged();
      const heard = record(audio.at(0));
      for (let i = 1; i <= 100_000; i++) set.at(0).set(i / 3000);
      expect(inFlight()).to.be.below(10);
      await arrival();
      expect([audio.at(0).value, audio.at(1)]).to.eql([3, undefined]);
      audio.processEvents();
      expect(heard).to.eql([100_000 / 3000]);
    });

    it('delivers a preset whole before any listener runs, and a batch from the audio side too', async () => {
      const { set, audio, exchange } = bridged();
      const seen: any[] = [];
      for (const side of [audio, set]) side.get('number').onChange(() => seen.push(side.get('twin').value));
      applyPreset(set, '{"format":1,"values":{"number":7,"twin":7}}');
      await exchange();
      audio.batch(() => (audio.get('number').set(9), audio.get('twin').set(9)));
      await exchange();
      expect(seen).to.eql([7, 7, 9]);
    });

    it('counts triggers both ways, and echoes nothing', async () => {
      const { set, audio, exchange } = bridged();
      const [onAudio, onMain, level, origins] = [
        record(audio.get('void')),
        record(set.get('void')),
        record(audio.get('number')),
        [] as any[],
      ];
      set.get('number').onChange((value, origin) => origins.push([value, origin.remote]));
      batch(() => [1, 2, 3, 4, 5].forEach(() => set.get('void').set()));
      [1, 2].forEach(() => audio.get('void').set());
      audio.get('number').set(1e9);
      await exchange();
      expect([onAudio.length, onMain.length, level, origins]).to.eql([5, 7, [], [[100, true]]]);
    });

    it("sends back a main-thread listener's correction", async () => {
      const { set, audio, exchange } = bridged();
      set.get('number').onChange((value) => set.get('number').set(Math.min(value, 50)));
      audio.get('number').set(80);
      await exchange();
      expect(audio.get('number').value).to.equal(50);
    });

    it('lets no NaN through, and reports faults of the audio side once on the main thread', async () => {
      const { set, audio, errors, exchange } = bridged();
      refusal('INVALID_VALUE', () => set.get('number').set(NaN));
      audio.get('boolean').onChange(() => expect.fail());
      set.get('boolean').set(true);
      for (const write of ['set', 'setNormalized']) {
        audio.get('number')[write](NaN);
        await exchange();
      }
      expect([audio.get('number').value, set.get('number').value]).to.eql([3, 3]);
      expect(errors.map(({ code, message }) => `${code} ${message.split(':')[0]}`)).to.have.members([
        'INVALID_VALUE s/number',
        'LISTENER_FAILED s/boolean',
      ]);
    });

    it('drops triggers while paused, and still carries values', async () => {
      const { set, bridge, audio, arrival, exchange } = bridged();
      const [onAudio, onMain] = [record(audio.get('void')), record(set.get('void'))];
      bridge.pause();
      set.get('void').set();
      set.get('number').set(8);
      audio.get('void').set();
      await arrival();
      bridge.resume();
      await exchange();
      expect([onAudio.length, onMain.length, audio.get('number').value]).to.eql([0, 1, 8]);
    });

    it('reports a string that is too long and a type without positions, and keeps the previous value', async () => {
      const { set, audio, errors, exchange } = bridged({ maxBytes: 8 });
      set.get('string').set('🎹🎹');
      set.get('string').set('ööööö');
      set.get('knob').set(40);
      set.get('knob').changeType({ type: 'string', value: 'b' });
      await exchange();
      audio.get('knob').set(41);
      await exchange();
      expect([audio.get('string').value, set.get('knob').value, errors.map(({ code }) => code)]).to.eql([
        '🎹🎹',
        'b',
        ['LIMIT_EXCEEDED', 'INCOMPATIBLE_BINDING'],
      ]);
      set.get('knob').changeType(number({ value: 60 }));
      await exchange();
      expect(audio.get('knob').value).to.equal(60);
    });

    it('polls by itself', async () => {
      const { clock, set, audio, arrival } = bridged({ pollMs: 1 });
      for (const value of [42, 43]) {
        audio.get('number').set(value);
        await arrival();
        clock.advance(0.001);
        expect(set.get('number').value).to.equal(value);
      }
    });

    it('smooths in position, turns round without a jump, and lands exactly', () => {
      const { audio } = bridged();
      const [hz, stepped] = [audio.get('frequency'), audio.get('integer')];
      const [glide, ramp] = [hz, stepped].map((parameter) => parameter.smoother({ sampleRate: 1000, ms: 4 }));
      hz.set(440 * 16);
      stepped.set(3);
      const out = new Float32Array(2);
      glide.fill(out);
      hz.set(110);
      const back = Array.from({ length: 5 }, () => glide.next());
      expect([[...out], back.map(Math.round), back.slice(3)]).to.eql([
        [880, 1760],
        [880, 440, 220, 110, 110],
        [110, 110],
      ]);
      expect(ramp.next()).to.be.closeTo(2.25, 1e-9);
    });
  });
}

describe('a realtime bridge', () => {
  const set = () => setUp().registry.define('s', { gain: number() });

  it('names the two headers when it has neither shared memory nor a port', () => {
    refusal(
      'UNSUPPORTED',
      () => withoutSharedMemory(() => new RealtimeBridge(set())),
      /Cross-Origin-Opener-Policy.*Cross-Origin-Embedder-Policy/,
    );
  });

  it("follows a redefined member of a set of the app's own making", () => {
    const { registry } = setUp(new ManualClock());
    const gain = registry.redefine('s', { gain: number() }).get('gain');
    const own: any = { registry, namespace: 's', size: 1, indexOf: () => 0, [Symbol.iterator]: () => [gain].values() };
    const audio = new RealtimeParameters(new RealtimeBridge(own).handle);
    registry
      .redefine('s', { gain: number({ max: 50 }) })
      .get('gain')
      .set(5);
    audio.processEvents();
    expect(audio.get('gain').value).to.equal(5);
  });

  it('keeps a write for an audio side that comes later, and takes only one', () => {
    const parameters = set();
    const bridge = new RealtimeBridge(parameters);
    parameters.get('gain').set(5);
    const audio = new RealtimeParameters(bridge.handle);
    audio.processEvents();
    expect(audio.get('gain').value).to.equal(5);
    refusal('NOT_FOUND', () => audio.get('gian'), /"gain"/);
    refusal('UNSUPPORTED', () => new RealtimeParameters(bridge.handle), /already/);
    bridge.dispose();
  });
});
