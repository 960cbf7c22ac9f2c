import { expect } from '../support/helpers.js';
import { nextFrame, swipe, usePage } from './support.js';

const PHONE = { hasTouch: true, viewport: { width: 360, height: 640 } };
const SHOW = `definePanel();
  document.body.style.margin = '0 0 1000px';
  const range = (look) => ({ type: 'number', min: 0, max: 100, default: 20, metadata: { look } });
  window.set = registry.define('a', {
    fader: range('fader'), knob: range('knob'), upright: range('vertical'), on: { type: 'boolean' },
    list: { type: 'stringArray', values: ['x', 'y'] }, hit: { type: 'void' }, gate: { type: 'boolean', role: 'momentary' },
  });
  window.heard = [];
  registry.changes$.subscribe(({ parameter, value }) => heard.push(parameter.id + ' ' + value));
  window.panel = document.body.appendChild(Object.assign(document.createElement('parasync-panel'), { scope: set }));`;

describe('the panel on a phone', () => {
  const openPage = usePage({ reusesTabs: true });
  const open = () => openPage(SHOW, PHONE);
  const controlOf = (page, id) => page.locator(`[data-path="a/${id}"] > label + *`);
  const middleOf = async (control) => {
    const { x, y, width, height } = await control.boundingBox();
    return { x: x + width / 2, y: y + height / 2 };
  };

  it('scrolls with a swipe that starts on any kind of control, and changes nothing', async () => {
    const page = await open();
    for (const id of ['fader', 'knob', 'upright', 'on', 'list', 'hit', 'gate']) {
      await swipe(page, await middleOf(controlOf(page, id)), 0, -100);
      expect(await page.evaluate('heard'), id).to.eql([]);
      expect(await page.evaluate('scrollY'), id).to.be.above(40);
      await page.evaluate('scrollTo(0, 0)');
      await nextFrame(page);
    }
    await controlOf(page, 'gate').tap();
    expect(await page.evaluate('heard')).to.eql(['gate true', 'gate false']);
  });

  it('has targets of 44 px, and keeps a notice in view', async () => {
    const page = await open();
    await page.evaluate(`panel.notify('Look here'), scrollTo(0, 300)`);
    await nextFrame(page);
    const small = await page
      .locator('button, select, input:not([hidden]), [role=slider]')
      .evaluateAll((all) =>
        all.filter((one) => Math.min(one.offsetWidth, one.offsetHeight) < 44).map((one) => one.outerHTML),
      );
    expect(small).to.eql([]);
    expect((await page.getByText('Look here').boundingBox())!.y).to.be.within(0, 40);
  });

  it('makes two steps of a typed value and the drag that commits it', async () => {
    const page = await open();
    await page.getByRole('textbox', { name: 'knob value' }).tap();
    await page.keyboard.type('50');
    await swipe(page, await middleOf(controlOf(page, 'fader')), 60, 0);
    expect(await page.evaluate(`set.get('fader').value`)).to.be.above(20);
    await page.getByRole('button', { name: 'Undo' }).tap();
    expect(await page.evaluate(`[set.get('fader').value, set.get('knob').value]`)).to.eql([20, 50]);
  });
});
