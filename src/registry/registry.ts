import { Observable } from 'rxjs';
import { checkClock, systemClock, type Clock } from '../clock/clock.js';
import { fail, refuseValue } from '../errors/error.js';
import { checkOptions } from '../errors/options.js';
import { show, suggest } from '../errors/wording.js';
import {
  batch,
  LiveParameter,
  logError,
  noteDisposalReason,
  protectClass,
  protectParameters,
  refuseLostThis,
  roleOf,
  warnOfSecondCopy,
  type Definition,
  type DisposeOptions,
  type Maker,
  type Parameter,
  type SuperParameter,
} from '../synapse/index.js';
import { behaviourOf, hasDomainOf } from '../types/catalogue.js';
import { describeDomain, sameDomain, type Domain } from '../types/domain.js';
import { readWhole } from '../types/fields.js';
import type { ParameterValue, Spec, ValueOf } from '../types/spec.js';
import { BorrowedSet } from './borrowed-set.js';
import { entriesOf, sortEntries, type SetEntry } from './entries.js';
import { IndexedSet, type SetMaker } from './indexed-set.js';
import type { Checked, ParametersOf } from './inference.js';
import { checkId, checkNamespace, matcher } from './path.js';
import { whenCreated, type Watcher } from './when-created.js';

/** How a registry is set up. */
export interface RegistryOptions {
  /** Gets the errors that have no caller to throw to, such as a listener's. The default logs them. */
  readonly onError?: (error: unknown) => void;
  /** What every wait goes by; `systemClock` by default. */
  readonly clock?: Clock;
}

/** One change of one parameter's value. */
export interface ParameterChange {
  /** The parameter that changed. Each of several bound ones has a change of its own. */
  readonly parameter: Parameter;
  /** The new value. */
  readonly value: ParameterValue;
  /** The value before it. */
  readonly previous: ParameterValue;
  /** The token that the writer passed. */
  readonly origin: unknown;
}

/** An indexed group of parameters under one namespace. Iterating gives them in index order. */
export interface ParameterSet<Members = Record<string, Parameter>> extends Iterable<Parameter> {
  /** The registry that holds the members. */
  readonly registry: ParametersRegistry;
  /** What every member's path starts with. */
  readonly namespace: string;
  /** How many members have not been disposed. */
  readonly size: number;
  /** Always undefined. It tells the compiler the members' types, as for `RealtimeParameters<typeof set>`. */
  readonly memberTypes?: Members;
  /** The member at an index, or undefined in a gap. */
  at(index: number): Parameter | undefined;
  /** A member's index, or -1 for any other parameter. */
  indexOf(parameter: Parameter): number;
  /** A member by its path within the set, else by id, label or `Group/Label`, in any letter case. */
  get<Name extends keyof Members & string>(name: Name): Members[Name];
  /** Disposes of every member. A set from `select` only lets go of them. */
  dispose(options?: DisposeOptions): void;
}

/** A set whose names are not known to the compiler. Every set can be passed as one. */
export type AnyParameterSet = Omit<ParameterSet, 'get' | 'memberTypes'>;

type OwnSet = IndexedSet<ParametersRegistry>;

const UNIT_RANGE: Definition = { type: 'number', min: 0, max: 1 };

/** Disposes of a parameter whose definition has gone, or has another domain. */
function retire(parameter: Parameter): void {
  noteDisposalReason(parameter, 'redefined');
  parameter.dispose();
}

/** Makes parameters, and finds them by path. */
export class ParametersRegistry {
  private readonly parameters = new Map<string, Parameter>();
  /** One for each subscriber of `changes$`. They hear of a new parameter first, and so miss no write that a watcher makes. */
  private readonly changeWatchers = new Set<Watcher>();
  private readonly watchers = new Set<Watcher>();
  private readonly removalListeners = new Set<Watcher>();
  /** By namespace, the sets whose members `define` and `redefine` made, and the set that either returned last. */
  private readonly defined = new Map<string, { makers: Set<OwnSet>; latest: OwnSet }>();
  /** @internal Changes whenever a parameter comes or goes. */
  revision = 0;
  /** What every wait goes by. */
  readonly clock: Clock;
  private readonly onError: (error: unknown) => void;
  private readonly maker: Maker = {
    registry: this,
    release: (member) => {
      this.parameters.delete(member.path);
      this.revision++;
      if (this.removalListeners.size) this.tell([...this.removalListeners], member as LiveParameter);
    },
  };

