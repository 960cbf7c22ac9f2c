import { refuseValue, type Subject } from '../../errors/error.js';

/** After this many beats without a sign of life, the next one ends the link. */
export const SILENT_BEATS = 3;
export const PING = '{"type":"ping"}';
export const PONG = '{"type":"pong"}';
/** A timer that is set for longer fires at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Digits in a string count, since settings often come from the environment. */
export function readHeartbeatMs(subject: Subject, given: unknown = 5000): number {
  const ms = typeof given === 'string' ? Number(given) : given;
  return typeof ms === 'number' && ms > 0 && ms <= LONGEST_TIMER_MS
    ? ms
    : refuseValue(subject, given, 'a heartbeatMs above 0 and up to 2,147,483,647');
}
