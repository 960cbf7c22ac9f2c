import { measure, pick, table, verdict } from '../harness.mjs';
import { libraries } from './libraries.mjs';

const SUBSCRIBING = 'parasync, with subscribe';
const WORKLOADS = [
  ['write', 'Write, over 1,000 parameters with one listener each', 'ns', { ofBareLoop: 1.1 }],
  ['fanOut', 'One write heard by 100 bound parameters', 'ns', { ofBareLoop: 1.15 }],
  ['fanOutAlike', 'The same, with listeners of one body', 'ns', { ofBareLoop: 1.15 }],
  ['heap', 'Heap per parameter with one listener, 50,000 of them', 'bytes', { ofBestPeer: 0.85 }],
  ['churn', 'Create and dispose (parameters-js has no way to dispose)', 'ns', { ofBestPeer: 1.2 }],
];

for (const [workload, title, unit, { ofBareLoop, ofBestPeer }] of WORKLOADS) {
  const isLeftOut = (name) =>
    (workload === 'churn' && name.includes('parameters-js')) || (workload !== 'heap' && name === SUBSCRIBING);
  const names = Object.keys(libraries).filter((name) => !isLeftOut(name));
  const variants = Object.fromEntries(names.map((name) => [name, [name, workload]]));
  const figures = pick(
    measure(new URL('job.mjs', import.meta.url), variants, { processes: workload === 'heap' ? 1 : undefined }),
    'figure',
  );
  table(title, unit, figures);
  const peers = names.filter((name) => !name.startsWith('parasync') && name !== 'bare loop');
  const best = Math.min(...peers.map((name) => figures[name]));
  if (ofBareLoop) verdict('the bare loop', figures.parasync / figures['bare loop'], { atMost: ofBareLoop });
  else verdict('the best peer', figures.parasync / best, { atMost: ofBestPeer });
  if (workload === 'heap')
    verdict('the best peer, with subscribe', figures[SUBSCRIBING] / best, { atMost: ofBestPeer });
}
