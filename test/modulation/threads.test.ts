import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Modulation, modulationDefinitions } from '../../src/modulation/index.js';
import { RealtimeBridge } from '../../src/realtime/index.js';
import { useNetwork } from '../network/support.js';
import { expect, number, until } from '../support/helpers.js';
import { rig } from './support.js';

describe('modulation across threads and machines', () => {
  const net = useNetwork();

  it('allocates nothing in the callback', async () => {
    const count = { type: 'integer', min: 0, max: 9 };
    const { set, modulation, clock } = rig({ hz: { type: 'frequency' }, count, envelope: number({ role: 'output' }) });
    set.get('mod/lfo2/shape').set('random');
    modulation.connect('mod/lfo1', 'hz', 0.3);
    modulation.connect('mod/lfo2', 'count', 0.5);
    modulation.connect('envelope', 'a', 0.3);
    modulation.connect('count', 'mod/lfo1/rate', 0.3);
    const { handle } = new RealtimeBridge(set, { modulation, clock });
    const worker = new Worker(new URL('allocation.worker.mjs', import.meta.url), { workerData: handle, execArgv: [] });
    const [{ collections, bytesPerBlock, sum }] = await once(worker, 'message');
    expect([collections, sum > 0]).to.eql([0, true]);
    expect(bytesPerBlock).to.be.below(1);
  });

  it('keeps clients at one phase through a change of rate and a trigger, and sends nothing while it runs', async () => {
    const hub = await net.hub({}, (registry) =>
      registry.define('s', { a: number({ default: 50 }), ...modulationDefinitions() }),
    );
    const join = async () => {
      const { registry, connection } = await net.client(hub);
      const set = registry.select('s');
      const modulation = new Modulation(set, { clock: connection.clock });
      return { set, connection, modulation, heard: modulation.of(set.get('a')) };
    };
    const one = await join();
    const epochOf = ({ set }) => set.get('mod/lfo1/epoch').value;
    one.modulation.connect('mod/lfo1', 'a', 0.5);
    one.set.get('mod/lfo1/rate').set(0.13);
    await one.connection.flush();
    const two = await join();
    for (const act of [
      () => {},
      () => two.set.get('mod/lfo1/rate').set(0.11),
      () => one.set.get('mod/lfo1/retrigger').set(),
    ]) {
      act();
      await until(() => epochOf(one) === epochOf(two));
      expect(one.heard.value).to.be.closeTo(two.heard.value as number, 1);
    }
    let [writes, frames] = [0, 0];
    for (const parameter of hub.registry.list()) parameter.onChange(() => writes++);
    net.later(one.heard.subscribe(() => frames++));
    await until(() => frames > 3);
    await one.connection.flush();
    expect(writes).to.equal(0);
  });
});