  /** Every change of a value in this registry. It costs nothing while nobody subscribes. */
  readonly changes$: Observable<ParameterChange> = new Observable((subscriber) => {
    const stops = new Map<Parameter, () => void>();
    const observe = (parameter: Parameter): void => {
      let last = parameter.value;
      const value = (value: ParameterValue, origin: unknown): void => {
        const previous = last;
        last = value;
        subscriber.next({ parameter, value, previous, origin });
      };
      stops.set(parameter, parameter.observe({ value, dispose: () => stops.delete(parameter) }));
    };
    this.parameters.forEach(observe);
    this.changeWatchers.add(observe);
    return (): void => {
      this.changeWatchers.delete(observe);
      stops.forEach((stop) => stop());
    };
  });

  /** Each parameter as it is disposed. */
  readonly removed$: Observable<Parameter> = new Observable((subscriber) => {
    const listener: Watcher = (parameter) => subscriber.next(parameter);
    this.removalListeners.add(listener);
    return (): void => void this.removalListeners.delete(listener);
  });

  /** Makes an empty registry. */
  constructor(options?: RegistryOptions) {
    this.onError = options?.onError ?? logError;
    this.clock = checkClock(options?.clock ?? systemClock, { path: 'ParametersRegistry' });
    if (typeof options === 'object' && options) checkOptions(this, 'ParametersRegistry', options, ['onError', 'clock']);
    warnOfSecondCopy();
    protectParameters();
    protectClass(IndexedSet, 'set', ['at', 'indexOf', 'get', 'dispose']);
    // prettier-ignore
    protectClass(ParametersRegistry, 'registry', [
      'createSuper', 'define', 'redefine', 'select', 'defineIndexed', 'list', 'watch', 'whenCreated', 'report',
    ]);
  }

  /** How many parameters there are. */
  get size(): number {
    return this.parameters.size;
  }

  /** Makes a typed parameter. A path that is in use is `DUPLICATE_ID`. */
  create<const D extends Definition>(
    namespace: string,
    id: string,
    definition: D & NoInfer<Checked<D>>,
  ): Parameter<ValueOf<D>> {
    if (!this?.maker) refuseLostThis('registry');
    return this.add(namespace, id, definition, false) as Parameter as Parameter<ValueOf<D>>;
  }

  /** Makes a SuperParameter. Without a definition it starts as a number in 0..1. */
  createSuper(namespace: string, id: string, definition: Definition = UNIT_RANGE): SuperParameter {
    return this.add(namespace, id, definition, true);
  }

  /** Makes all of the parameters or none, indexed in the order of their keys. A key is a path, such as `osc/1/gain`. */
  define<const Definitions extends Record<string, Definition>>(
    namespace: string,
    definitions: Definitions & NoInfer<{ [Id in keyof Definitions]: Checked<Definitions[Id]> }>,
  ): ParameterSet<ParametersOf<Definitions>> {
    const set = this.defineIndexed(namespace, entriesOf(namespace, definitions)) as OwnSet;
    this.noteDefined(set, set);
    return set as ParameterSet as ParameterSet<never>;
  }

  /**
   * `define` for code that runs twice. A parameter whose domain is the same stays, and takes the new default, role and
   * metadata. Any other is replaced, and keeps its value where that fits. What an earlier call made in this namespace
   * and this one does not list is disposed. If no parameter came or went, the set is the same object as before.
   */
  redefine<const Definitions extends Record<string, Definition>>(
    namespace: string,
    definitions: Definitions & NoInfer<{ [Id in keyof Definitions]: Checked<Definitions[Id]> }>,
  ): ParameterSet<ParametersOf<Definitions>> {
    const entries = entriesOf(namespace, definitions);
    // Making them elsewhere first checks every definition before anything here has changed.
    const drafts = new ParametersRegistry().defineIndexed(namespace, entries);
    return batch(() => {
      const { makers = [], latest } = this.defined.get(namespace) ?? {};
      const unlisted = [...makers].flatMap((set) => [...set].filter(({ path }) => !drafts.registry.has(path)));
      unlisted.forEach(retire);
      const lacking = entries.flatMap((entry) => this.keepOrClear(entry, drafts.at(entry.index) as LiveParameter));
      const made = this.makeMembers(new IndexedSet(this, namespace, true), lacking);
      const members = [...drafts].flatMap(({ path }) => this.parameters.get(path) ?? []);
      const isSame =
        !unlisted.length && latest?.size === members.length && members.every((one) => latest.indexOf(one) >= 0);
      const set = isSame
        ? latest.fill(members)
        : made.size === members.length
          ? made
          : this.borrow(namespace, members, true);
      this.revision++;
      this.noteDefined(made, set);
      return set as ParameterSet as ParameterSet<never>;
    });
  }

