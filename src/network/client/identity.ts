import { matcher } from '../../registry/path.js';
import { findOwner } from '../../synapse/index.js';
import type { HubMessage } from '../protocol/messages.js';
import type { Entry } from './entry.js';

/** Who the hub takes this client for, and what it has said that the client may write. The hub checks for itself. */
export class Identity {
  readonly name: string | undefined;
  private readonly tests: readonly ((path: string) => boolean)[] | undefined;
  private readonly locked: ReadonlySet<string>;

  constructor({ name, write, locked }: Omit<Extract<HubMessage, { type: 'you' }>, 'type'>) {
    this.name = name;
    this.tests = write?.map(matcher);
    this.locked = new Set(locked);
  }

  /** Whether it is a named user, who may only set values. */
  get isUser(): boolean {
    return this.tests !== undefined;
  }

  /** For an entry under whose path a write travels. */
  mayWrite({ path, parameter }: Entry): boolean {
    if (!this.tests) return true;
    const owner = parameter?.isFollower ? findOwner(parameter)!.path : path;
    return !this.locked.has(path) && this.tests.some((test) => test(owner));
  }
}
