import type { Clock } from '../../clock/clock.js';
import { Heap } from '../../data/heap.js';
import { writeTogether } from '../../synapse/index.js';
import type { Slot } from '../slot.js';
import { Conversion } from './conversion.js';
import type { Placement, PlacementOwner } from './placement.js';
import type { Content, Rows } from './rows.js';

/** The rows for entries: which placement has which, at what time, and which wait for one. */
export class Room {
  private readonly byRow = new Map<number, Placement>();
  private readonly freed: number[] = [];
  private nextUnused: number;
  /** By row, the tracks that have withdrawn an entry from it, which the audio side may have played all the same. */
  private readonly withdrawn = new Map<number, Set<PlacementOwner>>();
  private readonly waiting = new Heap<Placement>((a, b) => (a.at - b.at || a.id - b.id) < 0);
  private waitingCount = 0;
  private readonly conversions = new Map<Clock, Conversion>();

  constructor(
    private readonly clock: Clock,
    private readonly rows: Rows,
    private readonly report: (slot: Slot, problem: string) => void,
  ) {
    this.nextUnused = rows.regions.entries;
  }

  /** A time of any clock, on the bridge's. */
  convert(time: number, clock: Clock): number {
    return clock === this.clock ? time : time + this.conversionOf(clock).offset;
  }

  contentOf({ entry, id, track: { slot }, value, at, isBegun }: Placement): Content {
    const { seconds, curve } = entry;
    return { id, slot, value, at, seconds, curve, from: isBegun && seconds ? slot.audioValue(entry.from) : undefined };
  }

  place(placement: Placement): void {
    if (this.isFull) this.rows.takeReceipts();
    if (!this.isFull) return this.occupy(placement);
    const { entries, end, stride } = this.rows.regions;
    placement.at = this.convert(placement.entry.at, placement.entry.clock);
    placement.isWaiting = true;
    this.waiting.put(placement);
    if (this.waitingCount++) return;
    const problem = `more is planned than maxEntries (${(end - entries) / stride}). The rest waits for room, and may be heard late.`;
    this.report(placement.track.slot, problem);
  }

  /** Takes it back, if the audio side has yet to play it. */
  withdraw(placement: Placement): void {
    const { row } = placement;
    if (placement.isWaiting) {
      placement.isWaiting = false;
      if (this.waiting.size > 2 * --this.waitingCount) this.waiting.keep(({ isWaiting }) => isWaiting);
    }
    if (!row) return;
    if (!placement.isPlayed) {
      this.rows.withdraw(row);
      this.withdrawn.set(row, (this.withdrawn.get(row) ?? new Set()).add(placement.track));
    }
    this.vacate(placement);
  }

  takeReceipt(row: number, id: number, count: number): void {
    const placement = this.byRow.get(row);
    const isExpected = placement?.id === id;
    if (!isExpected || count > 1) this.withdrawn.get(row)?.forEach((track) => track.correct());
    if (!isExpected) return;
    this.withdrawn.delete(row);
    placement.isPlayed = true;
    // A ramp on another clock keeps its row, through which it gets new times.
    const { seconds, clock, outcome } = placement.entry;
    if (!seconds || clock === this.clock || outcome) this.vacate(placement);
    placement.track.noteReceipt(placement);
  }

  /** Gives free rows to the earliest of those that wait, and follows the other clocks. */
  keepTime(): void {
    if (!this.waitingCount && !this.conversions.size) return;
    writeTogether(() => {
      for (const [clock, conversion] of this.conversions) {
        if (conversion.isEmpty) this.conversions.delete(clock);
        else conversion.update();
      }
      this.admit();
    });
  }

  admit(): void {
    for (let next; this.waitingCount && !this.isFull && (next = this.waiting.first);) {
      this.waiting.dropFirst();
      if (!next.isWaiting) continue;
      next.isWaiting = false;
      this.waitingCount--;
      this.occupy(next);
      next.track.noteOvertaken();
    }
  }

  private get isFull(): boolean {
    return !this.freed.length && this.nextUnused === this.rows.regions.end;
  }

  private conversionOf(clock: Clock): Conversion {
    const rewrite = (placement: Placement): void => (this.write(placement), placement.track.noteRetiming());
    return (
      this.conversions.get(clock) ?? this.conversions.set(clock, new Conversion(clock, this.clock, rewrite)).get(clock)!
    );
  }

  private occupy(placement: Placement): void {
    const { stride } = this.rows.regions;
    const { clock } = placement.entry;
    placement.row = this.freed.pop() ?? (this.nextUnused += stride) - stride;
    this.byRow.set(placement.row, placement);
    if (clock !== this.clock) this.conversionOf(clock).add(placement);
    this.write(placement);
  }

  private write(placement: Placement): void {
    placement.at = this.convert(placement.entry.at, placement.entry.clock);
    this.rows.write(placement.row, this.contentOf(placement));
  }

  private vacate(placement: Placement): void {
    this.byRow.delete(placement.row);
    this.freed.push(placement.row);
    placement.row = 0;
    this.conversions.get(placement.entry.clock)?.remove(placement);
  }
}
