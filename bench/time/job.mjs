import { capturePreset, ManualClock, morphPresets, ParametersRegistry } from '../../dist/index.js';
import { Timeline } from '../../dist/time/index.js';
import { time } from '../harness.mjs';
import { listenerFor } from '../listeners.mjs';

const COUNT = 1000;
const clock = new ManualClock();
const registry = new ParametersRegistry({ clock });
const range = { type: 'number', min: 0, max: 100 };
const set = registry.define(
  'bench',
  Object.fromEntries(Array.from({ length: COUNT }, (_, i) => [`level-${i}`, range])),
);
const parameters = [...set];
parameters.forEach((parameter, i) => parameter.onChange(listenerFor(i)));
const writeAll = (side) => parameters.forEach((parameter, i) => parameter.set(side + 0.5 + i * 0.001));
const [end, start] = [90, 0].map((side) => (writeAll(side), JSON.parse(JSON.stringify(capturePreset(set)))));
const timeline = new Timeline({ clock });

const who = process.argv[2];
if (who === 'fade') timeline.fade(set, end, { seconds: 1000 });
if (who === 'beside') timeline.ramp(registry.create('other', 'level', range), 100, { seconds: 1000 });
const frame = {
  fade: () => clock.advance(1 / 60),
  morph: (i) => morphPresets(set, start, end, (1 + (i % 10)) / 11),
  alone: (i) => writeAll(i % 2),
  beside: (i) => writeAll(i % 2),
}[who];
const figure = time(100 * COUNT, () => {
  for (let i = 0; i < 100; i++) frame(i);
});
console.log(JSON.stringify({ figure }));
