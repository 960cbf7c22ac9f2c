import { setComputedMetadata } from '../../adapters/index.js';
import {
  batch,
  ParametersRegistry,
  ParasyncError,
  type Metadata,
  type Parameter,
  type ParameterSet,
  type ParameterValue,
  type Spec,
} from '../../index.js';
import { refusePathInUse } from '../arguments.js';

/** One parameter of a running program, as one connection knows it. */
export interface RemoteParameter {
  /** What makes it the same one on another connection, besides its path and domain. It never holds a place in a list. */
  readonly identity: string;
  readonly path: string;
  readonly spec: Spec;
  readonly metadata: Metadata;
  /** The program's value. Undefined where that is not known. */
  readonly value?: ParameterValue;
  /** Says that a parameter which exists already has this value or a newer one. */
  readonly isOutdated?: boolean;
  write(value: ParameterValue): void;
}

interface Member {
  remote: RemoteParameter;
  /** What was last applied of the program's metadata. */
  metadata: Metadata;
  readonly parameter: Parameter;
  /** Each has its own, so that a change of one is sent on by another that is bound to it. */
  readonly origin: object;
}

export interface MemberEvents {
  write(remote: RemoteParameter, parameter: Parameter, value: ParameterValue): void;
  /** The app has disposed of the last member. */
  abandoned(): void;
}

/** A default often stands in for the value of the moment, and so tells nothing. */
const domainText = (spec: Spec): string => JSON.stringify({ ...spec, default: undefined });

function isSame(a: RemoteParameter, b: RemoteParameter): boolean {
  return a.identity === b.identity && (a.spec === b.spec || domainText(a.spec) === domainText(b.spec));
}

/** The set that stands for a program's parameters, while those come and go. */
export class Members {
  readonly set: ParameterSet;
  /** By path in the set. One that the app has disposed of stays here, so that it is not made again. */
  private readonly members = new Map<string, Member>();
  private nextIndex = 0;

  constructor(
    private readonly registry: ParametersRegistry,
    private readonly namespace: string,
    private readonly events: MemberEvents,
  ) {
    this.set = registry.defineIndexed(namespace, []);
  }

  /** Makes the set match a list. What stays takes the list's value. It throws before it changes anything. */
  update(list: readonly RemoteParameter[]): void {
    const { registry, namespace, members } = this;
    const kept = new Map<Member, RemoteParameter>();
    const added: RemoteParameter[] = [];
    for (const remote of list) {
      const member = members.get(remote.path);
      if (member && isSame(member.remote, remote)) kept.set(member, remote);
      else added.push(remote);
      const path = `${namespace}/${remote.path}`;
      if (!kept.has(member!) && registry.has(path) && registry.get(path) !== member?.parameter) refusePathInUse(path);
    }
    const entries = added.map(({ path, spec, metadata, value }, i) => ({
      index: this.nextIndex + i,
      path,
      spec,
      value,
      metadata: { ...metadata, stored: false },
    }));
    // Making them elsewhere checks them, and tells which ones a watcher writes as they are made.
    const drafts = new ParametersRegistry().defineIndexed(namespace, entries);
    this.nextIndex += entries.length;

    // No listener runs until each member has its new address or none.
    const gone = [...members.values()].filter((member) => !kept.has(member));
    for (const { remote } of gone) members.delete(remote.path);
    for (const [member, remote] of kept) member.remote = remote;
    batch(() => {
      for (const remote of kept.values()) {
        this.relabel(remote, remote.metadata);
        if (remote.value !== undefined && !remote.isOutdated) this.take(remote, remote.value);
      }
    });
    for (const { parameter } of gone) parameter.dispose();
    registry.defineIndexed(namespace, entries, { into: this.set });
    entries.forEach(({ index }, i) => this.join(added[i]!, this.set.at(index), drafts.at(index)!.value));
  }

  /** The parameter that stands for this description, unless a later one has taken its place. */
  find(remote: RemoteParameter): Parameter | undefined {
    return this.memberOf(remote)?.parameter;
  }

  /** Takes a change from the program, which is not sent back. */
  take(remote: RemoteParameter, value: ParameterValue): void {
    const member = this.memberOf(remote);
    try {
      member?.parameter.set(value, member.origin);
    } catch (error) {
      if (!(error instanceof ParasyncError)) throw error;
      this.registry.report(error);
    }
  }

  /** Applies what has changed of the program's metadata, and leaves the app's own keys alone. */
  relabel(remote: RemoteParameter, metadata: Metadata): void {
    const member = this.memberOf(remote);
    if (!member) return;
    const former = member.metadata;
    member.metadata = metadata;
    const changed = Object.keys({ ...former, ...metadata }).filter(
      (key) => former[key] !== metadata[key] && JSON.stringify(former[key]) !== JSON.stringify(metadata[key]),
    );
    if (changed.length)
      setComputedMetadata(member.parameter, Object.fromEntries(changed.map((key) => [key, metadata[key]])));
  }

  dispose(): void {
    this.members.clear();
    this.set.dispose();
  }

  private memberOf(remote: RemoteParameter): Member | undefined {
    const member = this.members.get(remote.path);
    return member?.remote === remote && !member.parameter.isDisposed ? member : undefined;
  }

  private join(remote: RemoteParameter, parameter: Parameter | undefined, start: ParameterValue): void {
    if (!parameter) return;
    const member: Member = { remote, metadata: remote.metadata, parameter, origin: { remote: true } };
    const isListed = (): boolean => this.members.get(remote.path) === member;
    const write = (value: ParameterValue): void => {
      if (isListed() && remote.spec.role !== 'output') this.events.write(member.remote, parameter, value);
    };
    this.members.set(remote.path, member);
    parameter.observe({
      value: (value, origin) => origin === member.origin || write(value),
      dispose: () => isListed() && !this.set.size && this.events.abandoned(),
    });
    if (typeof start !== 'object' && parameter.value !== start) write(parameter.value);
  }
}
