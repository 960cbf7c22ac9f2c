import { wait } from '../../clock/clock.js';
import { fail, ParasyncError, refuseValue } from '../../errors/error.js';
import { checkOptions } from '../../errors/options.js';
import type { ParameterValue } from '../../types/spec.js';
import { afterDelivery, currentChange } from '../change/delivery.js';
import { Press } from '../hold/press.js';
import { ignore } from '../parameter/listeners.js';
import { checkLiveParameter, type LiveParameter } from '../parameter/live-parameter.js';
import type { Parameter } from '../parameter/parameter.js';
import { rampTargetOf } from '../parameter/resting-value.js';
import { roleOf } from '../parameter/roles.js';
import { Echoes, type EchoListener, type Write } from './echoes.js';
import type { MirrorOptions, Modulator, OutsideValue } from './outside.js';

/** A write whose correction causes a write, and so on for this many rounds, is between two sides that will never agree. */
const MAX_ROUNDS = 4;
/** By a mirror's origin, the number of such rounds that led to the value that it took last. */
const roundsByOrigin = /* @__PURE__ */ new WeakMap<object, number>();

function roundsSoFar(): number {
  for (let cause = currentChange(); cause; cause = cause.parent) {
    const rounds = roundsByOrigin.get(cause.origin as object);
    if (rounds !== undefined) return rounds;
  }
  return 0;
}

/** Whether the change that is being heard is, or follows from, what an outside may have made of a write. */
export function isReaction(): boolean {
  return roundsSoFar() > 0;
}

class Mirror implements EchoListener {
  private readonly origin: object;
  private readonly echoes: Echoes;
  private stopObserving = ignore;
  private stopHearing = ignore;
  /** Whether the last write was not the value itself. */
  private isOffset = false;
  private unsubscribe: unknown;
  private cancelPoll = ignore;
  /** Counts writes and announcements. A read that one of them overtakes is out of date. */
  private exchanges = 0;
  private roundsOfLastWrite = 0;
  /** The value that both sides are meant to hold, once there is one. */
  private shared: [value: ParameterValue, isOurs: boolean] | undefined;
  private readonly press: Press;
  /** Whether the outside still has a finger on what the parameter stood for before it was reassigned. */
  private isReleaseDue = false;
  private isHeld = false;
  private isStopped = false;

  constructor(
    private readonly parameter: LiveParameter,
    private readonly outside: OutsideValue,
    private readonly pollMs: number,
    private readonly heard: ReturnType<Modulator['of']> | undefined,
  ) {
    this.origin = { remote: true, mirror: outside };
    this.echoes = new Echoes(parameter, this, !!outside.read, parameter.maker.registry.clock);
    this.press = new Press(parameter, this.origin);
  }

  start(isFromOutside: boolean): void {
    const { parameter, outside, echoes } = this;
    this.stopObserving = parameter.observe({
      value: (value, origin) => origin === this.origin || this.send(value),
      gestures: (gestures) => this.hold(gestures.length > 0),
      spec: () => this.sendIfUnshared(),
      reassign: () => {
        this.isReleaseDue = (this.isReleaseDue || this.press.isDown) && parameter.value !== false;
        echoes.dropDelayed();
        this.sendIfUnshared();
      },
      dispose: () => this.stop(),
    });
    // Some sources greet a new listener with what they hold, which is about to be overwritten.
    let isGreeting = !isFromOutside;
    this.attempt(() => {
      this.unsubscribe = outside.subscribe?.((value) => (isGreeting ? echoes.noteStart(value) : this.hear(value)));
    });
    isGreeting = false;
    afterDelivery(() => this.hold(parameter.gestures.length > 0));
    if (!isFromOutside) this.sendIfUnshared();
    afterDelivery(() => {
      if (this.heard && !this.isStopped) this.stopHearing = this.heard.subscribe((value) => this.sendHeard(value));
    });
    if (!outside.subscribe) this.poll(isFromOutside ? undefined : this.pollMs);
    else if (isFromOutside) this.read((value) => echoes.noteReport(value, true));
  }

