import type { Parameter } from '../synapse/index.js';
import { behaviourOf } from '../types/catalogue.js';
import { sameDomain, type Domain } from '../types/domain.js';
import type { ParameterValue } from '../types/spec.js';

/** The main thread's record of one place in the memory that it shares with the audio side. */
export class Slot {
  /** The domain that the audio side reads the slot by. It is fixed when the bridge is made. */
  readonly domain: Domain;
  /** How the parameter's present domain fits that one: values travel, or positions, or nothing; or it is disposed. */
  fit: 'same' | 'position' | 'none' | 'gone' = 'same';
  /** The slot that counts its presses, if it is or can become momentary. */
  pressSlot: number | undefined;
  stopObserving: (() => void) | undefined;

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

  /** What the audio side should hold. */
  audioValue(): ParameterValue {
    const { parameter } = this;
    return this.fit === 'same' ? parameter.value : this.domain.fromPosition(parameter.normalized, parameter);
  }

  private presentFit(): Slot['fit'] {
    const present = behaviourOf(this.parameter);
    if (sameDomain(this.domain, present)) return 'same';
    return this.domain.axis && present.axis ? 'position' : 'none';
  }
}
