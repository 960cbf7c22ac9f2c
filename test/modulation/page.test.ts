import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { useNetwork } from '../network/support.js';
import { useBrowser } from '../support/browser.js';
import { expect, until } from '../support/helpers.js';

const CUTOFF = '[data-path="synth/filter/cutoff"]';
const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

const routesOf = (page) => page.evaluate("document.querySelector('parasync-panel').modulation.routes");
const dotOf = (page) =>
  page.locator(`${CUTOFF} .modulation`).evaluate((mark) => mark.style.getPropertyValue('--heard'));
const frames = (page) =>
  page.evaluate('new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))');

describe('modulation on the served page', () => {
  const net = useNetwork();
  const open = useBrowser();
  async function start(options = {}) {
    const hub = await net.serve('examples/synth.vstxml', '--app', 'examples/synth');
    const url = hub.page;
    const page = await open(url, options);
    await page.locator(`${CUTOFF} .track`).scrollIntoViewIfNeeded();
    return { page, url, menu: page.getByRole('dialog', { name: 'Modulation of Filter Cutoff' }) };
  }

  it('adds an LFO by pointer, which is saved, survives a reload, is undone, and is at one phase in a later tab', async () => {
    const { page, url, menu } = await start();
    await page.locator(`${CUTOFF} .track`).click({ button: 'right' });
    await menu.getByRole('button', { name: 'Add' }).click();
    const track = (await menu.getByRole('slider', { name: 'LFO 1' }).boundingBox())!;
    await page.mouse.move(track.x + track.width * 0.625, track.y + track.height / 2);
    await page.mouse.down();
    await page.mouse.move(track.x + track.width * 0.7, track.y + track.height / 2, { steps: 4 });
    await page.mouse.up();
    await menu.getByRole('button', { name: 'Done' }).click();
    const routes = await routesOf(page);
    expect(routes[0]).to.include({ source: 'mod/lfo1', target: 'filter/cutoff' });
    expect(routes[0].depth).to.be.closeTo(0.4, 0.03);
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByLabel('Save preset').click()]);
    expect(JSON.parse(readFileSync(await download.path(), 'utf8')).values['synth/mod/slot1/depth']).to.equal(
      routes[0].depth,
    );
    await page.getByLabel('Rate value').nth(1).fill('0.37');
    await page.keyboard.press('Enter');
    await page.evaluate("document.querySelector('parasync-panel').connection.flush()");

    // Each tab says where its wave was at one moment of the machine's own clock.
    const later = await open(url);
    await later.locator('.route').waitFor();
    const startOf = (tab) =>
      tab.evaluate(`(() => {
        const { modulation, scope } = document.querySelector('parasync-panel');
        scope.get('synth/filter/cutoff').set(0.5);
        scope.get('synth/mod/lfo1/shape').set('saw');
        const before = Date.now();
        const { normalized } = modulation.of(scope.get('synth/filter/cutoff'));
        return (normalized - 0.5) / ${routes[0].depth} / 2 - 0.37 * ((before + Date.now()) / 2000 - ${Math.floor(Date.now() / 1e6) * 1e3});
      })()`);
    const [one, two] = await Promise.all([startOf(page), startOf(later)]);
    expect(one - two - Math.round(one - two)).to.be.closeTo(0, 0.02);

    await page.reload();
    await page.getByRole('button', { name: 'Remove LFO 1 → Filter Cutoff' }).click();
    await page.locator(`${CUTOFF} .modulation`).waitFor({ state: 'detached' });
    await page.getByRole('button', { name: 'Undo' }).click();
    expect(await routesOf(page)).to.eql(routes);
    expect(await page.locator('[data-path*="/slot"] [type=text]:not(.value)').count()).to.equal(0);
    const first = await dotOf(page);
    await frames(page);
    expect(await dotOf(page)).not.to.equal(first);
  });

  it('does it by keyboard, with a dot that rests under reduced motion, and a menu that passes axe', async () => {
    const { page, menu } = await start({ reducedMotion: 'reduce', colorScheme: 'dark' });
    await page.locator(`${CUTOFF} .track`).press('m');
    await menu.waitFor();
    for (const key of ['ArrowDown', 'Tab', 'Enter']) await page.keyboard.press(key);
    await menu.getByRole('slider', { name: 'LFO 2' }).press('Home');
    await page.evaluate(readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'));
    expect(await page.evaluate('axe.run().then(({ violations }) => violations.map(({ id }) => id))')).to.eql([]);
    await page.keyboard.press('Escape');
    await page.locator(`${CUTOFF} .track:focus`).waitFor();
    expect(await routesOf(page)).to.eql([{ source: 'mod/lfo2', target: 'filter/cutoff', depth: -1 }]);
    const first = await dotOf(page);
    await frames(page);
    expect(await dotOf(page)).to.equal(first);
  });

  it('gives a control of its own the range and the menu', async () => {
    const { page } = await start();
    await page.evaluate(`{
      const { scope, modulation } = document.querySelector('parasync-panel');
      const properties = { parameter: scope.get('synth/filter/cutoff'), modulation };
      document.querySelector('main').replaceChildren(Object.assign(document.createElement('parasync-control'), properties));
    }`);
    await page.getByText('Cutoff').click();
    await page.getByRole('button', { name: 'Add' }).click();
    await page.locator(`${CUTOFF} .modulation`).waitFor();
    await page.getByRole('button', { name: 'Remove LFO 1' }).click();
    await page.locator(`${CUTOFF} .modulation`).waitFor({ state: 'detached' });
  });

  it('does it by a long press, within a phone’s width, and is heard', async () => {
    const { page, menu } = await start(PHONE);
    const { x, y } = (await page.locator(`${CUTOFF} .track`).boundingBox())!;
    const touch = await page.context().newCDPSession(page);
    await touch.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: [{ x: x + 24, y: y + 24 }] });
    await menu.waitFor();
    await touch.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    await menu.getByRole('button', { name: 'Add' }).tap();
    await menu.getByRole('slider', { name: 'LFO 1' }).waitFor();
    await menu.getByRole('button', { name: 'Done' }).tap();
    expect(await page.evaluate('document.documentElement.scrollWidth')).to.equal(360);
    await page.getByRole('button', { name: 'Play', exact: true }).first().tap();
    const level = "document.querySelector('meter').value";
    await until(() => page.evaluate(`${level} > 0.3`));
    await page.evaluate(
      "document.querySelector('parasync-panel').modulation.connect('amp-envelope/sustain', 'output/volume', -1)",
    );
    await until(() => page.evaluate(`${level} < 0.1`));
  });
});
