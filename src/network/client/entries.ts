import { boundTogether, type Member, type Parameter } from '../../synapse/index.js';
import { sharedOwnerOf, type FindShared } from '../protocol/assignment.js';
import { Entry } from './entry.js';
import { Identity } from './identity.js';

/** A client's entries, by path. */
export class Entries extends Map<string, Entry> {
  /** Whether the hub shares what SuperParameters follow, and takes derived writes as such. */
  sharesOwnership = false;

  /** Whether the hub reads specs with roles. */
  knowsRoles = true;

  /** Whether it runs plans and carries events. */
  knowsTime = true;

  isReadOnly = false;

  identity = new Identity({});

  readonly find: FindShared = (path) => this.get(path)?.parameter;

  at(path: string): Entry {
    let entry = this.get(path);
    if (!entry) this.set(path, (entry = new Entry(path)));
    return entry;
  }

  /** The entry that a parameter is joined to, if it is shared. */
  of(parameter: Parameter): Entry | undefined {
    const entry = this.get(parameter.path);
    return entry?.parameter === parameter ? entry : undefined;
  }

  /** Whether the parameter follows a shared owner. Its state then travels as the owner's alone, in both directions. */
  followsShared({ parameter }: Entry): boolean {
    return this.sharesOwnership && !!parameter && parameter.isFollower && !!sharedOwnerOf(parameter, this.find);
  }

  /** Whether it follows a typed owner, whose spec does not show the default or role that `changeType` gives the follower. */
  carriesOwnSpec(entry: Entry): boolean {
    return this.followsShared(entry) && !sharedOwnerOf(entry.parameter!, this.find)!.isSuper;
  }

  /** Whether the hub would take a write to the parameter. One that is not shared is the application's own. */
  canWrite(parameter: Parameter): boolean {
    return this.carrying(parameter).every((entry) => !this.isReadOnly && this.identity.mayWrite(entry));
  }

  /** The entries under whose paths a write to the parameter travels. */
  carrying(parameter: Member | Parameter): Entry[] {
    const carriers: Entry[] = [];
    for (const member of boundTogether(parameter)) {
      const entry = this.of(member);
      if (entry && !this.followsShared(entry)) carriers.push(entry);
    }
    return carriers;
  }
}
