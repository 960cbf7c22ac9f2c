import { open, readdir, stat, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, ParasyncError } from '../../errors/error.js';
import { MAX_SOURCE_BYTES } from '../decode.js';
import type { Findings } from '../findings.js';

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'permission is denied',
};

/** Opens a regular file of at most `limit` bytes for `read`, and words what goes wrong. */
export async function readWith(
  path: string,
  limit: number,
  findings: Findings,
  read: (file: FileHandle, size: number) => Promise<Uint8Array>,
): Promise<Uint8Array> {
  try {
    const info = await stat(path);
    if (!info.isFile())
      findings.stop(`cannot be read: it is ${info.isDirectory() ? 'a folder' : 'not a regular file'}.`);
    if (info.size > limit)
      findings.stopAtLimit(`the file has ${info.size} bytes. The limit is 16 MiB of text, and 1 GiB for a DLL.`);
    const file = await open(path);
    return await read(file, info.size).finally(() => file.close());
  } catch (error) {
    if (error instanceof ParasyncError) throw error;
    return findings.stop(
      `cannot be read: ${REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error)}.`,
    );
  }
}

export function readBytes(path: string, findings: Findings): Promise<Uint8Array> {
  return readWith(path, MAX_SOURCE_BYTES, findings, (file) => file.readFile());
}

/** The path of a folder's entry. Plug-ins come from systems that ignore letter case and Unicode form, so this does too. */
export async function findIn(folder: string, name: string): Promise<string | undefined> {
  const names = await readdir(folder).catch((): string[] => []);
  const key = (text: string): string => text.normalize().toLowerCase();
  const found = names.includes(name) ? name : names.find((other) => key(other) === key(name));
  return found && join(folder, found);
}
