import { bundle, serveScripts, useBrowser } from '../support/browser.js';

const GLOBALS = `import * as core from 'parasync'; import * as ui from 'parasync/ui'; import { MidiMap } from 'parasync/midi';
  Object.assign(window, core, ui, { MidiMap, registry: new core.ParametersRegistry() });`;
let bundled: Promise<string> | undefined;

/** Gives the enclosing suite pages on which the built package's names are globals. */
export function usePage(browserOptions?) {
  const open = useBrowser(browserOptions);
  let server;
  before(async () => {
    server = await serveScripts({ '/all.js': await (bundled ??= bundle(GLOBALS)) });
  });
  after(() => server?.close());
  return async (script, options?) => {
    const page = await open(server.url, options);
    await page.evaluate(`import('/all.js').then(async () => { ${script} })`);
    return page;
  };
}

export const nextFrame = (page) =>
  page.evaluate('new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))');

/** Presses on a slider at the first position, and moves through the others. A knob's travel is 200 px, upwards. */
export async function drag(page, slider, first, ...others) {
  const { x, y, width, height } = await slider.boundingBox();
  const isKnob = width === height;
  const moveTo = (position) =>
    isKnob
      ? page.mouse.move(x + width / 2, y + height / 2 - 200 * (position - first), { steps: 3 })
      : page.mouse.move(x + width * position, y + height / 2, { steps: 3 });
  await moveTo(first);
  await page.mouse.down();
  for (const position of others) await moveTo(position);
  await page.mouse.up();
}

/** Real touches. Each finger is `{ id, x, y }`, and `End` lifts those that are listed, or else all. */
export async function useTouch(page) {
  const session = await page.context().newCDPSession(page);
  return async (type, ...touchPoints) => {
    await session.send('Input.dispatchTouchEvent', { type: `touch${type}`, touchPoints });
    await nextFrame(page);
  };
}

/** One quick swipe from a point. Its events carry their own times, so a busy machine makes no rest of it. */
export async function swipe(page, { x, y }, right, down) {
  const session = await page.context().newCDPSession(page);
  const start = Date.now() / 1000;
  const send = (type, step, ...touchPoints) =>
    session.send('Input.dispatchTouchEvent', { type, touchPoints, timestamp: start + step / 100 });
  const moves = [1, 2, 3, 4].map((i) => () => send('touchMove', i, { x: x + (right * i) / 4, y: y + (down * i) / 4 }));
  // The finger stops before it is lifted, so that the page is not flung.
  await send('touchStart', 0, { x, y });
  for (const move of moves) await move();
  await send('touchEnd', 20);
  await nextFrame(page);
}

/** Lets a finger that is down stay for longer than it takes to claim a knob. */
export async function restFinger(page) {
  const start = await page.evaluate('performance.now()');
  await page.waitForFunction(`performance.now() > ${start} + 300`);
}

/** What axe-core finds in the light theme, and then in the dark one, where only the colours differ. */
export async function axeViolations(page) {
  if (!(await page.evaluate('!!window.axe'))) await page.evaluate((await import('axe-core')).default.source);
  const found: string[] = [];
  for (const [colorScheme, rules] of [
    ['light', {}],
    ['dark', { runOnly: ['color-contrast', 'link-in-text-block'] }],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    const options = JSON.stringify({ ...rules, resultTypes: ['violations'] });
    const violations = await page.evaluate(`axe.run(${options}).then(({ violations }) => violations)`);
    found.push(...violations.map(({ id, nodes }) => `${colorScheme}, ${id}: ${nodes[0].html}`));
  }
  await page.emulateMedia({ colorScheme: null });
  return found;
}
