// A message goes from its device (devices/) through that device's reader (controls.ts) to the routes of its control
// (routes.ts), each of which writes one parameter (route.ts). While a control is being learned, it goes to learn/ instead.
import { BehaviorSubject, map, Subject, type Observable } from 'rxjs';
import {
  checkOptions,
  observeScope,
  ParasyncError,
  type Parameter,
  type ParametersRegistry,
  type Scope,
} from '../index.js';
import { refuse, registryOf } from '../integration/arguments.js';
import { ControlReader, type ControlMessage } from './controls.js';
import { Connections, type Connection } from './devices/connections.js';
import type { MidiAccess } from './web-midi.js';
import { Learner, mappingFor } from './learn/learner.js';
import { KNOB_MODES, MAX_MAPPINGS, readMapping, shareControl, type MidiMapData, type MidiMapping } from './mapping.js';
import type { MessageListener } from './messages.js';
import { Problems, type MidiProblem } from './problems.js';
import { Route, type RouteContext } from './route.js';
import { Routes } from './routes.js';
import { readMap } from './stored-map.js';

/** Where a control stands that has yet to pick its parameter up. */
export interface MidiPickup {
  /** The control's mapping. */
  readonly mapping: MidiMapping;
  /** As a position of the parameter. Undefined once there is nothing more to show. */
  readonly position: number | undefined;
}

/** How learning is set up. */
export interface LearnOptions {
  /** Ends it, with the signal's reason and no change to the map. */
  readonly signal?: AbortSignal;
  /** The mode for a knob or a fader; `jump` by default. Encoders and buttons get their own. */
  readonly mode?: 'jump' | 'pickup' | 'scale';
}

const SUBJECT = 'MidiMap';

/** Joins the controls of MIDI devices to the parameters of a scope. */
export class MidiMap {
  private readonly registry: ParametersRegistry;
  /** What the registry's paths have before the map's. A map on a set reaches all of the set's namespace. */
  private readonly prefix: string;
  private readonly routes = new Routes();
  private readonly connections: Connections;
  private readonly problems: Problems;
  private readonly context: RouteContext;
  private readonly stopWatching: () => void;
  private readonly changes = new BehaviorSubject<void>(undefined);
  private readonly pickups = new Subject<MidiPickup>();
  private readonly names = new BehaviorSubject<readonly string[]>([]);
  private list: readonly MidiMapping[] | undefined;
  private learning: { readonly learner: Learner; stop(reason: unknown): void } | undefined;
  private isDisposed = false;

  /** The mappings now and on each change. */
  readonly mappings$: Observable<readonly MidiMapping[]> = this.changes.pipe(map(() => this.mappings));
  /** Each move of a control that is waiting for pickup, and the end of that wait. */
  readonly pickups$: Observable<MidiPickup> = this.pickups.asObservable();
  /** The names of the connected inputs, now and as devices come and go. */
  readonly inputs$: Observable<readonly string[]> = this.names.asObservable();
  /** The mappings that do not work, each with the reason, now and on each change. */
  readonly problems$: Observable<ReadonlyMap<MidiMapping, MidiProblem>>;

  /** Starts to listen to every input of the access, beside the application's own handlers. */
  constructor(scope: Scope, access: MidiAccess) {
    this.registry = registryOf(scope, SUBJECT);
    this.prefix = 'list' in scope ? '' : `${scope.namespace}/`;
    if (typeof access?.inputs?.forEach !== 'function' || typeof access.outputs?.forEach !== 'function')
      refuse(SUBJECT, 'the second argument must be what `await navigator.requestMIDIAccess()` gives.');
    const report = (error: unknown): void => this.registry.report(error);
    this.context = {
      clock: this.registry.clock,
      connections: (): Iterable<Connection> => this.connections.all,
      noteWaiting: (mapping, position): void => this.pickups.next({ mapping, position }),
      noteAttached: (): void => this.problems.noteChange(),
      report,
    };
    this.connections = new Connections(access, {
      clock: this.registry.clock,
      portsInUse: (): Iterable<string> => this.routes.ports,
      open: (connection): MessageListener => this.readerFor(connection),
      change: (connection): void => this.noteDevice(connection),
      report,
    });
    this.problems = new Problems(this.registry, {
      devices: this.connections.devices,
      mappings: (): readonly MidiMapping[] => this.mappings,
      hasParameter: (path): boolean => this.registry.has(this.prefix + path),
    });
    this.problems$ = this.problems.all$;
    this.connections.update();
    this.stopWatching = observeScope(this.registry, (parameter, path) => {
      if (path.startsWith(this.prefix))
        for (const route of this.routes.at(path.slice(this.prefix.length))) route.attach(parameter);
    });
  }

