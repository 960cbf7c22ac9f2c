import { measure, pick, table, verdict } from '../harness.mjs';

const rows = (...names) =>
  measure(new URL('audio-job.mjs', import.meta.url), Object.fromEntries(names.map((name) => [name, [name]])));

for (const [type, { parasync, byHand }] of Object.entries(rows('number', 'frequency'))) {
  table(`fill of 128 samples in a ramp of a ${type}`, 'ns', { parasync, 'by hand': byHand });
  verdict('the loop by hand', parasync / byHand, { atMost: 1.5 });
}

const idle = pick(rows('with a clock', 'without one'), 'figure');
table('A block with nothing planned', 'ns', idle);
verdict('a bridge without a clock, with a tenth allowed for noise', idle['with a clock'] / idle['without one'], {
  atMost: 1.1,
});