  stop(): void {
    if (this.isStopped) return;
    const { parameter, shared, unsubscribe } = this;
    this.stopObserving();
    this.stopHearing();
    // The outside would stay wherever the wave happens to be.
    if (this.isOffset) this.write(parameter.value, 'change');
    // A button that one side holds would stay down on the other for ever.
    if (roleOf(parameter) === 'momentary' && shared?.[0] === true && shared[1]) this.write(false, 'change');
    this.press.release();
    this.hold(false);
    this.isStopped = true;
    this.echoes.stop();
    this.cancelPoll();
    if (typeof unsubscribe === 'function') this.attempt(() => unsubscribe());
  }

  take(value: unknown, isReaction: boolean): void {
    const { parameter } = this;
    if (parameter.isDisposed) return;
    if (!this.shared && this.heard && this.echoes.isAlike(value, parameter.value))
      this.shared = [parameter.value, false];
    if (this.isModulated && (isReaction || this.echoes.isAlike(value, this.shared?.[0]))) return;
    if (!parameter.synapse.domain.fires && this.echoes.isAlike(value, parameter.value)) return;
    // What the outside makes of a ramp's values must not interrupt it. The last one is corrected as usual.
    if (isReaction && rampTargetOf(parameter) !== undefined && this.echoes.maySnapTo(value)) return;
    const isStrayRelease = this.isReleaseDue && value === false;
    this.isReleaseDue = false;
    if (isStrayRelease) return this.send(parameter.value);
    roundsByOrigin.set(this.origin, isReaction ? this.roundsOfLastWrite + 1 : 0);
    this.attempt(() => {
      // A listener may answer from inside `set`, so what it sends must come after this.
      this.shared = [parameter.synapse.domain.constrain(value, parameter), false];
      this.press.write(value as ParameterValue);
    });
  }

  confirm(value: ParameterValue): void {
    // A change that crossed the write may have been taken meanwhile.
    if (!this.shared![1]) this.take(value, true);
  }

  noteSilence(isInDoubt: boolean): void {
    const { outside, parameter, echoes } = this;
    // Either the last write stands without an echo, or a change came at the same time. Writing again settles both.
    if (isInDoubt) this.send(parameter.value, 'again');
    else if (outside.subscribe) this.read((value) => (echoes.noteStart(value), this.take(value, true)));
  }

  private get isModulated(): boolean {
    const range = this.heard?.range;
    return this.isOffset || range?.[0] !== range?.[1];
  }

  private send(value: ParameterValue, kind: Write['kind'] = 'change'): void {
    const { heard, parameter } = this;
    const isHeard = heard && !parameter.synapse.domain.fires && this.isModulated;
    const sent = isHeard ? heard.value : value;
    this.isOffset = sent !== value;
    this.write(sent, kind);
  }

  /** A mirror that starts from outside sends nothing until its first read is back. */
  private sendHeard(value: ParameterValue): void {
    const { shared, parameter } = this;
    if (shared ? shared[0] === value : this.outside.read) return;
    if (!this.isModulated || parameter.synapse.domain.fires) return;
    this.isOffset = value !== parameter.value;
    this.write(value, 'change');
  }

  private write(value: ParameterValue, kind: Write['kind']): void {
    const { parameter, outside } = this;
    const rounds = kind === 'again' ? this.roundsOfLastWrite : roundsSoFar();
    if (this.isStopped || roleOf(parameter) === 'output') return;
    if (rounds >= MAX_ROUNDS) {
      const problem = 'the outside keeps correcting a value that is written to it again, so the loop was cut.';
      return parameter.maker.registry.report(new ParasyncError('FEEDBACK_LOOP', `${parameter.path}: ${problem}`));
    }
    this.exchanges++;
    this.roundsOfLastWrite = rounds;
    this.shared = [value, true];
    if (outside.subscribe || outside.read) this.echoes.noteWrite(value, kind);
    this.attempt(() => outside.write(value));
  }

  /** Sends the value once it is final, unless a listener has by then. */
  private sendIfUnshared(): void {
    afterDelivery(() => {
      const { domain, value } = this.parameter.synapse;
      if (!domain.fires && !(this.shared && domain.same(value, this.shared[0])))
        this.send(value, this.shared ? 'change' : 'start');
    });
  }

