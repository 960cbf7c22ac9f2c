import { setImmediate } from 'node:timers/promises';
import JZZ from 'jzz';
import { MidiMap } from '../../src/midi/index.js';
import { number, setUp, until } from '../support/helpers.js';

export const cc = (controller, value, channel = 1) => [0xb0 + channel - 1, controller, value];
export const note = (key, velocity) => [0x90, key, velocity];

export const DEFINITIONS = {
  level: number({ default: 50 }),
  pan: number({ min: -1, max: 1, default: 0 }),
  steps: { type: 'integer', min: 0, max: 4 },
  on: { type: 'boolean' },
  gate: { type: 'boolean', role: 'momentary' },
  meter: number({ role: 'output' }),
  hit: { type: 'void' },
  title: { type: 'string' },
} as const;

/** Devices behind an object with the events of the browser's own MIDIAccess. */
export function browserLikeAccess() {
  const access = Object.assign(new EventTarget(), { inputs: new Map(), outputs: new Map() });
  let count = 0;
  function plugIn(name = 'Pad', outputName = name) {
    const id = `${count++}`;
    const sent: number[][] = [];
    const input = Object.assign(new EventTarget(), { id, name, state: 'connected' });
    const output = Object.assign(new EventTarget(), {
      name: outputName,
      state: 'connected',
      send: (bytes) => void (sent.push(bytes), device.onSend(bytes)),
    });
    const setState = (state) => {
      for (const port of [input, output]) Object.assign(port, { state }).dispatchEvent(new Event('statechange'));
      access.dispatchEvent(new Event('statechange'));
    };
    const play = (...messages) =>
      messages.forEach((bytes) =>
        input.dispatchEvent(Object.assign(new Event('midimessage'), { data: Uint8Array.from(bytes) })),
      );
    const device = { input, output, sent, play, setState, onSend: (() => {}) as (bytes) => unknown };
    access.inputs.set(id, input);
    access.outputs.set(id, output);
    setState('connected');
    return device;
  }
  return { access, plugIn };
}

/** One device behind jzz's implementation of Web MIDI, whose ports have no `addEventListener`. */
async function createJzzDevice() {
  const name = 'Widget';
  const sent: number[][] = [];
  const jzz: any = JZZ;
  await jzz({ engine: 'none' });
  const [source, sink] = [jzz.Widget(), jzz.Widget({ _receive: (message) => sent.push([...message]) })];
  jzz.addMidiIn(name, source);
  jzz.addMidiOut(name, sink);
  const access = await jzz.requestMIDIAccess({ sysex: true });
  const named = (ports) => [...ports.values()].find((port) => port.name === name);
  await until(() => named(access.inputs) && named(access.outputs));
  const play = async (...messages) => {
    await until(() => named(access.inputs).connection === 'open');
    await setImmediate();
    for (const bytes of messages) source.emit(jzz.MIDI(bytes));
  };
  return {
    name,
    access,
    input: named(access.inputs),
    output: named(access.outputs),
    sent,
    play,
    close: () => ((named(access.inputs).onmidimessage = null), (sent.length = 0)),
  };
}

let jzzDeviceMade;

/** There is one for the whole run: jzz delivers each message twice from a device that is added after its first access. */
export const jzzDevice = () => (jzzDeviceMade ??= createJzzDevice());

/** Gives the enclosing suite maps over one device, which are disposed after each test. */
export function useMaps() {
  const maps: MidiMap[] = [];
  afterEach(() => maps.splice(0).forEach((map) => map.dispose()));
  return (...mappings) => {
    const { registry, errors } = setUp();
    const set: any = registry.define('s', DEFINITIONS);
    const { access, plugIn } = browserLikeAccess();
    const device = plugIn();
    const midi = new MidiMap(set, access);
    maps.push(midi);
    for (const mapping of mappings) midi.add(mapping);
    return {
      registry,
      errors,
      set,
      midi,
      access,
      plugIn,
      device,
      ...device,
      ...Object.fromEntries([...set].map((parameter: any) => [parameter.id, parameter])),
    } as any;
  };
}
