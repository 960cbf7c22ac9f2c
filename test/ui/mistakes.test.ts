import { expect } from '../support/helpers.js';
import { nextFrame, usePage } from './support.js';

const SHOW = `definePanel();
  window.set = registry.define('js80p', {
    cutoff: { type: 'frequency', default: 1000 },
    mix: { type: 'number', min: 0, max: 100, default: 20, metadata: { label: 'Höhen 8', shortNames: ['Trbl'] } },
    octave: { type: 'stringArray', values: ['-1', '0', '+1'], metadata: { look: 'knob' } },
    time: { type: 'number', min: 0, max: 1, metadata: { format: { texts: ['1/16', '1/8', '1/4', '1/2'] } } },
  });
  window.panel = document.body.appendChild(Object.assign(document.createElement('parasync-panel'), { scope: registry }));
  window.load = (values) => panel.loadPreset(new File([JSON.stringify({ format: 1, values })], 'p.json'));`;

describe('everyday slips at the panel', () => {
  const openPage = usePage({ reusesTabs: true });
  const open = (more = '') => openPage(SHOW + more, { viewport: { width: 900, height: 400 } });
  const valueOf = (page, id) => page.evaluate(`set.get('${id}').value`);
  const fieldOf = (page, id) => page.getByRole('textbox', { name: `${id} value` });

  it('changes nothing for a preset that fits nothing, and offers one from another namespace', async () => {
    const page = await open(
      `set.get('cutoff').set(5000); window.other = registry.create('b', 'c', { type: 'boolean' }); other.set(true)`,
    );
    for (const values of [{ 'organ/drawbar': 3 }, { 'js80p/mix': 'loud' }, {}]) {
      await page.evaluate(`load(${JSON.stringify(values)})`);
      expect(await page.getByRole('alert').textContent()).to.include('does not fit');
    }
    await page.evaluate(`load({ mix: 90, octave: '0' })`);
    expect([await valueOf(page, 'cutoff'), await valueOf(page, 'mix')]).to.eql([5000, 20]);
    await page.getByRole('button', { name: 'Apply to js80p' }).click();
    expect([await valueOf(page, 'cutoff'), await valueOf(page, 'mix'), await page.evaluate('other.value')]).to.eql([
      1000,
      90,
      true,
    ]);
  });

  it('replaces an entered value with the next, also after a click on its digits', async () => {
    const page = await open();
    await fieldOf(page, 'cutoff').click();
    await page.keyboard.type('440\n80\n');
    expect(await valueOf(page, 'cutoff')).to.equal(80);
    await fieldOf(page, 'cutoff').click();
    await page.keyboard.type('90\n');
    expect(await valueOf(page, 'cutoff')).to.equal(90);
  });

  it('explains a comma over the rows below, until the control gets a good value', async () => {
    const page = await open();
    const below = await fieldOf(page, 'time').boundingBox();
    await fieldOf(page, 'cutoff').click();
    await page.keyboard.type('1,500\n');
    expect([await page.getByRole('alert').textContent(), await fieldOf(page, 'time').boundingBox()]).to.eql([
      'The comma in "1,500" could mean two things. Type 1500 or 1.500.',
      below,
    ]);
    await page.getByRole('slider', { name: 'cutoff' }).press('PageUp');
    await page.getByRole('alert').waitFor({ state: 'detached' });
  });

  it('takes 1 for +1, steps from text to text, opens a dragged value with few digits, and holds an unused one still', async () => {
    const page = await open(`set.get('cutoff').set(122.58933112345); set.get('mix').setMetadata({ unused: true })`);
    await fieldOf(page, 'octave').click();
    await page.keyboard.type('1\n');
    for (const key of ['ArrowUp', 'ArrowUp', 'ArrowDown']) await page.getByRole('slider', { name: 'time' }).press(key);
    await page.getByRole('slider', { name: 'Höhen' }).press('End');
    await fieldOf(page, 'cutoff').click();
    expect(await page.evaluate(`[set.get('octave').value, set.get('time').text, set.get('mix').value]`)).to.eql([
      '+1',
      '1/8',
      20,
    ]);
    expect(await fieldOf(page, 'cutoff').inputValue()).to.equal('122.59 Hz');
  });

  it('finds a row by its short name and without accents, and not through the middle of the namespace', async () => {
    const page = await open();
    for (const query of ['trbl', 'hohen', '8', 'js80p/mi']) {
      await page.getByRole('searchbox').fill(query);
      expect(await page.locator('.row label').allTextContents(), query).to.eql(['Höhen 8']);
    }
  });

  it('keeps the focus, and the first results of a search, from under the toolbar', async () => {
    const page = await open(
      `for (let i = 0; i < 120; i++) registry.create('js80p/g' + (i >> 2), 'n' + i, { type: 'boolean' }); panel.notify('Hello')`,
    );
    const isClear = (selector) =>
      page.evaluate(
        `(([row, top]) => row.top >= top.bottom)(['${selector}', '.top'].map((one) => panel.shadowRoot.querySelector(one).getBoundingClientRect()))`,
      );
    await page.getByRole('switch', { name: 'n119' }).focus();
    for (let i = 0; i < 30; i++) {
      await page.keyboard.press('Shift+Tab');
      expect(await isClear('.row:focus-within')).to.equal(true);
    }
    await page.getByRole('searchbox').fill('n');
    await nextFrame(page);
    expect(await isClear('.row')).to.equal(true);
  });
});
