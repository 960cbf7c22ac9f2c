// What the tests need beyond npm's packages, and how each is found.
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

/**
 * One line each, under the name of its Debian package.
 * - `commands`: it is there if one of these is on PATH. The package's name by default.
 * - `files`: for data, in place of `commands`. It is there if one of these paths exists.
 * - `variable`: an environment variable that may give its path.
 * - `elsewhere`: how to get it on another system. Without this, only Debian needs it.
 */
// prettier-ignore
export const PROGRAMS = {
  ardour: { files: ['/usr/lib/ardour7/luasession'] },
  'dpf-plugins-vst': { files: ['/usr/lib/vst/3BandEQ-vst.so'] },
  iproute2: { files: ['/usr/sbin/ip', '/sbin/ip', '/usr/bin/ip'] },
  chromium: { commands: ['chromium', 'chromium-browser', 'google-chrome'], variable: 'CHROMIUM', elsewhere: 'https://www.google.com/chrome/' },
  'firefox-esr': { commands: ['firefox-esr', 'firefox'], variable: 'FIREFOX', elsewhere: 'https://www.mozilla.org/firefox/' },
  'fonts-dejavu-core': { files: ['/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf'] },
  'liblo-tools': { commands: ['oscsend'], elsewhere: 'brew install liblo' },
  'lilv-utils': { commands: ['lv2info'], elsewhere: 'brew install lilv' },
  'mda-lv2': { files: ['/usr/lib/lv2/mda.lv2'] },
  'x42-plugins': { files: ['/usr/lib/lv2/meters.lv2'] },
  nginx: { elsewhere: 'brew install nginx, or https://nginx.org/en/docs/install.html' },
  openssl: { elsewhere: 'brew install openssl, or https://openssl-library.org/source/' },
  'redis-server': { elsewhere: 'brew install redis, or https://redis.io/downloads/' },
};

/** Debian keeps servers here, and leaves the folder off an ordinary user's PATH. */
const SERVER_FOLDER = '/usr/sbin';

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The path of the first of these commands that is installed. */
export function findCommand(...names) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), SERVER_FOLDER];
  const endings = process.platform === 'win32' ? ['', '.exe'] : [''];
  return names
    .flatMap((name) => folders.flatMap((folder) => endings.map((ending) => resolve(folder, name + ending))))
    .find(isExecutable);
}

/** The path of an entry of the list, if it is installed. */
export function locate(name) {
  if (!Object.hasOwn(PROGRAMS, name)) throw new Error(`${name} is not listed in scripts/programs.mjs.`);
  const { commands = [name], files, variable } = PROGRAMS[name];
  if (files) return files.find((file) => existsSync(file));
  const chosen = variable && process.env[variable];
  return findCommand(...(chosen ? [chosen] : []), ...commands);
}
