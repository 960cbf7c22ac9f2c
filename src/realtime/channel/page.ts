import { FAULT_SLOTS, type RealtimeHandle } from '../handle.js';
import { ROW_UNITS, SIGNAL_SLOTS } from './rows.js';
import { tableSizeOf } from './table.js';

/** The sizes that both sides work out from the handle. */
export interface Layout {
  readonly slotCount: number;
  /** Where the table of modulation starts. */
  readonly firstTableSlot: number;
  /** The slot of row 0. The rows are the last slots. */
  readonly firstRow: number;
  /** For a string or a blob, where its units start; else -1. */
  readonly unitOffsets: Int32Array;
  readonly unitCount: number;
  readonly pageBytes: number;
}

export function layoutOf(handle: Omit<RealtimeHandle, 'parasync'>): Layout {
  const { parameters, tappable, maxBytes, rows = 0, routes = 0 } = handle;
  const firstTableSlot = parameters.length + FAULT_SLOTS + tappable.length;
  const firstRow = firstTableSlot + tableSizeOf(routes) + (rows && SIGNAL_SLOTS);
  const slotCount = firstRow + rows;
  const unitOffsets = new Int32Array(slotCount).fill(-1);
  // The units start four bytes short of a multiple of eight, which a row's numbers need.
  let unitCount = rows && 2;
  for (let slot = firstRow; slot < slotCount; slot++, unitCount += ROW_UNITS) unitOffsets[slot] = unitCount;
  parameters.forEach(({ spec, value }, slot) => {
    if (typeof value === 'object' || (typeof value === 'string' && !('values' in spec)))
      unitOffsets[slot] = (unitCount += maxBytes) - maxBytes;
  });
  return {
    slotCount,
    firstTableSlot,
    firstRow,
    unitOffsets,
    unitCount,
    pageBytes: Math.ceil((24 * slotCount + 4 + 2 * unitCount) / 8) * 8,
  };
}

/**
 * A slot for every parameter, and the list of those that have changed. One thread owns a page at a time, so its plain
 * reads and writes never tear. Nothing here allocates.
 */
export class Page {
  /** A number on the parameter's axis, or the length of a string or blob. */
  readonly values: Float64Array;
  /** How many writes this side has made to the slot, which for a trigger is how often it fired. It wraps around. */
  readonly versions: Int32Array;
  /** The other side's version that this side had seen. */
  readonly seen: Int32Array;
  /** The changed slots are the first `length` of these. */
  readonly changed: Int32Array;
  /** A string's UTF-16 code units, or a blob's bytes. */
  readonly units: Uint16Array;
  /** The units of the rows, as numbers. */
  readonly fields: Float64Array;
  readonly unitOffsets: Int32Array;
  /** Where in `changed` a slot stands, if it does. Stale entries are harmless, so clearing takes no time. */
  private readonly places: Int32Array;
  private readonly header: Int32Array;
  private readonly hasUnits: boolean;

  constructor(
    { slotCount, unitOffsets, unitCount, pageBytes }: Layout,
    memory: ArrayBufferLike = new ArrayBuffer(pageBytes),
    offset = 0,
  ) {
    this.values = new Float64Array(memory, offset, slotCount);
    this.versions = new Int32Array(memory, offset + 8 * slotCount, slotCount);
    this.seen = new Int32Array(memory, offset + 12 * slotCount, slotCount);
    this.changed = new Int32Array(memory, offset + 16 * slotCount, slotCount);
    this.places = new Int32Array(memory, offset + 20 * slotCount, slotCount);
    this.header = new Int32Array(memory, offset + 24 * slotCount, 1);
    this.units = new Uint16Array(memory, offset + 24 * slotCount + 4, unitCount);
    this.fields = new Float64Array(memory, offset + 24 * slotCount + 8, (pageBytes - 8) / 8 - 3 * slotCount);
    this.unitOffsets = unitOffsets;
    this.hasUnits = unitCount > 0;
  }

  get length(): number {
    return this.header[0]!;
  }

  clear(): void {
    this.header[0] = 0;
  }

  list(slot: number): void {
    const { length } = this;
    const place = this.places[slot]!;
    if (place < length && this.changed[place] === slot) return;
    this.places[slot] = length;
    this.changed[length] = slot;
    this.header[0] = length + 1;
  }

  /** Notes a write by this page's owner. */
  bump(slot: number): void {
    this.versions[slot]!++;
    this.list(slot);
  }

  copyValue(from: Page, slot: number): void {
    this.values[slot] = from.values[slot]!;
    if (this.hasUnits) this.copyUnits(from, slot);
  }

  private copyUnits(from: Page, slot: number): void {
    const start = this.unitOffsets[slot]!;
    if (start < 0) return;
    for (let i = start, end = start + from.values[slot]!; i < end; i++) this.units[i] = from.units[i]!;
  }

  addChanges(from: Page): void {
    for (let i = 0, { length } = from; i < length; i++) {
      const slot = from.changed[i]!;
      this.copyValue(from, slot);
      this.versions[slot] = from.versions[slot]!;
      this.seen[slot] = from.seen[slot]!;
      this.list(slot);
    }
  }
}
