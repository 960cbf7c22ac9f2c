import { changedKeys } from '../../data/json.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { observeScope } from '../../registry/scope.js';
import type { Parameter } from '../../synapse/index.js';
import { hasDomainOf } from '../../types/catalogue.js';
import type { FindShared } from '../protocol/assignment.js';
import { isMomentary } from '../protocol/taps.js';
import { AgeClock } from './ages.js';
import { HostedParameter } from './hosted-parameter.js';

export type ChangeKind = 'value' | 'spec' | 'metadata' | 'assignment' | 'created' | 'removed';

/** Hears of every change to the hub's registry. */
export interface HostListener {
  noteChange(path: string, kind: ChangeKind): void;
  noteFiring(path: string, origin: unknown): void;
  noteMomentary(path: string, origin: unknown): void;
  noteGestures(path: string): void;
  /** Asks for `endTick` once this tick's writes have been made. */
  wake(): void;
}

/** Observes the hub's registry, and keeps the age and generation of each parameter. */
export class HostedRegistry {
  readonly parameters = new Map<string, HostedParameter>();
  readonly clock: AgeClock;
  generation = 0;
  private readonly removedThisTick = new Map<string, HostedParameter>();
  private readonly pressed = new Set<HostedParameter>();
  private readonly stops = new Map<unknown, () => void>();

  readonly find: FindShared = (path) => this.parameters.get(path)?.parameter;

  constructor(
    readonly registry: ParametersRegistry,
    private readonly listener: HostListener,
  ) {
    this.clock = new AgeClock(() => listener.wake());
  }

  start(): void {
    this.stops.set(
      this,
      observeScope(this.registry, (parameter) => this.observe(parameter)),
    );
  }

  /** The record of a parameter, if it is one of the hub's. */
  of(parameter: Parameter): HostedParameter | undefined {
    const hosted = this.parameters.get(parameter.path);
    return hosted?.parameter === parameter ? hosted : undefined;
  }

  /** Lets go of the momentaries that a client holds down, since it has gone. */
  release(origin: unknown): void {
    for (const { parameter, pressedBy } of [...this.pressed])
      if (pressedBy === origin && isMomentary(parameter)) parameter.set(false, origin);
  }

  endTick(): void {
    this.clock.endStep();
    if (this.removedThisTick.size) this.removedThisTick.clear();
  }

  stop(): void {
    for (const stop of this.stops.values()) stop();
    this.stops.clear();
  }

  private observe(parameter: Parameter): void {
    const { listener, clock } = this;
    const { path } = parameter;
    const hosted = new HostedParameter(parameter, ++this.generation);
    const former = this.removedThisTick.get(path);
    if (former && !former.assignment && !parameter.isFollower && hasDomainOf(parameter, former.parameter.spec))
      hosted.succeed(former);
    this.parameters.set(path, hosted);
    listener.noteChange(path, 'created');
    if (parameter.gestures.length) listener.noteGestures(path);
    const stop = parameter.observe({
      value: (value, origin) => {
        hosted.valueStamp = clock.now();
        if (value === undefined) listener.noteFiring(path, origin);
        else listener.noteChange(path, 'value');
        if (typeof value !== 'boolean' || !isMomentary(parameter)) return;
        hosted.pressedBy = value ? origin : undefined;
        this.pressed[value ? 'add' : 'delete'](hosted);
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
      dispose: () => {
        this.stops.delete(parameter);
        this.pressed.delete(hosted);
        // A listener that heard of the disposal first may have made its successor already.
        if (this.parameters.get(path) !== hosted) return;
        this.parameters.delete(path);
        this.removedThisTick.set(path, hosted);
        listener.noteChange(path, 'removed');
        listener.wake();
      },
    });
    this.stops.set(parameter, stop);
  }

  private noteReassigned(hosted: HostedParameter): void {
    const { parameter } = hosted;
    if (!parameter.isSuper) return;
    // A press that it heard belongs to its former target.
    if (parameter.isFollower) this.pressed.delete(hosted);
    // Followers that lose their last owner stay bound to each other, which no client could undo.
    if (hosted.assignment?.byClient && !parameter.isFollower) parameter.unbind();
    hosted.noteReassigned(++this.generation);
    hosted.assignmentAge = this.clock.now().age;
    this.listener.noteChange(parameter.path, 'assignment');
  }
}
