import type { Clock } from '../clock/clock.js';
import { refuseValue } from '../errors/error.js';

/** What is used of an `AudioContext` or an `OfflineAudioContext`. */
export interface AudioTime {
  /** The time that has been rendered, in seconds. */
  readonly currentTime: number;
}

/** An output's time stamp is renewed more often than this. */
const STAMP_SECONDS = 0.25;
const clocks = /* @__PURE__ */ new WeakMap<AudioTime, Clock>();
const contexts = /* @__PURE__ */ new WeakMap<Clock, AudioTime>();

/** The clock of an audio context, which stands still while that is suspended. A context has one. */
export function audioClock(context: AudioTime): Clock {
  if (typeof context?.currentTime !== 'number') refuseValue({ path: 'audioClock' }, context, 'an audio context');
  const clock = clocks.get(context) ?? { now: (): number => context.currentTime };
  clocks.set(context, clock);
  contexts.set(clock, context);
  return clock;
}

/** The context behind a clock that `audioClock` made. */
export function contextOf(clock: Clock): AudioTime | undefined {
  return contexts.get(clock);
}

/** What a context that plays through a device may tell besides. */
type LiveTime = AudioTime &
  Partial<Pick<AudioContext, 'state' | 'baseLatency' | 'outputLatency' | 'getOutputTimestamp'>>;

/** Whether it is the clock of a context that is not running. */
export function isStandingStill(clock: Clock): boolean {
  const context: LiveTime | undefined = contextOf(clock);
  return (context?.state ?? 'running') !== 'running';
}

/** The time of a clock that is being heard now. An audio clock runs ahead of that, by the latency of its output. */
export function heardTimeOf(clock: Clock): number {
  const context: LiveTime | undefined = contextOf(clock);
  if (!context) return clock.now();
  const { currentTime, baseLatency = 0, outputLatency = 0 } = context;
  const { contextTime = 0, performanceTime = 0 } = (!isStandingStill(clock) && context.getOutputTimestamp?.()) || {};
  // eslint-disable-next-line no-restricted-globals -- The stamp is on this clock, and on no other.
  const age = (performance.now() - performanceTime) / 1000;
  // The stamp is free of the steps that `currentTime` takes, but is empty at the start and stale after a suspension.
  const isFresh = contextTime > 0 && Math.abs(age) < STAMP_SECONDS && contextTime + age <= currentTime;
  return isFresh ? contextTime + age : currentTime - baseLatency - outputLatency;
}
