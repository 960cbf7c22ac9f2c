import { mkdir, open, readFile, realpath, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as v from 'valibot';
import { messageOf, ParasyncError } from '../../../errors/error.js';
import { metadataSchema, readJson, specSchema, valueSchema, wholeSchema } from '../../protocol/messages.js';
import { Records, type Store, type StoreListener, type Write } from './store.js';

const FORMAT = 1;
/** The least rest between two rewrites. A large file rests for twice as long as it took to write out. */
const REST_MS = 20;

const headSchema = v.object({ format: v.number() });
const fileSchema = v.object({
  format: v.literal(FORMAT),
  parameters: v.record(
    v.string(),
    v.object({
      definition: v.optional(wholeSchema),
      spec: v.optional(specSchema),
      value: v.optional(valueSchema),
      metadata: v.optional(metadataSchema),
      unset: v.optional(v.array(v.string())),
    }),
  ),
});

function parse(text: string, file: string): Write[] {
  const { format } = readJson(headSchema, text, 'INVALID_FILE', `${file}: the state file`);
  if (format > FORMAT)
    throw new ParasyncError(
      'INVALID_FILE',
      `${file}: its format ${format} is newer than ${FORMAT}. Update parasync to open it.`,
    );
  const { parameters } = readJson(fileSchema, text, 'INVALID_FILE', `${file}: the state file`);
  return Object.entries(parameters).flatMap(
    ([path, { definition, spec, value, metadata = {}, unset = [] }]): Write[] => [
      [path, 'definition', definition],
      [path, 'value', value === undefined ? undefined : { value, spec }],
      ...Object.entries(metadata).map(([key, value]): Write => [path, `.${key}`, { value }]),
      ...unset.map((key): Write => [path, `.${key}`, {}]),
    ],
  );
}

/** One parameter a line, so that the file reads and compares well. */
function print(records: Records): string {
  const lines = Array.from(records.paths, ([path, fields]) => {
    const keys = [...(fields as Map<string, { value?: unknown }>)].filter(([field]) => field[0] === '.');
    const set = keys
      .filter(([, { value }]) => value !== undefined)
      .map(([field, { value }]) => [field.slice(1), value]);
    const unset = keys.filter(([, { value }]) => value === undefined).map(([field]) => field.slice(1));
    const entry = {
      ...(fields.get('value') as object),
      metadata: set.length ? Object.fromEntries(set) : undefined,
      unset: unset.length ? unset : undefined,
      definition: fields.get('definition'),
    };
    return `\n    ${JSON.stringify(path)}: ${JSON.stringify(entry)}`;
  });
  return `{\n  "format": ${FORMAT},\n  "parameters": {${lines.join(',')}\n  }\n}\n`;
}

async function writeAndSync(path: string, flags: string, text?: string): Promise<void> {
  const handle = await open(path, flags);
  try {
    if (text !== undefined) await handle.writeFile(text);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** At every moment the file is either the old one or the new one, whole. */
async function replaceFile(path: string, text: string): Promise<void> {
  const temporary = `${path}.tmp`;
  try {
    await writeAndSync(temporary, 'w', text);
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw error;
  }
  // The rename lasts only once the folder is synced. Windows cannot open a folder, and needs no such step.
  if (process.platform !== 'win32') await writeAndSync(dirname(path), 'r');
}

/** One hub's state in one JSON file. */
export class FileStore implements Store {
  readonly carriesEvents = false;
  private records = new Records();
  private listener!: StoreListener;
  private target: string;
  private restUntil = 0;
  private writing: Promise<void> | undefined;

  constructor(private readonly file: string) {
    this.target = file;
  }

  async open(listener: StoreListener): Promise<void> {
    const { file } = this;
    this.listener = listener;
    try {
      const bytes = await readFile(file);
      this.records = new Records(
        parse(new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : 'utf-8', { fatal: true }).decode(bytes), file),
      );
      // Renaming over a symbolic link would replace the link.
      this.target = await realpath(file);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') {
        const problem =
          error instanceof ParasyncError
            ? error.message
            : `${file}: the state file cannot be read (${messageOf(error)}).`;
        throw new ParasyncError('INVALID_FILE', `${problem} It has been left as it is.`, { file });
      }
      // If this fails, so will the first write, and that is reported.
      await mkdir(dirname(file), { recursive: true }).catch(() => undefined);
    }
    listener.replace([...this.records], false);
  }

  append(writes: readonly Write[]): void {
    for (const write of writes) this.records.put(write);
    this.writing = this.rewrite().then(
      () => this.listener.confirm(),
      (cause) =>
        this.listener.fail(
          new ParasyncError('STORE_FAILED', `${this.file}: the state could not be stored (${messageOf(cause)}).`, {
            cause,
          }),
        ),
    );
  }

  async close(): Promise<void> {
    await this.writing;
  }

  private async rewrite(): Promise<void> {
    const rest = this.restUntil - performance.now();
    if (rest > 0) await sleep(rest);
    const start = performance.now();
    const text = print(this.records);
    this.restUntil = performance.now() + Math.max(REST_MS, 2 * (performance.now() - start));
    await replaceFile(this.target, text);
  }
}
