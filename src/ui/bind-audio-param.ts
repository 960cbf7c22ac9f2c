import type { Clock } from '../clock/clock.js';
import { SilenceTimer } from '../clock/silence.js';
import { fail, refuseValue } from '../errors/error.js';
import { checkOptions } from '../errors/options.js';
import { makerOf, type Modulator, type Parameter } from '../synapse/index.js';
import { clamp } from '../types/axis.js';
import { AudioParamPlan, type EventList } from './audio-param-plan.js';

/** How an AudioParam follows its parameter. */
export interface AudioParamOptions {
  /** The time in which a change gets within 1% of its value, in milliseconds; 30 by default. */
  readonly ms?: number;
  /** Makes it follow the value with its modulation, about 60 times a second. */
  readonly modulation?: Modulator;
}

/** What is used of a Tone.js `Param` or `Signal`. */
export interface ToneParam {
  /** What its values are in, such as `decibels`. */
  readonly units: string;
  /** Whether it converts from its units. */
  readonly convert: boolean;
  /** The least value that it takes. */
  readonly minValue: number;
  /** The greatest value that it takes. */
  readonly maxValue: number;
  /** Its clock. */
  readonly context: Pick<BaseAudioContext, 'currentTime' | 'state'> & Readonly<Record<'isOffline', boolean>>;
  /** Drops what is scheduled from a time on. */
  cancelScheduledValues(time: number): unknown;
  /** Drops what is scheduled from a time on, and keeps the value that it has then. */
  cancelAndHoldAtTime(time: number): unknown;
  /** Schedules a jump. */
  setValueAtTime(value: number, time: number): unknown;
  /** Schedules a ramp. */
  linearRampToValueAtTime(value: number, time: number): unknown;
}

interface Follower extends EventList {
  jump(value: number): void;
  glide(value: number): void;
  stop?(): void;
}

/** After this many time constants, less than 1% of the way is left. */
const TIME_CONSTANTS = 5;
/** Longer than an audio device's buffer, so that a glide that has not moved in this time is not being rendered. */
const STALL_MS = 100;
/** Stands for silence where a level goes to the audio thread in dB, which cannot be infinite. */
const SILENT_DB = -200;

/**
 * A glide moves only while its node is rendered. One that waits for a note or for the context to start would begin at
 * the old level, so it is watched, and finished at once if it stands still.
 */
function followNatively(audioParam: AudioParam, ms: number, clock: Clock): Follower {
  const timer = new SilenceTimer(clock, () => check());
  let target = 0;
  let seen = 0;
  let hasNewTarget = false;
  const watch = (): void => {
    seen = audioParam.value;
    hasNewTarget = false;
    timer.restart(STALL_MS / 1000);
  };
  const check = (): void => {
    const { value } = audioParam;
    if (value === seen) {
      try {
        audioParam.value = target;
      } catch {
        // The app's own value curve is under way, and has the say.
      }
      return;
    }
    // A value that moves away from the target follows the app's own automation.
    const isNearer = Math.abs(value - target) < Math.abs(seen - target);
    if (value !== Math.fround(target) && (hasNewTarget || isNearer)) watch();
  };
  return {
    jump: (value) => void (audioParam.value = value),
    glide(value): void {
      // An AudioParam does not reveal its context's clock, but a time in the past counts as now.
      audioParam.setTargetAtTime((target = value), 0, ms / 1000 / TIME_CONSTANTS);
      if (!timer.isRunning) watch();
      else hasNewTarget = true;
    },
    stop: () => timer.cancel(),
    keepsCurves: true,
    // The watch would finish a glide in the middle of what is planned.
    cancel: (time) => (timer.cancel(), void audioParam.cancelScheduledValues(time)),
    set: (value, time) => void audioParam.setValueAtTime(value, time),
    ramp: (value, time, isExponential) =>
      void audioParam[isExponential ? 'exponentialRampToValueAtTime' : 'linearRampToValueAtTime'](value, time),
  };
}

/** By a parameter's unit and Tone's, how many of the first make one of the second. */
const PER_TONE_UNIT: Readonly<Record<string, number>> = {
  'ms time': 1000,
  '% normalRange': 100,
  '% audioRange': 100,
  '% gain': 100,
  'khz frequency': 0.001,
  'khz hertz': 0.001,
};

