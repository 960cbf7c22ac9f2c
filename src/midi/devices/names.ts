// What the names of ports say. Web MIDI does not pair an input with an output, and each system names them in its own way.
import { nameOf, type MidiOutput, type MidiPort } from '../web-midi.js';

/** Windows' `2- ` before a name or inside its brackets, ALSA's client in `24:0`, and the `#2` of a second unit. */
const UNIT_NUMBER = /(?<=^|\()\d+- | \d+(?=:\d+$)| #\d+$/g;
const DIRECTION = /(?<![a-z])(midi)?(in|out)(put)?(?![a-z])/g;
const LOOPBACK = /midi through|\biac\b|loopmidi|loopbe|loopback/i;
/** First words that unrelated devices share. */
const COMMON_WORDS = ['usb', 'midi', 'port', 'virtual', 'bluetooth', 'network', 'microsoft'];

/** The name without the number that tells one unit from another, which comes and goes with the socket. */
export function modelOf(name: string): string {
  return name.replace(UNIT_NUMBER, '');
}

/** Whether the port is a system's virtual cable, which gives back all that it is sent. */
export function isLoopback(port: MidiPort): boolean {
  return LOOPBACK.test(nameOf(port));
}

function wordsOf(name: string): string[] {
  const undirected = name.toLowerCase().replace(DIRECTION, ' ');
  return undirected.match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** Korg names a port by what is behind it, as `nanoKONTROL2 SLIDER/KNOB` and `nanoKONTROL2 CTRL`. */
function productOf(port: MidiPort): string | undefined {
  const maker = wordsOf((port as { manufacturer?: string | null }).manufacturer ?? '');
  const [first, ...rest] = wordsOf(modelOf(nameOf(port))).filter((word) => !maker.includes(word));
  if (first === undefined || COMMON_WORDS.includes(first)) return undefined;
  return `${maker} ${first} ${rest.filter((word) => /\d/.test(word))}`;
}

/** From the surest to the loosest. Ports belong together if a rule gives both the same key. */
const RULES: readonly { keyOf(port: MidiPort): string | undefined; readonly isGuess?: true }[] = [
  { keyOf: nameOf },
  { keyOf: (port) => `${wordsOf(nameOf(port))}` },
  { keyOf: (port) => `${wordsOf(modelOf(nameOf(port)))}`, isGuess: true },
  { keyOf: productOf, isGuess: true },
];

/** Each input's own output. Units of one name pair in their order, and a guess needs as many outputs as inputs, of one name each. */
export function pairPorts(inputs: readonly MidiPort[], outputs: readonly MidiOutput[]): Map<MidiPort, MidiOutput> {
  const pairs = new Map<MidiPort, MidiOutput>();
  const free = new Set(outputs);
  const haveOneName = (ports: MidiPort[]): boolean => new Set(ports.map(nameOf)).size === 1;
  for (const { keyOf, isGuess } of RULES) {
    for (const input of inputs) {
      const key = pairs.has(input) ? undefined : keyOf(input);
      if (key === undefined) continue;
      const rivals = inputs.filter((other) => !pairs.has(other) && keyOf(other) === key);
      const fitting = [...free].filter((output) => keyOf(output) === key);
      const isClear = !isGuess || (rivals.length === fitting.length && haveOneName(rivals) && haveOneName(fitting));
      if (!fitting[0] || !isClear) continue;
      pairs.set(input, fitting[0]);
      free.delete(fitting[0]);
    }
  }
  return pairs;
}
