import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { attachArdour } from '../../dist/ardour/index.js';
import { ParametersRegistry } from '../../dist/index.js';
import { locate } from '../../scripts/programs.mjs';
import { ardourRig, canIsolate } from '../../test/ardour/rig.mjs';
import { measure, median, pick, table, verdict } from '../harness.mjs';

const WRITES = 300;

/** The writers take turns, and only the one whose turn it is is connected, since Ardour tells every client. */
async function latencies(ardour) {
  const listener = await ardour.client();
  const place = [listener.strip('Vox'), 0, 0];
  const writers = {
    async parasync() {
      const daw = await attachArdour(new ParametersRegistry(), { url: ardour.url });
      const low = daw.set.get('vox/3-band-eq/low');
      return [(value) => low.set(value), daw.close];
    },
    async 'a bare WebSocket'() {
      const { send, socket } = await ardour.client();
      return [(value) => send('strip_plugin_param_value', place, value), () => socket.terminate()];
    },
  };
  const samples = {};
  for (let round = 0; round < 6; round++) {
    for (const [name, open] of Object.entries(writers)) {
      const [write, close] = await open();
      for (let i = 0; i < WRITES / 6; i++) {
        const value = i % 2 ? 0.25 : 0.75;
        await sleep(5);
        const start = performance.now();
        write(value);
        while (listener.get('strip_plugin_param_value', ...place) !== value) await once(listener.socket, 'message');
        (samples[name] ??= []).push((performance.now() - start) * 1000);
      }
      await close();
    }
  }
  listener.socket.terminate();
  return Object.fromEntries(Object.entries(samples).map(([name, times]) => [name, median(times)]));
}

if (['ardour', 'dpf-plugins-vst', 'mda-lv2'].every(locate) && canIsolate()) {
  const ardour = await ardourRig();
  try {
    await ardour.open([{ name: 'Vox', plugins: ['3 Band EQ'] }]);
    const figures = await latencies(ardour);
    table('From a write to its arrival at a second client of Ardour', 'µs', figures);
    verdict("a bare WebSocket's time", figures.parasync / figures['a bare WebSocket'], { atMost: 1.3 });
  } finally {
    await ardour.close();
  }
} else console.log('\nNot measured: a write to Ardour. It needs what `npm test` installs, and a network namespace.');

const sizes = { '2,000 parameters': [2000], '200 parameters': [200] };
const costs = pick(measure(new URL('attach.mjs', import.meta.url), sizes), 'figure');
table('CPU time to attach, per parameter, with that of a stand-in for Ardour', 'µs', costs);
verdict('the time at 200, where linear would be 1', costs['2,000 parameters'] / costs['200 parameters'], {
  atMost: 1.25,
});
