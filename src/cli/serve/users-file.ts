import { unwatchFile, watchFile } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { inspectJson } from '../../decoding/inspect-json.js';
import { decodeJson } from '../../decoding/json.js';
import { decodeText } from '../../decoding/text.js';
import { fail, messageOf, ParasyncError } from '../../errors/error.js';
import type { Hub } from '../../network/hub/start.js';
import { readUsers, type User } from '../../network/hub/users.js';
import { complain, plural, printable } from '../terminal.js';
import { POLL_MS } from './served-file.js';

/** What a syntax error quotes of the file, which may be a token. */
const QUOTED = /not JSON: ".*" stands where/s;

function decode(file: string, bytes: Uint8Array): unknown {
  const stop = (problem: string): never => fail('INVALID_FILE', { path: file }, problem);
  const text = decodeText(bytes, { stop, warn: (guess) => complain(printable(`${file}: ${guess}`)) });
  let users: unknown;
  try {
    users = decodeJson(text, { file });
  } catch (error) {
    throw new ParasyncError('INVALID_FILE', messageOf(error).replace(QUOTED, 'not JSON: something else stands where'));
  }
  // JSON keeps the last, so the rights would not be those that a reader of the file expects.
  inspectJson(text, ({ isRepeat, offset }) => {
    if (isRepeat) stop(`line ${text.slice(0, offset).split('\n').length} gives a user the same field a second time.`);
  });
  return users;
}

/** The list in a users file. `ownTokens` are the hub's, which no user may have. */
export async function loadUsers(file: string, ownTokens: readonly unknown[]): Promise<User[]> {
  const bytes = await readFile(file).catch((error) =>
    fail('INVALID_FILE', { path: file }, `the users file cannot be read (${messageOf(error)}).`),
  );
  const users = decode(file, bytes);
  readUsers({ path: file }, users, ownTokens);
  return users as User[];
}

/** Gives the hub each list that is saved, until the returned function is called. */
export function watchUsers(file: string, ownTokens: readonly unknown[], hub: Hub): () => void {
  let reloading = Promise.resolve();
  const reload = async (): Promise<void> => {
    try {
      const users = await loadUsers(file, ownTokens);
      hub.setUsers(users);
      complain(`${printable(file)}: reloaded, ${plural(users.length, 'user')}.`);
    } catch (error) {
      complain(`${printable(messageOf(error))}\n${printable(file)}: not reloaded; the former users stay.`);
    }
  };
  const onSave = (): void => void (reloading = reloading.then(reload));
  watchFile(file, { interval: POLL_MS, persistent: false }, onSave);
  return (): void => unwatchFile(file, onSave);
}
