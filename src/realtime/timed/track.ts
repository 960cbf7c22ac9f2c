import { byteLength } from '../../decoding/byte-length.js';
import { afterDelivery, flow, onRollback, roleOf } from '../../synapse/index.js';
import type { Entry } from '../../time/entry.js';
import { entriesOf } from '../../time/plan-of.js';
import { behaviourOf } from '../../types/catalogue.js';
import type { Domain } from '../../types/domain.js';
import type { ParameterValue } from '../../types/spec.js';
import { OVERRULES, REPEATS, ROW_UNITS, SILENT } from '../channel/rows.js';
import type { Slot } from '../slot.js';
import { Placement, type PlacementOwner } from './placement.js';
import type { Room } from './room.js';
import { hasPayload, lengthOf, type Rows } from './rows.js';

/** What a track needs of the plans that it is one of. */
export interface TrackOwner {
  readonly rows: Rows;
  readonly room: Room;
  readonly maxBytes: number;
  /** Counts the polls. */
  readonly poll: number;
  /** Sends the present value as a plain write. */
  resend(slot: Slot): void;
  isPaused(): boolean;
  /** The main thread has played the plans up to this time of the bridge's clock. */
  notePlayed(time: number, isEvent: boolean): void;
}

/**
 * Keeps one slot of the audio side on its parameter's plan. Each side plays the entries by itself, and either may be ahead.
 * The main thread's order of entries and plain writes is the true one, and three rules bring the audio side to it:
 *
 * - A plain write queues behind the entries that only the main thread has played.
 * - It may, as a late entry may, undo entries that only the audio side has played, so the main thread repeats each as it reaches it.
 * - Wherever the main thread is not where the audio side would be, as after a cancel, it sends its present state.
 */
export class Track implements PlacementOwner {
  private isFollowing = false;
  /** The parameter's domain when its entries were placed. */
  private domain: Domain | undefined;
  /** Those that the main thread has yet to finish. */
  private readonly placements = new Map<Entry, Placement>();
  /** Those that only the main thread has begun. */
  private readonly unplayed = new Set<Placement>();
  /** Of those begun, the one that the audio side plays last. */
  private latest: Placement | undefined;
  private running: Placement | undefined;
  /** What the audio side comes to, from all that it has been sent: this ramp, or else this value of the parameter. */
  private course: Placement | undefined;
  private value: ParameterValue;
  /** The values with which entries have ended, for as long as listeners have yet to hear of them. */
  private landed: ParameterValue[] = [];
  private heardCount = 0;
  /** Placements with a lower id may have been played before something that belongs ahead of them. */
  private overruledBelow = 0;
  private readonly stateRow: number;
  private readonly repeatRow: number;
  /** The ids in those two rows, until their receipts come. */
  private stateId = 0;
  private repeatId = 0;
  private lastReceiptPoll = -1;
  private isHeld = false;
  private isCheckDue = false;
  private isCorrectionDue = false;

  constructor(
    readonly slot: Slot,
    private readonly plans: TrackOwner,
  ) {
    const { states, stride } = plans.rows.regions;
    this.stateRow = states + 2 * slot.number * stride;
    this.repeatRow = this.stateRow + stride;
  }

  join(): void {
    this.isFollowing = true;
    this.restart();
  }

  leave(): void {
    const wasAhead = this.placements.size > 0 || this.isBehind;
    this.isFollowing = false;
    this.clear();
    if (wasAhead && !this.slot.domain.fires && this.slot.isJoined) this.plans.resend(this.slot);
  }

  /** The parameter stands for another state, or has another type. */
  restart(): void {
    const { slot } = this;
    this.clear();
    if (slot.parameter.isDisposed) return;
    if (slot.isJoined) this.value = slot.parameter.value;
    this.domain = behaviourOf(slot.parameter);
    this.isHeld = slot.parameter.gestures.length > 0;
    // By then the bridge has measured how the parameter fits, and has sent its value.
    afterDelivery(() => {
      if (!this.isFollowing || slot.parameter.isDisposed) return;
      for (const entry of entriesOf(slot.parameter)) if (!this.placements.has(entry)) this.add(entry);
    });
  }

  noteSpec(): void {
    if (this.domain !== behaviourOf(this.slot.parameter)) this.restart();
  }

