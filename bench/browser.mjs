import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { chromium } from 'playwright-core';

export const executablePath =
  process.env.CHROMIUM ??
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);

/** Starts Chromium. `measure` calls the function of that name which the script puts on `window`, each time in a new page. */
export async function openScript(url) {
  const { outputFiles } = await build({ entryPoints: [fileURLToPath(url)], bundle: true, write: false });
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ];
  const browser = await chromium.launch({ executablePath, args });
  return {
    async measure(...given) {
      const page = await browser.newPage();
      await page.setContent('<!doctype html><body>');
      await page.addScriptTag({ content: outputFiles[0].text });
      return page.evaluate((all) => window.measure(...all), given).finally(() => page.close());
    },
    close: () => browser.close(),
  };
}
