import type { MidiControlType, MidiMapping, MidiProblem } from '../../../midi/index.js';

const TYPES: Readonly<Record<MidiControlType, string>> = {
  cc: 'CC',
  cc14: 'CC',
  nrpn: 'NRPN',
  note: 'Note',
  bend: 'Bend',
  pressure: 'Pressure',
  program: 'Program',
};

export const PROBLEMS: Readonly<Record<MidiProblem, string>> = {
  'no-device': 'Its device is not connected.',
  'no-parameter': 'Its parameter is not there.',
  'no-output': 'Its device has no output for the feedback.',
};

/** Such as `CC 74`, or `CC 1+33` for a 14-bit pair. */
export function controlName({ type, number }: MidiMapping): string {
  return `${TYPES[type]} ${number ?? ''}${type === 'cc14' ? `+${number! + 32}` : ''}`.trim();
}

export function sourceName(mapping: MidiMapping): string {
  const { channel, port } = mapping;
  return `${controlName(mapping)}${channel ? `, channel ${channel}` : ''}${port ? `, on ${port}` : ''}`;
}