/** Tone works out `value` from its own list of events, which a ramp on its clock keeps true. */
function followTone(param: ToneParam, parameter: Parameter, ms: number): Follower {
  const { context } = param;
  const inUnits = (value: number): number => {
    const { type } = parameter.spec;
    if (param.units === 'decibels' && (type === 'decibel' || type === 'boolean'))
      value = Math.max(20 * Math.log10(value), param.convert ? -Infinity : SILENT_DB);
    else if (
      /^(gain|normalRange)$/.test(param.units) &&
      type !== 'decibel' &&
      /^db/i.test(parameter.metadata.unit ?? '')
    )
      value = 10 ** (value / 20);
    else value /= PER_TONE_UNIT[`${parameter.metadata.unit?.toLowerCase()} ${param.units}`] ?? 1;
    // Tone throws where an AudioParam clamps. The bounds of one that converts dB are those of a gain.
    return param.units === 'decibels' && param.convert ? value : clamp(value, param.minValue, param.maxValue);
  };
  const jump = (value: number): void => {
    const now = context.currentTime;
    param.cancelScheduledValues(now);
    param.setValueAtTime(inUnits(value), now);
  };
  return {
    jump,
    // Its units may bend a line, and it keeps exponential ramps away from small values.
    keepsCurves: false,
    cancel: (time) => void param.cancelScheduledValues(time),
    set: (value, time) => void param.setValueAtTime(inUnits(value), time),
    ramp: (value, time) => void param.linearRampToValueAtTime(inUnits(value), time),
    glide(value): void {
      const now = context.currentTime;
      if (!ms || !now || (context.state !== 'running' && !context.isOffline)) return jump(value);
      param.cancelAndHoldAtTime(now);
      param.linearRampToValueAtTime(inUnits(value), now + ms / 1000);
    },
  };
}

/**
 * Makes a Web Audio parameter, or a Tone.js `Param` or `Signal`, take a parameter's value at once, and glide to each
 * later one, without zipper noise. What is planned on its context's `audioClock` is scheduled ahead.
 * Returns the function that ends it.
 */
export function bindAudioParam(
  audioParam: AudioParam | ToneParam,
  parameter: Parameter,
  options?: AudioParamOptions,
): () => void {
  if (typeof parameter?.onChange !== 'function') refuseValue({ path: 'parameter' }, parameter, 'a parameter');
  if (typeof audioParam !== 'object' || !audioParam || !('setTargetAtTime' in audioParam || 'units' in audioParam))
    refuseValue(parameter, audioParam, 'an AudioParam, or a Param or Signal of Tone.js');
  const { registry } = makerOf(parameter);
  const { ms = 30, modulation } = checkOptions(registry, 'bindAudioParam', options, ['ms', 'modulation']);
  if (!(ms >= 0 && ms < Infinity)) refuseValue(parameter, ms, 'a number of milliseconds');
  const isNumeric = (value: unknown): boolean => typeof value === 'number' || typeof value === 'boolean';
  if (!isNumeric(parameter.value))
    fail('INCOMPATIBLE_BINDING', parameter, `a ${parameter.spec.type} is no number, and cannot drive an AudioParam.`);
  if (modulation !== undefined && typeof modulation?.of !== 'function')
    refuseValue(parameter, modulation, 'a Modulation');
  const heard = modulation?.of(parameter);
  const follower =
    'units' in audioParam ? followTone(audioParam, parameter, ms) : followNatively(audioParam, ms, registry.clock);
  follower.jump(Number((heard ?? parameter).value));
  // What is set along with the binding, such as a preset, is the starting value too.
  let isStarting = true;
  queueMicrotask(() => (isStarting = false));
  const follow = (value: unknown): void => {
    if (!isNumeric(value)) return;
    if (isStarting) follower.jump(Number(value));
    follower.glide(Number(value));
  };
  let plan: AudioParamPlan | undefined;
  /** What is scheduled ahead lacks the modulation, so a modulated parameter's plan is followed as it is played. */
  const choosePlan = (): AudioParamPlan | undefined => {
    const range = heard?.range;
    const isModulated = range && (range[0] !== range[1] || heard.value !== parameter.value);
    if (isModulated) plan?.stop();
    return (plan = isModulated ? undefined : (plan ?? new AudioParamPlan(parameter, follower, ms / 1000)));
  };
  choosePlan();
  const end = parameter.onChange((value, origin) => plan && choosePlan()?.take(origin) === false && follow(value));
  let isGreeting = true;
  const stopHearing = heard?.subscribe((value) => {
    const hadPlan = !!plan;
    if (!isGreeting && !(choosePlan() && hadPlan)) follow(value);
  });
  isGreeting = false;
  return (): void => {
    end();
    // The AudioParam would stay wherever the wave happens to be.
    if (!plan) follow(parameter.value);
    stopHearing?.();
    plan?.stop();
    follower.stop?.();
  };
}
