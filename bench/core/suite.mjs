import { measure, pick, table, verdict } from '../harness.mjs';
import { libraries } from './libraries.mjs';

const WORKLOADS = [
  ['write', 'Write, over 1,000 parameters with one listener each', 'ns', 0.6],
  ['fanOut', 'One write heard by 100 bound parameters', 'ns', 0.7],
  ['heap', 'Heap per parameter with one listener, 50,000 of them', 'bytes', 1],
  ['churn', 'Create and dispose (parameters-js has no way to dispose)', 'ns', 3],
];

for (const [workload, title, unit, atMost] of WORKLOADS) {
  const names = Object.keys(libraries).filter((name) => workload !== 'churn' || !name.includes('parameters-js'));
  const variants = Object.fromEntries(names.map((name) => [name, [name, workload]]));
  const figures = pick(
    measure(new URL('job.mjs', import.meta.url), variants, { processes: workload === 'heap' ? 1 : undefined }),
    'figure',
  );
  table(title, unit, figures);
  const peers = names.filter((name) => name !== 'parasync' && name !== 'bare loop');
  verdict('the best peer', figures.parasync / Math.min(...peers.map((name) => figures[name])), { atMost });
}
