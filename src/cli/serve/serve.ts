import { createServer } from 'node:http';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, ParasyncError } from '../../errors/error.js';
import { Gate } from '../../network/hub/gate.js';
import { listen, startFileHub, type Hub } from '../../network/hub/start.js';
import type { Notes } from '../../network/protocol/messages.js';
import { modulationDefinitions } from '../../modulation/index.js';
import { ParametersRegistry } from '../../registry/registry.js';
import { complainOf, interruption, paint, plural, print, printable } from '../terminal.js';
import { assetServer, listApp, SETUP_FILE } from './assets.js';
import type { OscFlags } from './osc.js';
import type { ProgramFlags, ServedPrograms } from './programs.js';
import { ServedFile, type LoadingOptions } from './served-file.js';
import { loadUsers, watchUsers } from './users-file.js';

export interface ServeOptions extends OscFlags, ProgramFlags, LoadingOptions {
  readonly port: number;
  readonly token?: string;
  readonly readOnlyToken?: string;
  readonly users?: string;
  readonly state?: string;
  readonly redis?: string;
  readonly room?: string;
  readonly app?: string;
}

/** The paths have to fit in one frame. Past that, a new parameter comes last on a page until that is reloaded. */
const MAX_ORDER_LENGTH = 500_000;

/** Names the line of setup.js in which it threw, since the file that is being loaded has no mistake to point at. */
function setUpError(error: unknown): ParasyncError {
  const [place = SETUP_FILE] = /setup\.js:\d+/.exec((error as Error | undefined)?.stack ?? '') ?? [];
  return new ParasyncError('INVALID_FILE', `${place}: ${messageOf(error)}`);
}

async function importSetUp(folder: string): Promise<LoadingOptions['setUp']> {
  const file = resolve(folder, SETUP_FILE);
  try {
    const { default: setUp } = await import(pathToFileURL(file).href);
    return (set): void => {
      try {
        setUp?.(set, { modulationDefinitions });
      } catch (error) {
        throw setUpError(error);
      }
    };
  } catch (error) {
    throw new ParasyncError('INVALID_FILE', `${file}: ${messageOf(error)}`);
  }
}

function notesOf(files: readonly ServedFile[]): Notes {
  const order = files.flatMap(({ set }) => Array.from(set!, ({ path }) => path));
  const problems = files.flatMap(({ problem }) => problem ?? []);
  return order.join().length > MAX_ORDER_LENGTH ? { problems } : { problems, order };
}

function placeOfState({ state, redis, room = 'default' }: ServeOptions): string {
  if (redis !== undefined) return `in Redis, room ${room}`;
  return state === undefined ? 'not stored; --state FILE keeps it' : resolve(state);
}

export async function serve(paths: readonly string[], options: ServeOptions): Promise<void> {
  const { port, host, token, readOnlyToken, origin: origins, state: stateFile, redis, room, plugin, app } = options;
  const ownTokens = [token, readOnlyToken];
  const users = options.users === undefined ? undefined : await loadUsers(options.users, ownTokens);
  const access = { token, readOnlyToken, users, origins };
  const gate = new Gate(access);
  gate.checkAddress(host);
  const registry = new ParametersRegistry({ onError: complainOf });
  const scripts = await listApp(app);
  const setUp = scripts.includes(SETUP_FILE) ? await importSetUp(app!) : undefined;
  const files = paths.map((path) => new ServedFile(registry, path, { plugin, sampleRate: options.sampleRate, setUp }));
  for (const file of files) if (!(await file.load())) process.exitCode = 1;
  if (process.exitCode) return;

  let running: Hub | undefined;
  let programs: ServedPrograms | undefined;
  const server = createServer(await assetServer(gate, app, scripts, () => running?.health));
  await listen(server, port, host);
  try {
    if (options.ardour || options.attach)
      programs = await (await import('./programs.js')).ServedPrograms.attach(registry, options);
    const hub = await startFileHub(registry, { ...access, server, stateFile, redis, room });
    running = hub;
    const unwatchUsers = users && watchUsers(options.users!, ownTokens, hub);
    try {
      // After the hub, which has loaded the stored state by now and stores every write from here on.
      const osc = options.osc === undefined ? undefined : await (await import('./osc.js')).serveOsc(registry, options);
      const interrupted = interruption();
      for (const file of files) file.watch(hub, () => hub.setNotes(notesOf(files)));
      print(`Serving ${plural(registry.size, 'parameter')}. Ctrl-C stops.`);
      const panel = paint(process.stdout, 'bold', hub.url.replace('ws', 'http'));
      print(
        [
          `  Panel  ${panel}`,
          `  Hub    ${hub.url}`,
          ...(osc?.lines ?? []),
          ...(programs?.lines ?? []),
          ...(users ? [`  Users  ${users.length} in ${printable(resolve(options.users!))}`] : []),
          `  State  ${printable(placeOfState(options))}`,
        ].join('\n'),
      );
      await interrupted;
      for (const file of files) file.unwatch();
      await osc?.close();
    } finally {
      unwatchUsers?.();
      await hub.close();
    }
  } finally {
    server.close();
    server.closeAllConnections();
    await programs?.close();
  }
}
