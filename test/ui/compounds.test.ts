import assert from 'node:assert/strict';
import { axeViolations, nextFrame, swipe, usePage } from './support.js';

const LIGHT = `
  const range = { type: 'number', min: 0, max: 100, default: 50 };
  window.set = registry.define('light', {
    ...pointDefinitions('aim', { x: range, y: range, z: range }),
    ...colorDefinitions('wash', '#0080ff'),
    far: { type: 'number', min: -3e38, max: 3e38, default: 5, metadata: { look: 'field' } },
  });
  window.aim = compoundOf(set, 'aim');
  window.wash = compoundOf(set, 'wash');
  definePanel();
  const main = document.body.appendChild(document.createElement('main'));
  window.show = (tag, properties) => main.appendChild(Object.assign(document.createElement('parasync-' + tag), properties));`;

describe('the pad and the colour control', () => {
  const openPage = usePage({ reusesTabs: true });
  async function open(script = `show('panel', { scope: set })`, options?) {
    const page = await openPage(`${LIGHT}; ${script}`, options);
    const slider = (name) => page.getByRole('slider', { name, exact: true });
    /** Drags through places in 0..1, from the lower left. */
    const drag = async (name, ...places) => {
      const { x, y, width, height } = (await slider(name).boundingBox())!;
      for (const [i, [right, up]] of places.entries()) {
        await page.mouse.move(x + right * width, y + (1 - up) * height);
        if (!i) await page.mouse.down();
        await nextFrame(page);
      }
      await page.mouse.up();
    };
    return { page, slider, drag, point: () => page.evaluate('aim.value.map(Math.round)') };
  }

  it('move a point by pointer and by keys, each in one undo step, and unfold its parts', async () => {
    const { page, slider, drag, point } = await open();
    await drag('aim', [0.2, 0.2], [0.5, 0.9], [0.75, 0.25]);
    assert.deepEqual(await point(), [75, 25, 50]);
    for (const key of ['ArrowLeft', 'ArrowUp', 'PageUp']) await page.keyboard.press(key);
    assert.deepEqual(await point(), [74, 36, 50]);
    await page.keyboard.press('Control+z');
    assert.deepEqual(await point(), [75, 25, 50]);
    await page.keyboard.press('Control+z');
    assert.deepEqual([await point(), await slider('x').count(), await slider('z').count()], [[50, 50, 50], 0, 1]);
    await page.getByRole('button', { name: 'Parts of aim' }).click();
    await slider('x').press('End');
    assert.deepEqual(await point(), [100, 50, 50]);
    await page.evaluate(`set.get('aim/y').dispose()`);
    await slider('aim').waitFor({ state: 'detached' });
  });

  it('keep the hue through black and grey, and take a text', async () => {
    const { page, slider, drag } = await open();
    const shade = 'wash saturation and brightness';
    await drag(shade, [0.5, 0.5], [0.5, -0.1]);
    assert.equal(await page.evaluate('wash.text'), '#000000');
    await drag(shade, [0.8, 0.8], [-0.02, 0.5], [1.02, 1.1]);
    assert.equal(await page.evaluate('wash.text'), '#0080ff');
    await slider('wash hue').press('Home');
    assert.equal(await page.evaluate('wash.text'), '#ff0000');
    const field = page.getByRole('textbox', { name: 'wash value' });
    for (const text of ['rgb(0 255 0)', 'greenish']) await field.fill(text).then(() => field.press('Enter'));
    assert.match((await page.getByRole('alert').textContent())!, /"greenish" is not a colour/);
    assert.equal(await page.evaluate('wash.text'), '#00ff00');
  });

  it('let a finger scroll past, unless it is on the thumb or goes sideways', async () => {
    const script = `show('panel', { scope: set }); document.body.style.height = '3000px'`;
    const { page, slider, point } = await open(script, { hasTouch: true, viewport: { width: 375, height: 700 } });
    const at = async (right, down) => {
      const { x, y, width, height } = (await slider('aim').boundingBox())!;
      return { x: x + right * width, y: y + down * height };
    };
    await swipe(page, await at(0.5, 0.5), 0, -90);
    assert.deepEqual([await point(), await page.evaluate('scrollY')], [[50, 100, 50], 0]);
    await swipe(page, await at(0.1, 0.5), 320, 0);
    assert.deepEqual(await point(), [100, 50, 50]);
    await swipe(page, await at(0.2, 0.8), 0, -60);
    assert.deepEqual(await point(), [100, 50, 50]);
    await page.waitForFunction('scrollY > 0');
  });

  it('stand alone too, and have no axe-core violation in either theme', async () => {
    const { page, slider, point } = await open(
      `document.documentElement.style.cssText = 'color-scheme: light dark; background: Canvas';
      for (const compound of [aim, wash]) show('control', { compound }); show('panel', { scope: set })`,
    );
    await slider('aim').first().press('End');
    assert.deepEqual(await point(), [100, 50, 50]);
    assert.deepEqual(await axeViolations(page), []);
  });

  it('leave a number with the look "field" to typing', async () => {
    const { page, slider } = await open();
    const field = page.getByRole('textbox', { name: 'far' });
    await field.fill('12.5');
    for (const key of ['Enter', 'ArrowUp']) await field.press(key);
    assert.deepEqual([await page.evaluate(`set.get('far').value`), await slider('far').count()], [12.5, 0]);
  });
});
