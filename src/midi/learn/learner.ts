import { domainOf, SilenceTimer, type Clock, type Parameter } from '../../index.js';
import type { ControlMessage } from '../controls.js';
import { KNOB_MODES, readMapping, type MidiMapping, type MidiMode } from '../mapping.js';
import { classify, type Guess, type Wanted } from './classify.js';

/** Noise can go on for as long as nobody moves a control. */
const MOST_MESSAGES = 256;

/** The mapping of a learned control, with what was chosen for the parameter's earlier one. */
export function mappingFor(path: string, guess: Guess, knobMode?: MidiMode, earlier?: MidiMapping): MidiMapping {
  const { from, to, feedback, mode: chosen } = earlier ?? {};
  const { channel, connection } = guess.messages[0]!;
  const mode = guess.position === undefined ? guess.fields.mode : KNOB_MODES.includes(chosen) ? chosen : knobMode;
  const mapping = { path, ...guess.fields, channel, port: connection.device.port, mode, from, to, feedback };
  return readMapping(mapping, 'MidiMap', 'INVALID_DEFINITION');
}

/** Listens until the control that is most likely meant has shown its kind. */
export class Learner {
  private readonly heard: ControlMessage[] = [];
  private readonly wanted: Wanted;
  private readonly pause: SilenceTimer;
  private guess: Guess | undefined;

  constructor(
    clock: Clock,
    parameter: Parameter,
    private readonly onLearned: (guess: Guess) => void,
  ) {
    const { control, states } = domainOf(parameter);
    const buttonMode = parameter.spec.role === 'momentary' ? 'momentary' : 'toggle';
    this.wanted = { isSwitch: control === 'button' || states === 2, buttonMode };
    this.pause = new SilenceTimer(clock, () => onLearned(this.guess!));
  }

  receive(message: ControlMessage): void {
    if (message.connection.isEcho) return;
    const { heard, guess: before } = this;
    if (heard.push({ ...message }) > MOST_MESSAGES) heard.shift();
    const guess = (this.guess = classify(heard, this.wanted));
    if (!guess) return this.cancel();
    // What other controls send meanwhile does not put the end off.
    if (guess.messages.at(-1) === before?.messages.at(-1)) return;
    if (guess.waitMs) this.pause.restart(guess.waitMs / 1000);
    else this.onLearned(guess);
  }

  cancel(): void {
    this.pause.cancel();
  }
}
