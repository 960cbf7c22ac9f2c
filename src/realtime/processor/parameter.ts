import { cell } from '../../arithmetic/cell.js';
import { byteLength } from '../../decoding/byte-length.js';
import { fail, refuseValue } from '../../errors/error.js';
import { checkOptions, CONSOLE } from '../../errors/options.js';
import type { Axis } from '../../types/axis.js';
import type { Domain } from '../../types/domain.js';
import type { ParameterValue } from '../../types/spec.js';
import type { Page } from '../channel/page.js';
import { readBytes, readString, writeUnits } from '../channel/units.js';
import { FAILED_LISTENER, REFUSED_WRITE } from '../handle.js';
import { outOfLine } from './out-of-line.js';
import type { RealtimeParameter } from './realtime-parameter.js';
import { Ramp, type Smoother, type SmootherOptions } from './smoother.js';

/** What a parameter needs from the collection that holds it. */
export interface Side {
  readonly page: Page;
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

type Listener = (value?: ParameterValue) => void;

/** As it stands this is a trigger. The subclasses add each way of holding a value. */
export class SlotParameter implements RealtimeParameter<ParameterValue> {
  protected readonly values: Float64Array;
  private listeners: readonly { readonly call: Listener; readonly wantsValue: boolean; isActive: boolean }[] = [];

  constructor(
    protected readonly side: Side,
    protected readonly slot: number,
    readonly path: string,
    protected readonly domain: Domain,
  ) {
    this.values = side.page.values;
  }

  get value(): ParameterValue {
    return undefined;
  }

  get normalized(): number {
    return 0;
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
    if (typeof call !== 'function') refuseValue(this, call, 'a function');
    // Passing a fraction to a function can make the engine box it, which a listener without arguments is spared.
    const listener = { call, wantsValue: !NO_ARGUMENTS.test(`${call}`), isActive: true };
    this.listeners = [...this.listeners, listener];
    this.side.isHeard[this.slot] = 1;
    return (): void => {
      listener.isActive = false;
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  smoother(_options: SmootherOptions): Smoother;
  smoother(): Smoother {
    return fail(
      'INVALID_VALUE',
      this,
      `a ${this.domain.spec.type} has nothing between its values, and cannot be smoothed.`,
    );
  }

  notify(): void {
    const { listeners } = this;
    for (let i = 0; i < listeners.length; i++) {
      const { call, wantsValue, isActive } = listeners[i]!;
      try {
        if (isActive && wantsValue) call(this.value);
        else if (isActive) call();
      } catch {
        this.side.reportFault(FAILED_LISTENER, this.slot);
      }
    }
  }

  protected refuse(): void {
    this.side.reportFault(REFUSED_WRITE, this.slot);
  }
}

/** A parameter with positions. `outOfLine` says why its public members are as bare as they are. */
class AxisParameter extends SlotParameter {
  /** The number being written. It is NaN between writes, and so stays NaN for a value that is no number. */
  protected input = NaN;
  protected readonly axis: Axis = this.domain.axis!;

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
    if (this.values[this.slot] === cell[0]) return;
    this.values[this.slot] = cell[0];
    this.side.commit(this.slot);
  }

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

  override set(value?: unknown): void {
    if (typeof value === 'number') this.input = value;
    this.storeNumber();
  }

  override smoother(options: SmootherOptions): Smoother {
    const { sampleRate = NaN, ms = NaN } = checkOptions(CONSOLE, 'smoother', options, ['sampleRate', 'ms']);
    const samples = Math.round((sampleRate * ms) / 1000);
    if (!(sampleRate > 0 && ms >= 0 && samples < 2 ** 30))
      refuseValue(this, `${ms} ms at ${sampleRate} Hz`, 'the length of a ramp');
    const ramp = new Ramp(this.values, this.slot, this.axis, Math.max(1, samples));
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
    return this.domain.fromNumber(this.values[this.slot]! | 0);
  }

  override set(value?: unknown): void {
    try {
      cell[0] = this.domain.toNumber(this.domain.constrain(value, this));
    } catch {
      return this.refuse();
    }
    this.store();
  }
}

/** A string or a blob, which is built from its units only when it is read after a change. */
class UnitsParameter extends SlotParameter {
  private readonly isText = typeof this.domain.initial === 'string';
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
    const isValid = this.isText ? this.domain.contains(value) : value instanceof Uint8Array;
    if (!isValid || byteLength(value as string | Uint8Array) > this.side.maxBytes) return this.refuse();
    writeUnits(this.side.page, this.slot, value as string | Uint8Array);
    this.side.commit(this.slot);
  }
}

export function createParameter(side: Side, slot: number, path: string, domain: Domain): SlotParameter {
  const Kind = domain.isTrigger
    ? SlotParameter
    : !domain.axis
      ? UnitsParameter
      : domain.choices
        ? ChoiceParameter
        : NumberParameter;
  return new Kind(side, slot, path, domain);
}