  /** Every mapping, frozen, in the order in which they were added. */
  get mappings(): readonly MidiMapping[] {
    return (this.list ??= Object.freeze([...this.routes.all.values()].map(({ mapping }) => mapping)));
  }

  /** The mappings that move a parameter. */
  mappingsOf(parameter: Parameter): MidiMapping[] {
    const path = this.pathOf(parameter);
    return path === undefined ? [] : this.routes.at(path).map(({ mapping }) => mapping);
  }

  /** Adds a mapping, unless the same one is there, and returns it as the map keeps it. */
  add(mapping: MidiMapping): MidiMapping {
    this.checkIsOpen();
    const checked = readMapping(mapping, SUBJECT, 'INVALID_DEFINITION');
    if (this.routes.all.size >= MAX_MAPPINGS)
      throw new ParasyncError('LIMIT_EXCEEDED', `${SUBJECT}: it holds 100,000 mappings at most.`);
    return this.exchange([], [checked])[0]!;
  }

  /** Removes a mapping, or one equal to it, and says whether there was one. */
  remove(mapping: MidiMapping): boolean {
    const route = this.routes.all.get(JSON.stringify(readMapping(mapping, SUBJECT, 'INVALID_DEFINITION')));
    if (route) this.exchange([route], []);
    return !!route;
  }

  /** Puts another mapping in the place of one, and returns it as the map keeps it. One that is refused changes nothing. */
  replace(mapping: MidiMapping, next: MidiMapping): MidiMapping {
    this.checkIsOpen();
    const key = JSON.stringify(readMapping(mapping, SUBJECT, 'INVALID_DEFINITION'));
    const route = this.routes.all.get(key) ?? refuse(SUBJECT, 'the mapping to replace is not in the map.');
    const checked = readMapping(next, SUBJECT, 'INVALID_DEFINITION');
    const twin = this.routes.all.get(JSON.stringify(checked));
    if (twin === route) return route.mapping;
    if (twin) return this.exchange([route], [checked])[0]!;
    const successor = new Route(checked, this.context);
    this.routes.swap(route, successor);
    route.dispose();
    successor.attach(this.find(checked.path));
    this.noteChange();
    return checked;
  }

  /** Why a mapping does not work at present, or undefined if it does. */
  problemOf(mapping: MidiMapping): MidiProblem | undefined {
    return this.problems.of(readMapping(mapping, SUBJECT, 'INVALID_DEFINITION'));
  }

  /** Replaces all mappings with those of a stored map, or of its JSON text. One that is refused changes nothing. */
  load(stored: MidiMapData | string): void {
    this.checkIsOpen();
    const mappings = readMap(stored);
    this.exchange([...this.routes.all.values()], mappings);
  }

  /** The map as it is stored, which `JSON.stringify` uses. */
  toJSON(): MidiMapData {
    return { format: 1, mappings: this.mappings };
  }

