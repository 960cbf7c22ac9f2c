import type { Curve } from '../../time/way.js';
import type { ParameterValue } from '../../types/spec.js';
import type { MainChannel } from '../channel/main.js';
import type { Page } from '../channel/page.js';
import {
  AT,
  EASED,
  EVENT_ROWS,
  FLAGS,
  FROM,
  ID,
  payloadOf,
  ROW_FIELDS,
  ROW_UNITS,
  rowsFor,
  SECONDS,
  SLOT,
  VALUE,
} from '../channel/rows.js';
import type { Slot } from '../slot.js';

/** The number of the first row of each use. All are 0 where no rows are needed. */
export interface Regions {
  readonly eventsFromAudio: number;
  readonly eventsToAudio: number;
  /** Two places for each parameter, for the main thread's present state. */
  readonly states: number;
  readonly entries: number;
  readonly end: number;
  /** The rows of one place: two where a string or a blob may follow the numbers. */
  readonly stride: number;
}

/** What a row says. */
export interface Content {
  readonly id: number;
  readonly slot: Slot;
  /** In the audio side's domain, as `from` is. */
  readonly value: ParameterValue;
  readonly at: number;
  readonly flags?: number;
  readonly seconds?: number;
  readonly curve?: Curve;
  readonly from?: ParameterValue;
}

/** Hears that the audio side has played a row `count` times, of which the last was with this id and for this slot. */
export type ReceiptListener = (row: number, id: number, slot: number, count: number) => void;

export function hasPayload({ domain }: Slot): boolean {
  return !domain.axis && !domain.isTrigger;
}

export function lengthOf(slot: Slot, value: ParameterValue): number {
  return hasPayload(slot) ? (value as string | Uint8Array).length : 0;
}

export function regionsOf(slots: readonly Slot[], maxBytes: number, maxEntries: number): Regions {
  const events = slots.filter(({ domain }) => domain.fires && !domain.isTrigger);
  // A payload does not wrap around, so it may run past the end of its ring.
  const ring = events.length && EVENT_ROWS + (events.some(hasPayload) ? Math.min(rowsFor(maxBytes), EVENT_ROWS) : 0);
  const stride = slots.some(hasPayload) ? 2 : 1;
  const eventsFromAudio = ring || maxEntries ? 1 + slots.length : 0;
  const states = eventsFromAudio + 2 * ring;
  const entries = states + (maxEntries && 2 * slots.length * stride);
  return {
    eventsFromAudio,
    eventsToAudio: eventsFromAudio + ring,
    states,
    entries,
    end: entries + maxEntries * stride,
    stride,
  };
}

/** The main thread's access to the rows, which it names by their numbers. */
export class Rows {
  readonly receiptListeners: ReceiptListener[] = [];
  private lastId = 0;

  constructor(
    readonly page: Page,
    readonly firstSlot: number,
    readonly regions: Regions,
    private readonly channel: MainChannel,
    private readonly bump: (slot: number) => void,
  ) {}

  nextId(): number {
    return ++this.lastId;
  }

  write(row: number, { id, slot, value, at, flags = 0, seconds = 0, curve, from }: Content): void {
    const { fields, units, values } = this.page;
    const { domain } = slot;
    const address = row * ROW_FIELDS;
    const length = lengthOf(slot, value);
    fields[address + ID] = id;
    fields[address + SLOT] = slot.number;
    fields[address + FLAGS] = flags | (curve === 'ease' ? EASED : 0);
    fields[address + AT] = at;
    fields[address + SECONDS] = seconds;
    fields[address + VALUE] = domain.axis ? domain.toNumber(value) : length;
    fields[address + FROM] = seconds && from !== undefined ? domain.toNumber(from) : NaN;
    for (let i = 0, start = payloadOf(address); i < length; i++)
      units[start + i] = typeof value === 'string' ? value.charCodeAt(i) : (value as Uint8Array)[i]!;
    values[this.firstSlot + row] = ROW_UNITS + length;
    this.bump(this.firstSlot + row);
  }

  withdraw(row: number): void {
    this.page.fields[row * ROW_FIELDS + ID] = 0;
    this.bump(this.firstSlot + row);
  }

  signal(signal: number, value: number): void {
    this.page.values[this.firstSlot + signal] = value;
    this.bump(this.firstSlot + signal);
  }

  /** How often the audio side has written a row or a signal since this was last asked. */
  countNews(arrived: Page, row: number): number {
    const { seen } = this.page;
    const slot = this.firstSlot + row;
    const count = (arrived.versions[slot]! - seen[slot]!) | 0;
    seen[slot] = arrived.versions[slot]!;
    return count;
  }

  /** Without a page it looks for one, as when room runs short between two polls. */
  takeReceipts(arrived = this.channel.peek()): void {
    if (!arrived || !this.regions.end) return;
    const receipts: Parameters<ReceiptListener>[] = [];
    for (let i = 0; i < arrived.length; i++) {
      const row = arrived.changed[i]! - this.firstSlot;
      const count = row < this.regions.eventsToAudio ? 0 : this.countNews(arrived, row);
      const address = row * ROW_FIELDS;
      if (count) receipts.push([row, arrived.fields[address + ID]!, arrived.fields[address + SLOT]!, count]);
    }
    for (const receipt of receipts) for (const listener of this.receiptListeners) listener(...receipt);
  }
}
