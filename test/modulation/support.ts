import { ManualClock } from '../../src/index.js';
import { Modulation, modulationDefinitions } from '../../src/modulation/index.js';
import { RealtimeBridge } from '../../src/realtime/index.js';
import { RealtimeParameters } from '../../src/realtime/processor/index.js';
import { number, setUp } from '../support/helpers.js';

export const SAMPLE_RATE = 1280;

export function rig(definitions = {}, clock: ManualClock = new ManualClock()) {
  const { registry, errors } = setUp(clock);
  const set: any = registry.define('s', {
    a: number({ default: 50 }),
    wheel: number(),
    ...definitions,
    ...modulationDefinitions({ lfos: 2, slots: 4 }),
  });
  const modulation = new Modulation(set);
  const a = set.get('a');
  return { clock, registry, errors, set, modulation, a, heard: modulation.of<number>(a) };
}

/** An audio side whose blocks last a tenth of a second, and start at the clock's time. */
export function audioOf({ set, modulation, clock }, options: object = { clock }) {
  const bridge = new RealtimeBridge(set, { modulation, ...options });
  const audio = new RealtimeParameters(bridge.handle, { sampleRate: SAMPLE_RATE });
  const begin = () => audio.processEvents(Math.round(clock.now() * SAMPLE_RATE), 128);
  const samplesOf = (source) => {
    const samples = new Float64Array(128);
    source.fill(samples);
    return [...samples];
  };
  return { bridge, audio, begin, samplesOf };
}
