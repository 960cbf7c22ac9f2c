import { measure, pick, table, verdict } from '../harness.mjs';

const job = new URL('job.mjs', import.meta.url);
const results = measure(
  job,
  Object.fromEntries(['parasync', 'postMessage', 'ringbuf.js'].map((name) => [name, [name, 64]])),
);
const { parasync } = results;
table("The main thread's cost of a write to the audio thread", 'ns', pick(results, 'write'));
verdict('postMessage', parasync.write / results.postMessage.write, { atMost: 0.1 });
table("The audio thread's cost of a block with 16 changes", 'ns', pick(results, 'block'));
verdict('ringbuf.js', parasync.block / results['ringbuf.js'].block, { atMost: 1 });

const idle = pick(
  measure(job, { '10,000 parameters': ['parasync', 10_000], '10 parameters': ['parasync', 10] }),
  'idle',
);
table('An idle processEvents()', 'ns', idle);
verdict('the small set, with a tenth allowed for noise', idle['10,000 parameters'] / idle['10 parameters'], {
  atMost: 1.1,
});
