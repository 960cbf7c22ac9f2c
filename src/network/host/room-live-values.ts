import { isValueStored, type Parameter } from '../../synapse/index.js';
import type { FindShared } from '../protocol/assignment.js';
import { SILENT_BEATS } from '../protocol/heartbeat.js';
import type { RoomEvent } from '../protocol/room-event.js';
import { storedValueOf, writeStored } from '../protocol/state.js';
import { isMomentary, tapper, tapsIn } from '../protocol/taps.js';
import type { Journal } from './journal.js';

/**
 * Carries the values that no store keeps, such as outputs and momentaries, between the hubs of a room. The hub that wrote one
 * last repeats it at each heartbeat, so a hub that starts later gets it, and the press of a hub that was killed ends.
 */
export class RoomLiveValues {
  /** For each path that was last written here, its changes since the last event that was sent. */
  private readonly writtenHere = new Map<string, number>();
  /** For each momentary that another hub presses, the beats since it last said so. */
  private readonly pressedThere = new Map<string, number>();

  constructor(
    private readonly find: FindShared,
    private readonly origin: unknown,
    private readonly journal: Journal,
  ) {}

  noteWrite(parameter: Parameter, origin: unknown): void {
    if (origin === this.origin || parameter.value === undefined) return;
    const { path } = parameter;
    const changes = (this.journal.waitingEvent(path)?.value === undefined ? 0 : (this.writtenHere.get(path) ?? 0)) + 1;
    this.writtenHere.set(path, changes);
    this.pressedThere.delete(path);
    this.journal.announce({
      path,
      value: storedValueOf(parameter),
      taps: (isMomentary(parameter) && tapsIn(changes)) || undefined,
    });
  }

  apply({ path, value, taps = 0 }: RoomEvent, tap = tapper(this.origin)): void {
    const parameter = this.find(path);
    // A value of ours that is on its way comes after this one.
    if (!parameter || isValueStored(parameter) || parameter.isFollower || this.journal.hasUnconfirmedValue(path))
      return;
    this.writtenHere.delete(path);
    writeStored(parameter, undefined, value, this.origin);
    tap(parameter, taps);
    if (isMomentary(parameter) && value) this.pressedThere.set(path, 0);
    else this.pressedThere.delete(path);
  }

  beat(): void {
    for (const path of this.writtenHere.keys()) {
      const parameter = this.find(path);
      if (!parameter || isValueStored(parameter) || (isMomentary(parameter) && !parameter.value))
        this.writtenHere.delete(path);
      else if (this.journal.waitingEvent(path)?.value === undefined) {
        this.writtenHere.set(path, 0);
        this.journal.announce({ path, value: storedValueOf(parameter) });
      }
    }
    for (const [path, beats] of this.pressedThere) {
      if (beats < SILENT_BEATS) this.pressedThere.set(path, beats + 1);
      else this.apply({ path, value: false });
      if (beats >= SILENT_BEATS) this.pressedThere.delete(path);
    }
  }
}
