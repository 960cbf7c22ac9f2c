/**
 * Hardware knobs: MIDI learn, takeover, encoders, banks and Mackie Control.
 * @module parasync/midi
 */
export { Bank, type BankOptions } from './bank.js';
export { MackieSurface, type MackiePorts } from './mackie/surface.js';
export type { MidiControlType, MidiEncoding, MidiMapData, MidiMapping, MidiMode } from './mapping.js';
export { MidiMap, type LearnOptions, type MidiPickup } from './midi-map.js';
export type { MidiAccess, MidiOutput, MidiPort, MidiPorts } from './web-midi.js';
export type { MidiProblem } from './problems.js';
