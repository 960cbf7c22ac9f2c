import { cell } from '../../arithmetic/cell.js';
import { byteLength } from '../../decoding/byte-length.js';
import { fail, refuseValue } from '../../errors/error.js';
import { checkOptions, CONSOLE } from '../../errors/options.js';
import { landCell } from '../../modulation/signal.js';
import type { Axis } from '../../types/axis.js';
import type { ParameterValue } from '../../types/spec.js';
import type { Page } from '../channel/page.js';
import { readBytes, readString, writeUnits } from '../channel/units.js';
import { FAILED_LISTENER, REFUSED_WRITE } from '../handle.js';
import { HeardRamp } from './heard-ramp.js';
import { Lane, type Block } from './lane.js';
import type { Mixer } from './mixer.js';
import { outOfLine } from './out-of-line.js';
import type { RealtimeParameter } from './realtime-parameter.js';
import { indexIn, type Shape } from './shape.js';
import { Ramp, type Smoother, type SmootherOptions } from './smoother.js';

/** What a parameter needs from the collection that holds it. */
export interface Side {
  readonly page: Page;
  readonly block: Block;
  /** Absent where the bridge has no modulation. */
  readonly mixer: Mixer | undefined;
  readonly maxBytes: number;
  /** By slot: whether the parameter is to be told of changes. */
  readonly isHeard: Uint8Array;
  /** The smoothers that the first block is to reset. Undefined once it has begun. */
  waitingSmoothers?: Smoother[];
  commit(slot: number): void;
  reportFault(fault: number, slot: number): void;
}

/** `length` would also be 0 for a function with a rest or default argument. */
const NO_ARGUMENTS = /^\(\s*\)\s*=>/;

type Listener = (value?: ParameterValue, offset?: number) => void;

/** What a listener hears, as bits. */
export const CHANGE = 1;
export const EVENT = 2;

/** As it stands this is a trigger. The subclasses add each way of holding a value. */
export class SlotParameter implements RealtimeParameter<ParameterValue> {
  readonly lane: Lane;
  protected readonly values: Float64Array;
  private listeners: readonly { readonly call: Listener; readonly wantsValue: boolean; hears: number }[] = [];

  constructor(
    protected readonly side: Side,
    protected readonly slot: number,
    readonly path: string,
    protected readonly shape: Shape,
  ) {
    this.values = side.page.values;
    this.lane = new Lane(shape, slot, side.page, side.block);
  }

  get value(): ParameterValue {
    return undefined;
  }

  get normalized(): number {
    return 0;
  }

  get heard(): ParameterValue {
    return this.value;
  }

  withOffset(_position: number): ParameterValue;
  withOffset(): ParameterValue {
    return this.value;
  }

  set(value?: unknown): void {
    if (value === undefined) this.side.commit(this.slot);
    else this.refuse();
  }

  setNormalized(_position: number): void;
  setNormalized(): void {
    this.refuse();
  }

  onChange(call: Listener): () => void {
    return this.listen(call, CHANGE);
  }

  onEvent(call: (value: ParameterValue, offset: number) => void): () => void {
    return this.listen(call as Listener, EVENT);
  }

  fill(samples: Float32Array | Float64Array): void {
    const { lane } = this;
    if (typeof samples !== 'object' || samples === null) refuseValue(this, samples, 'an array of samples');
    if (lane.signal === undefined) lane.fill(samples);
    else this.side.mixer!.copy(lane.signal, samples, 0);
  }

  smoother(_options: SmootherOptions): Smoother;
  smoother(): Smoother {
    return fail(
      'INVALID_VALUE',
      this,
      `a ${this.shape.spec.type} has nothing between its values, and cannot be smoothed.`,
    );
  }

  notify(news: number, offset: number): void {
    const { listeners } = this;
    for (let i = 0; i < listeners.length; i++) {
      const { call, wantsValue, hears } = listeners[i]!;
      if ((hears & news) === 0) continue;
      try {
        if (!wantsValue) call();
        else if (hears === EVENT) call(this.value, offset);
        else call(this.value);
      } catch {
        this.side.reportFault(FAILED_LISTENER, this.slot);
      }
    }
  }

  protected refuse(): void {
    this.side.reportFault(REFUSED_WRITE, this.slot);
  }

  private listen(call: Listener, hears: number): () => void {
    if (typeof call !== 'function') refuseValue(this, call, 'a function');
    // Passing a fraction to a function can make the engine box it, which a listener without arguments is spared.
    const listener = { call, wantsValue: !NO_ARGUMENTS.test(`${call}`), hears };
    this.listeners = [...this.listeners, listener];
    this.side.isHeard[this.slot] = 1;
    return (): void => {
      listener.hears = 0;
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }
}

/** A parameter with positions. `outOfLine` says why its public members are as bare as they are. */
class AxisParameter extends SlotParameter {
  /** The number being written. It is NaN between writes, and so stays NaN for a value that is no number. */
  protected input = NaN;
  protected readonly axis: Axis = this.shape.axis!;

  override get normalized(): number {
    return this.loadPosition()[0];
  }

  override setNormalized(position: number): void {
    if (typeof position === 'number') this.input = position;
    this.storePosition();
  }

