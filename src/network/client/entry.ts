import { sameJson } from '../../synapse/json.js';
import type { Parameter } from '../../synapse/parameter.js';
import type { Change, Whole } from '../protocol/messages.js';
import { changedKeys, storedValueOf } from '../protocol/state.js';

/** A part of a parameter that can be written on its own. A metadata key has a dot in front. */
export type Aspect = 'create' | 'remove' | 'spec' | 'value' | 'held' | 'copyValue' | 'copyMetadata' | `.${string}`;

const NOTHING_DUE: ReadonlyMap<Aspect, number> = new Map();

/** What a client knows about one shared path. */
export class Entry {
  /** The hub's state, as last heard. */
  shadow: Whole | undefined = undefined;
  /** The local parameter, while it follows the path. */
  parameter: Parameter | undefined = undefined;
  stopObserving: (() => void) | undefined = undefined;
  /** The local state as last looked at. Whatever differs from it has been written here. */
  known: Whole | undefined = undefined;
  /** Made by the first write: most clients only listen to most parameters. */
  private due: Map<Aspect, number> | undefined = undefined;
  /** The partners that `copyValue` and `copyMetadata` name. */
  leaders: { copyValue?: string; copyMetadata?: string } | undefined = undefined;
  /** Whether the application made the parameter, rather than the connection. */
  isOwn = false;
  /** Whether a client made it, rather than the hub. */
  isPublished = false;
  isHeldHere = false;
  isHeldThere = false;
  hasReportedConflict = false;

  constructor(readonly path: string) {}

  /** For each aspect that the hub has not confirmed, the number of the message that carries it. */
  get unconfirmed(): ReadonlyMap<Aspect, number> {
    return this.due ?? NOTHING_DUE;
  }

  get holdsValueBack(): boolean {
    return this.awaits('value') || this.awaits('copyValue');
  }

  awaits(aspect: Aspect): boolean {
    return this.due !== undefined && this.due.has(aspect);
  }

  startAwaiting(aspect: Aspect, seq: number): void {
    (this.due ??= new Map()).set(aspect, seq);
  }

  stopAwaiting(aspect: Aspect): void {
    this.due?.delete(aspect);
  }

  /** What has been written here since the last look. */
  takeLocalWrites(): Aspect[] {
    const known = this.known!;
    const parameter = this.parameter!;
    const { spec, value, metadata } = known;
    this.noteValue();
    known.metadata = parameter.metadata;
    const aspects =
      metadata === known.metadata ? [] : changedKeys(metadata, known.metadata).map((key): Aspect => `.${key}`);
    if (parameter.isSuper && !sameJson(spec, known.spec)) aspects.push('spec', 'value');
    else if (value !== known.value) aspects.push('value');
    return aspects;
  }

  /** Takes the parameter's spec and value as known, so that they do not count as a local write. */
  noteValue(): void {
    this.known!.spec = this.parameter!.spec;
    this.known!.value = storedValueOf(this.parameter!);
  }

  /** The aspects that are due in message `seq`, as they are now. */
  toChange(seq: number): Change {
    const change: Change = { path: this.path };
    const now = this.known;
    const metadata: [string, unknown][] = [];
    for (const [aspect, due] of this.unconfirmed) {
      if (due !== seq) continue;
      if (aspect === 'remove') change.remove = true;
      else if (aspect === 'create') change.create = now;
      else if (aspect === 'value') change.value = now!.value;
      else if (aspect === 'spec') change.spec = now!.spec;
      else if (aspect === 'held') change.held = this.isHeldHere;
      else if (aspect === 'copyValue' || aspect === 'copyMetadata') change[aspect] = this.leaders![aspect];
      else if (Object.hasOwn(now!.metadata, aspect.slice(1)))
        metadata.push([aspect.slice(1), now!.metadata[aspect.slice(1)]]);
      else (change.unset ??= []).push(aspect.slice(1));
    }
    if (metadata.length) change.metadata = Object.fromEntries(metadata);
    return change;
  }
}
