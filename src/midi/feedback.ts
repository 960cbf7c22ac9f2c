import { DATA_HIGH, DATA_LOW, NRPN_HIGH, NRPN_LOW } from './controls.js';
import { isSingleProgram, type MidiMapping } from './mapping.js';
import { BEND, CONTROL_CHANGE, NOTE_ON, PRESSURE, PROGRAM_CHANGE } from './messages.js';

function messagesOf({ type, number = 0 }: MidiMapping, channel: number, value: number): number[][] {
  const status = (kind: number): number => kind + channel - 1;
  const controller = (n: number, data: number): number[] => [status(CONTROL_CHANGE), n, data];
  const [high, low] = [value >> 7, value & 127];
  switch (type) {
    case 'cc':
      return [controller(number, value)];
    case 'cc14':
      return [controller(number, high), controller(number + 32, low)];
    case 'nrpn':
      return [
        controller(NRPN_HIGH, number >> 7),
        controller(NRPN_LOW, number & 127),
        controller(DATA_HIGH, high),
        controller(DATA_LOW, low),
      ];
    case 'note':
      return [[status(NOTE_ON), number, value]];
    case 'bend':
      return [[status(BEND), low, high]];
    default:
      return [[status(type === 'pressure' ? PRESSURE : PROGRAM_CHANGE), value]];
  }
}

/** The messages that make a control show a value. */
export function feedbackFor(mapping: MidiMapping, channel: number, value: number): number[][] {
  // A single program can be selected, but not switched off.
  if (isSingleProgram(mapping)) return value > 63 ? messagesOf(mapping, channel, mapping.number!) : [];
  const messages = messagesOf(mapping, channel, value);
  if (mapping.lowFirst && messages.length > 1) messages.push(...messages.splice(-2, 1));
  return messages;
}
