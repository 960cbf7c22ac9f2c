import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '../../src/network/index.js';
import { useNetwork } from '../network/support.js';
import { useBrowser } from '../support/browser.js';
import { expect, rejection, setUp } from '../support/helpers.js';
import { copyOf, hear, linkedCopyOf, LISTEN, run, serveWithVite, TSC, VITE } from './support.js';

function edit(project, file, from, to) {
  const text = readFileSync(join(project, file), 'utf8');
  expect(text).to.include(from);
  writeFileSync(join(project, file), text.replace(from, to));
}

describe('an app with Vite, from the tarball', () => {
  const open = useBrowser();
  const net = useNetwork();

  const serve = (cwd, command) => serveWithVite(net, cwd, command);

  const knob = (page, name) => page.getByRole('slider', { name });

  async function play(page) {
    await knob(page, 'Pitch').waitFor();
    await page.evaluate(LISTEN);
    await page.getByRole('button', { name: 'Play' }).click();
  }

  for (const example of ['vite-react', 'vite-vue']) {
    it(`${example} compiles, and its built worklet follows a knob, an undo and a second visit`, async function () {
      this.timeout(120_000);
      const project = copyOf(example);
      // Only vue-tsc reads components, and it is no dependency of this package.
      writeFileSync(join(project, 'src/vue.d.ts'), `declare module '*.vue';`);
      await Promise.all([
        run(project, TSC),
        run(project, TSC, '-p', 'tsconfig.worklet.json'),
        run(project, VITE, 'build'),
      ]);
      const page = await open((await serve(project, 'preview')).url);
      await play(page);
      await hear(page, 220, 0.1);
      await knob(page, 'Level').hover();
      await page.mouse.down();
      await page.mouse.move(600, 0, { steps: 5 });
      await page.mouse.up();
      await hear(page, 220, 1);
      await page.getByRole('button', { name: 'Undo' }).click();
      await knob(page, 'Pitch').press('End');
      await hear(page, 880, 0.1);
      await page.getByLabel('Triangle').check();
      await page.reload();
      await page.getByText('880.00 Hz').waitFor();
      expect(await page.getByLabel('Triangle').isChecked()).to.equal(true);
      const second = await page.context().newPage();
      await second.goto(page.url());
      await knob(second, 'Level').press('End');
      await page.getByText(/[^2]0\.00 dB/).waitFor();
      await knob(page, 'Pitch').press('Home');
      await second.getByText('55.00 Hz').waitFor();
    });

    it(`${example} shows its built page without an error, also beside a checkout that has its framework too`, async () => {
      const project = linkedCopyOf(example);
      await run(project, VITE, 'build');
      const page = await open('about:blank');
      const errors: string[] = [];
      page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
      await page.goto((await serve(project, 'preview')).url);
      await knob(page, 'Pitch').waitFor();
      expect(errors).to.eql([]);
    });

    it(`${example} keeps its values, its undo and its running worklet when the parameters are saved`, async () => {
      const project = copyOf(example);
      const { url, log } = await serve(project, 'dev');
      const page = await open(url);
      await play(page);
      await knob(page, 'Pitch').press('End');
      await hear(page, 880, 0.1);
      edit(project, 'src/parameters.ts', `label: 'Pitch'`, `label: 'Note'`);
      await knob(page, 'Note').waitFor();
      await page.getByText('880.00 Hz').waitFor();
      await page.getByRole('button', { name: 'Undo' }).click();
      await hear(page, 220, 0.1);
      // Another range replaces the parameter.
      await knob(page, 'Level').press('ArrowUp');
      await knob(page, 'Level').press('ArrowDown');
      edit(project, 'src/parameters.ts', 'minDb: -60', 'minDb: -40');
      await page.waitForFunction(
        `Math.abs(document.querySelectorAll('.knob')[1].style.getPropertyValue('--position') - 0.5) < 1e-3`,
      );
      await knob(page, 'Level').press('End');
      await hear(page, 220, 1);
      expect([await page.evaluate('sources'), /error|page reload|reloading/i.test(log())], log()).to.eql([1, false]);
    });
  }

  it("has the manual's hub on its dev server, and a wrong path is named", async () => {
    const project = copyOf('vite-react');
    const [, config] = /^```ts browser\n(\/\/ vite.config.ts\n[^]*?)^```/m.exec(
      readFileSync('docs/guides/bundlers.md', 'utf8'),
    )!;
    writeFileSync(join(project, 'vite.config.ts'), config);
    writeFileSync(
      join(project, 'index.html'),
      `<script type="module">import { ParametersRegistry } from 'parasync'; import { connect } from 'parasync/network';
      const registry = new ParametersRegistry();
      await connect(registry, '/sync');
      registry.get('mix/level').subscribe((value) => (document.title = value));</script>`,
    );
    const { url } = await serve(project, 'dev');
    const page = await open(url);
    const { registry } = setUp();
    const connection = await connect(registry, `${url}/sync`);
    net.later(() => connection.close());
    registry.get('mix/level').set(0.25);
    await page.waitForFunction(`document.title === '0.25'`);
    await rejection(
      'UNREACHABLE',
      connect(setUp().registry, `${url}/synk`, { heartbeatMs: 100 }),
      /\/synk: .*its path/,
    );
  });
});
