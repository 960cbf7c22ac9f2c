// Runs in Chromium, which Tone.js needs. Each library plans ramps that follow each other, and reads them in order.
import { AutomationEventList, createLinearRampToValueAutomationEvent } from 'automation-events';
import * as Tone from 'tone';
import { ManualClock, ParametersRegistry } from '../../dist/index.js';
import { Timeline } from '../../dist/time/index.js';

const GAP = 0.01;
const valueOf = (i) => ((i * 37) % 100) / 100;

/** Each gives the sum of the values at the end of every ramp. */
const LIBRARIES = {
  parasync(count) {
    const clock = new ManualClock();
    const level = new ParametersRegistry({ clock }).create('bench', 'level', { type: 'number', min: 0, max: 1 });
    const timeline = new Timeline({ clock });
    for (let i = 0; i < count; i++) timeline.ramp(level, valueOf(i), { at: (i + 1) * GAP, seconds: GAP });
    clock.advance(GAP);
    let sum = 0;
    for (let i = 0; i < count; i++) sum += (clock.advance(GAP), level.value);
    return sum;
  },
  'Tone.js Param'(count) {
    const { gain } = new Tone.Gain({ context: new Tone.OfflineContext(1, 1, 8000), gain: 0 });
    // It forgets all but the last thousand events otherwise.
    gain._events.memory = Infinity;
    for (let i = 0; i < count; i++) gain.linearRampToValueAtTime(valueOf(i), (i + 2) * GAP);
    let sum = 0;
    for (let i = 0; i < count; i++) sum += gain.getValueAtTime((i + 2) * GAP);
    return sum;
  },
  'automation-events'(count) {
    const list = new AutomationEventList(0);
    for (let i = 0; i < count; i++) list.add(createLinearRampToValueAutomationEvent(valueOf(i), (i + 2) * GAP));
    let sum = 0;
    for (let i = 0; i < count; i++) sum += list.getValue((i + 2) * GAP);
    return sum;
  },
};

window.measure = (name, count) => {
  const start = performance.now();
  const sum = LIBRARIES[name](count);
  const ms = performance.now() - start;
  if (Math.abs(sum / count - 0.495) > 0.001) throw new Error(`${name} read other values than it was given`);
  return ms;
};
