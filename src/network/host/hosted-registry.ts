import { changedKeys } from '../../data/json.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { observeScope } from '../../registry/scope.js';
import {
  asParameter,
  currentChange,
  disposalReasonOf,
  groupOf,
  KINDS,
  presentDomainOf,
  type Parameter,
} from '../../synapse/index.js';
import { hasDomainOf } from '../../types/catalogue.js';
import type { StoredValue } from '../../types/domain.js';
import type { FindShared } from '../protocol/assignment.js';
import { payloadOf } from '../protocol/firings.js';
import { isMomentary } from '../protocol/taps.js';
import { AgeClock, deriveStamp, type Stamp } from './ages.js';
import { HostedParameter } from './hosted-parameter.js';

export type HostEvent = 'replayed' | 'value' | 'spec' | 'metadata' | 'assignment' | 'created' | 'removed' | 'forgotten';

/** Hears of every change to the hub's registry. */
export interface HostListener {
  noteChange(path: string, event: HostEvent): void;
  /** Whether a write is one that clients with copies of a plan make by themselves. */
  isReplayed(parameter: Parameter, origin: unknown): boolean;
  noteFiring(path: string, origin: unknown, event: StoredValue | undefined, isReplayed: boolean): void;
  noteMomentary(path: string, origin: unknown): void;
  noteGestures(path: string): void;
  /** Which parameters share a state may have changed. */
  noteBindings(): void;
  /** Asks for `endTick` once this tick's writes have been made. */
  wake(): void;
}

/** Observes the hub's registry, and keeps the age and generation of each parameter. */
export class HostedRegistry {
  readonly parameters = new Map<string, HostedParameter>();
  readonly clock: AgeClock;
  generation = 0;
  private readonly removedThisTick = new Map<string, HostedParameter>();
  private boundOnes: Parameter[] | undefined;

  readonly find: FindShared = (path) => this.parameters.get(path)?.parameter;

  constructor(
    readonly registry: ParametersRegistry,
    private readonly listener: HostListener,
  ) {
    this.clock = new AgeClock(() => listener.wake());
  }

  /** The parameters that have partners. */
  get bound(): readonly Parameter[] {
    return (this.boundOnes ??= this.registry.list().filter((parameter) => parameter.isBound));
  }

  /** Returns the function that ends the observing. */
  start(): () => void {
    return observeScope(this.registry, (parameter) => this.observe(parameter));
  }

  /** The record of a parameter, if it is one of the hub's. */
  of(parameter: Parameter): HostedParameter | undefined {
    const hosted = this.parameters.get(parameter.path);
    return hosted?.parameter === parameter ? hosted : undefined;
  }

  endTick(): void {
    this.clock.endStep();
    if (this.removedThisTick.size) this.removedThisTick.clear();
  }

  private observe(parameter: Parameter): () => void {
    const { listener, clock } = this;
    const { path } = parameter;
    const hosted = new HostedParameter(parameter, ++this.generation);
    const former = this.removedThisTick.get(path);
    if (former && !former.assignment && !parameter.isFollower && hasDomainOf(parameter, former.parameter.spec))
      hosted.succeed(former);
    this.parameters.set(path, hosted);
    listener.noteChange(path, 'created');
    if (parameter.isBound) this.noteBindings();
    if (parameter.gestures.length) listener.noteGestures(path);
    const stop = parameter.observe({
      value: (value, origin) => {
        hosted.valueStamp = this.stampOf(parameter);
        const isReplayed = listener.isReplayed(parameter, origin);
        const { fires } = presentDomainOf(parameter);
        if (fires) listener.noteFiring(path, origin, payloadOf(parameter, value), isReplayed);
        if (value !== undefined) listener.noteChange(path, fires || isReplayed ? 'replayed' : 'value');
        if (isReplayed) return;
        if (typeof value !== 'boolean' || !isMomentary(parameter)) return;
        if (value) hosted.notePress();
        listener.noteMomentary(path, origin);
      },
      spec: (spec) => {
        // A typed parameter that is redefined has a new default or role, in the same domain.
        if (!hosted.spec) return listener.noteChange(path, 'spec');
        if (!hasDomainOf({ path, spec }, hosted.spec)) hosted.noteRetyped(++this.generation);
        hosted.spec = spec;
        hosted.valueStamp = clock.now();
        listener.noteChange(path, 'spec');
      },
      metadata: (metadata) => {
        hosted.metadataStamp = clock.now();
        hosted.keyAges ??= new Map();
        for (const key of changedKeys(hosted.metadata, metadata)) {
          // Keys that come and go must not pile up.
          if (Object.hasOwn(metadata, key)) hosted.keyAges.set(key, clock.now().age);
          else hosted.keyAges.delete(key);
        }
        hosted.metadata = metadata;
        listener.noteChange(path, 'metadata');
      },
      reassign: () => this.noteReassigned(hosted),
      gestures: () => listener.noteGestures(path),
    });
    return (): void => {
      stop();
      if (!parameter.isDisposed) return;
      this.parameters.delete(path);
      this.removedThisTick.set(path, hosted);
      if (this.boundOnes?.length) this.noteBindings();
      listener.noteChange(path, disposalReasonOf(parameter) === 'forgotten' ? 'forgotten' : 'removed');
      listener.wake();
    };
  }

  /** What follows from a plan is derived from it, so that a client's link does not lead it back there. */
  private stampOf(parameter: Parameter): Stamp {
    const stamp = this.clock.now();
    const root = currentChange()?.root;
    if (root?.kind !== KINDS.planned) return stamp;
    const source = asParameter(root.source);
    return groupOf(source) !== groupOf(parameter) && this.of(source)
      ? deriveStamp(source, stamp, stamp.age, undefined)
      : stamp;
  }

  private noteBindings(): void {
    this.boundOnes = undefined;
    this.listener.noteBindings();
  }

  private noteReassigned(hosted: HostedParameter): void {
    const { parameter } = hosted;
    this.noteBindings();
    if (!parameter.isSuper) return;
    // Followers that lose their last owner stay bound to each other, which no client could undo.
    if (hosted.assignment?.byClient && !parameter.isFollower) parameter.unbind();
    hosted.noteReassigned(++this.generation);
    hosted.assignmentAge = this.clock.now().age;
    this.listener.noteChange(parameter.path, 'assignment');
  }
}
