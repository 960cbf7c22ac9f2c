// Makes the local registry have the parameters that the hub has, and no others that came from it.
import { sameJson } from '../../data/json.js';
import { ParasyncError } from '../../errors/error.js';
import type { LiveParameter, Parameter } from '../../synapse/index.js';
import { createDomain, hasDomainOf } from '../../types/catalogue.js';
import type { ParameterState } from '../protocol/messages.js';
import { stateOf } from '../protocol/state.js';
import type { Entry } from './entry.js';
import type { Tracker } from './tracker.js';

/**
 * - `offer`: the hub lacks a parameter that we publish.
 * - `await`: a restarted hub lacks another client's, which that client will offer again.
 * - `forget`, `dispose`: the hub lacks it. One that the application made stays, unless the hub removed it.
 * - `create`, `attach`, `keep`: the hub has it, and we have none, one that is not joined yet, or one that is.
 * - `replace`, `conflict`: the hub's is of another kind than the one that we, or the application, made.
 */
export type Fate = 'offer' | 'await' | 'forget' | 'dispose' | 'create' | 'attach' | 'keep' | 'replace' | 'conflict';

export interface Circumstances {
  /** Whether the hub has removed the path, rather than never had it. */
  readonly isRemoved: boolean;
  readonly isNewHub: boolean;
}

function fits(parameter: Parameter, { spec, isSuper }: ParameterState, isOwn: boolean): boolean {
  if (parameter.isSuper && isSuper) return true;
  if (!isOwn && parameter.isSuper !== isSuper) return false;
  return sameJson(parameter.spec, spec) || hasDomainOf(parameter, spec);
}

/** A copy of the hub's typed parameter follows it to a new default or role. The application's own keeps its own. */
function takeRedefinition({ parameter, hubState, isOwn }: Entry): void {
  if (isOwn || parameter!.isSuper || sameJson(parameter!.spec, hubState!.spec)) return;
  (parameter as LiveParameter).takeDefinition(createDomain(hubState!.spec, parameter!), parameter!.metadata);
}

export function fateOf(tracker: Tracker, entry: Entry, { isRemoved, isNewHub }: Circumstances): Fate {
  const { path, parameter, hubState, isOwn } = entry;
  if (!hubState) {
    if (parameter && isOwn && !isRemoved && tracker.publishes(path)) return 'offer';
    if (parameter && !isOwn && entry.isPublished && (isNewHub || tracker.orphans.has(entry))) return 'await';
    return isOwn && !isRemoved ? 'forget' : 'dispose';
  }
  if (parameter) return fits(parameter, hubState, isOwn) ? 'keep' : isOwn ? 'conflict' : 'replace';
  if (!tracker.registry.has(path)) return 'create';
  return fits(tracker.registry.get(path), hubState, true) ? 'attach' : 'conflict';
}

/** Creating is left to the caller, who makes all of a message's new parameters at once. */
export function applyFate(tracker: Tracker, entry: Entry, fate: Fate): void {
  const { path, parameter } = entry;
  switch (fate) {
    case 'offer':
      return tracker.outbox.add(entry, 'create');
    case 'await':
      return void (tracker.orphans.has(entry) || tracker.orphans.set(entry, new Set()));
    case 'keep':
      return takeRedefinition(entry);
    case 'forget':
      return tracker.forget(entry);
    case 'dispose':
      tracker.forget(entry);
      return parameter?.dispose({ forget: entry.isForgotten });
    case 'attach':
      entry.isOwn = true;
      return void tracker.attach(entry, tracker.registry.get(path), stateOf(tracker.registry.get(path)));
    case 'replace':
      tracker.outbox.dropWrites(entry, 'was made again with another type');
      tracker.detach(entry);
      return parameter!.dispose();
    case 'conflict': {
      entry.isOwn = true;
      tracker.detach(entry);
      if (entry.hasReportedConflict) return;
      entry.hasReportedConflict = true;
      const specs = `is ${JSON.stringify(tracker.registry.get(path).spec)} here but ${JSON.stringify(entry.hubState!.spec)} on the hub`;
      throw new ParasyncError('INCOMPATIBLE_BINDING', `${path}: ${specs}, so it is left alone. Give both one domain.`);
    }
  }
}
