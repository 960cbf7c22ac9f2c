import type { Clock } from '../../index.js';
import { SentValues } from '../../integration/sent-values.js';
import { MessageReader, type MessageListener } from '../messages.js';
import { Devices, type Device } from './devices.js';
import { isLoopback } from './names.js';
import { senderTo } from './sender.js';
import { listen, listenToInput, type MidiAccess } from '../web-midi.js';

/** A loopback gives everything back, however late. From any other port, only what is quicker than a hand is sure to be an echo. */
const LOOPBACK_MS = 500;
const REFLEX_MS = 30;

interface ConnectionEvents {
  readonly clock: Clock;
  /** The names that mappings ask for devices by. */
  portsInUse(): Iterable<string>;
  /** Gives the function that takes the messages of a device that has appeared. */
  open(connection: Connection): MessageListener;
  /** The device has come or gone, or has another output or name. */
  change(connection: Connection): void;
  report(error: unknown): void;
}

function pack(status: number, first = 0, second = 0): number {
  return (status << 16) | (first << 8) | second;
}

/** The traffic with one device. */
export class Connection {
  /** Whether the message that is being delivered is one that was sent to the device. */
  isEcho = false;
  private readonly isLoopback: boolean;
  private readonly sent: SentValues;
  private sendBytes: ((bytes: number[]) => void) | undefined;
  private stopListening: (() => void) | undefined;

  constructor(
    readonly device: Device,
    private readonly events: ConnectionEvents,
  ) {
    this.isLoopback = isLoopback(device.input);
    this.sent = new SentValues(events.clock, this.isLoopback ? LOOPBACK_MS : REFLEX_MS);
  }

  /** Takes up the device's ports as they are now. */
  update(): void {
    const { input, output } = this.device;
    const { events } = this;
    this.sendBytes = output && senderTo(output, events.report);
    if (this.stopListening) return;
    const deliver = events.open(this);
    const reader = new MessageReader((kind, channel, first, second) => {
      this.isEcho = this.sent.isEchoDue && this.sent.takeEcho(pack(kind + channel - 1, first, second));
      if (!this.isEcho && !this.isLoopback) this.sent.clear();
      deliver(kind, channel, first, second);
    });
    // Opening a port is a change of state too, which may come back here at once.
    this.stopListening = (): void => {};
    this.stopListening = listenToInput(input, ({ data }) => reader.read(data), events.report);
  }

  send(bytes: number[]): void {
    this.sent.note(pack(bytes[0]!, bytes[1], bytes[2]));
    this.sendBytes?.(bytes);
  }

  close(): void {
    this.stopListening?.();
  }
}

/** A connection to each device of an access, as they come and go. */
export class Connections {
  readonly devices: Devices;
  private readonly open = new Map<Device, Connection>();
  private readonly stopWatching: () => void;

  constructor(
    access: MidiAccess,
    private readonly events: ConnectionEvents,
  ) {
    this.devices = new Devices(access);
    this.stopWatching = listen(access, 'statechange', () => this.update());
  }

  get all(): Iterable<Connection> {
    return this.open.values();
  }

  /** For when the ports, or the names in use, have changed. */
  update(): void {
    const { devices, events, open } = this;
    const changed = devices.update(events.portsInUse()).map((device) => {
      const connection = open.get(device) ?? new Connection(device, events);
      if (devices.all.includes(device)) open.set(device, connection);
      else open.delete(device);
      return connection;
    });
    for (const connection of changed) {
      if (open.has(connection.device)) connection.update();
      else connection.close();
      events.change(connection);
    }
  }

  close(): void {
    this.stopWatching();
    for (const connection of this.all) connection.close();
    this.open.clear();
  }
}