  /** No ramp starts on a held parameter, so the audio side must not have one. */
  noteGestures(): void {
    if (this.isHeld === this.slot.parameter.gestures.length > 0) return;
    this.isHeld = !this.isHeld;
    for (const placement of this.placements.values()) {
      if (!placement.entry.seconds || placement.isBegun || placement.isPlayed) continue;
      if (this.isHeld) this.plans.room.withdraw(placement);
      else this.plans.room.place(placement);
    }
    if (!this.isHeld) this.noteOvertaken();
  }

  add(entry: Entry): void {
    const { slot, plans } = this;
    if (!this.isFollowing || !slot.isJoined || !this.canPlay(entry)) return;
    const placement = new Placement(entry, this, plans.rows.nextId(), slot.audioValue(entry.value));
    this.placements.set(entry, placement);
    placement.isBegun = entry === entry.plan.latest;
    if (!(entry.seconds && this.isHeld)) plans.room.place(placement);
    if (placement.isBegun) this.begin(entry);
  }

  /** The main thread starts an entry. */
  begin(entry: Entry): Placement | undefined {
    const { room, rows } = this.plans;
    const placement = this.placements.get(entry);
    this.running = undefined;
    this.checkSoon();
    if (!placement?.row && !placement?.isPlayed) {
      // Its writes travel as plain ones.
      if (placement) this.drop(placement);
      this.isCorrectionDue ||= !!this.course;
      return (this.course = undefined);
    }
    placement.isBegun = true;
    const { latest } = this;
    placement.isOutOfOrder = !!latest && (placement.at - latest.at || placement.id - latest.id) < 0;
    if (placement.isOutOfOrder) this.isCorrectionDue = true;
    else this.latest = placement;
    if (!placement.isPlayed) this.unplayed.add(placement);
    if (entry.seconds) this.running = this.course = placement;
    if (placement.id < this.overruledBelow && !this.slot.domain.fires) {
      const flags = REPEATS | OVERRULES | SILENT;
      rows.write(this.repeatRow, { ...room.contentOf(placement), id: (this.repeatId = rows.nextId()), flags });
    }
    this.overruledBelow = Math.max(this.overruledBelow, placement.id);
    return placement;
  }

  end(entry: Entry): void {
    const isFinished = entry.outcome === 'finished';
    const placement = isFinished && !entry.seconds ? this.begin(entry) : this.placements.get(entry);
    if (!placement) return;
    if (placement === this.running) this.running = undefined;
    this.isCorrectionDue ||= placement.isOutOfOrder;
    if (isFinished) this.land(placement);
    // The audio side works out for itself where the next entry takes over.
    else if (placement.isBegun && entry.plan.latest !== entry) return this.retire(placement);
    else if (placement.isBegun) this.retire(placement);
    else {
      this.drop(placement);
      this.isCorrectionDue ||= placement.isPlayed;
      if (!placement.isPlayed) return;
    }
    this.checkSoon();
  }

  /** Whether a write is one that the audio side makes by itself. */
  isOwnWrite(value: ParameterValue, origin: unknown): boolean {
    const { course, landed, slot } = this;
    if (!course && !landed.length) return false;
    if ((origin as { planned?: unknown } | undefined)?.planned !== true) return false;
    if (course) this.plans.notePlayed(this.plans.room.convert(course.entry.clock.now(), course.entry.clock), false);
    if (!slot.domain.fires) return true;
    const isNext =
      this.heardCount < landed.length && (slot.domain.isTrigger || this.domain!.same(value, landed[this.heardCount]));
    if (isNext) this.heardCount++;
    return isNext;
  }

  /** Notes a plain write, and says whether it has gone into a row rather than being left to the slot. */
  carry(value: ParameterValue): boolean {
    const { slot } = this;
    if (slot.domain.fires) return false;
    this.overrule();
    if (this.running) this.checkSoon();
    if (!this.isBehind) return false;
    // Only the slot has room for any text, and plays taps.
    if (hasPayload(slot) || roleOf(slot.parameter) === 'momentary') return (this.withdrawUnplayed(), false);
    this.sendState(value, 0);
    return true;
  }

  /** Says whether the audio side may have played an entry or a write of ours after this write of its own. */
  noteAudioWrite(): boolean {
    this.overrule();
    return this.isBehind || this.lastReceiptPoll === this.plans.poll;
  }

