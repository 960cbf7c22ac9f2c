import { wait, type Clock } from '../index.js';
import { MAX_WAITING_BUNDLES, MAX_WAITING_BYTES } from './limits.js';
import { refuse } from './problems.js';

interface Waiting {
  readonly due: number;
  readonly bytes: number;
  apply(): void;
}

/** Bundles that are dated ahead. They apply in the order of their times, and then in that of their arrival. */
export class WaitingBundles {
  private readonly queue: (Waiting & { cancel(): void })[] = [];
  private bytes = 0;

  constructor(private readonly clock: Clock) {}

  checkRoom(count: number, bytes: number): void {
    if (this.queue.length + count > MAX_WAITING_BUNDLES || this.bytes + bytes > MAX_WAITING_BYTES)
      refuse('LIMIT_EXCEEDED', 'at most 1,000 bundles, of 4 MiB in all, wait for their time.');
  }

  add(waiting: Waiting, aheadMs: number): void {
    let place = this.queue.length;
    while (place > 0 && this.queue[place - 1]!.due > waiting.due) place--;
    const cancel = wait(this.clock, aheadMs / 1000, () => this.applyUntil(waiting.due));
    this.queue.splice(place, 0, { ...waiting, cancel });
    this.bytes += waiting.bytes;
  }

  close(): void {
    for (const { cancel } of this.queue.splice(0)) cancel();
  }

  private applyUntil(time: number): void {
    while (this.queue[0] && this.queue[0].due <= time) {
      const { bytes, apply, cancel } = this.queue.shift()!;
      cancel();
      this.bytes -= bytes;
      apply();
    }
  }
}