  /** A set of the parameters that exist below a namespace, as after `connect`. Disposing of it leaves them alone. */
  select(namespace: string): ParameterSet;
  /**
   * The same, typed by definitions, whose parameters come first. Throws `NOT_FOUND` or `INCOMPATIBLE_BINDING` unless
   * each is there with that domain.
   */
  select<const Definitions extends Record<string, Definition>>(
    namespace: string,
    definitions: Definitions & NoInfer<{ [Id in keyof Definitions]: Checked<Definitions[Id]> }>,
  ): ParameterSet<ParametersOf<Definitions>>;
  select(namespace: string, definitions: Record<string, Definition> = {}): ParameterSet<never> {
    const drafts = new ParametersRegistry().defineIndexed(namespace, entriesOf(namespace, definitions));
    const members = new Set<Parameter>();
    for (const draft of drafts) {
      const parameter = this.get(draft.path);
      const [found, wanted] = [behaviourOf(parameter), behaviourOf(draft)];
      if (!sameDomain(found, wanted))
        fail('INCOMPATIBLE_BINDING', draft, `is ${describeDomain(found)}, not ${describeDomain(wanted)}.`);
      members.add(parameter);
    }
    const start = `${namespace}/`;
    for (const [path, parameter] of this.parameters) if (path.startsWith(start)) members.add(parameter);
    return this.borrow(namespace, [...members], false) as ParameterSet as ParameterSet<never>;
  }

  /**
   * Makes all of the parameters or none, with indices and nested paths of your choice. Adapters are built on it. With `into`,
   * they join a set that an earlier call gave, and whatever observes that set sees them come.
   */
  defineIndexed(
    namespace: string,
    entries: readonly SetEntry[],
    options?: { readonly into?: AnyParameterSet },
  ): ParameterSet {
    checkNamespace(namespace);
    const { into = new IndexedSet(this, namespace) } = checkOptions(this, 'defineIndexed', options, ['into']);
    if ((into?.constructor as unknown) !== IndexedSet || into.registry !== this || into.namespace !== namespace)
      refuseValue({ path: namespace }, into, 'a set that defineIndexed made in this namespace, as "into" must be');
    return this.makeMembers(into as OwnSet, sortEntries(namespace, entries));
  }

  /** The parameter at a path. Throws `NOT_FOUND`, naming the nearest path. */
  get(path: string): Parameter {
    if (!this?.maker) refuseLostThis('registry');
    return (
      this.parameters.get(path) ??
      fail(
        'NOT_FOUND',
        { path: show(path) },
        `there is no such parameter.${suggest(path, this.parameters.keys(), Infinity)}`,
      )
    );
  }

  /** Whether there is a parameter at a path. */
  has(path: string): boolean {
    if (!this?.maker) refuseLostThis('registry');
    return this.parameters.has(path);
  }

  /** The parameters in order of creation. In a pattern, `*` matches within a segment and `**` across segments. */
  list(pattern = '**'): Parameter[] {
    const matches = matcher(pattern);
    return [...this.parameters.values()].filter((parameter) => matches(parameter.path));
  }

  /** The matching parameters: those that exist, then each as it is created. */
  watch(pattern: string): Observable<Parameter> {
    const matches = matcher(pattern);
    return new Observable((subscriber) => {
      const watcher: Watcher = (parameter) =>
        matches(parameter.path) && !parameter.isDisposed && subscriber.next(parameter);
      // A Map's iteration also reaches what the subscriber creates meanwhile.
      for (const parameter of this.parameters.values()) if (!subscriber.closed) watcher(parameter);
      this.watchers.add(watcher);
      return (): void => void this.watchers.delete(watcher);
    });
  }

  /** The parameter at a path, once it exists. An aborted `signal` rejects with its reason. */
  whenCreated(path: string, options?: { readonly signal?: AbortSignal }): Promise<Parameter> {
    return whenCreated(this, this.parameters, this.watchers, path, options);
  }

  /** Hands an error that has no caller to `onError`. It never throws. */
  report(error: unknown): void {
    const { onError } = this;
    try {
      onError(error);
    } catch (failure) {
      logError(failure);
    }
  }

  /** @internal Tells of each parameter as it is made and as it is disposed, until the returned function is called. */
  follow(onMade: Watcher, onDisposed: Watcher): () => void {
    this.watchers.add(onMade);
    this.removalListeners.add(onDisposed);
    return (): void => void (this.watchers.delete(onMade), this.removalListeners.delete(onDisposed));
  }

