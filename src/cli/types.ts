import { readFile } from 'node:fs/promises';
import type { LoadFileOptions } from '../adapters/node/load-file.js';
import { fail } from '../errors/error.js';
import { loadAndReport } from './load.js';
import { toTypesModule } from './types-module.js';
import { writeText } from './write-text.js';

export interface TypesOptions extends LoadFileOptions {
  readonly out?: string;
  readonly check?: boolean;
}

/** Git and editors may change a file's line ends or give it a byte-order mark, which does not outdate it. */
async function holds(path: string, module: string): Promise<boolean> {
  const text = await readFile(path, 'utf8').catch(() => '');
  return (
    text
      .replace(/^\ufeff/, '')
      .replaceAll('\r\n', '\n')
      .trimEnd() === module.trimEnd()
  );
}

export async function types(path: string, { out, check, ...options }: TypesOptions): Promise<void> {
  const set = await loadAndReport(path, options);
  if (!set) return;
  const module = toTypesModule(set);
  if (out === undefined) return void process.stdout.write(module);
  // A file that is written again without need would set off every watcher.
  if (await holds(out, module)) return;
  if (check) fail('INVALID_FILE', { path: out }, 'is missing or out of date. Run this again without --check.');
  await writeText(out, module);
}
