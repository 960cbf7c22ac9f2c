import { readdir, stat } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { decode } from '../adapters/decode.js';
import { Findings } from '../adapters/findings.js';
import { readBytes } from '../adapters/node/disk.js';
import { extensionOf } from '../adapters/node/load-file.js';
import { READERS } from '../adapters/readers.js';
import { pluginsIn } from '../adapters/toml/modules.js';
import { Table } from '../adapters/toml/table.js';
import { nameKey } from '../ardour/maps.js';
import { messageOf, ParasyncError } from '../errors/error.js';
import { ParametersRegistry } from '../registry/registry.js';
import { reportFindings } from './report.js';
import { complain, printable } from './terminal.js';

export interface MapFolder {
  readonly maps: Record<string, Uint8Array>;
  /** The names that a map goes by, for each map. */
  readonly names: readonly (readonly string[])[];
}

async function filesIn(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((error) => {
    throw new ParasyncError('INVALID_FILE', `${folder}: cannot be read as a folder of maps (${messageOf(error)}).`);
  });
  const isMap = (name: string): boolean => name[0] !== '.' && ['.vstxml', '.toml'].includes(extensionOf(name));
  return names
    .filter(isMap)
    .sort()
    .map((name) => join(folder, name));
}

/** A text that changes whenever a map is saved, added or removed. */
export async function stampOf(folder: string): Promise<string> {
  const stamp = async (file: string): Promise<string> => `${file} ${(await stat(file)).ctimeMs}`;
  return filesIn(folder)
    .then(async (files) => (await Promise.all(files.map(stamp))).join(), messageOf)
    .catch(messageOf);
}

/** Checks each map of a file, and gives the names that it goes by. A file with one map lends it its own name too. */
function namesIn(file: string, bytes: Uint8Array, findings: Findings): string[][] {
  const extension = extensionOf(file) as '.toml' | '.vstxml';
  let inner: (string | undefined)[] = [undefined];
  if (extension === '.toml') {
    decode(bytes, findings);
    inner = pluginsIn(Table.parse(findings)).map((plugin) => plugin.string('name'));
  }
  for (const options of inner.map((plugin) => ({ namespace: 'map', plugin })))
    READERS[extension](new ParametersRegistry(), bytes, options, findings);
  return inner.map((name) => [...(name ? [name] : []), ...(inner.length === 1 ? [parse(file).name] : [])]);
}

/** Undefined if a file has errors, which have then been shown. */
export async function readMapFolder(folder: string): Promise<MapFolder | undefined> {
  const found = new Map<string, { name: string; file: string; bytes: Uint8Array }>();
  const names: string[][] = [];
  let hasErrors = false;
  for (const file of await filesIn(folder)) {
    const findings = new Findings(file);
    try {
      const bytes = await readBytes(file, findings);
      for (const own of namesIn(file, bytes, findings)) {
        names.push(own);
        for (const name of own) {
          const rival = found.get(nameKey(name))?.file;
          if (!rival) found.set(nameKey(name), { name, file, bytes });
          else if (rival !== file)
            complain(printable(`${file}: warning: ${rival} maps "${name}" already, and is used.`));
        }
      }
    } catch (error) {
      if (!findings.hasErrors) findings.error(messageOf(error));
    }
    // Warnings wait for the running plug-in, with which a map may have none.
    if (findings.hasErrors) reportFindings(findings, process.stderr);
    hasErrors ||= findings.hasErrors;
  }
  if (hasErrors) return undefined;
  return { maps: Object.fromEntries(Array.from(found.values(), ({ name, bytes }) => [name, bytes])), names };
}
