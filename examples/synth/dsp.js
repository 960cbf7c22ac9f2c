// The building blocks of the sound. They know nothing about parameters.

/** Rounds off a wave's jump, which would otherwise alias. */
function smoothJump(phase, step) {
  if (phase < step) return -((1 - phase / step) ** 2);
  return phase > 1 - step ? (1 + (phase - 1) / step) ** 2 : 0;
}

export class Oscillator {
  phase = 0;

  next(wave, hz) {
    const step = hz / sampleRate;
    const phase = (this.phase = (this.phase + step) % 1);
    if (wave === 'Sine') return Math.sin(2 * Math.PI * phase);
    if (wave === 'Triangle') return 4 * Math.abs(phase - 0.5) - 1;
    if (wave === 'Saw') return 2 * phase - 1 - smoothJump(phase, step);
    return (phase < 0.5 ? 1 : -1) + smoothJump(phase, step) - smoothJump((phase + 0.5) % 1, step);
  }
}

export class Envelope {
  level = 0;
  isRising = false;
  attackMs = 1;
  decayMs = 1;
  sustain = 0;
  releaseMs = 1;

  next(isHeld) {
    const sampleMs = 1000 / sampleRate;
    if (isHeld && this.isRising) {
      this.level = Math.min(1, this.level + sampleMs / this.attackMs);
      this.isRising = this.level < 1;
    } else if (isHeld) this.level += ((this.sustain - this.level) * 3 * sampleMs) / this.decayMs;
    else this.level -= (this.level * 3 * sampleMs) / this.releaseMs;
    return this.level;
  }
}

/** A state-variable filter with trapezoidal integrators, which stays stable however fast its cutoff moves. */
export class Filter {
  bandState = 0;
  lowState = 0;

  next(input, mode, hz, resonance) {
    const gain = Math.tan(Math.PI * Math.min(0.45, hz / sampleRate));
    const damping = 2 - 1.9 * resonance;
    const high = (input - (damping + gain) * this.bandState - this.lowState) / (1 + gain * (damping + gain));
    const band = gain * high + this.bandState;
    const low = gain * band + this.lowState;
    this.bandState = gain * high + band;
    this.lowState = gain * band + low;
    return mode === 'Low-pass' ? low : mode === 'Band-pass' ? band : high;
  }
}

export class Delay {
  samples = new Float32Array(sampleRate);
  head = 0;

  next(input, ms, feedback) {
    const { samples } = this;
    const at = this.head + samples.length - (ms * sampleRate) / 1000;
    const early = samples[Math.floor(at) % samples.length];
    const echo = early + (samples[Math.ceil(at) % samples.length] - early) * (at % 1);
    samples[this.head] = input + echo * feedback;
    this.head = (this.head + 1) % samples.length;
    return echo;
  }
}
