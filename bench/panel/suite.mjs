import { executablePath, openScript } from '../browser.mjs';
import { median, quantile, table, verdict } from '../harness.mjs';

async function run() {
  const script = await openScript(new URL('page.mjs', import.meta.url));
  const results = { 'parasync, knobs': [], 'parasync, faders': [], Tweakpane: [] };
  for (let round = 0; round < 3; round++) {
    for (const name in results) results[name].push(await script.measure(name));
  }
  await script.close();
  const summary = (read) =>
    Object.fromEntries(Object.entries(results).map(([name, runs]) => [name, median(runs.map(read))]));
  for (const [title, field, atMost] of [
    ['Opening 5,000 parameters, until the first screen is painted', 'open', 0.2],
    ['Until the controls out of view exist too, while scrolling', 'complete', 0.3],
  ]) {
    const times = summary((result) => result[field]);
    table(title, 'ms', times);
    for (const look of ['knobs', 'faders'])
      verdict(`Tweakpane, with ${look}`, times[`parasync, ${look}`] / times.Tweakpane, { atMost });
  }
  table(
    'A frame while scrolling them, 95th percentile',
    'ms',
    summary(({ frames }) => quantile(frames, 0.95)),
  );
}

if (executablePath) await run();
else console.log('\nSKIPPED: the panel suite needs Chromium (apt-get install chromium, or set CHROMIUM).');
