// A row is a slot that holds one event or one entry. It travels as any slot does, so it arrives with the batch that
// wrote it, and a reader that stalls builds up no queue. The audio side sends each row back as it plays it: the receipt.
//
// A row is named by its address, the index of its first number in `Page.fields`. A string or a blob follows those numbers,
// and runs on into the next rows. Address 0 means none. Then comes a row for each parameter, which the audio side keeps
// to itself, then the ring of its events. The main thread shares out the rest.

export const ROW_FIELDS = 8;
export const ROW_UNITS = 32;
/** How many rows a ring of events has, in each direction. */
export const EVENT_ROWS = 10_000;

/** Tells one use of a row from the next, and orders rows of the same time. It is 0 in a row that has been withdrawn. */
export const ID = 0;
export const SLOT = 1;
export const FLAGS = 2;
export const AT = 3;
export const SECONDS = 4;
/** A number on the parameter's axis, or the length of a string or blob. */
export const VALUE = 5;
/** NaN for a ramp that starts from whatever the audio side has then. */
export const FROM = 6;
/** On the audio side, the row that follows it within the block. */
export const NEXT = 7;

export const EASED = 1;
/** No event listener hears it. */
export const SILENT = 2;
/** It is the main thread's present state, not an entry, and so may undo entries that the audio side has played ahead. */
export const OVERRULES = 4;
/** It repeats an entry, and counts only if that has been undone so. */
export const REPEATS = 8;

/** Three slots lie before the rows, and are counted back from the first of those. */
export const SIGNAL_SLOTS = 3;
/** The time up to which the main thread has played the plans. */
export const PLAYED_UNTIL = -1;
/** How many rows of the audio side's events the main thread has taken. */
export const EVENTS_TAKEN = -2;
/** The slot of an event for which the audio side's ring had no room. */
export const EVENT_DROPPED = -3;

/** Where a row's string or blob starts in `Page.units`. */
export function payloadOf(row: number): number {
  return 2 + 4 * row + ROW_UNITS;
}

/** The address of a parameter's own row. That of the slot after the last parameter starts the audio side's ring. */
export function ownRowOf(slot: number): number {
  return (slot + 1) * ROW_FIELDS;
}

/** How many rows hold the numbers and a payload of this many units. */
export function rowsFor(length: number): number {
  return (length + 2 * ROW_UNITS - 1) >> 5;
}
