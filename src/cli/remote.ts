import { basename } from 'node:path';
import { Findings } from '../adapters/findings.js';
import { readBytes } from '../adapters/node/disk.js';
import { fail, ParasyncError } from '../errors/error.js';
import { suggest } from '../errors/wording.js';
import { isRunByHub } from '../network/client/shared-plans.js';
import { connect, type Connection } from '../network/index.js';
import { ParametersRegistry } from '../registry/registry.js';
import { membersOf } from '../registry/scope.js';
import { applyPreset } from '../state/apply.js';
import { capturePreset, readPreset } from '../state/preset.js';
import type { Parameter } from '../synapse/index.js';
import { Timeline, type Planned } from '../time/index.js';
import { describeReport, fittingPaths } from '../ui/panel/preset-fit.js';
import { complain, complainOf, interruption, print, printable } from './terminal.js';
import { writeText } from './write-text.js';

export interface RemoteOptions {
  readonly url: string;
  /** The seconds over which the hub makes the change. */
  readonly over?: number;
}

/** Runs `work` on a copy of the hub's parameters. Whatever the hub refuses is shown, and fails the command. */
async function withHub(
  url: string,
  paths: string,
  work: (registry: ParametersRegistry, connection: Connection, timeline: Timeline) => unknown,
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
  const timeline = new Timeline({ clock: connection.clock });
  try {
    await work(registry, connection, timeline);
  } finally {
    await connection.close();
    timeline.dispose();
  }
}

/** Resolves once the hub has stored what was written. A plan that it does not run is seen to its end first. */
async function handOver(connection: Connection, planned?: Planned): Promise<void> {
  // A script must not hang on a hub that has gone away.
  connection.status$.subscribe((status) => status === 'offline' && void connection.close());
  await connection.flush();
  if (!planned || process.exitCode || isRunByHub(planned)) return;
  await planned.done;
  await connection.flush();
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

export function set(path: string, text: string | undefined, { url, over }: RemoteOptions): Promise<void> {
  return withHub(url, '**', async (registry, connection, timeline) => {
    const parameter = registry.get(path);
    const { role } = parameter.spec;
    if (role === 'output')
      fail('INVALID_VALUE', parameter, 'is an output, which only its instrument writes. Use get or watch.');
    if (text === undefined && parameter.value !== undefined && role !== 'momentary')
      fail('INVALID_VALUE', parameter, `needs a text to be set to, such as "${parameter.text}".`);
    if (over && role !== 'momentary') {
      const { spec, metadata, value } = parameter;
      const [target] = new ParametersRegistry().defineIndexed(parameter.namespace, [
        { index: 0, path: parameter.id, spec, metadata, value },
      ]);
      await handOver(connection, timeline.ramp(parameter, target!.setText(text ?? ''), { seconds: over }));
      return void (process.exitCode || show(target!));
    }
    parameter.setText(text ?? (role === 'momentary' ? 'on' : ''));
    await handOver(connection);
    if (role === 'momentary' && parameter.value) {
      // Nobody will be left to hold it, so a press is a tap.
      parameter.set(false);
      await connection.flush();
    }
    if (!process.exitCode) show(parameter);
  });
}

export function save(file: string, { url }: RemoteOptions): Promise<void> {
  return withHub(url, '**', (registry) => {
    const preset = capturePreset(registry, { name: basename(file).replace(/(\.preset)?\.json$/i, '') });
    return writeText(file, `${JSON.stringify(preset, null, 2)}\n`);
  });
}

/** What the preset lacks goes to its default, unless nothing of it fits. */
export async function load(file: string, { url, over }: RemoteOptions): Promise<void> {
  const bytes = await readBytes(file, new Findings(file));
  return withHub(url, '**', async (registry, connection, timeline) => {
    const preset = readPreset(bytes, (message) => complain(printable(`${file}: ${message}`)));
    if (!fittingPaths(preset, membersOf(registry)).length)
      fail('INVALID_FILE', { path: file }, 'none of its values fits a parameter of the hub, so nothing has changed.');
    const fade = over ? timeline.fade(registry, preset, { seconds: over }) : undefined;
    const report = fade?.report ?? applyPreset(registry, preset);
    await handOver(connection, fade);
    for (const note of describeReport(report)) complain(printable(`${file}: ${note}`));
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
