// Installs the package as users do, from a tarball and from a git URL, and tries it from outside. It needs the npm registry.
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const { exports, version } = JSON.parse(readFileSync('package.json', 'utf8'));
const entryPoints = Object.keys(exports)
  .filter((key) => key !== './package.json')
  .map((key) => `parasync${key.slice(1)}`);
const scratch = mkdtempSync(join(tmpdir(), 'parasync-package-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, stdio: 'inherit' });

async function checkServe(folder) {
  const args = ['parasync', 'serve', resolve('examples/synth.vstxml'), '--port', '0'];
  const child = spawn('npx', args, { cwd: folder, detached: true, stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    let output = '';
    while (!output.includes('ws://'))
      output += (await once(child.stdout, 'data', { signal: AbortSignal.timeout(30_000) }))[0];
    const [url] = /http:\S+/.exec(output);
    assert.match(await (await fetch(url)).text(), /\/parasync\/main\.js/);
    assert.match(await (await fetch(`${url}/parasync/main.js`)).text(), /parasync-panel/);
  } finally {
    process.kill(-child.pid, 'SIGTERM');
  }
}

function checkLinks(root) {
  const pages = [
    'README.md',
    'CONTRIBUTING.md',
    ...readdirSync(join(root, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
  ];
  for (const page of pages.filter((name) => name.endsWith('.md'))) {
    for (const [, link] of readFileSync(join(root, page), 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g))
      assert.ok(existsSync(join(root, dirname(page), link)), `${page} links to ${link}, which is not in the package`);
  }
}

async function checkInstall(source) {
  const folder = mkdtempSync(join(scratch, 'app-'));
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  const install = spawnSync('npm', ['install', source, 'react', 'vue', '@types/node@20', '@types/react'], {
    cwd: folder,
    encoding: 'utf8',
  });
  assert.equal(install.status, 0, install.stderr);
  assert.doesNotMatch(install.stderr, /install-scripts +parasync/);
  checkLinks(join(folder, 'node_modules/parasync'));
  const imports = entryPoints.map(
    (name, i) =>
      `import * as entry${i} from '${name}';\nif (!Object.keys(entry${i}).length) throw new Error('${name}');`,
  );
  for (const name of ['all.mjs', 'all.mts']) writeFileSync(join(folder, name), imports.join('\n'));
  run(folder, process.execPath, 'all.mjs');
  run(folder, process.execPath, '-e', "new (require('parasync').ParametersRegistry)().createSuper('a', 'b').set(1)");
  run(
    folder,
    process.execPath,
    resolve('node_modules/typescript/bin/tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--types',
    'node',
    'all.mts',
  );
  await checkServe(folder);
  console.log(`Installed and working: ${source.startsWith('git') ? 'from a git URL' : 'from the tarball'}`);
}

run('.', 'npm', 'pack', '--loglevel=error', '--pack-destination', scratch);
const tarball = join(scratch, `parasync-${version}.tgz`);
run('.', 'npx', 'publint', '--strict', tarball);
run('.', 'npx', 'attw', '--profile', 'esm-only', '--format', 'table-flipped', '--no-summary', '--no-color', tarball);
await checkInstall(tarball);
await checkInstall(`git+${pathToFileURL('.')}`);
