import { Subject, type Observable } from 'rxjs';
import { SilenceTimer } from '../../clock/silence.js';
import { fail, ParasyncError, refuseValue } from '../../errors/error.js';
import { checkOptions } from '../../errors/options.js';
import { notOneOf } from '../../errors/wording.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { observeScope, ownRegistryOf, type Scope } from '../../registry/scope.js';
import { formerPaths } from '../../state/former.js';
import {
  afterDelivery,
  batch,
  checkOwnParameter,
  findOwner,
  presentDomainOf,
  protectClass,
  type Parameter,
} from '../../synapse/index.js';
import type { ParameterValue } from '../../types/spec.js';
import { Timeline } from '../timeline.js';
import { adaptLane, readLanes, type AutomationData, type AutomationSource, type StoredPoint } from './format.js';
import { valueIn, type Point } from './lane.js';
import { Run, type Loop } from './run.js';
import { PLANNED_SECONDS, Track, type AutomationMode, type TrackContext } from './track.js';

/** How automation is set up. */
export interface AutomationOptions {
  /** Where playback is planned. By default it is a timeline on the registry's clock. */
  readonly timeline?: Timeline;
}

/** What is played. */
export interface PlayOptions {
  /** Where it starts, in seconds; at `position` by default. */
  readonly from?: number;
  /** The start and the end of a stretch that repeats. It includes its start, and not its end. */
  readonly loop?: readonly [start: number, end: number];
}

const SUBJECT = { path: 'Automation' };
const MODES: readonly AutomationMode[] = ['off', 'read', 'touch', 'latch', 'write'];
const SHORTEST_LOOP = 0.01;

function checkPosition(seconds: number): number {
  return Number.isFinite(seconds) && seconds >= 0
    ? seconds
    : refuseValue(SUBJECT, seconds, 'a position in seconds, from 0');
}

/** Records what people do to the parameters of a scope as lanes, and plays those back. */
export class Automation {
  /** By path, the lanes as they are stored, those without a parameter included. */
  private lanes = new Map<string, StoredPoint[]>();
  private readonly tracks = new Map<Parameter, Track>();
  private readonly registry: ParametersRegistry;
  private readonly context: TrackContext & { run: Run | undefined };
  private readonly changed = new Subject<void>();
  private readonly planner: SilenceTimer;
  private readonly stopObserving: () => void;
  private mode: AutomationMode = 'read';
  private stoppedAt = 0;
  private isDisposed = false;

  /** Emits when it starts or stops, and when a mode or a lane has changed. */
  readonly changes$: Observable<void> = this.changed.asObservable();

  /** Starts stopped, at 0, without lanes, and with every parameter in `read`. */
  constructor(
    private readonly scope: Scope,
    options?: AutomationOptions,
  ) {
    const registry = (this.registry = ownRegistryOf(scope));
    const { timeline = new Timeline({ clock: registry.clock }) } = checkOptions(registry, 'Automation', options, [
      'timeline',
    ]);
    if (!(timeline instanceof Timeline)) refuseValue(SUBJECT, timeline, 'a Timeline');
    protectClass(Automation, 'automation', [
      'setMode',
      'modeOf',
      'play',
      'seek',
      'stop',
      'hasLane',
      'valueAt',
      'clear',
      'toJSON',
      'load',
      'dispose',
    ]);
    this.context = {
      timeline,
      run: undefined,
      noteLane: (track, isRecorded): void => (isRecorded ? this.store(track) : afterDelivery(() => this.adopt(track))),
    };
    this.planner = new SilenceTimer(timeline.clock, () => this.attempt(() => this.planAhead()));
    this.stopObserving = observeScope(scope, (parameter, path) => {
      const track = new Track(parameter, path, this.mode, this.context);
      const stop = parameter.observe(track);
      this.tracks.set(parameter, track);
      this.adopt(track);
      return (): void => (stop(), track.stop(), void this.tracks.delete(parameter));
    });
  }

  /** Where it is, in seconds. */
  get position(): number {
    return this.context.run?.positionAt(this.context.timeline.clock.now()) ?? this.stoppedAt;
  }

  /** Whether it is between `play` and `stop`. */
  get isPlaying(): boolean {
    return this.context.run !== undefined;
  }

  /** Sets the mode of a parameter, or without one of all, those that come later included. */
  setMode(mode: AutomationMode, parameter?: Parameter): void {
    if (!MODES.includes(mode)) fail('INVALID_VALUE', SUBJECT, `the mode ${notOneOf(mode, MODES)}`);
    const tracks = this.tracksOf(parameter).filter((track) => track.mode !== mode);
    if (parameter === undefined) this.mode = mode;
    this.restart(tracks, () => tracks.forEach((track) => (track.mode = mode)));
  }

  /** The mode of a parameter, or without one, the mode that was last set for all. */
  modeOf(parameter?: Parameter): AutomationMode {
    return parameter === undefined ? this.mode : this.trackOf(parameter).mode;
  }

  /** Plays, and records in the modes that do. */
  play(options?: PlayOptions): void {
    const { from = this.position, loop } = checkOptions(this.registry, 'play', options, ['from', 'loop']);
    const isLoop =
      Array.isArray(loop) &&
      loop.length === 2 &&
      checkPosition(loop[1]) - checkPosition(loop[0]) >= SHORTEST_LOOP - 1e-9;
    if (loop !== undefined && !isLoop) refuseValue(SUBJECT, loop, 'a loop: [start, end], at least 0.01 s apart');
    this.startRun(checkPosition(from), loop && [loop[0], loop[1]]);
  }

