import { modelOf, pairPorts } from './names.js';
import { isConnected, nameOf, type MidiAccess, type MidiOutput, type MidiPort, type MidiPorts } from '../web-midi.js';

/** An input, and the output that belongs to it, for as long as the input is connected. */
export interface Device {
  readonly input: MidiPort;
  output: MidiOutput | undefined;
  /** The input's name. A further unit with the same one has ` #2` and so on after it. */
  readonly name: string;
  /** The name that it is asked for by: its own, or the one that it had before the system gave it another number. */
  port: string;
  /** The names of the devices that were connected beside it, and which it therefore is not. */
  readonly others: Set<string>;
}

function connectedOf<Port extends MidiPort>(ports: MidiPorts<Port>): Port[] {
  const connected: Port[] = [];
  ports.forEach((port) => isConnected(port) && connected.push(port));
  return connected;
}

function identityOf(input: MidiPort): unknown {
  const { id } = input as { id?: string };
  return id === undefined ? input : `${id} ${nameOf(input)}`;
}

/** Which devices an access has, and which of them a stored name means. Maps, desks and the served page all ask this. */
export class Devices {
  all: readonly Device[] = [];
  /** So that a unit that comes back is not taken for its twin. */
  private readonly formerNames = new Map<unknown, string>();

  constructor(private readonly access: MidiAccess) {}

  /** The device that is asked for by this name. */
  at(port: string | undefined): Device | undefined {
    return this.all.find((device) => device.port === port);
  }

  /**
   * Looks at the ports again, and gives each of the names in use its device. Returns the devices that have come or gone,
   * or that have another output or `port` now.
   */
  update(inUse: Iterable<string>): Device[] {
    const before = new Map(this.all.map((device) => [device, { ...device }]));
    const inputs = connectedOf(this.access.inputs);
    const outputs = pairPorts(inputs, connectedOf(this.access.outputs));
    const all = this.all.filter(({ input }) => inputs.includes(input));
    const added = inputs.filter((input) => !all.some((device) => device.input === input));
    const isKnown = (input: MidiPort): number => +this.formerNames.has(identityOf(input));
    for (const input of added.sort((a, b) => isKnown(b) - isKnown(a))) all.push(this.create(input, all));
    for (const device of all) {
      device.output = outputs.get(device.input);
      for (const { name } of all) device.others.add(name);
    }
    this.all = all;
    this.assignPorts(new Set(inUse));
    const hasChanged = (device: Device): boolean =>
      before.get(device)?.port !== device.port || before.get(device)?.output !== device.output;
    return [...[...before.keys()].filter((device) => !all.includes(device)), ...all.filter(hasChanged)];
  }

  private create(input: MidiPort, present: readonly Device[]): Device {
    const isTaken = (name: string): boolean => present.some((device) => device.name === name);
    let name = this.formerNames.get(identityOf(input)) ?? nameOf(input);
    for (let unit = 1; isTaken(name); unit++) name = unit === 1 ? nameOf(input) : `${nameOf(input)} #${unit}`;
    this.formerNames.set(identityOf(input), name);
    return { input, output: undefined, name, port: name, others: new Set() };
  }

  /** A device that nothing asks for by its own name serves a missing one whose name differs only by a number. */
  private assignPorts(inUse: ReadonlySet<string>): void {
    const missing = new Set(inUse);
    for (const { name } of this.all) missing.delete(name);
    for (const device of this.all) {
      const model = modelOf(device.name);
      const mayBe = (name: string): boolean => missing.has(name) && modelOf(name) === model && !device.others.has(name);
      device.port = (inUse.has(device.name) ? undefined : [device.port, ...missing].find(mayBe)) ?? device.name;
      missing.delete(device.port);
    }
  }
}
