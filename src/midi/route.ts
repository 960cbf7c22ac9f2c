import { domainOf, hold, SilenceTimer, type Clock, type Hold, type Parameter, type ParameterDomain } from '../index.js';
import { clamp } from '../integration/clamp.js';
import type { ControlMessage } from './controls.js';
import { BUTTON_ECHO_MS, DeviceFeedback } from './feedback.js';
import { Halves } from './halves.js';
import type { MidiMapping, MidiMode } from './mapping.js';
import { fromPosition, MAX_14_BITS, MAX_7_BITS, ticksOf, toPosition, turn, isWritable } from './positions.js';
import { Takeover } from './takeover.js';
import { SILENCE_MS, Throttle } from './timing.js';

/** What a route needs from its map. */
export interface RouteContext {
  readonly clock: Clock;
  /** The names of the devices that take feedback. */
  outputNames(): Iterable<string>;
  send(port: string, messages: readonly number[][]): void;
  /** Where a control stands, as a position of its parameter, while pickup waits; undefined once it no longer does. */
  noteWaiting(mapping: MidiMapping, position: number | undefined): void;
  /** The route has gained or lost its parameter. */
  noteAttached(): void;
  report(error: unknown): void;
}

/** One mapping at work: it writes its control's messages to the parameter, and the parameter's changes back. */
export class Route {
  parameter: Parameter | undefined;
  private stopObserving: (() => void) | undefined;
  /** Undefined while there is no parameter that may be written. */
  private domain: ParameterDomain | undefined;
  private mode: MidiMode = 'jump';
  private isOnMomentary = false;
  private isButton = false;
  private readonly origin: { readonly midi: MidiMapping };
  private readonly from: number;
  private readonly to: number;
  private readonly max: number;
  private readonly takeover = new Takeover();
  /** Runs while the control is being moved. A press outlasts it, so the hold cannot keep this time itself. */
  private readonly movement: SilenceTimer;
  private grip: Hold | undefined;
  private readonly halves: Halves | undefined;
  private readonly throttle: Throttle;
  private readonly devices = new Map<string, DeviceFeedback>();
  /** Where the last message came from. */
  private port: string | undefined;
  private channel: number;
  private isPressed = false;
  /** Whether the button went down on what the route stood for before, so that its release is for nobody. */
  private isPressStale = false;
  private waitingAt: number | undefined;

  constructor(
    readonly mapping: MidiMapping,
    private readonly context: RouteContext,
  ) {
    const { type, from = 0, to = 1, channel = 1, lowFirst = false } = mapping;
    [this.from, this.to, this.channel] = [from, to, channel];
    this.origin = { midi: mapping };
    const { clock } = context;
    this.throttle = new Throttle(clock, () => this.sendFeedback());
    this.movement = new SilenceTimer(clock, () => (this.endIdleHold(), this.requestFeedback()));
    if (type === 'cc14' || type === 'nrpn')
      this.halves = new Halves(clock, lowFirst, (value, max) => this.take(value, max));
    this.max = this.halves || type === 'bend' ? MAX_14_BITS : MAX_7_BITS;
  }

  /** Joins the route to the parameter at its path, or to none. */
  attach(parameter: Parameter | undefined): void {
    this.release();
    this.stopObserving?.();
    this.parameter = parameter;
    const update = (): void => this.update();
    this.stopObserving = parameter?.observe({
      value: (_value, origin) => {
        if (origin !== this.origin) this.letGo();
        if (this.isOnMomentary) this.endIdleHold();
        this.requestFeedback();
      },
      spec: () => (this.letGo(), update()),
      metadata: update,
      reassign: () => (this.endHold(), this.letGo(), update()),
      dispose: () => this.attach(undefined),
    });
    update();
    this.context.noteAttached();
  }

  /** Its control has just been learned, and is expected to move the parameter at once. */
  noteLearned(): void {
    this.takeover.isApproaching = true;
  }

  receive({ port, channel, type, number, part, value }: ControlMessage): void {
    if (port !== this.port) this.noteSource(port);
    this.channel = channel;
    const { halves } = this;
    if (halves === undefined) this.take(value, this.max);
    else if (part === 'step') this.guarded(() => this.turn(value));
    else if (type === 'nrpn' ? part === 'high' : number < 32) halves.takeHigh(value);
    else halves.takeLow(value);
  }

