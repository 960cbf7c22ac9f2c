// A message goes from its port (devices.ts) through the port's reader (controls.ts) to the routes of its control
// (routes.ts), each of which writes one parameter (route.ts).
import { BehaviorSubject, distinctUntilChanged, map, Subject, type Observable } from 'rxjs';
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
import { Devices, type ByteListener } from './devices.js';
import { Learner, mappingFor } from './learn.js';
import {
  KNOB_MODES,
  MAX_MAPPINGS,
  readMap,
  readMapping,
  shareControl,
  type MidiMapData,
  type MidiMapping,
} from './mapping.js';
import { Route, type RouteContext } from './route.js';
import { Routes } from './routes.js';
import type { MidiAccess } from './web-midi.js';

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

/** Why a mapping does not work: its device is not connected, its path names nothing, or its feedback has nowhere to go. */
export type MidiProblem = 'no-device' | 'no-parameter' | 'no-output';

const SUBJECT = 'MidiMap';

/** Joins the controls of MIDI devices to the parameters of a scope. */
export class MidiMap {
  private readonly registry: ParametersRegistry;
  /** What the registry's paths have before the map's. A map on a set reaches all of the set's namespace. */
  private readonly prefix: string;
  private readonly routes = new Routes();
  private readonly devices: Devices;
  private readonly context: RouteContext;
  private readonly stopWatching: () => void;
  private readonly changes = new BehaviorSubject<void>(undefined);
  private readonly conditions = new BehaviorSubject<void>(undefined);
  private readonly pickups = new Subject<MidiPickup>();
  private readonly names = new BehaviorSubject<readonly string[]>([]);
  private list: readonly MidiMapping[] | undefined;
  private learning: { readonly learner: Learner; stop(reason: unknown): void } | undefined;
  private isDisposed = false;
  private areConditionsDue = false;

  /** The mappings now and on each change. */
  readonly mappings$: Observable<readonly MidiMapping[]> = this.changes.pipe(map(() => this.mappings));
  /** Each move of a control that is waiting for pickup, and the end of that wait. */
  readonly pickups$: Observable<MidiPickup> = this.pickups.asObservable();
  /** The names of the connected inputs, now and as devices come and go. */
  readonly inputs$: Observable<readonly string[]> = this.names.asObservable();
  /** The mappings that do not work, each with the reason, now and on each change. */
  readonly problems$: Observable<ReadonlyMap<MidiMapping, MidiProblem>> = this.conditions.pipe(
    map(() => this.listProblems()),
    distinctUntilChanged((a, b) => a.size === b.size && [...a].every(([key, problem]) => b.get(key) === problem)),
  );

  /** Starts to listen to every input of the access, beside the application's own handlers. */
  constructor(scope: Scope, access: MidiAccess) {
    this.registry = registryOf(scope, SUBJECT);
    this.prefix = 'list' in scope ? '' : `${scope.namespace}/`;
    if (typeof access?.inputs?.forEach !== 'function' || typeof access.outputs?.forEach !== 'function')
      refuse(SUBJECT, 'the second argument must be what `await navigator.requestMIDIAccess()` gives.');
    const report = (error: unknown): void => this.registry.report(error);
    this.context = {
      clock: this.registry.clock,
      outputNames: (): string[] => this.devices.outputNames,
      send: (port, messages): void => this.devices.send(port, messages),
      noteWaiting: (mapping, position): void => this.pickups.next({ mapping, position }),
      noteAttached: (): void => this.noteConditions(),
      report,
    };
    this.devices = new Devices(access, {
      open: (name): ByteListener => this.readerFor(name),
      change: (name): void => this.noteDevice(name),
      report,
    });
    this.devices.scan();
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
    const { path, port, feedback } = readMapping(mapping, SUBJECT, 'INVALID_DEFINITION');
    const fits = (name: string): boolean => (port ?? name) === name;
    if (!this.devices.inputNames.some(fits)) return 'no-device';
    if (!this.find(path)) return 'no-parameter';
    return feedback && !this.devices.outputNames.some(fits) ? 'no-output' : undefined;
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
      const buttonMode = parameter.spec.role === 'momentary' ? 'momentary' : 'toggle';
      const learner = new Learner(this.registry.clock, buttonMode, (control) => {
        end();
        const mapping = mappingFor(path, control, mode, this.routes.at(path).at(-1)?.mapping);
        const earlier = [...this.routes.all.values()].filter(
          (route) => route.mapping.path === path || shareControl(route.mapping, mapping),
        );
        this.exchange(earlier, [mapping]);
        this.routes.all.get(JSON.stringify(mapping))?.noteLearned();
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
    this.devices.close();
    this.stopWatching();
    for (const route of this.routes.all.values()) route.dispose();
    for (const subject of [this.changes, this.conditions, this.pickups, this.names]) subject.complete();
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
    for (const route of removed) {
      this.routes.remove(route);
      route.dispose();
    }
    const kept = added.map(
      (mapping) => (this.routes.all.get(JSON.stringify(mapping)) ?? this.createRoute(mapping)).mapping,
    );
    this.noteChange();
    return kept;
  }

  private noteChange(): void {
    this.list = undefined;
    this.changes.next();
    this.noteConditions();
  }

  /** Waiting for the end of the tick makes one job of many changes, and hides a parameter that is only being replaced. */
  private noteConditions(): void {
    if (this.areConditionsDue) return;
    this.areConditionsDue = true;
    queueMicrotask(() => {
      this.areConditionsDue = false;
      this.conditions.next();
    });
  }

  private listProblems(): Map<MidiMapping, MidiProblem> {
    const problems = new Map<MidiMapping, MidiProblem>();
    for (const mapping of this.mappings) {
      const problem = this.problemOf(mapping);
      if (problem) problems.set(mapping, problem);
    }
    return problems;
  }

  private createRoute(mapping: MidiMapping): Route {
    const route = new Route(mapping, this.context);
    this.routes.add(route);
    route.attach(this.find(mapping.path));
    return route;
  }

  private readerFor(port: string): ByteListener {
    const receive = (message: ControlMessage): void =>
      this.learning ? this.learning.learner.receive(message) : this.routes.dispatch(message);
    const { messages } = new ControlReader(port, receive, (message) => this.routes.has(message));
    return (bytes): void => messages.read(bytes);
  }

  private noteDevice(name: string): void {
    for (const route of this.routes.all.values()) route.resetDevice(name);
    this.noteConditions();
    const { inputNames } = this.devices;
    if (`${inputNames}` !== `${this.names.value}`) this.names.next(inputNames);
  }
}
