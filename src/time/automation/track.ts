import { SilenceTimer } from '../../clock/silence.js';
import {
  currentChange,
  isReaction,
  presentDomainOf,
  roleOf,
  WIDEST_SNAP,
  type Parameter,
  type ParameterObserver,
} from '../../synapse/index.js';
import type { Domain } from '../../types/domain.js';
import type { ParameterValue } from '../../types/spec.js';
import type { Entry } from '../entry.js';
import { isPlanned } from '../planned-write.js';
import type { Timeline } from '../timeline.js';
import { countUpTo, distanceBetween, splice, thin, valueIn, type Point } from './lane.js';
import type { Pass, Run } from './run.js';

/**
 * As on a mixing desk. `read` plays the lane. `touch` also records while a control is held, `latch` from the first touch
 * until `stop`, and `write` from `play` on.
 */
export type AutomationMode = 'off' | 'read' | 'touch' | 'latch' | 'write';

/** What a track needs of its automation. */
export interface TrackContext {
  readonly timeline: Timeline;
  /** Undefined while it is stopped. */
  readonly run: Run | undefined;
  /** The track has recorded, or its parameter has another type. */
  noteLane(track: Track, isRecorded: boolean): void;
}

/** What is being recorded, within one pass. */
interface Take {
  readonly points: Point[];
  readonly passNumber: number;
}

/** How far ahead the passes of a loop are planned. */
export const PLANNED_SECONDS = 10;
const RETURN_SECONDS = 0.1;
/** A writer that makes no gesture has let go after this long. */
const SILENCE_SECONDS = 0.3;
/** Writes further apart than this are a rest and a jump, rather than one movement. */
const REST_SECONDS = 0.15;

/** Plays and records the lane of one parameter. */
export class Track implements ParameterObserver {
  points: readonly Point[] = [];
  private planned: Entry[] = [];
  /** The first pass that is not planned yet, or undefined while the lane does not play. */
  private nextPass: number | undefined;
  private take: Take | undefined;
  /** In `read`, whether a person's write stands. */
  private isOverruled = false;
  private last: ParameterValue;
  private wasLastPlanned = false;
  private silence: SilenceTimer | undefined;

  constructor(
    readonly parameter: Parameter,
    readonly path: string,
    public mode: AutomationMode,
    private readonly context: TrackContext,
  ) {
    this.last = parameter.value;
  }

  /** Whether it is of those that a preset covers. */
  get isAutomatable(): boolean {
    return !roleOf(this.parameter) && !this.domain.isTrigger;
  }

  /** Joins the run at the present time, as from a `play` or a `seek`. */
  start(): void {
    this.isOverruled = false;
    if (this.mode === 'write' || this.parameter.gestures.length) this.touch();
    else this.play();
  }

  /** Ends its playback and its recording. */
  stop(): void {
    this.endTake(0);
    this.stopPlaying();
  }

  /** Puts the parameter at its lane's value, unless it is held. */
  show(position: number): void {
    if (this.canPlay) this.context.timeline.set(this.parameter, valueIn(this.points, this.domain, position));
  }

  /** Plans the passes that start before a time. */
  planUntil(time: number): void {
    const { run, timeline } = this.context;
    if (!run || this.nextPass === undefined) return;
    const now = timeline.clock.now();
    this.planned = this.planned.filter(({ outcome }) => !outcome);
    this.nextPass = Math.max(this.nextPass, run.numberAt(now));
    for (let pass; (pass = run.pass(this.nextPass)).startsAt <= time; this.nextPass++) this.plan(pass, now);
  }

  value(value: ParameterValue): void {
    const [before, wasPlanned] = [this.last, this.wasLastPlanned];
    const isEcho = wasPlanned && isReaction() && distanceBetween(this.domain, value, before) <= WIDEST_SNAP;
    this.wasLastPlanned = isEcho || isPlanned(currentChange());
    if (!this.wasLastPlanned && this.context.run) {
      this.isOverruled = true;
      this.touch();
      this.record(value);
    }
    this.last = value;
  }

