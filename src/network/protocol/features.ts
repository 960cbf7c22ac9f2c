import { NUMBERS } from './numbers.js';
import { PIECES } from './pieces.js';

/** Assignments, ages and generations: a write lands only where it was meant to. */
export const OWNERSHIP = 'ownership';

/** Specs with `role`, `wrap` and a scale's `power`, and the taps of a momentary. */
export const ROLES = 'roles';

/** What a hub has to tell people about the files that it serves. */
export const NOTES = 'notes';

/** The role `event` with its payloads, the hub's clock, and plans on it. */
export const TIME = 'time';

/** Who a client is and what it may write, and who else is there. */
export const PEOPLE = 'people';

/** The optional parts of the protocol that this release knows. `hello` and `welcome` list their sender's. */
export const FEATURES: readonly string[] = [PIECES, OWNERSHIP, ROLES, NOTES, TIME, PEOPLE, NUMBERS];