  /** Goes to a position, and puts every parameter that plays at its lane's value there. */
  seek(seconds: number): void {
    const { run } = this.context;
    if (run) return this.startRun(checkPosition(seconds), run.loop);
    this.stoppedAt = checkPosition(seconds);
    this.restart([], () => this.tracks.forEach((track) => track.show(seconds)));
  }

  /** Ends playback and recording. Values and `position` stay where they are. */
  stop(): void {
    if (!this.isPlaying) return;
    this.stoppedAt = this.position;
    this.planner.cancel();
    this.restart([...this.tracks.values()], () => (this.context.run = undefined));
  }

  /** Whether a parameter has a lane, or as a knob points at one that has. */
  hasLane(parameter: Parameter): boolean {
    return !!this.findTrack(parameter)?.points.length;
  }

  /** The value of a parameter's lane at a position. Without a lane it is the present value. */
  valueAt<Value extends ParameterValue>(parameter: Parameter<Value>, seconds: number): Value {
    const { points } = this.trackOf(parameter);
    if (typeof seconds !== 'number' || Number.isNaN(seconds)) refuseValue(SUBJECT, seconds, 'a position in seconds');
    return points.length ? (valueIn(points, presentDomainOf(parameter), seconds) as Value) : parameter.value;
  }

  /** Deletes a parameter's lane, or without one all lanes. */
  clear(parameter?: Parameter): void {
    const tracks = this.tracksOf(parameter);
    this.restart(tracks, () => {
      if (parameter === undefined) this.lanes.clear();
      for (const track of tracks) this.store(Object.assign(track, { points: [] }));
    });
  }

  /** The lanes. What is being recorded is in them once the control is let go, or after `stop`. */
  toJSON(): AutomationData {
    return { format: 1, lanes: structuredClone(Object.fromEntries(this.lanes)) };
  }

  /** Replaces all lanes. One without a parameter is kept. A damaged source is `INVALID_FILE`, and changes nothing. */
  load(source: AutomationSource): void {
    const lanes = readLanes(source, (message) => this.registry.report(new ParasyncError('INVALID_FILE', message)));
    const tracks = [...this.tracks.values()];
    const adapted = tracks.map((track) => this.findPoints(lanes, track));
    this.restart(tracks, () => {
      this.lanes = lanes;
      tracks.forEach((track, i) => (track.points = adapted[i]!));
    });
  }

  /** Stops, lets go of the scope and completes `changes$`. `toJSON` still gives the lanes. */
  dispose(): void {
    this.stop();
    this.isDisposed = true;
    this.stopObserving();
    this.changed.complete();
  }

  private findTrack(parameter: Parameter): Track | undefined {
    const { tracks } = this;
    const { isFollower } = checkOwnParameter(parameter, SUBJECT);
    return tracks.get((isFollower && findOwner(parameter, (owner) => tracks.has(owner))) || parameter);
  }

  private trackOf(parameter: Parameter): Track {
    return this.findTrack(parameter) ?? fail('NOT_FOUND', parameter, 'is not in the scope of this automation.');
  }

  private tracksOf(parameter: Parameter | undefined): Track[] {
    return parameter === undefined ? [...this.tracks.values()] : [this.trackOf(parameter)];
  }

  /** Stops tracks, makes a change, and has them join the run again, if there is one. */
  private restart(tracks: readonly Track[], change: () => void): void {
    if (this.isDisposed) fail('DISPOSED', SUBJECT, 'has been disposed. Make a new one.');
    batch(() => {
      for (const track of tracks) track.stop();
      change();
      if (this.isPlaying) for (const track of tracks) this.attempt(() => track.start());
    });
    this.changed.next();
  }

  private startRun(from: number, loop: Loop | undefined): void {
    const { context } = this;
    this.restart([...this.tracks.values()], () => (context.run = new Run(context.timeline.clock.now(), from, loop)));
    if (loop) this.planner.restart(PLANNED_SECONDS / 2);
    else this.planner.cancel();
  }

  private planAhead(): void {
    this.planner.restart(PLANNED_SECONDS / 2);
    for (const track of this.tracks.values()) track.planUntil(this.context.timeline.clock.now() + PLANNED_SECONDS);
  }

  /** The points for a track, whose lane is moved to today's path if it is under a former one. */
  private findPoints(lanes: Map<string, StoredPoint[]>, { parameter, path, isAutomatable }: Track): Point[] {
    const namespace = 'namespace' in this.scope ? this.scope.namespace : undefined;
    const start = parameter.path.slice(0, -path.length);
    const former = formerPaths(parameter, namespace).flatMap((old) =>
      old.startsWith(start) ? old.slice(start.length) : [],
    );
    const key = [path, ...former].find((one) => lanes.has(one));
    if (key === undefined || !isAutomatable || parameter.isFollower) return [];
    const points = adaptLane(key, lanes.get(key)!, parameter);
    lanes.set(path, lanes.get(key)!);
    if (key !== path && !this.registry.has(start + key)) lanes.delete(key);
    return points;
  }

  /** Gives a new or retyped parameter its lane. One that does not fit is reported, and kept as it is. */
  private adopt(track: Track): void {
    if (!this.tracks.has(track.parameter)) return;
    track.points = [];
    this.attempt(() => {
      track.points = this.findPoints(this.lanes, track);
      if (this.isPlaying) track.start();
    });
    if (this.lanes.has(track.path)) this.changed.next();
  }

  private store({ parameter, path, points }: Track): void {
    const domain = presentDomainOf(parameter);
    if (points.length)
      this.lanes.set(
        path,
        points.map(([seconds, value]) => [seconds, domain.toStored(value)!]),
      );
    else this.lanes.delete(path);
    afterDelivery(() => this.changed.next());
  }

  private attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.registry.report(error);
    }
  }
}
