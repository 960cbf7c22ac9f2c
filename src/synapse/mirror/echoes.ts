// Tells the echoes of our writes from changes. Reports carry no id, so all there is to go by is their value, their
// order, which is that of the writes, and time. A reaction is what the outside made of a write: an echo, or a correction.
//
//   wrote     0.31   0.42   0.53
//   reported                  0.31 (float32)   0.4          0.5
//   is                        an echo          delayed      the reaction to the last write, and so taken
import type { Clock } from '../../clock/clock.js';
import { SilenceTimer } from '../../clock/silence.js';
import { behaviourOf } from '../../types/catalogue.js';
import type { ParameterValue } from '../../types/spec.js';
import type { Parameter } from '../parameter/parameter.js';

/** A report that may react to an overtaken write is taken after this long without a write or a reaction. */
const QUIET_MS = 250;
/** The quiet is longer by the time that the last echo took, up to this. */
const MAX_LAG_MS = 750;
/** How much longer a write waits for its echo: of a peer that has never sent one, and of one that has. */
const MEMORY_MS = [1000, 5000];
const MAX_REMEMBERED = 4096;
/** The most that snapping is taken to move a position. A report from further off is a change, and need not wait. */
export const WIDEST_SNAP = 1 / 8;

export interface EchoListener {
  /** The outside holds this value. `isReaction` says that it may be what the outside made of a write. */
  take(value: unknown, isReaction: boolean): void;
  /** The outside holds the value of the last write. */
  confirm(value: ParameterValue): void;
  /** Writes and reactions have stopped. `isInDoubt` says that the last report may have been about an overtaken write. */
  noteSilence(isInDoubt: boolean): void;
}

export interface Write {
  readonly value: ParameterValue;
  readonly at: number;
  /** Why it was made: to start the mirror, for a change, or to settle a doubt. */
  readonly kind: 'start' | 'change' | 'again';
}

interface Delayed {
  readonly report: unknown;
  readonly at: number;
}

export class Echoes {
  /** The writes that have had no echo, oldest first. */
  private sent: Write[] = [];
  /** How many reactions may still come. */
  private reactionsDue = 0;
  /** In a box, since undefined can be reported too. */
  private lastReport: [unknown] | undefined;
  private delayed: Delayed | undefined;
  /** Whether the last report has been dealt with, and the parameter has not been written since. */
  private isInStep = false;
  private hasReportSinceWrite = false;
  private isInDoubt = false;
  /** How long the last echo took. */
  private lagMs: number | undefined;
  private readonly quiet: SilenceTimer;
  /** Runs once it is quiet, for as long as a write may still have its echo. */
  private readonly memory: SilenceTimer;

  constructor(
    private readonly parameter: Parameter,
    private readonly listener: EchoListener,
    private readonly canRead: boolean,
    private readonly clock: Clock,
  ) {
    this.quiet = new SilenceTimer(clock, () => this.noteQuiet(), { unref: true });
    this.memory = new SilenceTimer(clock, () => this.forget(), { unref: true });
  }

  /** Whether a report is this value, perhaps as a float32. */
  isAlike(report: unknown, value: unknown): boolean {
    if (Object.is(report, value)) return true;
    if (typeof value !== 'number' || typeof report !== 'number') return behaviourOf(this.parameter).same(report, value);
    // Large whole numbers that share a float32 are still different states.
    return (Number.isInteger(report) ? report : Math.fround(report)) === Math.fround(value);
  }

  /** Whether a report can be a snap of one of the writes that are still remembered. */
  maySnapTo(report: unknown): boolean {
    return !(Math.abs(this.offsetOf(report)) > WIDEST_SNAP) || this.sourcesOf(report).length > 0;
  }

  noteWrite(value: ParameterValue, kind: Write['kind']): void {
    const { sent } = this;
    const at = this.nowMs;
    sent.push({ value, at, kind });
    while (sent.length > MAX_REMEMBERED || at - sent[0]!.at > this.memoryMs) sent.shift();
    this.reactionsDue++;
    this.delayed = undefined;
    this.isInStep = this.hasReportSinceWrite = this.isInDoubt = false;
    this.awaitQuiet();
  }

  /** What the outside held before anything was written to it. */
  noteStart(report: unknown): void {
    this.lastReport = [report];
  }

