import { readdir, readFile, stat } from 'node:fs/promises';
import type { RequestListener } from 'node:http';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, ParasyncError } from '../../errors/error.js';
import type { Gate } from '../../network/hub/gate.js';
import type { HubHealth } from '../../network/hub/start.js';
import { complain, printable } from '../terminal.js';

const PAGE_FOLDER = fileURLToPath(new URL('../../page', import.meta.url));

/** The module of an app that runs in the hub. It is not served. */
export const SETUP_FILE = 'setup.js';

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-cache',
};

/** The scripts that stand directly in an app's folder, or are linked from there. */
export async function listApp(folder: string | undefined): Promise<string[]> {
  if (folder === undefined) return [];
  const names = await readdir(folder).catch((error) => {
    throw new ParasyncError('INVALID_FILE', `${folder}: the app folder cannot be read (${messageOf(error)}).`);
  });
  const scripts: string[] = [];
  for (const name of names.filter((name) => extname(name) === '.js')) {
    const file = join(folder, name);
    try {
      if ((await stat(file)).isFile()) scripts.push(name);
    } catch (error) {
      complain(printable(`${file}: left out, since it leads to no file (${messageOf(error)}).`));
    }
  }
  return scripts;
}

/** Answers from a fixed table of files. No part of a request ever becomes a path, so nothing else can be reached. */
export async function assetServer(
  gate: Gate,
  appFolder: string | undefined,
  scripts: readonly string[],
  readHealth: () => HubHealth | undefined,
): Promise<RequestListener> {
  const files = new Map([['/', join(PAGE_FOLDER, 'index.html')]]);
  for (const name of await readdir(PAGE_FOLDER)) files.set(`/parasync/${name}`, join(PAGE_FOLDER, name));
  for (const name of scripts)
    if (name !== SETUP_FILE) files.set(`/app/${encodeURIComponent(name)}`, join(appFolder!, name));
  const body = files.has('/app/page.js') ? '<body data-app="/app/page.js">' : '<body>';

  return async (request, response): Promise<void> => {
    const answer = (status: number, content: string, type = 'text/plain; charset=utf-8'): void => {
      response.writeHead(status, { ...HEADERS, 'Content-Type': type, Allow: 'GET, HEAD' }).end(content);
    };
    const objection = gate.objection(request);
    if (objection) return answer(403, `${objection}\n`);
    if (request.method !== 'GET' && request.method !== 'HEAD') return answer(405, 'Only GET and HEAD are served.\n');
    const path = request.url!.split('?')[0]!;
    if (path === '/health') {
      const health = readHealth();
      if (!health) return answer(503, 'The hub is starting.\n');
      return answer(health.storage === 'failing' ? 503 : 200, `${JSON.stringify(health)}\n`, 'application/json');
    }
    const file = files.get(path);
    const content = file && (await readFile(file, 'utf8').catch(() => undefined));
    if (!file || content === undefined) return answer(404, 'Not found.\n');
    answer(200, extname(file) === '.html' ? content.replace('<body>', body) : content, TYPES[extname(file)]);
  };
}
