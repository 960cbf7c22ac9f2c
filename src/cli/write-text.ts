import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fail, messageOf } from '../errors/error.js';

export async function writeText(path: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, text);
  } catch (error) {
    fail('INVALID_FILE', { path }, `cannot be written: ${messageOf(error)}`);
  }
}