  noteReport(report: unknown, isPolled: boolean): void {
    const { lastReport, sent } = this;
    this.lastReport = [report];
    this.hasReportSinceWrite = true;
    const place = sent.findIndex(({ value }) => this.isAlike(report, value));
    if (behaviourOf(this.parameter).fires)
      return place < 0
        ? this.listener.take(behaviourOf(this.parameter).isTrigger ? undefined : report, false)
        : this.noteEcho(place);
    // A first poll may be from before the first write has arrived.
    const isRepeat = lastReport ? this.isAlike(report, lastReport[0]) : isPolled && sent.length > 0;
    if (place === 0 || (place > 0 && !isRepeat)) return this.noteEcho(place);
    if (isPolled || !isRepeat) this.isInDoubt = false;
    if (isRepeat && this.isInStep) return;
    this.isInStep = false;
    this.delayed = { report, at: this.nowMs };
    // Polls come whether or not anything has arrived there, so one that brings nothing new reacts to nothing.
    const isReaction = this.reactionsDue > 0 && !(isRepeat && isPolled);
    if (isReaction) this.reactionsDue--;
    // A stream of changes must not put the quiet off for long.
    const isPrompt = isReaction && this.nowMs - sent.at(-1)!.at < MEMORY_MS[0]!;
    if (isPrompt || (sent.length && !this.quiet.isRunning)) this.awaitQuiet();
    // The old value again is either stale or a clamp, and only time tells which.
    if (isRepeat ? !sent.length : !this.reactionsDue) this.takeDelayed();
    else if (!isRepeat && Math.abs(this.offsetOf(report)) > WIDEST_SNAP && !this.sourcesOf(report).length)
      this.takeDelayed();
  }

  /** What was delayed during a gesture is due, unless reactions are still on their way. */
  noteGestureEnd(): void {
    this.awaitQuiet();
    if (!this.sent.length) this.takeDelayed();
  }

  /** Drops a report that was meant for what the parameter stood for until now. */
  dropDelayed(): void {
    this.delayed = undefined;
  }

  stop(): void {
    this.quiet.cancel();
    this.memory.cancel();
  }

  private get nowMs(): number {
    return this.clock.now() * 1000;
  }

  private get quietMs(): number {
    return QUIET_MS + (this.lagMs ?? 0);
  }

  private get memoryMs(): number {
    return MEMORY_MS[this.lagMs === undefined ? 0 : 1]!;
  }

  private noteEcho(place: number): void {
    const last = this.sent.at(-1)!.value;
    const { value, at } = this.sent.splice(0, place + 1)[place]!;
    this.lagMs = Math.min(this.nowMs - at, MAX_LAG_MS);
    // An earlier write may have been snapped to this one's value, in which case this one's reaction is still to come.
    this.reactionsDue = this.sent.length && Math.max(this.sent.length, this.reactionsDue - 1);
    this.delayed = undefined;
    this.isInStep = this.isAlike(value, last);
    this.isInDoubt = !this.isInStep;
    this.awaitQuiet();
    if (this.isInStep && !behaviourOf(this.parameter).fires) this.listener.confirm(last);
  }

  /** How far a value's position lies above that of the last write. */
  private offsetOf(value: unknown): number {
    const { parameter } = this;
    const domain = behaviourOf(parameter);
    const positionOf = (given: unknown): number => domain.toPosition(domain.constrain(given, parameter));
    try {
      return positionOf(value) - positionOf(this.sent.at(-1)!.value);
    } catch {
      return NaN;
    }
  }

  /** Clamping and snapping keep the order of values, so only these writes can have become the report if the last one stands. */
  private sourcesOf(report: unknown): Write[] {
    const side = Math.sign(this.offsetOf(report));
    return this.sent.slice(0, -1).filter(({ value }) => Math.sign(this.offsetOf(value)) === side);
  }

  /** Whether a report that came soon after the last write may react to an earlier one, while the last had no echo. */
  private isDoubtful({ report, at }: Delayed): boolean {
    const last = this.sent.at(-1);
    if (!this.reactionsDue || last?.kind !== 'change' || at - last.at > this.quietMs) return false;
    return this.sourcesOf(report).some(({ kind }) => kind !== 'start');
  }

  private takeDelayed(isReaction = this.sent.length > 0): void {
    const { delayed } = this;
    if (!delayed || this.parameter.gestures.length) return;
    this.delayed = undefined;
    this.isInStep = true;
    this.listener.take(delayed.report, isReaction);
  }

  private awaitQuiet(): void {
    this.memory.cancel();
    this.quiet.restart(this.quietMs / 1000);
  }

  private forget(): void {
    this.reactionsDue = this.sent.length = 0;
  }

  private noteQuiet(): void {
    if (this.parameter.gestures.length) return;
    const { delayed } = this;
    const isInDoubt = !this.canRead && (this.isInDoubt || (!!delayed && this.isDoubtful(delayed)));
    const isReaction = this.sent.length > 0;
    if (this.hasReportSinceWrite && !isInDoubt && !this.isInDoubt) this.forget();
    else this.memory.restart(this.memoryMs / 1000);
    this.isInDoubt = false;
    // The next read is fresher than what is delayed.
    if (isInDoubt || this.canRead) this.dropDelayed();
    else this.takeDelayed(isReaction);
    this.listener.noteSilence(isInDoubt);
  }
}
