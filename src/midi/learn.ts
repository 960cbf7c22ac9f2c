import { SilenceTimer, type Clock } from '../index.js';
import { NRPN_LOW, RPN_HIGH, type ControlMessage } from './controls.js';
import { KNOB_MODES, readMapping, type MidiEncoding, type MidiMapping, type MidiMode } from './mapping.js';

/** What a mapping says of its control. */
type MidiSource = Omit<MidiMapping, 'path'>;

/** Learning ends after a pause, or after this many messages. An encoder gets longer, to be turned back as well. */
const PAUSE_MS = 300;
const ENOUGH_MESSAGES = 12;
const ENCODER_PAUSE_MS = 700;
const ENOUGH_ENCODER_MESSAGES = 48;
/** The largest step that an encoder sends while it is being learned. */
const LARGEST_TICK = 15;

/** The encoding, if the values are an encoder's. It takes the first turn for a turn up. */
function encodingOf(values: readonly number[]): MidiEncoding | undefined {
  const zoneOf = (value: number): string =>
    value >= 1 && value <= LARGEST_TICK
      ? 'low'
      : value >= 128 - LARGEST_TICK
        ? 'top'
        : value === 64 || Math.abs(value - 64) > LARGEST_TICK
          ? ''
          : value < 64
            ? 'below'
            : 'above';
  const zones = [...new Set(values.map(zoneOf))];
  // A knob never sends one value twice in a row, and passes through 64 on its way across it.
  const repeats = values.filter((value, i) => value === values[i - 1]).length;
  const hasLeap =
    zones.length === 2 &&
    values.length > 2 &&
    (zones.includes('low') || values.every((value) => Math.abs(value - 64) === 1));
  if (zones.includes('') || zones.length > 2 || !(repeats >= 2 || hasLeap)) return undefined;
  if (zones.includes('low') && zones.includes('above')) return zones[0] === 'low' ? 'sign-down' : 'sign-up';
  if (zones.every((zone) => zone === 'low' || zone === 'top')) return 'twos-complement';
  return zones.every((zone) => zone === 'below' || zone === 'above') ? 'offset' : undefined;
}

function classifyController(messages: readonly ControlMessage[], buttonMode: MidiSource['mode']): MidiSource {
  const { number } = messages[0]!;
  const valuesOf = (n: number): number[] =>
    messages.filter((message) => message.number === n).map(({ value }) => value);
  const high = number % 32;
  if (number < 64 && valuesOf(high).length && valuesOf(high + 32).length) {
    // A device that sends the high half first may send low halves alone before it, but never ends a move on a high one.
    const pair = messages.filter((message) => message.number % 32 === high && message.number < 64);
    const isLowFirst =
      number >= 32 && pair.length % 2 === 0 && pair.every((message, i) => message.number >= 32 === (i % 2 === 0));
    return { type: 'cc14', number: high, lowFirst: isLowFirst || undefined };
  }
  const values = valuesOf(number);
  const encoding = encodingOf(values);
  if (encoding) return { type: 'cc', number, mode: 'relative', encoding };
  const isPressAndRelease =
    values[0] === 127 && values.includes(0) && values.every((value) => value === 0 || value === 127);
  return { type: 'cc', number, mode: isPressAndRelease ? buttonMode : undefined };
}

/** The control that sent the messages, or undefined if they show none yet. */
function classify(all: readonly ControlMessage[], buttonMode: MidiSource['mode']): MidiSource | undefined {
  const isSelector = ({ type, number }: ControlMessage): boolean =>
    type === 'cc' && number >= NRPN_LOW && number <= RPN_HIGH;
  // Nothing but one selecting controller, with value after value, is an ordinary knob that has that number.
  const isPlain = all.length > 2 && all.every(({ type, number }) => type === 'cc' && number === all[0]!.number);
  const candidates = isPlain ? all : all.filter((message) => !isSelector(message));
  const [first] = candidates;
  if (!first) return undefined;
  const { port, channel, type, number } = first;
  const same = candidates.filter(
    (message) => message.port === port && message.channel === channel && message.type === type,
  );
  if (type === 'cc') return { ...classifyController(same, buttonMode), channel, port };
  const isLowFirst = first.part === 'low' && same.at(-1)!.part === 'high' && same[1]!.part === 'high';
  return {
    type,
    number: type === 'nrpn' || type === 'note' ? number : undefined,
    channel,
    port,
    lowFirst: isLowFirst || undefined,
  };
}

/** The mapping of a learned control, with what was chosen for the parameter's earlier one. */
export function mappingFor(path: string, source: MidiSource, knobMode?: MidiMode, earlier?: MidiMapping): MidiMapping {
  const { from, to, feedback, mode: chosen } = earlier ?? {};
  const isKnob = source.mode === undefined && source.type !== 'note' && source.type !== 'program';
  const mode = isKnob ? (KNOB_MODES.includes(chosen) ? chosen : knobMode) : source.mode;
  return readMapping({ path, ...source, mode, from, to, feedback }, 'MidiMap', 'INVALID_DEFINITION');
}

/** Watches the first few messages of a control. */
export class Learner {
  private messages: ControlMessage[] = [];
  private readonly pause: SilenceTimer;

  constructor(
    clock: Clock,
    private readonly buttonMode: MidiSource['mode'],
    private readonly onLearned: (control: MidiSource) => void,
  ) {
    this.pause = new SilenceTimer(clock, () => this.finish());
  }

  receive(message: ControlMessage): void {
    if (message.type === 'note' && message.value === 0) return;
    const count = this.messages.push({ ...message });
    const control = classify(this.messages, this.buttonMode);
    const isEncoder = control?.mode === 'relative';
    this.cancel();
    const isClear = control?.type === 'note' || control?.type === 'program';
    if (isClear || count >= (isEncoder ? ENOUGH_ENCODER_MESSAGES : ENOUGH_MESSAGES)) this.finish();
    else this.pause.restart((isEncoder ? ENCODER_PAUSE_MS : PAUSE_MS) / 1000);
  }

  cancel(): void {
    this.pause.cancel();
  }

  private finish(): void {
    const control = classify(this.messages, this.buttonMode);
    this.messages = [];
    if (control) this.onLearned(control);
  }
}
