import { targetOf } from '../protocol/assignment.js';
import type { Update } from '../protocol/messages.js';
import { stateOf, storedValueOf } from '../protocol/state.js';
import type { HostedParameter } from './hosted-parameter.js';
import type { HostedRegistry, HostEvent } from './hosted-registry.js';

/**
 * What a receiver lacks of one path. From `state` on, each includes all that stands before it. A client
 * that runs plans and hears events has a `replayed` value already.
 */
export type Lack = 'replayed' | 'value' | 'metadata' | 'value and metadata' | 'state' | 'new' | 'whole' | 'forgotten';

const LACKS: Readonly<Record<HostEvent, Lack>> = {
  replayed: 'replayed',
  value: 'value',
  metadata: 'metadata',
  spec: 'state',
  assignment: 'state',
  created: 'new',
  removed: 'whole',
  forgotten: 'forgotten',
};

/** What a receiver lacks after two changes, or undefined if it need hear of neither. */
function combine(before: Lack, next: Lack, isRemoval: boolean): Lack | undefined {
  // Made and then removed: the receiver never knew of it.
  if (before === 'new') return isRemoval ? undefined : 'new';
  if (before === 'forgotten' || next === 'forgotten') return 'forgotten';
  // Removed, or removed and made again: the receiver has one that is out of date.
  if (before === 'whole' || next === 'whole' || next === 'new') return 'whole';
  if (before === 'state' || next === 'state') return 'state';
  if (before !== next && (before === 'replayed' || next === 'replayed') && (before === 'value' || next === 'value'))
    return 'value';
  return before === next ? before : 'value and metadata';
}

function describe(hosted: HostedParameter, lack: Lack): Update {
  const { parameter } = hosted;
  const { path } = parameter;
  if (lack === 'value' || lack === 'replayed') return { path, value: storedValueOf(parameter) };
  if (lack === 'metadata') return { path, metadata: parameter.metadata };
  const state = stateOf(parameter);
  if (lack === 'value and metadata') return { path, value: state.value, metadata: state.metadata };
  if (lack === 'state') return { path, spec: state.spec, value: state.value, metadata: state.metadata };
  return { path, create: state, published: hosted.isPublished || undefined };
}

/**
 * What a receiver has yet to hear. It notes which parts of a path have changed, and reads their values only when it
 * sends. So it never outgrows the registry, and what is sent is always the newest. Paths keep the order of their last
 * change of value, which decides among bound parameters.
 */
export class Backlog {
  readonly lacks = new Map<string, Lack>();

  constructor(private readonly hosted: HostedRegistry) {}

  note(path: string, event: HostEvent): void {
    this.add(path, LACKS[event]);
  }

  add(path: string, next: Lack): void {
    const before = this.lacks.get(path);
    if (before === undefined) return void this.lacks.set(path, next);
    if (next !== 'metadata') this.lacks.delete(path);
    const lack = combine(before, next, (next === 'whole' || next === 'forgotten') && !this.hosted.parameters.has(path));
    if (lack) this.lacks.set(path, lack);
  }

  /** `withOwnership` adds ages and assignments, for a client that understands them. */
  toUpdates(receives: (path: string) => boolean, withOwnership: boolean, knowsTime: boolean): Update[] {
    const updates: Update[] = [];
    let lastAge = 0;
    for (const [path, lack] of this.lacks) {
      if ((knowsTime && lack === 'replayed') || !receives(path)) continue;
      const hosted = this.hosted.parameters.get(path);
      const update = hosted
        ? describe(hosted, lack)
        : { path, remove: true, forget: lack === 'forgotten' || undefined };
      updates.push(update);
      if (!hosted || !withOwnership || lack === 'metadata') continue;
      const { valueStamp, assignment } = hosted;
      if (valueStamp.age !== lastAge) update.age = lastAge = valueStamp.age;
      if (valueStamp.causes) update.isDerived = true;
      if (assignment && (update.spec || update.create))
        update.assignment = { ...assignment, ...targetOf(hosted.parameter, this.hosted.find) };
    }
    return updates;
  }
}
