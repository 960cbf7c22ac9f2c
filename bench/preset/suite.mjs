import { measure, pick, table, verdict } from '../harness.mjs';

for (const count of [1000, 10_000]) {
  const figures = pick(
    measure(new URL('job.mjs', import.meta.url), { applyPreset: ['preset', count], 'plain writes': ['writes', count] }),
    'figure',
  );
  table(
    `Applying a preset of ${count.toLocaleString('en-US')} parameters with one listener each, per parameter`,
    'ns',
    figures,
  );
  verdict('plain writes', figures.applyPreset / figures['plain writes'], { atMost: 5 });
}
