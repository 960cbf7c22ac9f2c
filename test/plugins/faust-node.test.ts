import { attachFaust } from '../../src/plugins/index.js';
import { useClock } from '../support/clock.js';
import { expect, setUp } from '../support/helpers.js';

const slider = (name, more = {}) => ({
  type: 'hslider',
  label: name,
  address: `/fx/${name}`,
  init: 0.5,
  min: 0,
  max: 1,
  ...more,
});

/** Stands in for a worklet node that has yet to run: it reads AudioParams, which move only in a block, and `gain` has none. */
function suspendedNode() {
  const context = Object.assign(new EventTarget(), { state: 'suspended', currentTime: 0 });
  const parameters = new Map(['/fx/level', '/fx/tone'].map((address) => [address, 0.5]));
  const scheduled = new Map();
  const items = [
    slider('level', { meta: [{ midi: 'ctrl 7' }, { midi: 'pitchwheel' }] }),
    slider('tone'),
    slider('gain', { init: 0.8 }),
  ];
  const node: any = {
    context,
    parameters,
    port: {},
    getUI: () => [{ type: 'vgroup', label: 'fx', items }],
    getParamValue: (address) => parameters.get(address) ?? 0,
    setParamValue: (address, value) => (
      scheduled.set(address, Math.fround(value)),
      node.input?.(address, Math.fround(value))
    ),
    getInputParamHandler: () => node.input,
    setInputParamHandler: (handler) => (node.input = handler),
    getOutputParamHandler: () => null,
    setOutputParamHandler() {},
  };
  const resume = () => Object.assign(context, { state: 'running' }).dispatchEvent(new Event('statechange'));
  const render = () => (
    scheduled.forEach((value, address) => parameters.set(address, value)),
    (context.currentTime += 0.003)
  );
  return { node, resume, render };
}

describe('attachFaust on a node that has never run', () => {
  const clock = useClock();

  it('shows an earlier write after the first block, however late that comes, and keeps a later write', () => {
    const { node, resume, render } = suspendedNode();
    node.setParamValue('/fx/level', 0.3);
    node.setParamValue('/fx/tone', 0.3);
    const set = attachFaust(setUp().registry, node, { namespace: 'fx' });
    clock.advance(9000);
    resume();
    clock.advance(700);
    render();
    set.get('tone').set(0.9);
    clock.advance(9000);
    expect([[...set].map(({ value }) => value), clock.timers.size]).to.eql([[0.3, 0.9, 0.8], 0]);
  });

  it('starts a control that cannot be read at its init, keeps each MIDI entry, and waits for nothing once disposed', () => {
    const { node, resume } = suspendedNode();
    const set = attachFaust(setUp().registry, node, { namespace: 'fx' });
    expect([set.get('gain').value, set.get('level').metadata.midiEntries]).to.eql([0.8, ['ctrl 7', 'pitchwheel']]);
    set.dispose();
    resume();
    expect(clock.timers.size).to.equal(0);
  });
});
