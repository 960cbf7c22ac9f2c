import { SilenceTimer } from '../../clock/silence.js';
import { refuseValue } from '../../errors/error.js';
import { checkOptions } from '../../errors/options.js';
import type { ParameterValue } from '../../types/spec.js';
import { batch } from '../change/batch.js';
import { checkOwnParameter, type LiveParameter } from '../parameter/live-parameter.js';
import type { Parameter } from '../parameter/parameter.js';
import type { Assignment } from '../parameter/synapse.js';
import { Press } from './press.js';

/** How a hold is set up. */
export interface HoldOptions {
  /** The origin of its gesture and of its writes. */
  readonly origin?: unknown;
  /** Ends it after this long without a write, by the registry's clock. */
  readonly silenceMs?: number;
  /** Makes any parameter act as a momentary: once the hold has moved it, it returns to this position at the end. */
  readonly rest?: number;
  /** Is called once, however the hold ends. */
  readonly onEnd?: () => void;
}

/** One writer's grip on a parameter. Each write returns what the parameter then holds, and does nothing after the end. */
export interface Hold<Value extends ParameterValue = ParameterValue> {
  /** False once it has ended. */
  readonly isActive: boolean;
  /** Writes a value. */
  set(value: Value): Value;
  /** Writes a position in 0..1. */
  setNormalized(position: number): Value;
  /** Moves by steps as `parameter.nudge` does, from the value as it is now, whoever wrote that. */
  nudge(steps: number): Value;
  /** Ends the gesture, and releases a momentary that it pressed. */
  end(): void;
}

class LiveHold implements Hold {
  private readonly assignment: Assignment;
  private readonly press: Press;
  private readonly silence: SilenceTimer | undefined;
  private readonly ends: (() => void)[] = [];
  private hasEnded = false;

  constructor(
    private readonly parameter: LiveParameter,
    private readonly options: HoldOptions,
  ) {
    const { origin, silenceMs, rest } = options;
    const end = (): void => this.end();
    this.assignment = parameter.assignment;
    this.press = new Press(parameter, origin, rest);
    if (silenceMs !== undefined) this.silence = new SilenceTimer(parameter.maker.registry.clock, end);
    // Whoever hears of the gesture may reassign the parameter at once.
    batch(() => {
      this.ends.push(parameter.beginGesture(origin), parameter.observe({ reassign: end, dispose: end }));
      this.silence?.restart(silenceMs! / 1000);
    });
  }

  /** A reassignment counts from when it is made, which in a batch is before it is heard. */
  get isActive(): boolean {
    return !this.hasEnded && !this.parameter.isDisposed && this.parameter.assignment === this.assignment;
  }

  set(value: ParameterValue): ParameterValue {
    if (!this.isActive) return this.parameter.value;
    this.silence?.restart(this.options.silenceMs! / 1000);
    return this.press.write(value);
  }

  setNormalized(position: number): ParameterValue {
    const { parameter } = this;
    return this.isActive ? this.set(parameter.synapse.domain.fromPosition(position, parameter)) : parameter.value;
  }

  nudge(steps: number): ParameterValue {
    return this.isActive ? this.set(this.parameter.valueAfter(steps, false)) : this.parameter.value;
  }

  end(): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.silence?.cancel();
    batch(() => {
      this.press.release();
      for (const end of this.ends) end();
    });
    try {
      this.options.onEnd?.();
    } catch (error) {
      this.parameter.maker.registry.report(error);
    }
  }
}

/**
 * Takes hold of the state that a parameter stands for now. The hold is a gesture, and so one undo step. It ends by `end()`,
 * after silence, or when the parameter is reassigned or disposed.
 */
export function hold<Value extends ParameterValue>(parameter: Parameter<Value>, options?: HoldOptions): Hold<Value> {
  const live = checkOwnParameter(parameter, { path: 'hold' });
  const known = ['origin', 'silenceMs', 'rest', 'onEnd'] as const;
  const { origin, silenceMs, rest, onEnd } = checkOptions(live.maker.registry, 'hold', options, known);
  if (silenceMs !== undefined && !(Number.isFinite(silenceMs) && silenceMs >= 0))
    refuseValue(live, silenceMs, 'a number of milliseconds from 0, as silenceMs must be');
  if (rest !== undefined && !Number.isFinite(rest)) refuseValue(live, rest, 'a position, as rest must be');
  if (onEnd !== undefined && typeof onEnd !== 'function') refuseValue(live, onEnd, 'a function, as onEnd must be');
  return new LiveHold(live, { origin, silenceMs, rest, onEnd }) as Hold as Hold<Value>;
}
