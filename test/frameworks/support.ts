import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { serveScripts, useBrowser } from '../support/browser.js';

/** The first block of code under a heading of the manual's page, so that what is tested is what people copy. */
export function recipe(heading) {
  const section = readFileSync('docs/guides/frameworks.md', 'utf8').split(`\n## ${heading}\n`)[1];
  return /^```.*\n([^]*?)^```/m.exec(section)![1];
}

const PARAMETERS = `
  import * as core from 'parasync';
  const registry = new core.ParametersRegistry();
  const unit = { type: 'number', min: 0, max: 100, step: 1 };
  const set = registry.define('s', { a: { ...unit, default: 20, metadata: { label: 'A' } }, b: { ...unit, default: 70, metadata: { label: 'B' } } });
  const target = document.body.appendChild(document.createElement('div'));
  document.head.innerHTML += '<style>.knob { position: fixed; left: 0; top: 200px; width: 60px; height: 60px }</style>';
  Object.assign(window, { core, registry, set, a: set.get('a'), b: set.get('b'), target });`;

/**
 * Gives the enclosing suite pages with the parameters `a` and `b`, on which a script has run. It can import `modules`,
 * which are TSX. A framework's warning on the console fails the test.
 */
export function useApps() {
  const open = useBrowser();
  let server;
  let complaints: string[] = [];
  afterEach(() => {
    server?.close();
    const [first] = complaints;
    complaints = [];
    if (first) throw new Error(first);
  });
  return async (script, modules = {}) => {
    const sources = { parameters: PARAMETERS, ...modules };
    const resolveDir = process.cwd();
    const { outputFiles } = await build({
      stdin: { contents: `import 'parameters'; ${script}`, loader: 'tsx', resolveDir },
      bundle: true,
      format: 'esm',
      jsx: 'automatic',
      write: false,
      tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
      define: {
        __VUE_OPTIONS_API__: 'true',
        __VUE_PROD_DEVTOOLS__: 'false',
        __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'false',
      },
      plugins: [
        {
          name: 'modules',
          setup(plugin) {
            plugin.onResolve({ filter: /^\w+$/ }, ({ path }) =>
              path in sources ? { path, namespace: 'test' } : undefined,
            );
            plugin.onLoad({ filter: /./, namespace: 'test' }, ({ path }) => ({
              contents: sources[path],
              loader: 'tsx',
              resolveDir,
            }));
          },
        },
      ],
    });
    server = await serveScripts({ '/app.js': outputFiles[0].text });
    const page = await open(server.url);
    page.on('console', (message) => /warning|error/.test(message.type()) && complaints.push(message.text()));
    await page.evaluate(`import('/app.js').then(() => {})`);
    return page;
  };
}

/** Drags the knob of `useApps` up by some pixels. */
export async function turnKnob(page, pixels) {
  await page.locator('.knob[role=slider]').waitFor();
  await page.mouse.move(30, 230);
  await page.mouse.down();
  await page.mouse.move(30, 230 - pixels, { steps: 10 });
  await page.mouse.up();
}

export const shows = (page, text) =>
  page.waitForFunction((wanted) => document.querySelector('output')?.textContent === wanted, text);

/** Whether anything still listens to either parameter. */
export const isHeard = (page) => page.evaluate('!!(a.firstListener || b.firstListener)');