  gestures(): void {
    if (!this.context.run) return;
    if (this.parameter.gestures.length) return this.touch();
    if (this.mode === 'touch') this.letGo();
    else if (!this.take && !this.isOverruled) this.play();
  }

  spec(): void {
    this.take = undefined;
    this.stopPlaying();
    this.context.noteLane(this, false);
  }

  reassign(): void {
    this.spec();
  }

  private get domain(): Domain {
    return presentDomainOf(this.parameter);
  }

  private get canPlay(): boolean {
    const { mode, parameter } = this;
    return (
      this.points.length > 0 && mode !== 'off' && mode !== 'write' && !parameter.gestures.length && this.isAutomatable
    );
  }

  private play(): void {
    this.stopPlaying();
    if (!this.canPlay) return;
    this.nextPass = 0;
    this.planUntil(this.context.timeline.clock.now() + PLANNED_SECONDS);
  }

  private stopPlaying(): void {
    this.nextPass = undefined;
    for (const entry of this.planned.splice(0).reverse()) entry.cancel();
  }

  private plan({ from: first, to, startsAt }: Pass, now: number): void {
    const { points, domain, parameter, planned } = this;
    const { timeline } = this.context;
    const from = first + Math.max(0, now - startsAt);
    const add = (value: ParameterValue, start: number, end: number): void =>
      void planned.push(
        timeline.ramp(parameter, value, { at: startsAt + (start - first), seconds: end - start }) as Entry,
      );
    let [time, value] = [from, valueIn(points, domain, from)];
    add(value, from, from);
    for (let i = countUpTo(points, from, true); i < points.length && time < to; i++) {
      const end = Math.min(points[i]![0], to);
      const next = end < to ? points[i]![1] : valueIn(points, domain, to, true);
      if (!domain.same(next, value)) add(next, domain.control === 'slider' ? time : end, end);
      [time, value] = [end, next];
    }
  }

  /** A person has the control. */
  private touch(): void {
    const { run, timeline } = this.context;
    const { mode, parameter } = this;
    this.stopPlaying();
    // What is written through a knob is recorded by its owner.
    if (mode === 'off' || mode === 'read' || parameter.isFollower || !this.isAutomatable) return;
    const now = timeline.clock.now();
    this.take ??= { points: [[run!.positionAt(now), this.last]], passNumber: run!.numberAt(now) };
    if (mode !== 'touch' || parameter.gestures.length) return this.silence?.cancel();
    (this.silence ??= new SilenceTimer(timeline.clock, () => this.letGo())).restart(SILENCE_SECONDS);
  }

  private record(value: ParameterValue): void {
    if (!this.take) return;
    const position = this.catchUp();
    const { points } = this.take;
    const [time, last] = points.at(-1)!;
    if (points.length === 1 || position - time > REST_SECONDS) points.push([position, last]);
    points.push([position, value]);
  }

  private letGo(): void {
    this.endTake(RETURN_SECONDS);
    this.play();
  }

  /** Carries the take over the ends of a loop that have gone by, and gives the present position. */
  private catchUp(): number {
    const run = this.context.run!;
    const now = this.context.timeline.clock.now();
    const present = run.numberAt(now);
    while (this.take!.passNumber < present) {
      const { points, passNumber } = this.take!;
      this.commit(run.pass(passNumber).to, 0);
      // The passes in between are all alike, so one stands for them.
      const next = Math.max(passNumber + 1, present - 1);
      this.take = { points: [[run.pass(next).from, points.at(-1)![1]]], passNumber: next };
    }
    return run.positionAt(now);
  }

  private endTake(returnSeconds: number): void {
    this.silence?.cancel();
    if (this.take) this.commit(this.catchUp(), returnSeconds);
    this.take = undefined;
  }

  private commit(position: number, returnSeconds: number): void {
    const { domain, points: lane } = this;
    const { points, passNumber } = this.take!;
    // A control that was never moved gets no lane.
    if (points.length === 1 && (!lane.length || position === points[0]![0])) return;
    const end = Math.min(position + returnSeconds, this.context.run!.pass(passNumber).to);
    this.points = splice(lane, domain, thin([...points, [position, points.at(-1)![1]]], domain), end);
    this.context.noteLane(this, true);
  }
}
