import { ParasyncError } from '../../errors/error.js';
import { byteLength } from '../../realtime/channel/units.js';
import { MAX_FRAME_BYTES, MAX_PATH_LENGTH, type Change, type Update } from './messages.js';

/** What a frame has left for its list of changes. */
const ROOM = MAX_FRAME_BYTES - 256;

/** No code unit takes more than three bytes, so short text needs no counting. */
function fits(text: string): boolean {
  return text.length * 3 <= ROOM || byteLength(text) <= ROOM;
}

function compact(change: Change | Update): unknown {
  for (const key in change) if (key !== 'path' && key !== 'value') return change;
  return change.value === undefined ? change : [change.path, change.value];
}

export function tooLarge(path: string): ParasyncError {
  const problem =
    path.length > MAX_PATH_LENGTH
      ? `its path is longer than ${MAX_PATH_LENGTH} characters`
      : 'it does not fit in a frame of 4 MiB';
  return new ParasyncError('LIMIT_EXCEEDED', `${path.slice(0, MAX_PATH_LENGTH)}: ${problem}, so it is not sent.`);
}

/** Changes as JSON lists, each of which fits in a frame. One that fits in none is left out, and passed to `onTooLarge`. */
export function toLists(changes: readonly (Change | Update)[], onTooLarge: (path: string) => void): string[] {
  const hasFitPath = ({ path }: { path: string }): boolean => path.length <= MAX_PATH_LENGTH;
  if (changes.length < 10_000 && changes.every(hasFitPath)) {
    const whole = JSON.stringify(changes.map(compact));
    if (fits(whole)) return [whole];
  }
  const lists: string[][] = [[]];
  let used = 0;
  for (const change of changes) {
    const text = JSON.stringify(compact(change));
    const bytes = byteLength(text) + 1;
    if (bytes > ROOM || !hasFitPath(change)) onTooLarge(change.path);
    else if ((used += bytes) <= ROOM) lists.at(-1)!.push(text);
    else {
      lists.push([text]);
      used = bytes;
    }
  }
  return lists.map((list) => `[${list.join(',')}]`);
}

/** The frames of one message. All but the last say that there is more, and only the last has the `closing` fields. */
export function toFrames(opening: string, lists: readonly string[], closing: string): string[] {
  return lists.map((list, i) => `{${opening},"changes":${list}${i < lists.length - 1 ? ',"more":true' : closing}}`);
}
