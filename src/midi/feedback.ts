import type { Clock } from '../index.js';
import { SentValues } from '../integration/sent-values.js';
import { DATA_HIGH, DATA_LOW, NRPN_HIGH, NRPN_LOW } from './controls.js';
import type { MidiMapping } from './mapping.js';
import { BEND, CONTROL_CHANGE, NOTE_ON, PRESSURE, PROGRAM_CHANGE } from './messages.js';

/** How long after it was sent a value may come back as an echo. A button's is short, so that a quick press is not taken for one. */
const ECHO_MS = 500;
export const BUTTON_ECHO_MS = 100;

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

/** What one control is known to show on one device, and what may still come back from it. */
export class DeviceFeedback extends SentValues {
  /** The value that was last sent to the control, or that it last sent. */
  shown: number | undefined;

  constructor(clock: Clock) {
    super(clock, ECHO_MS);
  }

  /** The messages that make the control show the value. */
  show(mapping: MidiMapping, channel: number, value: number): number[][] {
    this.note((this.shown = value));
    const messages = messagesOf(mapping, channel, value);
    if (mapping.lowFirst && messages.length > 1) messages.push(...messages.splice(-2, 1));
    return messages;
  }
}
