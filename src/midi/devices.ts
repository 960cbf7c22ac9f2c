import { ParasyncError } from '../index.js';
import { isConnected, listen, nameOf, type MidiAccess, type MidiOutput, type MidiPort } from './web-midi.js';

export type ByteListener = (bytes: ArrayLike<number> | null | undefined) => void;

interface DeviceEvents {
  /** Gives the function that takes the bytes of a port that has appeared. */
  open(name: string): ByteListener;
  /** A port of that name has come or gone. */
  change(name: string): void;
  report(error: unknown): void;
}

/** Sends to a port. What it refuses is reported once, until it has taken such a message again. */
export function sendTo(
  output: MidiOutput,
  bytes: number[],
  failing: Set<string>,
  report: (error: unknown) => void,
): void {
  const key = `${bytes[0] === 0xf0} ${nameOf(output)}`;
  try {
    if (isConnected(output)) output.send(bytes);
    failing.delete(key);
  } catch (cause) {
    if (failing.has(key)) return;
    failing.add(key);
    const hint = bytes[0] === 0xf0 ? ' Its display needs requestMIDIAccess({ sysex: true }).' : '';
    report(
      new ParasyncError(
        'UNREACHABLE',
        `The MIDI output ${JSON.stringify(nameOf(output))} did not take a message.${hint}`,
        { cause },
      ),
    );
  }
}

/** The connected ports of an access, as they come and go. */
export class Devices {
  private readonly inputs = new Map<MidiPort, () => void>();
  private outputs = new Map<string, MidiOutput>();
  private readonly failing = new Set<string>();
  private readonly stopWatching: () => void;

  constructor(
    private readonly access: MidiAccess,
    private readonly events: DeviceEvents,
  ) {
    this.stopWatching = listen(access, 'statechange', () => this.scan());
  }

  get inputNames(): string[] {
    return [...new Set([...this.inputs.keys()].map(nameOf))];
  }

  /** The outputs of devices that also have an input, and so controls. */
  get outputNames(): string[] {
    return this.inputNames.filter((name) => this.outputs.has(name));
  }

  send(name: string, messages: readonly number[][]): void {
    const output = this.outputs.get(name);
    if (output) for (const bytes of messages) sendTo(output, bytes, this.failing, this.events.report);
  }

  scan(): void {
    const changed = new Set<string>();
    const present = new Set<MidiPort>();
    const outputs = new Map<string, MidiOutput>();
    this.access.inputs.forEach((input) => isConnected(input) && present.add(input));
    this.access.outputs.forEach((output) => isConnected(output) && outputs.set(nameOf(output), output));
    for (const [input, stop] of this.inputs) {
      if (present.has(input)) continue;
      stop();
      this.inputs.delete(input);
      changed.add(nameOf(input));
    }
    for (const input of present) {
      if (this.inputs.has(input)) continue;
      const read = this.events.open(nameOf(input));
      // Opening a port is a change of state too, which may come back here at once.
      this.inputs.set(input, () => {});
      this.inputs.set(
        input,
        listen(input, 'midimessage', ({ data }) => read(data)),
      );
      changed.add(nameOf(input));
    }
    for (const name of outputs.keys()) if (!this.outputs.has(name)) changed.add(name);
    for (const name of this.outputs.keys()) if (!outputs.has(name)) changed.add(name);
    this.outputs = outputs;
    changed.forEach((name) => this.events.change(name));
  }

  close(): void {
    this.stopWatching();
    for (const stop of this.inputs.values()) stop();
    this.inputs.clear();
  }
}
