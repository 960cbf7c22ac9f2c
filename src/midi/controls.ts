import type { Connection } from './devices/connections.js';
import type { MidiControlType } from './mapping.js';
import { BEND, CONTROL_CHANGE, NOTE_OFF, NOTE_ON, PRESSURE, PROGRAM_CHANGE } from './messages.js';

/** A whole value, one half of an NRPN's, or a step up or down of an NRPN. */
type Part = 'whole' | 'high' | 'low' | 'step';

/** One message, by the control that it comes from. The object is reused, so whoever keeps one copies it. */
export interface ControlMessage {
  readonly connection: Connection;
  type: Exclude<MidiControlType, 'cc14'>;
  channel: number;
  number: number;
  part: Part;
  value: number;
}

export const DATA_HIGH = 6;
export const DATA_LOW = 38;
const STEP_UP = 96;
const STEP_DOWN = 97;
export const NRPN_LOW = 98;
export const NRPN_HIGH = 99;
export const RPN_HIGH = 101;
const DESELECTED = 127;

/** What a channel's data messages are about. It stays so until another is selected. */
interface Selection {
  isNrpn: boolean;
  high: number | undefined;
  low: number | undefined;
}

/** Turns one device's channel messages into the messages of its controls. */
export class ControlReader {
  private readonly message: ControlMessage;
  private readonly selections: (Selection | undefined)[] = [];

  /** `isPlain` says whether a controller that could select an NRPN is known to be an ordinary knob. */
  constructor(
    connection: Connection,
    private readonly listener: (message: ControlMessage) => void,
    private readonly isPlain: (message: ControlMessage) => boolean,
  ) {
    this.message = { connection, type: 'cc', channel: 1, number: 0, part: 'whole', value: 0 };
  }

  read(kind: number, channel: number, first: number, second: number): void {
    this.message.channel = channel;
    if (kind === CONTROL_CHANGE) this.readController(first, second);
    else if (kind === NOTE_ON || kind === NOTE_OFF) this.emit('note', first, 'whole', kind === NOTE_ON ? second : 0);
    else if (kind === BEND) this.emit('bend', 0, 'whole', second * 128 + first);
    else if (kind === PRESSURE) this.emit('pressure', 0, 'whole', first);
    else if (kind === PROGRAM_CHANGE) this.emit('program', 0, 'whole', first);
  }

  private readController(number: number, value: number): void {
    const isData = number === DATA_HIGH || number === DATA_LOW || number === STEP_UP || number === STEP_DOWN;
    const selection = isData ? this.selections[this.message.channel] : undefined;
    if (!selection) {
      this.emit('cc', number, 'whole', value);
      if (number >= NRPN_LOW && number <= RPN_HIGH && !this.isPlain(this.message)) this.select(number, value);
    } else if (selection.isNrpn && (selection.high ?? selection.low) !== undefined) {
      const part = number === DATA_HIGH ? 'high' : number === DATA_LOW ? 'low' : 'step';
      const step = number === STEP_UP ? 1 : -1;
      this.emit('nrpn', (selection.high ?? 0) * 128 + (selection.low ?? 0), part, part === 'step' ? step : value);
    }
  }

  private select(number: number, value: number): void {
    const { channel } = this.message;
    const isNrpn = number <= NRPN_HIGH;
    const before = this.selections[channel];
    const selection = before?.isNrpn === isNrpn ? before : { isNrpn, high: undefined, low: undefined };
    selection[number === NRPN_HIGH || number === RPN_HIGH ? 'high' : 'low'] = value;
    this.selections[channel] = selection.high === DESELECTED && selection.low === DESELECTED ? undefined : selection;
  }

  private emit(type: ControlMessage['type'], number: number, part: Part, value: number): void {
    const { message } = this;
    message.type = type;
    message.number = number;
    message.part = part;
    message.value = value;
    this.listener(message);
  }
}
