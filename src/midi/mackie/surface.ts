import type { Scope } from '../../index.js';
import { refuse, registryOf } from '../../integration/arguments.js';
import { Bank } from '../bank.js';
import { sendTo } from '../devices.js';
import { BEND, CONTROL_CHANGE, MessageReader, NOTE_OFF, NOTE_ON } from '../messages.js';
import { ticksOf } from '../positions.js';
import { listen, type MidiOutput, type MidiPort } from '../web-midi.js';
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
    const failing = new Set<string>();
    this.bank = new Bank(scope, { size: STRIPS });
    this.strips = Array.from(
      { length: STRIPS },
      (_, i) => new Strip(registry.clock, i, this.bank.slots.at(i)!, (bytes) => sendTo(output, bytes, failing, report)),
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
      if (states !== (states = `${input.state} ${output.state}`)) for (const strip of this.strips) strip.reset();
    };
    this.stops = [
      listen(input, 'midimessage', ({ data }) => reader.read(data)),
      ...[input, output].map((port) => listen(port, 'statechange', noteState)),
    ];
  }

  /** Stops listening and sending, and disposes of the bank. */
  dispose(): void {
    for (const stop of this.stops.splice(0)) stop();
    for (const strip of this.strips.splice(0)) strip.dispose();
    this.bank.dispose();
  }

  private receive(kind: number, channel: number, first: number, second: number): void {
    const { strips } = this;
    if (kind === BEND) return strips[channel - 1]?.moveFader(second * 128 + first);
    if (channel !== 1) return;
    if (kind === CONTROL_CHANGE) return strips[first - FIRST_POT]?.turnPot(ticksOf(second, 'sign-down'));
    if (kind !== NOTE_ON && kind !== NOTE_OFF) return;
    const isPressed = kind === NOTE_ON && second > 0;
    strips[first - FIRST_TOUCH]?.touchFader(isPressed);
    if (!isPressed) return;
    strips[first - FIRST_POT_PRESS]?.pressPot();
    if (PAGE_BUTTONS[first]) this.bank.slots.get(PAGE_BUTTONS[first]).set();
  }
}