  /** @internal The sets that `define` and `redefine` have made in a namespace. */
  definedSets(namespace: string): Iterable<OwnSet> {
    return this.defined.get(namespace)?.makers ?? [];
  }

  private makeMembers(set: OwnSet, sorted: readonly SetEntry[]): OwnSet {
    const { namespace } = set;
    const wasInUse = set.size > 0;
    const maker: SetMaker = {
      registry: this,
      namespace,
      set,
      release: (member) => {
        set.remove(member as LiveParameter);
        const makers = set.size ? undefined : this.defined.get(namespace)?.makers;
        if (makers?.delete(set) && !makers.size) this.defined.delete(namespace);
        this.maker.release(member);
      },
    };
    const domains = new Map<Spec, Domain>();
    // Neighbours mostly have the same groups, which are then checked once.
    let groups = '';
    let lastIndex = -1;
    const made: Parameter[] = [];
    try {
      for (const { index, path, spec, value, metadata, isSuper = false, hasCheckedMetadata } of sorted) {
        const slash = path.lastIndexOf('/');
        if (slash + 1 !== groups.length || !path.startsWith(groups)) {
          groups = path.slice(0, slash + 1);
          checkNamespace(`${namespace}/${groups}`.slice(0, -1));
        }
        checkId(path.slice(slash + 1));
        const parameter = new LiveParameter(
          maker,
          `${namespace}/${path}`,
          spec,
          hasCheckedMetadata ? undefined : metadata,
          isSuper,
          domains,
        );
        if (hasCheckedMetadata) parameter.synapse.metadata = metadata!;
        if (readWhole(parameter, 'index', index, 0) === lastIndex || (wasInUse && set.at(index)))
          fail('DUPLICATE_ID', parameter, `the index ${index} is in use.`);
        if (value !== undefined) parameter.synapse.value = parameter.synapse.domain.constrain(value, parameter);
        this.insert(parameter);
        made.push(parameter);
        lastIndex = index;
      }
    } catch (error) {
      for (const { path } of made) this.parameters.delete(path);
      throw error;
    }
    made.forEach((parameter, i) => set.add(sorted[i]!.index, parameter));
    this.announce(made);
    return set;
  }

  private add(namespace: string, id: string, definition: Definition, isSuper: boolean): LiveParameter {
    checkNamespace(namespace);
    checkId(id);
    const parameter = new LiveParameter(this.maker, `${namespace}/${id}`, definition, definition?.metadata, isSuper);
    this.insert(parameter);
    if (this.changeWatchers.size || this.watchers.size) this.announce([parameter]);
    return parameter;
  }

  private borrow(namespace: string, members: readonly Parameter[], disposesMembers: boolean): OwnSet {
    return new BorrowedSet<ParametersRegistry>(this, namespace, disposesMembers).fill(members);
  }

  private noteDefined(made: OwnSet, latest: OwnSet): void {
    const makers = this.defined.get(made.namespace)?.makers ?? new Set();
    this.defined.set(made.namespace, { makers: made.size ? makers.add(made) : makers, latest });
  }

  /** Keeps the parameter at a draft's path if it has that domain. Otherwise frees the path, and says what to make there. */
  private keepOrClear(entry: SetEntry, draft: LiveParameter): SetEntry[] {
    const present = this.parameters.get(draft.path) as LiveParameter | undefined;
    if (present && !present.isSuper && hasDomainOf(present, draft.spec)) {
      present.takeDefinition(draft.synapse.domain, draft.metadata);
      return [];
    }
    // Nobody would release a copy of a press.
    const value = present && roleOf(present) !== 'momentary' ? present.value : undefined;
    if (present) retire(present);
    return [{ ...entry, value: draft.synapse.domain.contains(value) ? value : undefined }];
  }

  private insert(parameter: Parameter): void {
    if (this.parameters.has(parameter.path))
      fail('DUPLICATE_ID', parameter, 'is in use. Choose another id, or dispose of it first.');
    this.parameters.set(parameter.path, parameter);
    this.revision++;
  }

  private announce(created: Iterable<Parameter>): void {
    // Whoever starts watching from here on finds these parameters in the registry.
    for (const audience of [[...this.changeWatchers], [...this.watchers]]) {
      if (audience.length) for (const parameter of created) this.tell(audience, parameter);
    }
  }

  private tell(audience: readonly Watcher[], parameter: Parameter): void {
    for (const watcher of audience) watcher(parameter);
  }
}