  noteReceipt(placement: Placement): void {
    this.unplayed.delete(placement);
    this.lastReceiptPoll = this.plans.poll;
  }

  noteStateReceipt(id: number): void {
    if (id === this.stateId) this.stateId = 0;
    if (id === this.repeatId) this.repeatId = 0;
    this.lastReceiptPoll = this.plans.poll;
  }

  /** The state's row has to keep its place among the entries. */
  noteRetiming(): void {
    if (this.stateId || this.repeatId) this.correct();
  }

  noteOvertaken(): void {
    this.overruledBelow = this.plans.rows.nextId();
  }

  correct(): void {
    this.isCorrectionDue = true;
    this.checkSoon();
  }

  /** Whether the audio side has yet to play something that is past on the main thread. */
  private get isBehind(): boolean {
    return this.unplayed.size > 0 || this.stateId !== 0 || this.repeatId !== 0;
  }

  /** The writes of any other entry travel as plain ones. */
  private canPlay({ value: planned, seconds }: Entry): boolean {
    const { slot } = this;
    const { domain, fit } = slot;
    const value = slot.audioValue(planned);
    if (value === undefined) return domain.isTrigger;
    if (hasPayload(slot))
      return !seconds && lengthOf(slot, value) <= ROW_UNITS && byteLength(value as string) <= this.plans.maxBytes;
    if (fit === 'same' || !seconds) return fit !== 'nearest' || domain.same(value, planned);
    const { axis } = behaviourOf(slot.parameter);
    return (
      fit === 'position' &&
      !domain.fires &&
      !axis!.count &&
      domain.control === 'slider' &&
      axis!.wraps === domain.axis!.wraps
    );
  }

  private land(placement: Placement): void {
    const { entry, at } = placement;
    const { fires } = this.slot.domain;
    this.course = undefined;
    this.landed.push((this.value = entry.value));
    this.retire(placement);
    this.plans.notePlayed(at + entry.seconds, fires);
    if (fires && this.plans.isPaused()) this.drop(placement);
    else if (!entry.seconds && flow.batchDepth) onRollback(() => (this.drop(placement), this.correct()));
  }

  /** The main thread is through with it. */
  private retire(placement: Placement): void {
    this.placements.delete(placement.entry);
    if (placement.isPlayed) this.plans.room.withdraw(placement);
  }

  private drop(placement: Placement): void {
    this.placements.delete(placement.entry);
    this.unplayed.delete(placement);
    this.plans.room.withdraw(placement);
  }

  private clear(): void {
    for (const placement of this.placements.values()) this.drop(placement);
    this.withdrawUnplayed();
    this.latest = this.running = this.course = undefined;
  }

  private withdrawUnplayed(): void {
    for (const placement of this.unplayed) this.drop(placement);
    if (this.stateId) this.plans.rows.withdraw(this.stateRow);
    if (this.repeatId) this.plans.rows.withdraw(this.repeatRow);
    this.stateId = this.repeatId = 0;
    if (this.running && !this.running.isPlayed) this.running = undefined;
  }

  private overrule(): void {
    this.course = undefined;
    this.value = this.slot.parameter.value;
    this.noteOvertaken();
  }

  private sendState(value: ParameterValue, flags: number, ramp?: Placement): void {
    const { rows, room } = this.plans;
    const at = this.isBehind ? (this.latest?.at ?? -Infinity) : -Infinity;
    const content = ramp ? room.contentOf(ramp) : { slot: this.slot, value, at };
    rows.write(this.stateRow, { ...content, id: (this.stateId = rows.nextId()), flags: flags | OVERRULES });
  }

  private checkSoon(): void {
    if (this.isCheckDue) return;
    this.isCheckDue = true;
    afterDelivery(this.check);
  }

  private readonly check = (): void => {
    const { slot, running, isCorrectionDue } = this;
    this.isCheckDue = this.isCorrectionDue = false;
    this.landed = [];
    this.heardCount = 0;
    if (!this.isFollowing || slot.domain.fires || !slot.isJoined) return;
    const isThere = running === this.course && (!!running || this.domain!.same(slot.parameter.value, this.value));
    if (isThere && !isCorrectionDue) return;
    const value = slot.audioValue();
    if (hasPayload(slot) || value === undefined) return this.plans.resend(slot);
    this.overrule();
    this.sendState(value, SILENT, (this.course = running));
  };
}
