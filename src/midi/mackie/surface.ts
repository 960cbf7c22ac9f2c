import type { Scope } from '../../index.js';
import { refuse, registryOf } from '../../integration/arguments.js';
import { Bank } from '../bank.js';
import { senderTo } from '../devices/sender.js';
import { listen, listenToInput, type MidiOutput, type MidiPort } from '../web-midi.js';
import { BEND, CONTROL_CHANGE, MessageReader, NOTE_OFF, NOTE_ON } from '../messages.js';
import { Handshake } from './handshake.js';
import { Strip } from './strip.js';

/** The two ports of a desk. */
export interface MackiePorts {
  /** Where its messages come from. */
  readonly input: MidiPort;
  /** Where its motors, rings and display are reached. The display needs an access with `sysex: true`. */
  readonly output: MidiOutput;
}

const STRIPS = 8;
const FIRST_POT = 0x10;
const FIRST_POT_PRESS = 0x20;
const FIRST_TOUCH = 0x68;
/** The bank buttons, and the channel buttons beside them. */
const PAGE_BUTTONS: Readonly<Record<number, string>> = {
  0x2e: 'previous',
  0x2f: 'next',
  0x30: 'previous',
  0x31: 'next',
};

/** Some desks send a count of 0 for one step. */
function potTicksOf(value: number): number {
  return (value & 0x40 ? -1 : 1) * (value & 0x3f || 1);
}

/** A bank of eight on a desk that speaks the Mackie Control protocol. */
export class MackieSurface {
  /** Its pages and slots, which a page on the screen can show and turn too. */
  readonly bank: Bank;
  private readonly strips: Strip[];
  private readonly stops: (() => void)[];

  /** Starts to follow the desk, and sends it the first page. */
  constructor(scope: Scope, ports: MackiePorts) {
    const registry = registryOf(scope, 'MackieSurface');
    const { input, output } = ports ?? {};
    if (typeof input !== 'object' || !input || typeof output?.send !== 'function')
      refuse('MackieSurface', 'the second argument must have a MIDI `input` and an `output`.');
    const report = (error: unknown): void => registry.report(error);
    const send = senderTo(output, report);
    const handshake = new Handshake(send);
    this.bank = new Bank(scope, { size: STRIPS });
    this.strips = Array.from(
      { length: STRIPS },
      (_, i) =>
        new Strip(registry.clock, i, this.bank.slots.at(i)!, { send, header: (): number[] => handshake.header }),
    );
    const reader = new MessageReader((kind, channel, first, second) => {
      try {
        this.receive(kind, channel, first, second);
      } catch (error) {
        report(error);
      }
    });
    let states = `${input.state} ${output.state}`;
    const noteState = (): void => {
      if (states === (states = `${input.state} ${output.state}`)) return;
      for (const strip of this.strips) strip.reset();
      handshake.ask();
    };
    const read = (bytes: ArrayLike<number> | null | undefined): void => {
      if (handshake.read(bytes)) for (const strip of this.strips) strip.redraw();
      reader.read(bytes);
    };
    this.stops = [
      listenToInput(input, ({ data }) => read(data), report),
      ...[input, output].map((port) => listen(port, 'statechange', noteState)),
    ];
    handshake.ask();
  }

  /** Stops listening, clears the display and the rings, and disposes of the bank. */
  dispose(): void {
    for (const stop of this.stops.splice(0)) stop();
    for (const strip of this.strips.splice(0)) strip.dispose();
    this.bank.dispose();
  }

  private receive(kind: number, channel: number, first: number, second: number): void {
    const { strips } = this;
    if (kind === BEND) return strips[channel - 1]?.moveFader(second * 128 + first);
    if (channel !== 1) return;
    if (kind === CONTROL_CHANGE) return strips[first - FIRST_POT]?.turnPot(potTicksOf(second));
    if (kind !== NOTE_ON && kind !== NOTE_OFF) return;
    const isPressed = kind === NOTE_ON && second > 0;
    strips[first - FIRST_TOUCH]?.touchFader(isPressed);
    if (!isPressed) return;
    strips[first - FIRST_POT_PRESS]?.pressPot();
    if (PAGE_BUTTONS[first]) this.bank.slots.get(PAGE_BUTTONS[first]).set();
  }
}
