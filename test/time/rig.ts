import { Timeline } from '../../src/time/index.js';
import { CountingClock } from '../support/clock.js';
import { number, setUp } from '../support/helpers.js';

export const presetOf = (values, name = '') => ({ format: 1, name, values }) as any;

export function rig(definitions: any = { a: number(), b: number() }) {
  const clock = new CountingClock();
  const { registry, errors, makeSuper } = setUp(clock);
  const set = registry.define('s', definitions);
  const members = Object.fromEntries([...set].map((parameter) => [parameter.id, parameter]));
  return { clock, registry, errors, makeSuper, set, timeline: new Timeline({ clock }), ...members } as any;
}
