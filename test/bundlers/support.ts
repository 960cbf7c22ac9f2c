import { execFile, execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { promisify, stripVTControlCharacters } from 'node:util';
import { freePort } from '../network/support.js';
import { expect, folderWith } from '../support/helpers.js';

export const VITE = 'node_modules/vite/bin/vite.js';
export const TSC = 'node_modules/typescript/bin/tsc';

export function run(cwd, ...args) {
  return promisify(execFile)(process.execPath, args, { cwd }).catch(({ stdout, stderr }) =>
    expect.fail(stdout + stderr),
  );
}

export async function serveWithVite(net, cwd, command) {
  const port = await freePort();
  const args = [VITE, command, '--host', '127.0.0.1', '--port', `${port}`, '--strictPort'];
  const server = await net.child(process.execPath, args, /Local/, { cwd });
  return { url: `http://127.0.0.1:${port}`, log: () => stripVTControlCharacters(server.output) };
}

let tarball: string | undefined;

function pack() {
  const folder = folderWith();
  execFileSync('npm', ['pack', '--ignore-scripts', '--pack-destination', folder], { stdio: 'ignore' });
  return join(folder, readdirSync(folder)[0]);
}

export const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

/**
 * Unpacks the tarball into a project, and links the packages that the two declare from this one's. So it needs no
 * network, and a file that is not packed or a package that is not declared is missed as it would be by a user.
 */
export function install(project) {
  const own = join(project, 'node_modules/parasync');
  mkdirSync(own, { recursive: true });
  execFileSync('tar', ['-xzf', (tarball ??= pack()), '--strip-components=1', '-C', own]);
  const { dependencies, devDependencies } = manifestIn(project);
  for (const name of Object.keys({ ...manifestIn(own).dependencies, ...dependencies, ...devDependencies })) {
    if (name === 'parasync') continue;
    const link = join(project, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(resolve('node_modules', name), link);
  }
  return project;
}

function sourcesOf(example) {
  const project = folderWith();
  cpSync(`examples/${example}`, project, { recursive: true, filter: (path) => !/\/(node_modules|dist)$/.test(path) });
  return project;
}

/** A copy of an example, with the tarball installed. */
export const copyOf = (example) => install(sourcesOf(example));

/** A copy as `npm install` leaves an example in a checkout: parasync is a link, and the framework is there a second time. */
export function linkedCopyOf(example) {
  const project = sourcesOf(example);
  const { dependencies, devDependencies } = manifestIn(project);
  for (const name of Object.keys({ ...dependencies, ...devDependencies })) {
    const [from, to] = [resolve('node_modules', name), join(project, 'node_modules', name)];
    mkdirSync(dirname(to), { recursive: true });
    if (name === 'parasync') symlinkSync(resolve('.'), to);
    else if (name in dependencies) cpSync(from, to, { recursive: true });
    else symlinkSync(from, to);
  }
  for (const name of ['scheduler', '@vue'])
    symlinkSync(resolve('node_modules', name), join(project, 'node_modules', name));
  return project;
}

/** Runs in a page before it starts audio. `sound()` then gives the peak and the pitch of what the speakers get. */
export const LISTEN = `{
  const { connect } = AudioNode.prototype;
  window.sources = 0;
  AudioNode.prototype.connect = function (target) {
    const analyser = new AnalyserNode(this.context, { fftSize: 16384 });
    connect.call(this, analyser);
    sources++;
    window.sound = () => {
      const samples = new Float32Array(16384);
      analyser.getFloatTimeDomainData(samples);
      const rises = [...samples.keys()].filter((i) => samples[i - 1] < 0 && samples[i] >= 0);
      return { peak: Math.max(...samples), hz: (this.context.sampleRate * (rises.length - 1)) / (rises.at(-1) - rises[0]) };
    };
    return connect.call(this, target);
  };
}`;

/** Waits for a tone of that pitch and peak, each within 1%. */
export function hear(page, hz, peak) {
  const isNear = (name, value) => `Math.abs(sound().${name} / ${value} - 1) < 0.01`;
  return page.waitForFunction(`window.sound && ${isNear('hz', hz)} && ${isNear('peak', peak)}`, undefined, {
    polling: 50,
  });
}
