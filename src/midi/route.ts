import { domainOf, hold, SilenceTimer, type Clock, type Hold, type Parameter, type ParameterDomain } from '../index.js';
import { clamp } from '../integration/clamp.js';
import type { ControlMessage } from './controls.js';
import type { Connection } from './devices/connections.js';
import { feedbackFor } from './feedback.js';
import { Halves } from './halves.js';
import { isSingleProgram, type MidiMapping, type MidiMode } from './mapping.js';
import { PhysicalControl } from './physical-control.js';
import { fromPosition, MAX_14_BITS, MAX_7_BITS, ticksOf, toPosition, turn, isWritable } from './positions.js';
import { Takeover } from './takeover.js';
import { SILENCE_MS, Throttle } from './timing.js';

/** What a route needs from its map. */
export interface RouteContext {
  readonly clock: Clock;
  connections(): Iterable<Connection>;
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
  private readonly takeover = new Takeover((position) => this.givesValue(position));
  /** Runs while the control is being moved. A press outlasts it, so the hold cannot keep this time itself. */
  private readonly movement: SilenceTimer;
  private grip: Hold | undefined;
  private readonly throttle: Throttle;
  /** By channel. A mapping without a port or a channel has several. */
  private readonly controls = new Map<Connection, PhysicalControl[]>();
  /** The control that was last used. */
  private source: PhysicalControl | undefined;
  /** The channel that was last heard, on which feedback goes out. */
  private channel: number;
  private isPressed = false;
  private lastButtonValue: number | undefined;
  /** Whether the button went down on what the route stood for before, so that its release is for nobody. */
  private isPressStale = false;
  private waitingAt: number | undefined;

