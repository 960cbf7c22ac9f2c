import { measure, table, verdict } from '../harness.mjs';

/** The title, the names of the two sides, and the target. "As without" has a tenth allowed for noise. */
const ROWS = {
  number: ['A block with one sine LFO on a number', 'parasync', 'a loop by hand', 1.5],
  frequency: ['A block with one sine LFO on a frequency', 'parasync', 'a loop by hand', 1.5],
  size: ['A block with 8 routes', 'among 10,000 parameters', 'the same among 10', 1.2],
  fill: ['fill of a parameter without a route', 'with modulation', 'a bridge without', 1.1],
  write: ['A write to a parameter without a route', 'with modulation', 'a bridge without', 1.1],
};

const variants = Object.fromEntries(Object.keys(ROWS).map((row) => [row, [row]]));
for (const [row, { ours, other }] of Object.entries(measure(new URL('job.mjs', import.meta.url), variants))) {
  const [title, ourName, otherName, atMost] = ROWS[row];
  table(title, 'ns', { [ourName]: ours, [otherName]: other });
  verdict(otherName, ours / other, { atMost });
}
