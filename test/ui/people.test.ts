import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { useNetwork } from '../network/support.js';
import { useBrowser } from '../support/browser.js';
import { fileWith } from '../support/helpers.js';
import { axeViolations, drag } from './support.js';

const NAME = '<b>Zoë</b>\u202e';
const USERS = readFileSync('examples/stage/users.json', 'utf8').replace('Singer', NAME);

describe('the stage example, with three people', () => {
  const net = useNetwork();
  const open = useBrowser();

  it('shows each who they are, what they may move, and who holds what', async () => {
    const users = fileWith('users.json', USERS);
    const served = await net.serve('examples/stage/mix.json', 'examples/stage/lights.json', '--users', users);
    const signIn = async (token, options = {}) => {
      const page = await open(served.page, options);
      await page.getByLabel('Token').fill(`example-${token}`);
      await page.keyboard.press('Enter');
      await page.getByText('(you)').waitFor();
      return page;
    };
    const house = await signIn('house');
    const singer = await signIn('singer', { viewport: { width: 375, height: 800 } });
    const manager = await signIn('manager');
    const row = (page, path) => page.locator(`[data-path="${path}"]`);
    const rights = await Promise.all(
      [house, singer, manager].map((page) => page.locator('.status > :last-child').textContent()),
    );
    assert.deepEqual(rights, ['may edit', 'may edit some', 'view only']);

    await drag(singer, row(singer, 'mix/drums/kick').getByRole('slider'), 0.9, 0.1);
    assert.equal(await row(singer, 'mix/drums/kick').getByRole('textbox').inputValue(), '0.00 dB');
    assert.equal(await row(singer, 'lights/left/aim').getByRole('slider').getAttribute('aria-disabled'), 'true');
    assert.equal(await singer.evaluate('document.documentElement.scrollWidth'), 375);

    await row(singer, 'mix/singer/bass').getByRole('slider').hover();
    await singer.mouse.down();
    await row(house, 'lights/left/color').getByRole('slider').first().hover();
    await house.mouse.down();
    assert.equal(await row(manager, 'mix/singer/bass').locator('.holder').textContent(), NAME);
    assert.equal(await row(manager, 'lights/left/color').locator('.holder').textContent(), 'Front of house');
    const people = await manager.getByRole('listitem').allTextContents();
    assert.deepEqual(people, ['Stage manager (you)', 'Front of house', NAME]);
    assert.deepEqual(await axeViolations(manager), []);

    writeFileSync(users, USERS.replace('mix/singer/**', 'mix/drums/**'));
    await row(manager, 'mix/singer/bass').locator('.holder').waitFor({ state: 'detached' });
    await singer.locator('.locked[data-path="mix/singer/bass"]').waitFor();
    await singer.locator('[data-path="mix/drums/kick"]:not(.locked)').waitFor();
  });
});