  protected takeInput(): boolean {
    cell[0] = this.input;
    this.input = NaN;
    return cell[0] === cell[0];
  }

  protected store(): void {
    if (this.values[this.slot] === cell[0] && !this.lane.isEvent) return;
    this.values[this.slot] = cell[0];
    this.side.commit(this.slot);
  }

  /** Leaves what is heard in `cell`, moved by the input if there is one. */
  protected readonly loadHeard = outOfLine(() => {
    const { signal } = this.lane;
    if (signal !== undefined) this.side.mixer!.render();
    if (this.takeInput() && cell[0] !== 0 && Math.abs(cell[0]) !== Infinity) {
      const offset = cell[0] + (signal === undefined ? 0 : signal.offsets[0]!);
      cell[0] = signal === undefined ? this.values[this.slot]! : signal.bases[0]!;
      this.axis.positionCell();
      cell[0] += offset;
      landCell(this.axis);
    } else cell[0] = signal === undefined ? this.values[this.slot]! : signal.numbers[0]!;
    return cell;
  });

  private readonly loadPosition = outOfLine(() => {
    cell[0] = this.values[this.slot]!;
    this.axis.positionCell();
    return cell;
  });

  private readonly storePosition = outOfLine(() => {
    if (!this.takeInput()) return this.refuse();
    this.axis.numberCell();
    this.store();
  });
}

class NumberParameter extends AxisParameter {
  override get value(): number {
    return this.values[this.slot]!;
  }

  override get heard(): number {
    return this.loadHeard()[0];
  }

  override withOffset(position: number): number {
    if (typeof position === 'number') this.input = position;
    return this.loadHeard()[0];
  }

  override set(value?: unknown): void {
    if (typeof value === 'number') this.input = value;
    this.storeNumber();
  }

  override smoother(options: SmootherOptions): Smoother {
    const { sampleRate = NaN, ms = NaN } = checkOptions(CONSOLE, 'smoother', options, ['sampleRate', 'ms']);
    const samples = Math.round((sampleRate * ms) / 1000);
    if (!(sampleRate > 0 && ms >= 0 && samples < 2 ** 30))
      refuseValue(this, `${ms} ms at ${sampleRate} Hz`, 'the length of a ramp');
    const { mixer } = this.side;
    const ramp = new (mixer ? HeardRamp : Ramp)(this.values, this.slot, this.axis, this.lane, Math.max(1, samples));
    if (ramp instanceof HeardRamp) ramp.mixer = mixer!;
    this.side.waitingSmoothers?.push(ramp);
    return ramp;
  }

  private readonly storeNumber = outOfLine(() => {
    if (!this.takeInput()) return this.refuse();
    this.axis.constrainCell();
    this.store();
  });
}

class ChoiceParameter extends AxisParameter {
  override get value(): ParameterValue {
    return this.shape.choices![this.values[this.slot]! | 0];
  }

  override get heard(): ParameterValue {
    return this.shape.choices![this.loadHeard()[0] | 0];
  }

  override withOffset(position: number): ParameterValue {
    if (typeof position === 'number') this.input = position;
    return this.heard;
  }

  override set(value?: unknown): void {
    cell[0] = indexIn(this.shape.choices!, value);
    if (cell[0] < 0) this.refuse();
    else this.store();
  }
}

/** A string or a blob, which is built from its units only when it is read after a change. */
class UnitsParameter extends SlotParameter {
  private readonly isText = this.shape.spec.type === 'string';
  private readonly maxLength = ('maxLength' in this.shape.spec ? this.shape.spec.maxLength : undefined) ?? Infinity;
  private readonly bytes = new Uint8Array(this.isText ? 0 : this.side.maxBytes);
  private built: string | Uint8Array = this.isText ? '' : this.bytes;
  private builtAt: number | undefined = undefined;

  override get value(): string | Uint8Array {
    const {
      slot,
      side: { page },
    } = this;
    const writesOfBothSides = (page.versions[slot]! + page.seen[slot]!) | 0;
    if (writesOfBothSides === this.builtAt) return this.built;
    this.builtAt = writesOfBothSides;
    if (typeof this.built === 'string') return (this.built = readString(page, slot));
    const length = this.values[slot]!;
    return (this.built = readBytes(
      page,
      slot,
      this.built.length === length ? this.built : this.bytes.subarray(0, length),
    ));
  }

  override set(value?: unknown): void {
    const isValid = this.isText
      ? typeof value === 'string' && value.length <= this.maxLength
      : value instanceof Uint8Array;
    if (!isValid || byteLength(value as string | Uint8Array) > this.side.maxBytes) return this.refuse();
    writeUnits(this.side.page, this.slot, value as string | Uint8Array);
    this.side.commit(this.slot);
  }
}

export function createParameter(side: Side, slot: number, path: string, shape: Shape): SlotParameter {
  const Kind =
    shape.spec.type === 'void'
      ? SlotParameter
      : !shape.axis
        ? UnitsParameter
        : shape.choices
          ? ChoiceParameter
          : NumberParameter;
  return new Kind(side, slot, path, shape);
}