  /**
   * Maps the next control that is moved to the parameter, in place of earlier mappings of either. Meanwhile no control
   * writes anything. The ends, the feedback and the knob's mode of the parameter's last mapping are kept.
   * Another call of `learn` ends this one with `CLOSED`.
   */
  learn(parameter: Parameter, options?: LearnOptions): Promise<MidiMapping> {
    return new Promise((resolve, reject) => {
      const { signal, mode } = checkOptions(this.registry, 'learn', options ?? {}, ['signal', 'mode']);
      this.checkIsOpen();
      if (mode !== undefined && !KNOB_MODES.includes(mode)) refuse(SUBJECT, 'mode must be jump, pickup or scale.');
      if (signal && typeof signal.throwIfAborted !== 'function') refuse(SUBJECT, 'signal must be an AbortSignal.');
      signal?.throwIfAborted();
      const path = this.pathOf(parameter) ?? refuse(SUBJECT, 'learn takes a parameter of its scope.');
      if (parameter.spec.role === 'output') refuse(parameter.path, 'is an output, which no control writes.');
      this.learning?.stop(new ParasyncError('CLOSED', `${SUBJECT}: another parameter is being learned.`));
      for (const route of this.routes.all.values()) route.release();
      const abort = (): void => stop(signal!.reason);
      const end = (): void => {
        this.learning = undefined;
        learner.cancel();
        signal?.removeEventListener('abort', abort);
      };
      const stop = (reason: unknown): void => (end(), reject(reason));
      const learner = new Learner(this.registry.clock, parameter, (guess) => {
        end();
        const mapping = mappingFor(path, guess, mode, this.routes.at(path).at(-1)?.mapping);
        const earlier = [...this.routes.all.values()].filter(
          (route) => route.mapping.path === path || shareControl(route.mapping, mapping),
        );
        this.exchange(earlier, [mapping]);
        const route = this.routes.all.get(JSON.stringify(mapping));
        if (guess.position !== undefined) route?.noteLearned(guess.messages[0]!.connection, guess.position);
        resolve(mapping);
      });
      this.learning = { learner, stop };
      signal?.addEventListener('abort', abort);
    });
  }

  /** Stops listening, releases what is pressed, and completes the streams. The mappings can still be read and stored. */
  dispose(): void {
    this.isDisposed = true;
    this.learning?.stop(new ParasyncError('CLOSED', `${SUBJECT}: it was disposed while learning.`));
    this.connections.close();
    this.problems.dispose();
    this.stopWatching();
    for (const route of this.routes.all.values()) route.dispose();
    for (const subject of [this.changes, this.pickups, this.names]) subject.complete();
  }

  private find(path: string): Parameter | undefined {
    return this.registry.has(this.prefix + path) ? this.registry.get(this.prefix + path) : undefined;
  }

  /** Undefined for a parameter that the map does not reach. */
  private pathOf(parameter: Parameter): string | undefined {
    const path = typeof parameter?.path === 'string' ? parameter.path.slice(this.prefix.length) : undefined;
    return path !== undefined && this.find(path) === parameter ? path : undefined;
  }

  private checkIsOpen(): void {
    if (this.isDisposed) throw new ParasyncError('DISPOSED', `${SUBJECT}: it has been disposed.`);
  }

  private exchange(removed: readonly Route[], added: readonly MidiMapping[]): MidiMapping[] {
    this.routes.remove(removed);
    for (const route of removed) route.dispose();
    const kept = added.map(
      (mapping) => (this.routes.all.get(JSON.stringify(mapping)) ?? this.createRoute(mapping)).mapping,
    );
    this.noteChange();
    return kept;
  }

  private noteChange(): void {
    this.list = undefined;
    if (!this.isDisposed) {
      this.connections.update();
      this.problems.noteDevices();
    }
    this.changes.next();
  }

  private createRoute(mapping: MidiMapping): Route {
    const route = new Route(mapping, this.context);
    this.routes.add(route);
    route.attach(this.find(mapping.path));
    return route;
  }

  private readerFor(connection: Connection): MessageListener {
    const receive = (message: ControlMessage): void =>
      this.learning ? this.learning.learner.receive(message) : this.routes.dispatch(message);
    const reader = new ControlReader(connection, receive, (message) => this.routes.has(message));
    return (kind, channel, first, second): void => reader.read(kind, channel, first, second);
  }

  private noteDevice(connection: Connection): void {
    for (const route of this.routes.all.values()) route.resetDevice(connection);
    this.problems.noteDevices();
    const names = this.connections.devices.all.map(({ port }) => port);
    if (JSON.stringify(names) !== JSON.stringify(this.names.value)) this.names.next(names);
  }
}
