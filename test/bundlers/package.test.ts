import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import ts from 'typescript';
import { serveScripts, useBrowser } from '../support/browser.js';
import { expect, folderWith } from '../support/helpers.js';
import { hear, install, LISTEN, manifestIn } from './support.js';

describe('the packed package', () => {
  const open = useBrowser();
  let project;
  const fileOf = (subpath) => join(project, 'node_modules/parasync', manifestIn('.').exports[subpath]);
  before(() => (project = install(folderWith({ 'package.json': '{ "dependencies": { "react": "*", "vue": "*" } }' }))));

  it("has types for each entry point under TypeScript's node10, which needs a line in typesVersions", () => {
    const subpaths = Object.keys(manifestIn('.').exports).filter((subpath) => fileOf(subpath).endsWith('.js'));
    const options = { moduleResolution: ts.ModuleResolutionKind.Node10 };
    for (const subpath of subpaths) {
      const { resolvedModule } = ts.resolveModuleName(
        `parasync${subpath.slice(1)}`,
        join(project, 'a.ts'),
        options,
        ts.sys,
      );
      expect(resolvedModule?.resolvedFileName, subpath).to.equal(fileOf(subpath).replace(/js$/, 'd.ts'));
    }
  });

  async function bundle(contents) {
    const stdin = { contents, resolveDir: project };
    const { metafile } = await build({
      stdin,
      bundle: true,
      format: 'esm',
      write: false,
      metafile: true,
      external: ['react', 'vue'],
    });
    const used = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(([, input]) => input.bytesInOutput);
    return { read: Object.keys(metafile.inputs), used: used.map(([path]) => path) };
  }

  it('gives a hook or bindDrag without the panel and lit, which the hooks do not even load', async () => {
    const heavy = (paths) => paths.filter((path) => /\/ui\/panel\/|node_modules\/@?lit/.test(path));
    expect(heavy((await bundle(`export { definePanel } from 'parasync/ui'`)).used)).to.not.eql([]);
    expect(heavy((await bundle(`export { bindDrag } from 'parasync/ui'`)).used)).to.eql([]);
    for (const entry of ['react', 'vue'])
      expect(heavy((await bundle(`export * from 'parasync/${entry}'`)).read)).to.eql([]);
    const { used } = await bundle(`export { useText } from 'parasync/react'`);
    expect(used.filter((path) => /\/(ui|registry)\//.test(path))).to.eql([]);
  });

  it('has in parasync/browser every name of the entry points that it stands for, and loads it in Node', () => {
    const script = `const names = async (...entries) => (await Promise.all(entries.map((entry) => import('parasync' + entry)))).flatMap(Object.keys).sort();
      console.log(JSON.stringify([await names('/browser'), await names('', '/network', '/realtime', '/midi', '/ui', '/time', '/modulation')]));`;
    const [bundled, wanted] = JSON.parse(
      execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: project, encoding: 'utf8' }),
    );
    expect(bundled).to.eql(wanted).and.include('definePanel');
  });

  it('serves a page, a Worker and a worklet from two files, without a bundler', async () => {
    const server = await serveScripts({
      '/parasync.js': readFileSync(fileOf('./browser'), 'utf8'),
      '/parasync-processor.js': readFileSync(fileOf('./realtime/processor'), 'utf8'),
      '/worker.js': `import { connect, ParametersRegistry } from './parasync.js';
        const registry = new ParametersRegistry();
        connect(registry, self).then(() => registry.get('s/level').set(0.5));`,
      '/processor.js': `import { RealtimeParameters } from './parasync-processor.js';
        registerProcessor('tone', class extends AudioWorkletProcessor {
          n = 0;
          constructor() { super(); this.port.onmessage = ({ data }) => (this.parameters = new RealtimeParameters(data, { port: this.port })); }
          process(inputs, [[samples]]) {
            if (!this.parameters) return true;
            this.parameters.processEvents();
            const { value } = this.parameters.get('level');
            samples.forEach((_, i) => (samples[i] = value * Math.sin((2 * Math.PI * 440 * this.n++) / sampleRate)));
            return true;
          }
        });`,
    });
    try {
      const page = await open(server.url);
      await page.mouse.click(1, 1);
      await page.evaluate(`import('/parasync.js').then(async ({ definePanel, ParametersRegistry, RealtimeBridge, share }) => {
        ${LISTEN}
        const scope = new ParametersRegistry().define('s', { level: { type: 'number', min: 0, max: 1 } });
        share(scope.registry).accept(new Worker('/worker.js', { type: 'module' }));
        definePanel();
        document.body.append(Object.assign(document.createElement('parasync-panel'), { scope }));
        const context = new AudioContext();
        await context.audioWorklet.addModule('/processor.js');
        const node = new AudioWorkletNode(context, 'tone');
        node.port.postMessage(new RealtimeBridge(scope, { port: node.port }).handle);
        node.connect(context.destination);
      })`);
      await hear(page, 440, 0.5);
      await page.getByRole('slider').press('End');
      await hear(page, 440, 1);
    } finally {
      server.close();
    }
  });
});
