import { fail, ParasyncError } from '../errors/error.js';
import { suggest } from '../errors/wording.js';
import { connect, type Connection } from '../network/index.js';
import { ParametersRegistry } from '../registry/registry.js';
import type { Parameter } from '../synapse/index.js';
import { complain, complainOf, interruption, print, printable } from './terminal.js';

export interface RemoteOptions {
  readonly url: string;
}

/** Runs `work` on a copy of the hub's parameters. Whatever the hub refuses is shown, and fails the command. */
async function withHub(
  url: string,
  paths: string,
  work: (registry: ParametersRegistry, connection: Connection) => unknown,
): Promise<void> {
  const registry = new ParametersRegistry({
    onError: (error): void => {
      complainOf(error);
      process.exitCode = 1;
    },
  });
  const connection = await connect(registry, url, { paths, token: process.env.PARASYNC_TOKEN || undefined }).catch(
    (error) => {
      if (!(error instanceof ParasyncError) || error.code !== 'UNAUTHORIZED') throw error;
      throw new ParasyncError(error.code, `${error.message} The command takes it from PARASYNC_TOKEN.`);
    },
  );
  try {
    await work(registry, connection);
  } finally {
    await connection.close();
  }
}

function show({ path, text }: Parameter): void {
  print(`${printable(path)}\t${printable(text)}`);
}

/** A plain path gets all parameters, so that a misspelt one can be answered with the nearest. */
export function get(pattern: string, { url }: RemoteOptions): Promise<void> {
  const isPath = !pattern.includes('*');
  return withHub(url, isPath ? '**' : pattern, (registry) => {
    if (!registry.size && !isPath)
      fail('NOT_FOUND', { path: pattern }, 'no parameter matches. * stays within a segment, and ** crosses them.');
    (isPath ? [registry.get(pattern)] : registry.list()).forEach(show);
  });
}

export function set(path: string, text: string | undefined, { url }: RemoteOptions): Promise<void> {
  return withHub(url, '**', async (registry, connection) => {
    const parameter = registry.get(path);
    const { role } = parameter.spec;
    if (role === 'output')
      fail('INVALID_VALUE', parameter, 'is an output, which only its instrument writes. Use get or watch.');
    if (text === undefined && parameter.value !== undefined && role !== 'momentary')
      fail('INVALID_VALUE', parameter, `needs a text to be set to, such as "${parameter.text}".`);
    parameter.setText(text ?? (role === 'momentary' ? 'on' : ''));
    // A script must not hang on a hub that has gone away.
    connection.status$.subscribe((status) => status === 'offline' && void connection.close());
    await connection.flush();
    if (role === 'momentary' && parameter.value) {
      // Nobody will be left to hold it, so a press is a tap.
      parameter.set(false);
      await connection.flush();
    }
    if (!process.exitCode) show(parameter);
  });
}

export function watch(pattern: string, { url }: RemoteOptions): Promise<void> {
  const isPath = !pattern.includes('*');
  return withHub(url, isPath ? '**' : pattern, async (registry, connection) => {
    const interrupted = interruption();
    if (!registry.list(pattern).length) {
      const hint = suggest(
        pattern,
        registry.list().map(({ path }) => path),
        Infinity,
      );
      complain(printable(`Nothing matches ${pattern} yet; waiting for it.${hint}`));
    }
    registry.watch(pattern).subscribe((parameter) => parameter.subscribe(() => show(parameter)));
    let wasOnline = true;
    const closed = connection.status$.forEach((status) => {
      if (status === 'closed' || (status === 'online') === wasOnline) return;
      wasOnline = !wasOnline;
      complain(wasOnline ? 'The hub is back.' : 'The hub is away; waiting for it.');
    });
    await Promise.race([interrupted, closed]);
  });
}
