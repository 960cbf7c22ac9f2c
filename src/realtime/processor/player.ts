import { cell } from '../../arithmetic/cell.js';
import type { Layout, Page } from '../channel/page.js';
import {
  AT,
  EVENT_DROPPED,
  EVENT_ROWS,
  EVENTS_TAKEN,
  FLAGS,
  ID,
  NEXT,
  OVERRULES,
  ownRowOf,
  payloadOf,
  PLAYED_UNTIL,
  REPEATS,
  ROW_FIELDS,
  ROW_UNITS,
  rowsFor,
  SECONDS,
  SILENT,
  SLOT,
  VALUE,
} from '../channel/rows.js';
import type { Block } from './lane.js';
import { CHANGE, EVENT, type SlotParameter } from './parameter.js';
import { RowQueue } from './queue.js';
import type { Taps } from './taps.js';

/** Plays the rows that the main thread sends, and writes this side's events into rows. Nothing here allocates. */
export class Player {
  readonly queue: RowQueue;
  /** How many lanes are not at rest. Their slots are the first of `moving`. */
  laneCount = 0;
  private readonly moving: Int32Array;
  private readonly firstRow: number;
  /** How many rows this side's events have taken. It wraps around in 32 bits. */
  private eventRows = 0;
  private nextEventRow = 0;

  constructor(
    private readonly page: Page,
    { slotCount, firstRow }: Layout,
    private readonly block: Block,
    private readonly parameters: readonly SlotParameter[],
    private readonly taps: Taps,
  ) {
    this.queue = new RowQueue(page.fields, slotCount);
    this.moving = new Int32Array(firstRow);
    this.firstRow = firstRow;
  }

  endBlock(): void {
    for (let i = 0; i < this.laneCount; i++) this.parameters[this.moving[i]!]!.lane.endBlock();
  }

  accept(arrived: Page, slot: number): void {
    const { page, queue } = this;
    const { fields } = page;
    const row = (slot - this.firstRow) * ROW_FIELDS;
    const isPlayed = !queue.remove(row) && fields[row + ID] === arrived.fields[row + ID];
    page.copyValue(arrived, slot);
    if (fields[row + ID] === 0) return;
    // A row comes again with a corrected time. Once it has been played, that matters only to a ramp that still runs.
    const { lane } = this.parameters[fields[row + SLOT]! | 0]!;
    if (!isPlayed || (lane.last !== 0 && fields[lane.last + ID] === fields[row + ID])) queue.add(row);
  }

  /** A plain write, of either side, ends a ramp. */
  stop(slot: number): void {
    if (slot >= this.parameters.length) return;
    const { lane } = this.parameters[slot]!;
    lane.last = 0;
    lane.isOverruled = true;
  }

  /** Notes a write of this side for the main thread. */
  commit(slot: number): void {
    const { page, firstRow } = this;
    const { values, fields } = page;
    const { lane } = this.parameters[slot]!;
    this.stop(slot);
    if (!lane.isEvent) return page.bump(slot);
    const start = page.unitOffsets[slot]!;
    const length = start < 0 ? 0 : values[slot]! | 0;
    const count = rowsFor(length);
    page.versions[slot]!++;
    if (((this.eventRows + count - values[firstRow + EVENTS_TAKEN]!) | 0) > EVENT_ROWS) {
      values[firstRow + EVENT_DROPPED] = slot;
      return page.bump(firstRow + EVENT_DROPPED);
    }
    const row = ownRowOf(this.parameters.length + this.nextEventRow);
    this.nextEventRow = (this.nextEventRow + count) % EVENT_ROWS;
    fields[row + ID] = this.eventRows = (this.eventRows + count) | 0;
    fields[row + SLOT] = slot;
    fields[row + VALUE] = values[slot]!;
    page.units.copyWithin(payloadOf(row), start, start + length);
    values[firstRow + (row >> 3)] = ROW_UNITS + length;
    page.bump(firstRow + (row >> 3));
  }

  /** Starts the rows of this block in order, and then gives each moving parameter the value of its first sample. */
  play(): void {
    const { queue, block, parameters, moving } = this;
    const { fields, values } = this.page;
    if (!block.isTimed) block.frame = values[this.firstRow + PLAYED_UNTIL]!;
    while (queue.size !== 0) {
      const row = queue.rows[1]!;
      const parameter = parameters[fields[row + SLOT]! | 0]!;
      const offset = parameter.lane.offsetOf(row, 0);
      if (!(offset < block.length)) break;
      queue.remove(row);
      this.start(row, parameter, Math.max(0, offset));
    }
    let kept = 0;
    for (let i = 0; i < this.laneCount; i++) {
      const slot = moving[i]!;
      const { lane } = parameters[slot]!;
      if (lane.last !== 0 && !lane.isEvent) {
        let row = lane.first;
        for (let next; (next = fields[row + NEXT]! | 0) !== 0 && lane.offsetOf(next, 0) <= 0;) row = next;
        lane.sampleCell(row, 0);
        values[slot] = cell[0];
        if (lane.told !== cell[0]) {
          lane.told = cell[0];
          parameters[slot]!.notify(CHANGE, 0);
        }
      }
      if (lane.last === lane.first && fields[lane.first + SECONDS] === 0) lane.last = 0;
      lane.isListed = lane.last !== 0;
      if (lane.isListed) moving[kept++] = slot;
    }
    this.laneCount = kept;
  }

  private start(row: number, parameter: SlotParameter, offset: number): void {
    const { page } = this;
    const { fields, values } = page;
    const { lane } = parameter;
    const { slot } = lane;
    const flags = fields[row + FLAGS]! | 0;
    const isSet = fields[row + SECONDS] === 0;
    const hasAxis = lane.axis !== undefined;
    page.bump(this.firstRow + (row >> 3));
    if ((flags & REPEATS) !== 0 && !lane.isOverruled) return;
    const at = fields[row + AT]!;
    const isOvertaken = at === lane.furthestAt ? fields[row + ID]! < lane.furthestId : at < lane.furthestAt;
    lane.isOverruled = isOvertaken || (flags & OVERRULES) !== 0;
    if (!lane.isOverruled) {
      lane.furthestAt = at;
      lane.furthestId = fields[row + ID]!;
    }
    if (hasAxis) {
      if (lane.last === 0) lane.told = values[slot]!;
      if (!lane.isListed) this.moving[this.laneCount++] = slot;
      lane.isListed = true;
      lane.append(row);
    } else {
      page.units.copyWithin(page.unitOffsets[slot]!, payloadOf(row), payloadOf(row) + (fields[row + VALUE]! | 0));
      // A string or a blob is built again when the count of its writes has changed.
      if (page.unitOffsets[slot]! >= 0) page.versions[slot]!++;
    }
    if (!isSet) return;
    values[slot] = fields[row + VALUE]!;
    this.taps.cancel(slot);
    parameter.notify(((flags & SILENT) === 0 ? EVENT : 0) | (hasAxis && !lane.isEvent ? 0 : CHANGE), offset);
  }
}
