// What a SuperParameter follows is shared state, like its value. Each side binds its own copy to the same owner, so a
// write through a knob is a write to that owner everywhere.
import { findOwner, LiveParameter, type Parameter } from '../../synapse/index.js';
import type { Target } from './messages.js';

/** The shared parameter at a path, if this side has it. */
export type FindShared = (path: string) => Parameter | undefined;

/** Owners that take the place of one that only another side has. They are in no registry. */
const standIns = new WeakSet<Parameter>();

export function sharedOwnerOf(parameter: Parameter, find: FindShared): Parameter | undefined {
  return parameter.isFollower ? findOwner(parameter, (owner) => find(owner.path) === owner) : undefined;
}

export function standInOf(parameter: Parameter): Parameter | undefined {
  return parameter.isFollower ? findOwner(parameter, (owner) => standIns.has(owner)) : undefined;
}

export function targetOf(parameter: Parameter, find: FindShared): Target {
  if (!parameter.isFollower) return {};
  const shared = sharedOwnerOf(parameter, find);
  return shared ? { follows: shared.path } : { follows: findOwner(parameter)!.path, outside: true };
}

/**
 * Whether a parameter follows what the target names. The same page in two tabs binds a shared knob to a private
 * parameter of the same path in each, and both bindings stay.
 */
export function hasTarget(parameter: Parameter, { follows, outside }: Target, find: FindShared): boolean {
  if (follows === undefined || !parameter.isFollower) return follows === undefined && !parameter.isFollower;
  const shared = outside ? undefined : find(follows);
  const fits = (owner: Parameter): boolean =>
    shared ? owner === shared : owner.path === follows && (outside ? find(follows) !== owner : standIns.has(owner));
  return findOwner(parameter, fits) !== undefined;
}

/** Binds an unbound parameter to its target, or to a stand-in for it, which the caller then gives its state. */
export function bindToTarget(parameter: Parameter, { follows, outside }: Target, find: FindShared): void {
  if (follows === undefined) return;
  const shared = outside ? undefined : find(follows);
  if (shared) return parameter.bindFrom(shared);
  const { maker, spec, metadata, value } = parameter as LiveParameter;
  const standIn = new LiveParameter(
    { registry: maker.registry, release: (): void => {} },
    follows,
    spec,
    metadata,
    true,
  );
  standIn.synapse.value = value;
  standIns.add(standIn);
  parameter.bindFrom(standIn);
}
