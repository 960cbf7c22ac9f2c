// The AudioWorklet: an arpeggio through the example instrument's parameters, and its level sent back.
import { RealtimeParameters } from '/parasync/processor.js';
import { CURVES, valueAt } from './curves.js';
import { Delay, Envelope, Filter, Oscillator } from './dsp.js';

const PATTERNS = {
  Rise: [0, 3, 7, 10, 12, 15, 19, 22],
  Pendulum: [0, 7, 10, 15, 19, 15, 10, 7],
  Bass: [0, 0, 12, 0, 0, 10, 0, 7],
};
const OCTAVES = { '-2': 0.25, '-1': 0.5, 0: 1, '+1': 2, '+2': 4 };
const ROOT_HZ = 110;
const METER_FALL = 0.99;

class Voice {
  lfo = new Oscillator();
  filter = new Filter();
  delay = new Delay();
  beat = 0;
  step = 0;
  /** What is not smoothed is read once a block. Each has the `value` that is heard. */
  readings = [];

  constructor(parameters) {
    const read = (name) => this.readings[this.readings.push({ parameter: parameters.get(name), value: 0 }) - 1];
    const group = (name, ...ids) => Object.fromEntries(ids.map((id) => [id, read(`${name}/${id}`)]));
    const smooth = (name) => parameters.get(name).smoother({ sampleRate, ms: 30 });
    this.oscillators = [1, 2, 3].map((n) => ({
      core: new Oscillator(),
      level: smooth(`osc-${n}/level`),
      ...group(`osc-${n}`, 'on', 'wave', 'octave', 'detune'),
    }));
    this.envelopes = ['filter-envelope', 'amp-envelope'].map((name) => ({
      core: new Envelope(),
      ...group(name, 'attack', 'decay', 'sustain', 'release'),
    }));
    this.tone = {
      cutoff: smooth('filter/cutoff'),
      resonance: smooth('filter/resonance'),
      ...group('filter', 'mode', 'envelope', 'key-tracking'),
    };
    this.wobble = group('lfo', 'wave', 'rate', 'to-cutoff', 'to-pitch');
    this.arpeggio = group('arpeggio', 'pattern', 'tempo', 'transpose', 'gate');
    this.drive = { amount: smooth('effects/drive/amount'), ...group('effects/drive', 'on') };
    this.echo = {
      time: smooth('effects/delay/time'),
      mix: smooth('effects/delay/dry-wet'),
      ...group('effects/delay', 'on', 'feedback'),
    };
    this.volume = smooth('output/volume');
  }

  beginBlock() {
    for (const reading of this.readings) reading.value = reading.parameter.heard;
    const curve = CURVES['amp-envelope/attack'];
    for (const { core, attack, decay, sustain, release } of this.envelopes) {
      core.attackMs = valueAt(curve, attack.value);
      core.decayMs = valueAt(curve, decay.value);
      core.sustain = sustain.value;
      core.releaseMs = valueAt(curve, release.value);
    }
  }

  /** Moves on by a sample, and gives the note in semitones. A step is an eighth note. */
  nextNote() {
    const { pattern, tempo, transpose } = this.arpeggio;
    if (this.beat === 0) for (const { core } of this.envelopes) core.isRising = true;
    this.beat += valueAt(CURVES['arpeggio/tempo'], tempo.value) / 30 / sampleRate;
    if (this.beat >= 1) {
      this.beat = 0;
      this.step = (this.step + 1) % 8;
    }
    return PATTERNS[pattern.value][this.step] + transpose.value;
  }

  next() {
    const { tone, wobble, drive, echo } = this;
    const note = this.nextNote();
    const isHeld = this.beat < 0.05 + 0.9 * this.arpeggio.gate.value;
    const sway = this.lfo.next(wobble.wave.value, valueAt(CURVES['lfo/rate'], wobble.rate.value));
    let sample = 0;
    for (const { core, on, wave, octave, detune, level } of this.oscillators) {
      const semitones = note + valueAt(CURVES['osc-1/detune'], detune.value) / 100 + sway * wobble['to-pitch'].value;
      const loudness = level.next();
      if (on.value)
        sample += (loudness * core.next(wave.value, ROOT_HZ * OCTAVES[octave.value] * 2 ** (semitones / 12))) / 2;
    }
    const octaves =
      5 * tone.envelope.value * this.envelopes[0].core.next(isHeld) + 3 * sway * wobble['to-cutoff'].value;
    const hz =
      valueAt(CURVES['filter/cutoff'], tone.cutoff.next()) *
      2 ** (octaves + (tone['key-tracking'].value ? note / 12 : 0));
    sample = this.filter.next(sample, tone.mode.value, hz, tone.resonance.next()) * this.envelopes[1].core.next(isHeld);
    const push = 1 + 15 * drive.amount.next();
    if (drive.on.value) sample = Math.tanh(sample * push) * 0.7;
    const repeat = this.delay.next(
      echo.on.value ? sample : 0,
      valueAt(CURVES['effects/delay/time'], echo.time.next()),
      0.95 * echo.feedback.value,
    );
    const mix = echo.mix.next();
    if (echo.on.value) sample += (repeat - sample) * mix;
    return Math.tanh(sample * 10 ** (valueAt(CURVES['output/volume'], this.volume.next()) / 20));
  }
}

class SynthProcessor extends AudioWorkletProcessor {
  peak = 0;

  constructor() {
    super();
    // The handle comes by message, so that the same port can carry the values on a page that is not isolated.
    this.port.onmessage = ({ data }) => {
      this.port.onmessage = null;
      this.parameters = new RealtimeParameters(data, { port: this.port, sampleRate });
      this.meter = this.parameters.get('meter');
      this.voice = new Voice(this.parameters);
    };
  }

  process(_inputs, outputs) {
    if (!this.voice) return true;
    this.parameters.processEvents(currentFrame, outputs[0][0].length);
    this.voice.beginBlock();
    const samples = outputs[0][0];
    this.peak *= METER_FALL;
    for (let i = 0; i < samples.length; i++) {
      samples[i] = this.voice.next();
      this.peak = Math.max(this.peak, Math.abs(samples[i]));
    }
    this.meter.set(this.peak);
    return true;
  }
}

registerProcessor('synth', SynthProcessor);
