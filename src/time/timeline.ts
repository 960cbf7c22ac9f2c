import { checkClock, systemClock, type Clock } from '../clock/clock.js';
import { fail, refuseValue, type Subject } from '../errors/error.js';
import { checkOptions, CONSOLE } from '../errors/options.js';
import { ownRegistryOf, type Scope } from '../registry/scope.js';
import { readPresetFor } from '../state/apply.js';
import type { PresetSource } from '../state/preset.js';
import {
  batch,
  checkLiveParameter,
  checkOwnParameter,
  flow,
  kindOfWrite,
  onRollback,
  protectClass,
  type LiveParameter,
  type Parameter,
} from '../synapse/index.js';
import type { ParameterValue } from '../types/spec.js';
import type { Entry, Planned, Planner } from './entry.js';
import { Fade, tryPreset, type PlannedFade } from './fade.js';
import { findPlan, planFor } from './plan.js';
import { Scheduler } from './scheduler.js';
import type { Curve } from './way.js';

/** How a timeline is set up. */
export interface TimelineOptions {
  /** What its times are on: `systemClock` by default, `audioClock(context)`, or a connection's or a hub's `clock`. */
  readonly clock?: Clock;
}

/** When a write is made. */
export interface SetOptions {
  /** In the clock's seconds; now by default. */
  readonly at?: number;
}

/** When a ramp starts, and how it goes. */
export interface RampOptions extends SetOptions {
  /** How long it takes. */
  readonly seconds: number;
  /** `'linear'` by default, which is linear in position. */
  readonly curve?: Curve;
}

/** How a fade goes. */
export interface FadeOptions extends RampOptions {
  /** What becomes of parameters that the preset lacks. They go to their default unless this is `keep`. */
  readonly missing?: 'default' | 'keep';
}

const SUBJECT = { path: 'Timeline' };
const MAX_ENTRIES = 1_000_000;

function checkTimes(subject: Subject, at: number, seconds: number | undefined, curve: Curve): number {
  if (!Number.isFinite(at)) refuseValue(subject, at, "a time in the clock's seconds, as at must be");
  if (!(Number.isFinite(seconds) && seconds! >= 0 && at + seconds! < Infinity))
    refuseValue(subject, seconds, 'a length from 0, as seconds must be');
  if (curve !== 'linear' && curve !== 'ease') refuseValue(subject, curve, '"linear" or "ease", as curve must be');
  return seconds!;
}

/** Plans writes, ramps and fades on a clock. Listeners hear them with an origin that has `planned: true`. */
export class Timeline {
  /** What its times are on. */
  readonly clock: Clock;
  private readonly entries = new Set<Entry>();
  /** A fade that only retypes has no entry through which to cancel it. */
  private readonly fades = new Set<Fade>();
  private readonly planner: Planner;
  private isDisposed = false;

  /** Makes a timeline with nothing planned. */
  constructor(options?: TimelineOptions) {
    const { clock = systemClock } = checkOptions(CONSOLE, 'Timeline', options, ['clock']);
    protectClass(Timeline, 'timeline', ['ramp', 'set', 'fade', 'cancel', 'dispose']);
    this.clock = checkClock(clock, SUBJECT);
    this.planner = {
      origin: { planned: true, timeline: this },
      noteEnd: (entry): void => void this.entries.delete(entry),
    };
  }

  /** Writes a value, or fires a trigger or an event, at a time. One that is past is written at once. */
  set<Value extends ParameterValue>(parameter: Parameter<Value>, value: NoInfer<Value>, options?: SetOptions): Planned {
    const live = checkLiveParameter(parameter, SUBJECT);
    return this.plan(live, value, checkOptions(live.maker.registry, 'set', options, ['at']).at, 0, 'linear');
  }

  /** Moves a parameter to a value, from whatever it has at the start. A gesture or a plain write interrupts it. */
  ramp<Value extends ParameterValue>(
    parameter: Parameter<Value>,
    value: NoInfer<Value>,
    options: RampOptions,
  ): Planned {
    const live = checkLiveParameter(parameter, SUBJECT);
    const {
      at,
      seconds,
      curve = 'linear',
    } = checkOptions(live.maker.registry, 'ramp', options, ['at', 'seconds', 'curve']);
    if (live.synapse.domain.fires) fail('INVALID_VALUE', live, 'a trigger or an event cannot ramp. Use set().');
    return this.plan(live, value, at, seconds, curve);
  }

  /** Ramps a scope to what `applyPreset` would give it. Its start is one undo step. */
  fade(scope: Scope, preset: PresetSource, options: FadeOptions): PlannedFade {
    const { clock, planner } = this;
    const now = clock.now();
    const known = ['at', 'seconds', 'curve', 'missing'] as const;
    const { at = now, seconds, curve = 'linear', missing } = checkOptions(ownRegistryOf(scope), 'fade', options, known);
    const length = checkTimes(SUBJECT, at, seconds, curve);
    const read = readPresetFor(scope, preset);
    const [targets, report] = tryPreset(scope, read, missing, planner.origin);
    this.checkRoom(SUBJECT, targets.length);
    const label = (typeof read.name === 'string' && read.name) || undefined;
    const fade = new Fade(planner, clock, Math.max(at, now), report, { ...kindOfWrite(), label });
    for (const target of targets) {
      if (target.spec) fade.retypings.push(target);
      else fade.entries.add(planFor(target.parameter).add(fade, clock, now, target.value, at, length, curve));
    }
    for (const entry of fade.entries) this.entries.add(entry);
    this.fades.add(fade);
    void fade.done.then(() => this.fades.delete(fade));
    if (flow.batchDepth) onRollback(() => fade.cancel());
    Scheduler.of(clock).add(fade, now);
    return fade;
  }

  /** Cancels what this timeline has planned for a parameter, or without one, all of it. */
  cancel(parameter?: Parameter): void {
    const entries = parameter === undefined ? this.entries : findPlan(checkOwnParameter(parameter, SUBJECT))?.entries;
    batch(() => {
      if (parameter === undefined) for (const fade of this.fades) fade.cancel();
      for (const entry of [...(entries ?? [])]) if (this.entries.has(entry)) entry.cancel();
    });
  }

  /** Cancels all, and refuses further plans with `DISPOSED`. */
  dispose(): void {
    this.isDisposed = true;
    this.cancel();
  }

  private plan(
    parameter: LiveParameter,
    given: unknown,
    time: number | undefined,
    seconds: number | undefined,
    curve: Curve,
  ): Entry {
    const { clock } = this;
    const now = clock.now();
    const at = time === undefined ? now : time;
    const length = checkTimes(parameter, at, seconds, curve);
    const value = parameter.synapse.domain.constrain(given, parameter);
    this.checkRoom(parameter, 1);
    const entry = planFor(parameter).add(this.planner, clock, now, value, at, length, curve);
    this.entries.add(entry);
    // In a batch or a listener, a write that is due reads back at once, as a plain one does.
    if (at + length <= now && (flow.batchDepth || flow.isDelivering)) entry.start();
    else Scheduler.of(clock).add(entry, now);
    return entry;
  }

  private checkRoom(subject: Subject, count: number): void {
    if (this.isDisposed) fail('DISPOSED', SUBJECT, 'has been disposed. Make a new one.');
    if (this.entries.size + count > MAX_ENTRIES)
      fail('LIMIT_EXCEEDED', subject, 'a timeline holds 1,000,000 entries at most. Plan less far ahead.');
  }
}
