import { readFileSync } from 'node:fs';
import * as core from '../../src/index.js';
import { RealtimeBridge } from '../../src/realtime/index.js';
import { RealtimeParameters } from '../../src/realtime/processor/index.js';
import { expect, fc, number, setUp } from '../support/helpers.js';

/** Everything that can be called: functions and constructors, and the methods of a real instance of each class. */
function callables() {
  const clock = new core.ManualClock();
  const { registry } = setUp(clock);
  const set = registry.define('s', { a: number(), hit: { type: 'void' }, name: { type: 'string' } });
  const knob = registry.createSuper('desk', 'knob');
  const bridge = new RealtimeBridge(set);
  const audio = new RealtimeParameters(bridge.handle);
  const instances = [
    ['ParametersRegistry', registry],
    ['ParameterSet', set],
    ['Parameter', set.get('a')],
    ['Parameter', set.get('name')],
    ['SuperParameter', knob],
    ['History', new core.History(set)],
    ['Hold', core.hold(set.get('a'))],
    ['ManualClock', clock],
    ['SilenceTimer', new core.SilenceTimer(clock, () => {})],
    ['RealtimeBridge', bridge],
    ['RealtimeParameters', audio],
    ['RealtimeParameter', audio.get('a')],
  ] as [string, any][];
  const calls = new Map<string, (...args: any[]) => unknown>();
  for (const [name, exported] of Object.entries<any>({ ...core, RealtimeBridge, RealtimeParameters }))
    if (name !== 'ParasyncError' && typeof exported === 'function')
      calls.set(name, (...args) => (/^[A-Z]/.test(name) ? new exported(...args) : exported(...args)));
  instances.forEach(([type, instance], i) => {
    for (const name of PUBLIC_NAMES.match(new RegExp(`(?<= ${type}\\.)\\w+$`, 'gm'))!)
      if (typeof instance[name] === 'function') calls.set(`${i} ${type}.${name}`, (...args) => instance[name](...args));
  });
  const right = [
    registry,
    clock,
    set,
    set.get('a'),
    knob,
    core.capturePreset(set),
    bridge.handle,
    number(),
    's',
    'a',
    's/a',
    0.5,
    () => {},
  ];
  return { calls, right, end: () => bridge.dispose() };
}

const PUBLIC_NAMES = readFileSync('test/package/public-names.txt', 'utf8');
const WRONG = [
  undefined,
  null,
  NaN,
  -1,
  5,
  1n,
  '',
  '*',
  true,
  Symbol('s'),
  [],
  [null],
  [{ index: 0 }],
  {},
  Object.create(null),
  { size: 1 },
  { type: 'number' },
  { a: null },
  { signal: 5, limit: 'x', onError: 5, name: 5, missing: 5, port: 5, value: 5 },
];

describe('a public function that is given wrong arguments', () => {
  // A wrong argument in the place of a registry's options is reported to the console.
  const { error } = console;
  before(() => (console.error = () => {}));
  after(() => (console.error = error));

  it('throws nothing but a ParasyncError', async () => {
    const first = callables();
    const names = [...first.calls.keys()];
    first.end();
    const argument = fc.tuple(fc.boolean(), fc.nat(999));
    const faults = new Map<string, string>();
    const property = fc.asyncProperty(fc.array(argument, { maxLength: 5, size: 'max' }), async (choices) => {
      const { calls, right, end } = callables();
      const args = choices.map(([isRight, n]) => (isRight ? right[n % right.length] : WRONG[n % WRONG.length]));
      for (const name of names.sort((a, b) => +a.endsWith('dispose') - +b.endsWith('dispose'))) {
        try {
          const result: any = calls.get(name)!(...args);
          if (result instanceof Promise) await Promise.race([result, Promise.resolve()]);
          if (name === 'RealtimeBridge') result.dispose();
        } catch (error: any) {
          if (!(error instanceof core.ParasyncError))
            faults.set(`${name}: ${error.message}`, error.stack.split('\n')[1]);
        }
      }
      end();
    });
    await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 150) });
    expect(Object.fromEntries(faults)).to.eql({});
  });
});
