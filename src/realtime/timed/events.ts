import type { ParameterValue } from '../../types/spec.js';
import type { Page } from '../channel/page.js';
import {
  EVENT_DROPPED,
  EVENT_ROWS,
  EVENTS_TAKEN,
  ID,
  payloadOf,
  ROW_FIELDS,
  rowsFor,
  SLOT,
  VALUE,
} from '../channel/rows.js';
import type { Slot } from '../slot.js';
import { lengthOf, type Rows } from './rows.js';

function valueIn({ fields, units }: Page, address: number, { domain }: Slot): ParameterValue {
  const number = fields[address + VALUE]!;
  if (domain.axis) return domain.fromNumber(number);
  const payload = units.subarray(payloadOf(address), payloadOf(address) + number);
  if (typeof domain.initial !== 'string') return Uint8Array.from(payload);
  return Array.from(payload, (unit) => String.fromCharCode(unit)).join('');
}

/** Carries each write of an event parameter, in order, through a ring of rows in each direction. */
export class EventStream {
  /** How many rows have been written, and how many of those played. */
  private sent = 0;
  private played = 0;
  /** By the row of an event that is on its way, what `sent` was after it. */
  private readonly ends = new Map<number, number>();
  private isFlooded = false;
  private hasReportedAudioFlood = false;

  constructor(
    private readonly rows: Rows,
    private readonly slots: readonly Slot[],
    private readonly report: (slot: Slot, problem: string) => void,
  ) {
    rows.receiptListeners.push((row) => {
      const end = this.ends.get(row);
      if (end === undefined) return;
      this.ends.delete(row);
      this.played = Math.max(this.played, end);
      this.isFlooded = false;
    });
  }

  /** `at` keeps it behind planned events that the main thread has played already. */
  send(slot: Slot, value: ParameterValue, at: number): void {
    const { rows } = this;
    const end = this.sent + rowsFor(lengthOf(slot, value));
    if (end - this.played > EVENT_ROWS) rows.takeReceipts();
    if (end - this.played > EVENT_ROWS) {
      const wasFlooded = this.isFlooded;
      this.isFlooded = true;
      if (!wasFlooded) this.report(slot, 'more than 10,000 events wait for the audio side, and the rest are dropped.');
      return;
    }
    const row = rows.regions.eventsToAudio + (this.sent % EVENT_ROWS);
    this.ends.set(row, (this.sent = end));
    rows.write(row, { id: rows.nextId(), slot, value, at });
  }

  /** The audio side's events in a page, in order. */
  receive(arrived: Page): [Slot, ParameterValue][] {
    const { rows, slots } = this;
    const { eventsFromAudio, eventsToAudio } = rows.regions;
    if (eventsFromAudio === eventsToAudio) return [];
    const addresses: number[] = [];
    for (let i = 0; i < arrived.length; i++) {
      const row = arrived.changed[i]! - rows.firstSlot;
      if (row >= eventsFromAudio && row < eventsToAudio && rows.countNews(arrived, row))
        addresses.push(row * ROW_FIELDS);
      if (row !== EVENT_DROPPED || this.hasReportedAudioFlood) continue;
      this.hasReportedAudioFlood = true;
      this.report(
        slots[arrived.values[rows.firstSlot + row]!]!,
        'the audio side sent more than 10,000 events between two polls, and the rest were dropped.',
      );
    }
    const { fields } = arrived;
    addresses.sort((a, b) => (fields[a + ID]! - fields[b + ID]!) | 0);
    if (addresses.length) rows.signal(EVENTS_TAKEN, fields[addresses.at(-1)! + ID]!);
    return addresses.map((address) => {
      const slot = slots[fields[address + SLOT]!]!;
      return [slot, valueIn(arrived, address, slot)];
    });
  }
}