  /** A device has come or gone. It holds nothing any more, and shows nothing that we know of. */
  resetDevice(port: string): void {
    if (port === this.port) this.release();
    this.devices.delete(port);
    this.requestFeedback();
  }

  /** Ends all that the control is doing. */
  release(): void {
    this.halves?.reset();
    this.endHold();
    this.movement.cancel();
    this.takeover.last = undefined;
    this.letGo();
  }

  dispose(): void {
    this.attach(undefined);
    this.throttle.cancel();
  }

  private noteSource(port: string): void {
    this.port = port;
    this.takeover.last = undefined;
    this.takeover.isCaught = false;
  }

  private update(): void {
    const { parameter, mapping } = this;
    const domain = isWritable(parameter) ? domainOf(parameter) : undefined;
    this.domain = domain?.hasPosition || domain?.control === 'button' ? domain : undefined;
    this.isOnMomentary = parameter?.spec.role === 'momentary';
    const usual = this.isOnMomentary ? 'momentary' : mapping.type === 'note' ? 'toggle' : 'jump';
    this.mode = mapping.mode ?? usual;
    this.isButton = this.mode === 'toggle' || this.mode === 'momentary' || this.domain?.control === 'button';
    if (this.isPressed && !this.isButton && !this.isOnMomentary) this.endHold();
    this.requestFeedback();
  }

  private letGo(): void {
    this.takeover.letGo();
    this.noteWaiting(undefined);
  }

  /** The hold that is under way, or a new one. */
  private takeHold(): Hold {
    if (this.grip?.isActive) return this.grip;
    // A momentary rests at 0 by itself, and only for as long as it is one.
    const rest = this.mode === 'momentary' && !(this.isOnMomentary && this.from === 0) ? this.from : undefined;
    return (this.grip = hold(this.parameter!, { origin: this.origin, rest }));
  }

  private endHold(): void {
    this.isPressStale ||= this.isPressed;
    this.isPressed = false;
    this.guarded(() => this.grip?.end());
  }

  /** A hold lasts while the control is moved, and while it keeps a momentary down. */
  private endIdleHold(): void {
    const isDown = this.mode === 'momentary' ? this.isPressed : this.isOnMomentary && this.parameter!.value;
    if (!isDown && !this.movement.isRunning) this.grip?.end();
  }

  private noteWaiting(position: number | undefined): void {
    if (position !== this.waitingAt) this.context.noteWaiting(this.mapping, (this.waitingAt = position));
  }

  private guarded(write: () => void): void {
    try {
      write();
    } catch (error) {
      this.context.report(error);
    }
  }

  private take(value: number, max: number): void {
    const { domain, mode, mapping } = this;
    if (domain !== undefined && mapping.feedback && this.isEcho(value, max)) return;
    if (this.isPressStale) {
      this.isPressStale = false;
      if (!this.meansPress(value, max)) return;
    }
    if (domain === undefined) return;
    if (this.isOnMomentary && !this.isButton && mode !== 'relative') this.isPressed = this.meansPress(value, max);
    try {
      if (this.isButton) this.takeButton(value, max);
      else if (mode === 'relative') this.turn(ticksOf(value, mapping.encoding));
      else if (value > 0 || mapping.type !== 'note') this.move(toPosition(value, max), domain);
    } catch (error) {
      this.context.report(error);
    }
  }

  private meansPress(value: number, max: number): boolean {
    const { type } = this.mapping;
    return type === 'program' || value > (type === 'note' ? 0 : max / 2);
  }

  private takeButton(value: number, max: number): void {
    const { type } = this.mapping;
    const isPressed = this.meansPress(value, max);
    // Some buttons send no release, and only their upper value at each press.
    const isRepeat = isPressed && (value === max || type === 'note' || type === 'program');
    if (isPressed === this.isPressed && !isRepeat) return;
    this.isPressed = isPressed;
    this.press(isPressed);
  }

