import type { Clock } from '../clock/clock.js';
import { refuseValue } from '../errors/error.js';

/** What is used of an `AudioContext` or an `OfflineAudioContext`. */
export interface AudioTime {
  /** The time that has been rendered, in seconds. */
  readonly currentTime: number;
}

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
