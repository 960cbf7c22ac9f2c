// Every question of what a named user may change or see is answered here.
import { sameJson } from '../../data/json.js';
import { ParasyncError } from '../../errors/error.js';
import { matcher } from '../../registry/path.js';
import { findOwner, type Parameter } from '../../synapse/index.js';
import type { FindShared } from '../protocol/assignment.js';
import type { Change, Fault } from '../protocol/messages.js';

export interface Grant {
  readonly name: string;
  readonly write: readonly string[];
  /** Everything, if undefined. */
  readonly read: readonly string[] | undefined;
}

/** All that a user may say about a path. Any other field, a later release's too, is refused. */
const ALLOWED = ['path', 'value', 'held', 'fired', 'event', 'taps', 'derived', 'answers', 'copyValue'];
const REMEMBERED_PATHS = 4096;

function anyOf(patterns: readonly string[]): (path: string) => boolean {
  const tests = patterns.map(matcher);
  const known = new Map<string, boolean>();
  return (path): boolean => {
    let matches = known.get(path);
    if (matches !== undefined) return matches;
    if (known.size === REMEMBERED_PATHS) known.clear();
    known.set(path, (matches = tests.some((test) => test(path))));
    return matches;
  };
}

function startOf(pattern: string): string {
  return pattern.split('*', 1)[0]!;
}

function isAllowed(change: Change): boolean {
  for (const key in change) if (!ALLOWED.includes(key)) return false;
  return true;
}

/** One user's rights. They are to the state that a path stands for, and so to every owner of that state. */
export class Rights {
  readonly isInRead: (path: string) => boolean;
  private readonly isInWrite: (path: string) => boolean;

  /** `id` stays the same for as long as the user has the same token. */
  constructor(
    readonly id: string,
    readonly grant: Grant,
  ) {
    this.isInRead = grant.read ? anyOf(grant.read) : (): boolean => true;
    this.isInWrite = anyOf(grant.write);
  }

  /** The patterns of `write` that may reach something in `read`. The others would name what the user must not know of. */
  get shownWrite(): string[] {
    const { write, read = ['**'] } = this.grant;
    const overlaps = (a: string, b: string): boolean => a.startsWith(b) || b.startsWith(a);
    return write.filter((pattern) =>
      pattern.includes('*') ? read.some((other) => overlaps(startOf(pattern), startOf(other))) : this.isInRead(pattern),
    );
  }

  maySee(parameter: Parameter): boolean {
    if (!this.isInRead(parameter.path)) return false;
    return !parameter.isFollower || !findOwner(parameter, ({ path }) => !this.isInRead(path));
  }

  mayWrite(parameter: Parameter | undefined): boolean {
    return !!parameter && this.maySee(parameter) && !findOwner(parameter, ({ path }) => !this.isInWrite(path));
  }

  /** Whether the patterns alone would make a client think that it may write this. */
  isLockedByBinding(parameter: Parameter): boolean {
    return this.maySee(parameter) && !this.mayWrite(parameter) && !!findOwner(parameter, (o) => this.isInWrite(o.path));
  }

  /** The part of a change that the user may make, if any. `refuse` hears of the rest. */
  screen(change: Change, find: FindShared, refuse: (path: string, error: unknown) => void): Change | undefined {
    const { path, held, derived, answers, copyValue } = change;
    const parameter = find(path);
    if (!this.mayWrite(parameter)) {
      const isGesture = held !== undefined && Object.keys(change).length === 2;
      // News of a removal may still be on its way to the client.
      const hasGone = !parameter && this.isInRead(path) && this.isInWrite(path) && isAllowed(change);
      if (!isGesture && !hasGone) refuse(path, this.refusal(path));
      return undefined;
    }
    const findSeen = (other: string): Parameter | undefined => {
      const found = find(other);
      return found && this.maySee(found) ? found : undefined;
    };
    // A cause that the user cannot see counts as one that does not exist, which leaves a derived write without effect.
    if (derived && !findSeen(derived.from)) return undefined;
    if (answers !== undefined && !findSeen(answers)) change = { ...change, answers: undefined };
    // A copy brings its spec along.
    const mayCopy = copyValue === undefined || sameJson(findSeen(copyValue)?.spec, parameter!.spec);
    if (mayCopy && isAllowed(change)) return change;
    refuse(path, new ParasyncError('UNAUTHORIZED', `${path}: this user may set its value, and change nothing else.`));
    const { metadata, unset, copyMetadata, ...rest } = change;
    // Beside anything but metadata, the value is meant for a state that the parameter does not get.
    if (mayCopy && (metadata ?? unset ?? copyMetadata) !== undefined && isAllowed(rest)) return rest;
    return held === undefined ? undefined : { path, held };
  }

  /** Outside `read` it is the same for every path, whether that exists or not. */
  refusal(path: string): ParasyncError {
    const problem = this.isInRead(path)
      ? `${path}: this user may not change it.`
      : 'A change was refused, since it was to a path that this user may not read.';
    return new ParasyncError('UNAUTHORIZED', problem);
  }

  /** For a fault that is not about one of the user's own paths, and so may name any. */
  censor(fault: Fault): Fault {
    const isOwn = fault.code === 'PROTOCOL' || fault.code === 'UNAUTHORIZED' || fault.code === 'LIMIT_EXCEEDED';
    if (isOwn || !this.grant.read) return fault;
    const what = fault.code === 'STORE_FAILED' ? 'store the state' : 'apply this';
    return { code: fault.code, message: `The hub could not ${what}.` };
  }
}
