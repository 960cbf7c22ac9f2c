import type { Parameter } from '../../synapse/index.js';
import type { Notes } from '../protocol/messages.js';
import type { HostedRegistry } from './hosted-registry.js';
import type { Rights } from './rights.js';

/** Past this, a client finds out that a parameter is locked by being refused. */
const MAX_LOCKED = 2000;

/** The part of the hub that one connection of a named user has been shown. It follows bindings, and changes of rights. */
export class UserView {
  /** The knobs within `read` that follow an owner outside it. */
  private hiddenKnobs = new Set<string>();
  private locked: string[] = [];

  constructor(
    private readonly hosted: HostedRegistry,
    public rights: Rights,
  ) {
    this.lookAtBindings();
  }

  /** What the client needs in order to tell what it may write. */
  get description(): { write: string[]; locked: string[] } {
    return { write: this.rights.shownWrite, locked: this.locked };
  }

  /** It asks the parameter too, since a knob may be bound and fired before the next `update`. */
  shows(path: string): boolean {
    if (!this.wasShown(path)) return false;
    const parameter = this.hosted.find(path);
    return !parameter?.isFollower || this.rights.maySee(parameter);
  }

  /** Takes in the present bindings, and perhaps other rights. Returns the paths that have come into view or left it. */
  update(rights: Rights, alsoKnown: Iterable<string>): string[] {
    const { rights: former, hiddenKnobs } = this;
    this.rights = rights;
    this.lookAtBindings();
    const candidates =
      rights === former ? [...hiddenKnobs, ...this.hiddenKnobs] : [...this.hosted.parameters.keys(), ...alsoKnown];
    return candidates.filter((path) => (former.isInRead(path) && !hiddenKnobs.has(path)) !== this.wasShown(path));
  }

  /** The mistakes of a file may name any of its parameters. */
  limitNotes(notes: Notes | undefined): Notes | undefined {
    if (!notes || !this.rights.grant.read) return notes;
    return { problems: [], order: notes.order?.filter(this.rights.isInRead) };
  }

  private wasShown(path: string): boolean {
    return this.rights.isInRead(path) && !this.hiddenKnobs.has(path);
  }

  private lookAtBindings(): void {
    const { rights, hosted } = this;
    const pathsOf = (test: (parameter: Parameter) => boolean): string[] =>
      hosted.bound.filter(test).map(({ path }) => path);
    this.hiddenKnobs = new Set(pathsOf((parameter) => rights.isInRead(parameter.path) && !rights.maySee(parameter)));
    this.locked = pathsOf((parameter) => rights.isLockedByBinding(parameter)).slice(0, MAX_LOCKED);
  }
}
