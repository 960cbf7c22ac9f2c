import { messageOf, ParasyncError } from '../../../errors/error.js';
import type { MidiMap } from '../../../midi/index.js';

export const NOT_A_MAP = 'panel.midi takes a MidiMap, or a function that resolves to one.';

/** A function is called once, however often learning is cancelled or the panel put back: two maps would both write. */
export const opened = new WeakMap<object, Promise<MidiMap>>();

export function openMap(source: () => Promise<MidiMap>): Promise<MidiMap> {
  const call = async (): Promise<MidiMap> => {
    const map = await source();
    if (!map?.mappings$) throw new ParasyncError('INVALID_VALUE', NOT_A_MAP);
    return map;
  };
  if (!opened.has(source)) {
    opened.set(source, call());
    opened.get(source)!.catch(() => opened.delete(source));
  }
  return opened.get(source)!;
}

/** Why asking for the browser's MIDI access failed, and what to do about it. */
export function accessProblem(error: unknown, button = 'Learn'): string {
  const { name, message } = Object(error) as Partial<Error>;
  if (!navigator.requestMIDIAccess && name === 'TypeError')
    return isSecureContext
      ? 'This browser has no Web MIDI. Chrome, Edge and Firefox have it.'
      : 'Web MIDI needs a page on https or localhost.';
  if (/SecurityError|NotAllowedError/.test(`${name} ${message}`))
    return `Access to MIDI was refused. Allow it in the settings of this site, and press ${button} again.`;
  return `MIDI could not be started: ${messageOf(error)}`;
}
