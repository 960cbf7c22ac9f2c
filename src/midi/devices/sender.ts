import { ParasyncError } from '../../index.js';
import { isConnected, nameOf, type MidiOutput } from '../web-midi.js';

/** Makes the function that sends to a port. What that refuses is reported once, until it has taken such a message again. */
export function senderTo(output: MidiOutput, report: (error: unknown) => void): (bytes: number[]) => void {
  const failing = new Set<boolean>();
  return (bytes): void => {
    const isSysex = bytes[0] === 0xf0;
    try {
      if (isConnected(output)) output.send(bytes);
      failing.delete(isSysex);
    } catch (cause) {
      if (failing.has(isSysex)) return;
      failing.add(isSysex);
      const hint = isSysex ? ' Its display needs requestMIDIAccess({ sysex: true }).' : '';
      const problem = `The MIDI output ${JSON.stringify(nameOf(output))} did not take a message.${hint}`;
      report(new ParasyncError('UNREACHABLE', problem, { cause }));
    }
  };
}
