import type { ParameterObserver } from '../../synapse/parameter.js';
import type { ParameterValue } from '../../types/spec.js';
import type { Entry } from './entry.js';
import type { Tracker } from './tracker.js';

/**
 * Turns what the application does to one parameter into marks in the outbox. There is one for each parameter, so it is
 * a class rather than five closures.
 */
export class Lookout implements ParameterObserver {
  constructor(
    private readonly tracker: Tracker,
    private readonly entry: Entry,
  ) {}

  look(): void {
    for (const aspect of this.entry.takeLocalWrites()) this.tracker.outbox.mark(this.entry, aspect);
  }

  value(value: ParameterValue, origin: unknown): void {
    if (value !== undefined) this.look();
    else if (origin !== this.tracker.origin) this.tracker.outbox.fire(this.entry.path);
  }

  spec(): void {
    this.look();
  }

  metadata(): void {
    this.look();
  }

  gestures(): void {
    const { tracker, entry } = this;
    if (tracker.holds.isHeldByOthers(entry.parameter!) === entry.isHeldHere) return;
    entry.isHeldHere = !entry.isHeldHere;
    tracker.outbox.mark(entry, 'held');
  }

  dispose(): void {
    this.tracker.detach(this.entry);
    this.tracker.outbox.mark(this.entry, 'remove');
  }
}
