export const NOTE_OFF = 0x80;
export const NOTE_ON = 0x90;
export const CONTROL_CHANGE = 0xb0;
export const PROGRAM_CHANGE = 0xc0;
export const PRESSURE = 0xd0;
export const BEND = 0xe0;

/** A channel message. `kind` is its status without the channel, which counts from 1. */
export type MessageListener = (kind: number, channel: number, first: number, second: number) => void;

const FIRST_SYSTEM_STATUS = 0xf0;
const FIRST_REALTIME_STATUS = 0xf8;

/**
 * Finds the channel messages in one port's bytes. Web MIDI gives one whole message at a time, but bridges and drivers
 * also give several, running status, clock bytes in the middle and cut ends. What makes no message is passed over.
 */
export class MessageReader {
  private status = 0;
  private first = -1;

  constructor(private readonly listener: MessageListener) {}

  read(bytes: ArrayLike<number> | null | undefined): void {
    if (!bytes) return;
    for (let i = 0; i < bytes.length; i++) {
      const byte = bytes[i]! & 0xff;
      if (byte >= FIRST_REALTIME_STATUS) continue;
      if (byte >= 0x80) {
        this.status = byte < FIRST_SYSTEM_STATUS ? byte : 0;
        this.first = -1;
      } else if (this.status !== 0) this.readData(byte);
    }
  }

  private readData(byte: number): void {
    const { first, status } = this;
    const kind = status & 0xf0;
    const channel = (status & 0x0f) + 1;
    if (kind === PROGRAM_CHANGE || kind === PRESSURE) return this.listener(kind, channel, byte, 0);
    this.first = first < 0 ? byte : -1;
    if (first >= 0) this.listener(kind, channel, first, byte);
  }
}
