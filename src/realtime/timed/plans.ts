import type { Clock } from '../../clock/clock.js';
import { boundTogether, type Parameter } from '../../synapse/index.js';
import { observePlans } from '../../time/plan.js';
import { PLAYED_UNTIL } from '../channel/rows.js';
import type { Slot } from '../slot.js';
import { Room } from './room.js';
import type { Rows } from './rows.js';
import { Track, type TrackOwner } from './track.js';

/** What the plans need of their bridge. */
export interface PlansOwner extends Pick<TrackOwner, 'maxBytes' | 'resend' | 'isPaused'> {
  report(slot: Slot, problem: string): void;
}

/** Hands what is planned for a bridge's parameters to the audio side, ahead of time. */
export class Plans implements TrackOwner {
  readonly room: Room;
  readonly maxBytes: number;
  readonly resend: TrackOwner['resend'];
  readonly isPaused: TrackOwner['isPaused'];
  readonly dispose: () => void;
  poll = 0;
  /** The time of the last planned event that the main thread has played. */
  lastEventAt = -Infinity;
  private playedUntil = -Infinity;
  private readonly tracks: Track[] = [];
  private readonly byPath = new Map<string, Track>();

  constructor(
    clock: Clock,
    readonly rows: Rows,
    bridge: PlansOwner,
  ) {
    ({ maxBytes: this.maxBytes, resend: this.resend, isPaused: this.isPaused } = bridge);
    this.room = new Room(clock, rows, bridge.report);
    rows.receiptListeners.push((row, id, slot, count) => {
      if (row >= rows.regions.entries) this.room.takeReceipt(row, id, count);
      else if (row >= rows.regions.states) this.tracks[slot]!.noteStateReceipt(id);
    });
    this.dispose = observePlans((entry, event) => {
      for (const member of boundTogether(entry.plan.parameter)) {
        const track = this.trackFor(member);
        if (event === 'added') track?.add(entry);
        else if (event === 'started') track?.begin(entry);
        else if (event === 'ended') track?.end(entry);
      }
    });
  }

  trackOf(slot: Slot): Track {
    let track = this.tracks[slot.number];
    if (!track) this.byPath.set(slot.parameter.path, (track = this.tracks[slot.number] = new Track(slot, this)));
    return track;
  }

  notePlayed(time: number, isEvent: boolean): void {
    if (isEvent) this.lastEventAt = Math.max(this.lastEventAt, time);
    if (time > this.playedUntil) this.rows.signal(PLAYED_UNTIL, (this.playedUntil = time));
  }

  keepTime(): void {
    this.room.keepTime();
  }

  endPoll(): void {
    this.poll++;
  }

  private trackFor(parameter: Parameter): Track | undefined {
    const track = this.byPath.get(parameter.path);
    return track?.slot.parameter === parameter ? track : undefined;
  }
}
