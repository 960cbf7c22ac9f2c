// What every suite shares: timing, one process per measurement, and the table of ratios.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const PROCESSES = Number(process.env.BENCH_PROCESSES ?? 5);

export function quantile(samples, share) {
  return samples.toSorted((a, b) => a - b)[Math.min(samples.length - 1, Math.floor(samples.length * share))];
}

export const median = (samples) => quantile(samples, 0.5);

/** The median time of a round, per operation, in nanoseconds. The first third of the rounds warms up. */
export function time(operations, round, rounds = 30) {
  const samples = [];
  for (let i = 0; i < rounds; i++) {
    const start = performance.now();
    round(i);
    samples.push(((performance.now() - start) * 1e6) / operations);
  }
  return median(samples.slice(Math.floor(rounds / 3)));
}

/**
 * Runs a script once for each list of arguments, in turns, so that a slow spell of the machine meets them all.
 * The script's last line is a JSON object of numbers; each is summarized over the runs, by default as its least, since a
 * busy machine only ever adds time.
 */
export function measure(
  script,
  variants,
  { processes = PROCESSES, summarize = (samples) => Math.min(...samples) } = {},
) {
  const runs = Object.fromEntries(Object.keys(variants).map((name) => [name, []]));
  for (let i = 0; i < processes; i++) {
    for (const [name, args] of Object.entries(variants)) {
      const output = execFileSync(process.execPath, ['--expose-gc', fileURLToPath(script), ...args.map(String)], {
        encoding: 'utf8',
        timeout: 300_000,
      });
      runs[name].push(JSON.parse(output.trim().split('\n').at(-1)));
    }
  }
  const summary = (results) =>
    Object.fromEntries(Object.keys(results[0]).map((key) => [key, summarize(results.map((result) => result[key]))]));
  return Object.fromEntries(Object.entries(runs).map(([name, results]) => [name, summary(results)]));
}

export const pick = (results, key) =>
  Object.fromEntries(Object.entries(results).map(([name, result]) => [name, result[key]]));

/** Prints figures, each with the ratio of the first one to it. */
export function table(title, unit, figures) {
  console.log(`\n${title}`);
  const [[firstName, first]] = Object.entries(figures);
  for (const [name, figure] of Object.entries(figures)) {
    const shown = figure.toLocaleString('en-US', { maximumSignificantDigits: 3 });
    console.log(
      `  ${name.padEnd(30)}${shown.padStart(12)} ${unit}${name === firstName ? '' : `   ratio ${(first / figure).toPrecision(3)}`}`,
    );
  }
}

export function verdict(what, ratio, { atMost = Infinity, atLeast = 0 }) {
  const target = atLeast ? `at least ${atLeast}` : `at most ${atMost}`;
  console.log(
    `  → ${ratio.toPrecision(3)} of ${what}; the target is ${target}: ${ratio <= atMost && ratio >= atLeast ? 'met' : 'MISSED'}`,
  );
}
