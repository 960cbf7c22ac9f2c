import type { MidiAccess, MidiOutput, MidiPort, MidiPorts } from '../../midi/index.js';
import { Devices } from '../../midi/devices/devices.js';
import { isConnected, listen } from '../../midi/web-midi.js';

type Listen = Parameters<typeof listen>;

/** The events of a port or an access, for one listener, while `passes` says so. */
function eventsOf(source: object, passes: () => boolean): object {
  let stop: (() => void) | undefined;
  return {
    addEventListener(type: Listen[1], listener: Listen[2]): void {
      stop = listen(source, type, (event) => passes() && listener(event));
    },
    removeEventListener: (): void => stop?.(),
    open: (): unknown => ('addEventListener' in source ? (source as { open?(): unknown }).open?.() : undefined),
  };
}

/** A port keeps its stand-in, since a map tells ports apart by identity. */
function standInsFor<Port extends MidiPort>(
  ports: () => MidiPorts<Port>,
  create: (port: Port) => object,
): MidiPorts<Port> {
  const known = new WeakMap<Port, object>();
  return {
    forEach: (visit): void =>
      ports().forEach((port) => {
        if (!known.has(port)) known.set(port, create(port));
        const { id, name, manufacturer, state } = port as Partial<MIDIPort>;
        visit(Object.assign(known.get(port) as Port, { id, name, manufacturer, state }));
      }),
  };
}

/** An output that takes messages only while it is connected and `passes` says so. */
export function gatedOutput(output: MidiOutput, passes: () => boolean): MidiOutput {
  const send = (bytes: number[]): unknown => passes() && isConnected(output) && output.send(bytes);
  return { ...eventsOf(output, () => true), name: output.name, send };
}

/** An access for one map, with all the devices of the real one. Messages pass while it is active, but for the reserved device. */
export function gatedAccess(
  access: MidiAccess,
  isActive: () => boolean,
  reserved: () => string | undefined,
): MidiAccess {
  const devices = new Devices(access);
  /** What `devices` was last asked for; null once the ports may have changed. */
  let asked: string | undefined | null = null;
  const passes = (port: MidiPort): boolean => {
    if (asked !== (asked = reserved())) devices.update(asked === undefined ? [] : [asked]);
    const device = devices.at(asked);
    return isActive() && port !== device?.input && port !== device?.output;
  };
  return {
    ...eventsOf(access, () => ((asked = null), true)),
    inputs: standInsFor(
      () => access.inputs,
      (input) => eventsOf(input, () => passes(input)),
    ),
    outputs: standInsFor<MidiOutput>(
      () => access.outputs,
      (output) => gatedOutput(output, () => passes(output)),
    ),
  };
}
