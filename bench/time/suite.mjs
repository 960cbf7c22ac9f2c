import { openScript } from '../browser.mjs';
import { measure, median, pick, table, verdict } from '../harness.mjs';

const run = (file, variants, options) => pick(measure(new URL(file, import.meta.url), variants, options), 'figure');

const script = await openScript(new URL('page.mjs', import.meta.url));
const best = async (name, count, rounds) => {
  let ms = Infinity;
  for (let i = 0; i < rounds; i++) ms = Math.min(ms, await script.measure(name, count));
  return ms;
};
const planning = { parasync: await best('parasync', 10_000, 5) };
// These take quadratic time, or nearly so, so 100,000 would take minutes.
for (const peer of ['Tone.js Param', 'automation-events']) planning[peer] = await best(peer, 10_000, 1);
table('Planning 10,000 ramps, and reading them in order', 'ms', planning);
verdict('the best peer', planning.parasync / Math.min(...Object.values(planning).slice(1)), { atMost: 1 });
verdict('that, for 100,000 ramps', (await best('parasync', 100_000, 5)) / planning.parasync, { atMost: 15 });
await script.close();

const frames = run('job.mjs', { 'a fade': ['fade'], morphPresets: ['morph'] });
table('A frame over 1,000 parameters with one listener each, per parameter', 'ns', frames);
verdict('morphPresets', frames['a fade'] / frames.morphPresets, { atMost: 1 });

const writes = run('job.mjs', { 'while another ramps': ['beside'], 'with nothing planned': ['alone'] });
table('A write to a parameter without a plan', 'ns', writes);

await import('./audio.mjs');

const errors = run(
  'clock.mjs',
  { parasync: ['parasync'], '@ircam/sync': ['@ircam/sync'] },
  { processes: 3, summarize: median },
);
table("The clock's error after five seconds, with 0 to 40 ms of jitter each way", 'ms', errors);
verdict('@ircam/sync', errors.parasync / errors['@ircam/sync'], { atMost: 1 });