  constructor(
    readonly mapping: MidiMapping,
    private readonly context: RouteContext,
  ) {
    const { type, from = 0, to = 1, channel = 1 } = mapping;
    [this.from, this.to, this.channel] = [from, to, channel];
    this.origin = { midi: mapping };
    const { clock } = context;
    this.throttle = new Throttle(clock, () => this.sendFeedback());
    this.movement = new SilenceTimer(clock, () => (this.endIdleHold(), this.requestFeedback()));
    this.max = type === 'cc14' || type === 'nrpn' || type === 'bend' ? MAX_14_BITS : MAX_7_BITS;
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

  /** Its control has just been learned at this position, and is expected to move the parameter at once. */
  noteLearned(connection: Connection, position: number): void {
    this.source = this.controlAt(connection, this.channel);
    this.source.moveTo(position);
    this.takeover.isApproaching = true;
  }

  reaches({ device }: Connection): boolean {
    const { port } = this.mapping;
    return port === undefined || port === device.port;
  }

  receive({ connection, channel, type, number, part, value }: ControlMessage): void {
    const { source } = this;
    const isSource = source !== undefined && source.connection === connection && source.channel === channel;
    const control = isSource ? source : this.controlAt(connection, channel);
    if (connection.isEcho) return control.noteEcho();
    const { halves } = control;
    if (type === 'program' && this.mapping.number !== undefined) return this.takeProgram(control, value);
    if (halves === undefined) this.take(control, value, this.max);
    else if (part === 'step') this.guarded(() => (this.noteSource(control), this.turn(value)));
    else if (type === 'nrpn' ? part === 'high' : number < 32) halves.takeHigh(value);
    else halves.takeLow(value);
  }

  /** A device has come or gone. It holds nothing any more, and shows nothing that we know of. */
  resetDevice(connection: Connection): void {
    if (connection === this.source?.connection) {
      this.release();
      this.source = undefined;
    }
    this.controls.get(connection)?.forEach((control) => control.forgetPosition());
    this.controls.delete(connection);
    this.requestFeedback();
  }

  /** Ends all that its controls are doing. */
  release(): void {
    for (const controls of this.controls.values()) controls.forEach((control) => control.forgetPosition());
    this.endHold();
    this.movement.cancel();
    this.letGo();
  }

  dispose(): void {
    this.attach(undefined);
    this.throttle.cancel();
  }

  private controlAt(connection: Connection, channel: number): PhysicalControl {
    const controls = this.controls.get(connection) ?? this.controls.set(connection, []).get(connection)!;
    if (controls[channel]) return controls[channel];
    const { clock } = this.context;
    const { type, lowFirst = false } = this.mapping;
    const control = (controls[channel] = new PhysicalControl(clock, connection, channel));
    if (type === 'cc14' || type === 'nrpn')
      control.halves = new Halves(clock, lowFirst, (value, max) => this.take(control, value, max));
    return control;
  }

  /** Each control has to pick the value up for itself. */
  private noteSource(control: PhysicalControl): void {
    this.source = control;
    this.channel = control.channel;
    this.takeover.letGo();
  }

  private update(): void {
    const { parameter, mapping } = this;
    const domain = isWritable(parameter) ? domainOf(parameter) : undefined;
    this.domain = domain?.hasPosition || domain?.control === 'button' ? domain : undefined;
    this.isOnMomentary = parameter?.spec.role === 'momentary';
    const usual = this.isOnMomentary
      ? 'momentary'
      : mapping.type === 'note' || isSingleProgram(mapping)
        ? 'toggle'
        : 'jump';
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

  /** A foot switch sends no release, so its program is a whole tap. */
  private takeProgram(control: PhysicalControl, program: number): void {
    if (program !== this.mapping.number) return;
    this.take(control, MAX_7_BITS, MAX_7_BITS);
    if (this.mode === 'momentary' && this.isPressed) this.guarded(() => this.press((this.isPressed = false)));
  }

  private take(control: PhysicalControl, value: number, max: number): void {
    const { domain, mode, mapping } = this;
    if (domain !== undefined && mapping.feedback && this.isEcho(control, value, max)) return;
    if (control !== this.source) this.noteSource(control);
    if (this.isPressStale) {
      this.isPressStale = false;
      if (!this.meansPress(value, max)) return;
    }
    if (domain === undefined) return;
    if (this.isOnMomentary && !this.isButton && mode !== 'relative') this.isPressed = this.meansPress(value, max);
    try {
      if (this.isButton) this.takeButton(control, value, max);
      else if (mode === 'relative') this.turn(ticksOf(value, mapping.encoding));
      else if (value > 0 || mapping.type !== 'note') this.move(control, toPosition(value, max));
    } catch (error) {
      this.context.report(error);
    }
  }

  private meansPress(value: number, max: number): boolean {
    const { type, pressAt = type === 'note' ? 1 : max / 2 } = this.mapping;
    return type === 'program' || value >= pressAt;
  }

  private takeButton(control: PhysicalControl, value: number, max: number): void {
    const { type } = this.mapping;
    const isPressed = this.meansPress(value, max);
    // Some buttons send no release, and only their upper value at each press. A pedal reaches that value on its way.
    const isAtTopAgain = value === max && this.lastButtonValue === max;
    const isRepeat = isPressed && (isAtTopAgain || type === 'note' || type === 'program');
    this.lastButtonValue = value;
    if (isPressed === this.isPressed && !isRepeat) return;
    this.isPressed = isPressed;
    this.press(isPressed);
    if (isPressed || this.mode !== 'toggle') return;
    // Many buttons darken their own lamp when they are let go.
    control.shown = 0;
    this.requestFeedback();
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

  private move(control: PhysicalControl, position: number): void {
    const { mode, takeover, movement } = this;
    const parameter = this.parameter!;
    movement.restart(SILENCE_MS / 1000);
    let target: number | undefined = position;
    if (mode === 'scale') target = takeover.scale(control.moveTo(position), position, this.controlPosition);
    else if (mode === 'pickup') {
      target = takeover.pickup(control.moveTo(position), position, this.controlPosition);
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

  /** Whether a position of the control lies within the parameter's present state. */
  private givesValue(position: number): boolean {
    return domainOf(this.parameter!).fromPosition(this.parameterPosition(position)) === this.parameter!.value;
  }

  private isEcho(control: PhysicalControl, value: number, max: number): boolean {
    const { shown } = control;
    // A device that sends only high halves echoes only those.
    const isHighHalf = max < this.max && shown !== undefined && shown >> 7 === value;
    if (control.takeEcho(isHighHalf ? shown : value, this.isButton)) return true;
    if (this.isButton || this.mode === 'relative') return false;
    // However late it comes, the value that the control shows already would only round the parameter.
    if ((isHighHalf || value === shown) && shown === fromPosition(this.controlPosition, this.max)) {
      control.moveTo(toPosition(value, max));
      return true;
    }
    control.shown = fromPosition(toPosition(value, max), this.max);
    return false;
  }

  private requestFeedback(): void {
    if (this.mapping.feedback && this.parameter) this.throttle.request();
  }

  private sendFeedback(): void {
    const { parameter, mapping, max, channel } = this;
    if (!parameter || !domainOf(parameter).hasPosition) return;
    const value = parameter.metadata.unused ? 0 : fromPosition(this.controlPosition, max);
    const isAbsolute = !this.isButton && this.mode !== 'relative';
    for (const connection of this.context.connections()) {
      const isMoving = connection === this.source?.connection && this.movement.isRunning;
      if (!connection.device.output || !this.reaches(connection) || isMoving) continue;
      const control = this.controlAt(connection, channel);
      const { shown } = control;
      // A knob that stands anywhere within the parameter's state is left there.
      if (shown === value || (isAbsolute && shown !== undefined && this.givesValue(toPosition(shown, max)))) continue;
      control.noteSent(value, toPosition(value, max));
      for (const bytes of feedbackFor(mapping, channel, value)) connection.send(bytes);
    }
  }
}
