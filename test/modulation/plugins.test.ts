import { ManualClock } from '../../src/index.js';
import { Modulation, modulationDefinitions } from '../../src/modulation/index.js';
import { attachFaust, attachWam } from '../../src/plugins/index.js';
import { expect, setUp } from '../support/helpers.js';

/** Each plug-in has one parameter from 0 to 100, which it keeps as a 32-bit float. */
const PLUGINS = {
  Faust(registry, modulation, state) {
    let handler;
    const node: any = {
      render() {},
      getUI: () => [{ type: 'hslider', label: 'a', address: '/a', min: 0, max: 100, init: 50, step: 0.001 }],
      getParamValue: () => state.value,
      setParamValue: (address, value) => handler?.(address, (state.value = Math.fround(value))),
      getInputParamHandler: () => handler,
      setInputParamHandler: (next) => (handler = next),
      getOutputParamHandler: () => null,
      setOutputParamHandler() {},
    };
    return attachFaust(registry, node, { namespace: 'fx', modulation });
  },
  'a Web Audio Module'(registry, modulation, state) {
    const audioNode = {
      getParameterInfo: async () => ({ a: { type: 'float', minValue: 0, maxValue: 100, defaultValue: 50 } }),
      getParameterValues: async () => ({ a: { value: state.value } }),
      setParameterValues: async ({ a }) => void (state.value = Math.fround(a.value)),
    };
    return attachWam(registry, { audioNode } as any, { namespace: 'fx', modulation });
  },
};

describe('an attachment with modulation', () => {
  for (const [name, attach] of Object.entries(PLUGINS))
    it(`sends ${name} what is heard, keeps the value, and leaves the plug-in at that`, async () => {
      const clock = new ManualClock();
      const { registry, errors } = setUp(clock);
      for (const [path, definition] of Object.entries<any>(modulationDefinitions()))
        registry.create(path.replace(/\/\w+$/, ''), path.split('/').at(-1)!, definition);
      const [modulation, state] = [new Modulation(registry), { value: 50 }];
      const set = await attach(registry, modulation, state);
      const [a] = set;
      modulation.connect('mod/lfo1', a.path, 0.25);
      const seen: number[] = [];
      for (let step = 0; step < 200; step++, clock.advance(0.01)) {
        await new Promise(setImmediate);
        seen.push(Math.round(state.value));
      }
      expect([Math.min(...seen), Math.max(...seen), a.value]).to.eql([25, 75, 50]);
      set.dispose();
      expect([state.value, errors]).to.eql([50, []]);
    });
});
