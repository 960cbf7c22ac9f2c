import { adaptStored } from '../state/former.js';
import { Press, type Parameter } from '../synapse/index.js';
import { behaviourOf } from '../types/catalogue.js';
import { sameDomain, type Domain } from '../types/domain.js';
import type { ParameterValue } from '../types/spec.js';

/** A number is clamped and snapped. Any other value fits as it is, or not at all. */
function nearestIn(domain: Domain, value: unknown): ParameterValue {
  return typeof value === 'number' || domain.contains(value) ? domain.constrain(value, { path: '' }) : undefined;
}

/** The main thread's record of one place in the memory that it shares with the audio side. */
export class Slot {
  /** The domain that the audio side reads the slot by. It is fixed when the bridge is made. */
  readonly domain: Domain;
  /**
   * How the parameter's present domain fits that one. It is the `same`; or each side takes the `nearest` to the other's
   * value, or its `position`; or `none` travels; or the parameter is `gone`.
   */
  fit: 'same' | 'nearest' | 'position' | 'none' | 'gone' = 'same';
  /** The slot that counts its presses, if it is or can become momentary. */
  pressSlot: number | undefined;
  /** The audio side's finger on the parameter. */
  press: Press | undefined;
  /** Whether the audio side has yet to let go of what the slot stood for before. */
  owesRelease = false;

  constructor(
    readonly number: number,
    public parameter: Parameter,
  ) {
    this.domain = behaviourOf(parameter);
  }

  /** Whether anything travels, by the parameter's state at this moment, which can be ahead of what has been heard. */
  get isJoined(): boolean {
    return !this.parameter.isDisposed && this.fit !== 'none' && this.fit === this.presentFit();
  }

  measureFit(): void {
    this.fit = this.presentFit();
  }

  /** What the audio side should hold, or undefined where its domain has nothing like the value. */
  audioValue(value: ParameterValue = this.parameter.value): ParameterValue {
    const { parameter, domain } = this;
    if (this.fit === 'same') return value;
    if (this.fit === 'position') return domain.fromPosition(behaviourOf(parameter).toPosition(value), parameter);
    const isFormerName = (choice: ParameterValue): boolean => adaptStored(parameter, choice) === value;
    return nearestIn(domain, value) ?? domain.choices?.find(isFormerName);
  }

  /** Writes what the audio side's value means here, and says whether it means anything. */
  write(value: ParameterValue, origin: unknown): boolean {
    const { parameter, fit } = this;
    if (fit === 'position') value = behaviourOf(parameter).fromPosition(this.domain.toPosition(value), parameter);
    else if (fit === 'nearest') value = nearestIn(behaviourOf(parameter), adaptStored(parameter, value));
    if (value !== undefined) (this.press ??= new Press(parameter, origin)).write(value);
    return value !== undefined;
  }

  private presentFit(): Slot['fit'] {
    const { domain, parameter } = this;
    const present = behaviourOf(parameter);
    if (sameDomain(domain, present)) return 'same';
    const isAlike = typeof domain.initial === typeof present.initial && !domain.axis === !present.axis;
    if (isAlike && !parameter.isSuper) return 'nearest';
    return domain.axis && present.axis ? 'position' : 'none';
  }
}
