// Usage: npm run bench [-- SUITE...]
import { cpus } from 'node:os';

const SUITES = [
  'core',
  'app',
  'load',
  'preset',
  'realtime',
  'time',
  'modulation',
  'network',
  'hubs',
  'panel',
  'midi',
  'osc',
  'plugins',
  'ardour',
];
const wanted = process.argv.length > 2 ? process.argv.slice(2) : SUITES;
const unknown = wanted.find((name) => !SUITES.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". There are: ${SUITES.join(', ')}.`);
  process.exit(2);
}
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}. A ratio is the first row over that row.`);
for (const name of wanted) await import(`./${name}/suite.mjs`);