  private hold(isHeld: boolean): void {
    if (isHeld === this.isHeld || this.isStopped || (isHeld && roleOf(this.parameter) === 'output')) return;
    this.isHeld = isHeld;
    this.attempt(() => (isHeld ? this.outside.beginGesture?.() : this.outside.endGesture?.()));
    if (!isHeld) this.later(() => this.echoes.noteGestureEnd());
  }

  private hear(value: unknown): void {
    // The source may go on to reuse its buffer.
    const report = value instanceof Uint8Array ? new Uint8Array(value) : value;
    this.exchanges++;
    this.later(() => this.echoes.noteReport(report, false));
  }

  /** Reads after a delay, or now without one, and goes on doing so. One read is over before the next begins. */
  private poll(delayMs?: number): void {
    if (this.isStopped || !this.outside.read) return;
    if (delayMs !== undefined)
      this.cancelPoll = wait(this.parameter.maker.registry.clock, delayMs / 1000, () => this.poll(), { unref: true });
    else
      this.read(
        (value) => this.echoes.noteReport(value, true),
        () => this.poll(this.pollMs),
      );
  }

  private read(use: (value: unknown) => void, done = ignore): void {
    const { exchanges, outside, parameter } = this;
    const finish = (value: unknown): void => {
      const report = value instanceof Uint8Array ? new Uint8Array(value) : value;
      this.later(() => exchanges === this.exchanges && use(report));
      done();
    };
    const giveUp = (error: unknown): void => {
      if (!this.isStopped) parameter.maker.registry.report(error);
      done();
    };
    if (this.isStopped || !outside.read || parameter.synapse.domain.fires) return done();
    try {
      const result = outside.read();
      if (isPromise(result)) result.then(finish, giveUp);
      else finish(result);
    } catch (error) {
      giveUp(error);
    }
  }

  /** A report is judged only when every write made here has been heard, and so sent. */
  private later(action: () => unknown): void {
    afterDelivery(() => this.isStopped || action());
  }

  private attempt(action: () => unknown): void {
    const report = (error: unknown): void => this.parameter.maker.registry.report(error);
    try {
      const result = action();
      if (isPromise(result)) result.then(undefined, report);
    } catch (error) {
      report(error);
    }
  }
}

function isPromise(result: unknown): result is PromiseLike<unknown> {
  return typeof (result as PromiseLike<unknown> | undefined)?.then === 'function';
}

/**
 * Keeps a parameter and an outside value in step. What comes in has an origin with `remote: true` and is not sent back,
 * and an echo of a write is no change. Returns the function that ends it; disposing of the parameter ends it too.
 */
export function mirror<Value extends ParameterValue>(
  parameter: Parameter<Value>,
  outside: OutsideValue<NoInfer<Value>>,
  options?: MirrorOptions,
): () => void {
  const live = checkLiveParameter(parameter, { path: 'mirror' });
  const {
    from = 'parameter',
    pollMs = 50,
    modulation,
  } = checkOptions(live.maker.registry, 'mirror', options, ['from', 'pollMs', 'modulation']);
  for (const name of ['write', 'subscribe', 'read', 'beginGesture', 'endGesture'] as const) {
    const given: unknown = outside?.[name];
    if (typeof given !== 'function' && (given !== undefined || name === 'write'))
      refuseValue(live, given, `a function, as the outside's ${name} must be`);
  }
  if (from !== 'parameter' && from !== 'outside') refuseValue(live, from, '"parameter" or "outside"');
  if (from === 'outside' && !outside.subscribe && !outside.read)
    fail('INVALID_VALUE', live, 'cannot start from an outside that has neither subscribe nor read.');
  if (!(typeof pollMs === 'number' && pollMs > 0 && pollMs < 2 ** 31))
    refuseValue(live, pollMs, 'a number of milliseconds above 0, as pollMs must be');
  if (modulation !== undefined && typeof modulation?.of !== 'function') refuseValue(live, modulation, 'a Modulation');
  const running = new Mirror(live, outside as OutsideValue, pollMs, modulation?.of(live));
  running.start(from === 'outside' || roleOf(live) === 'output');
  return (): void => running.stop();
}
