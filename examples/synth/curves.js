// A .vstxml knows only positions. What they mean is the instrument's to say, and both the sound and the texts use this table.
const time = (max) => ({ min: 1, max, unit: 'ms', isLog: true });
const envelope = (name) => ({
  [`${name}/attack`]: time(4000),
  [`${name}/decay`]: time(4000),
  [`${name}/release`]: time(4000),
});
const detune = { min: -50, max: 50, unit: 'ct' };

export const CURVES = {
  'osc-1/detune': detune,
  'osc-2/detune': detune,
  'osc-3/detune': detune,
  'filter/cutoff': { min: 20, max: 20000, unit: 'Hz', isLog: true },
  ...envelope('filter-envelope'),
  ...envelope('amp-envelope'),
  'lfo/rate': { min: 0.05, max: 20, unit: 'Hz', isLog: true },
  'arpeggio/tempo': { min: 40, max: 240, unit: 'BPM' },
  'effects/delay/time': { min: 25, max: 900, unit: 'ms' },
  'output/volume': { min: -60, max: 0, unit: 'dB' },
};

export function valueAt({ min, max, isLog }, position) {
  return isLog ? min * (max / min) ** position : min + (max - min) * position;
}
