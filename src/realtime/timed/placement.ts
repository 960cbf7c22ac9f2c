import type { Entry } from '../../time/entry.js';
import type { ParameterValue } from '../../types/spec.js';
import type { Slot } from '../slot.js';

/** What a placement needs of the track that it is on. */
export interface PlacementOwner {
  readonly slot: Slot;
  /** Puts the audio side back on the main thread's present state. */
  correct(): void;
  noteReceipt(placement: Placement): void;
  noteRetiming(): void;
  /** An entry goes out after others that it may belong before. */
  noteOvertaken(): void;
}

/** One entry on its way to one slot of the audio side. */
export class Placement {
  /** The row that holds it, or 0. */
  row = 0;
  /** Its start on the bridge's clock, as the audio side has it. */
  at = NaN;
  /** Whether the main thread has started it. */
  isBegun = false;
  /** Whether the audio side is known to have started it. */
  isPlayed = false;
  /** Whether the two sides have it in another order among entries on different clocks. */
  isOutOfOrder = false;
  /** Whether it waits for room. */
  isWaiting = false;

  constructor(
    readonly entry: Entry,
    readonly track: PlacementOwner,
    readonly id: number,
    /** The entry's value in the audio side's domain. */
    readonly value: ParameterValue,
  ) {}
}