  private press(isPressed: boolean): void {
    const { domain, origin, from, to } = this;
    const parameter = this.parameter!;
    if (!domain || parameter.isDisposed) return;
    if (domain.control === 'button') return void (isPressed && parameter.set(undefined, origin));
    if (this.mode === 'momentary') return void (isPressed ? this.takeHold().setNormalized(to) : this.grip?.end());
    if (!isPressed) return;
    const other = this.controlPosition < 0.5 ? to : from;
    if (this.isOnMomentary) this.takeHold().setNormalized(other);
    else if (domain.choices && from === 0 && to === 1) parameter.cycle(1, origin);
    else parameter.setNormalized(other, origin);
    this.endIdleHold();
  }

  private turn(ticks: number): void {
    const { from, to, parameter } = this;
    if (!ticks || !this.domain?.hasPosition) return;
    this.movement.restart(SILENCE_MS / 1000);
    turn(parameter!, this.takeHold(), from < to ? ticks : -ticks, Math.min(from, to), Math.max(from, to));
  }

  private move(position: number, domain: ParameterDomain): void {
    const { mode, takeover, movement } = this;
    const parameter = this.parameter!;
    movement.restart(SILENCE_MS / 1000);
    let target: number | undefined = position;
    if (mode === 'scale') target = takeover.scale(position, this.controlPosition);
    else if (mode === 'pickup') {
      const givesValue =
        !takeover.isCaught && domain.fromPosition(this.parameterPosition(position)) === parameter.value;
      target = takeover.pickup(position, this.controlPosition, givesValue);
      this.noteWaiting(target === undefined && !takeover.isApproaching ? this.parameterPosition(position) : undefined);
    }
    if (target === undefined) return;
    // Within a hold that presses nothing, a plain write does the same, and costs less for each message of a turn.
    if (!this.isOnMomentary && this.grip?.isActive)
      parameter.setNormalized(this.parameterPosition(target), this.origin);
    else this.takeHold().setNormalized(this.parameterPosition(target));
  }

  private parameterPosition(position: number): number {
    return position === 1 ? this.to : this.from + (this.to - this.from) * position;
  }

  /** Where the control would stand if it showed the parameter. */
  private get controlPosition(): number {
    return clamp((this.parameter!.normalized - this.from) / (this.to - this.from));
  }

  private deviceAt(port: string): DeviceFeedback {
    return this.devices.get(port) ?? this.devices.set(port, new DeviceFeedback(this.context.clock)).get(port)!;
  }

  private isEcho(value: number, max: number): boolean {
    const device = this.deviceAt(this.port!);
    // A device that sends only high halves echoes only those.
    const isHighHalf = max < this.max && device.shown !== undefined && device.shown >> 7 === value;
    if (device.takeEcho(isHighHalf ? device.shown! : value, this.isButton ? BUTTON_ECHO_MS : undefined)) return true;
    if (this.isButton || this.mode === 'relative') return false;
    // However late it comes, the value that the control shows already would only round the parameter.
    if ((isHighHalf || value === device.shown) && device.shown === fromPosition(this.controlPosition, this.max))
      return true;
    device.shown = fromPosition(toPosition(value, max), this.max);
    return false;
  }

  private requestFeedback(): void {
    if (this.mapping.feedback && this.parameter) this.throttle.request();
  }

  private sendFeedback(): void {
    const { parameter, mapping, max, context } = this;
    const domain = parameter && domainOf(parameter);
    if (!domain?.hasPosition) return;
    const value = parameter!.metadata.unused ? 0 : fromPosition(this.controlPosition, max);
    const isAbsolute = !this.isButton && this.mode !== 'relative';
    for (const port of context.outputNames()) {
      if ((mapping.port ?? port) !== port || (port === this.port && this.movement.isRunning)) continue;
      const device = this.deviceAt(port);
      const { shown } = device;
      // A knob that stands anywhere within the parameter's state is left there.
      const isRight =
        isAbsolute &&
        shown !== undefined &&
        domain.fromPosition(this.parameterPosition(toPosition(shown, max))) === parameter!.value;
      if (shown !== value && !isRight) context.send(port, device.show(mapping, this.channel, value));
    }
  }
}
