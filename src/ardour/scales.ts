// Between Ardour's values and ours.
import type { Metadata, ParameterValue, Spec } from '../index.js';
import { clamp } from '../integration/clamp.js';
import type { WireValue } from './messages.js';
import type { Port } from './session.js';

export interface Scale {
  readonly spec: Spec;
  readonly metadata?: Metadata;
  fromWire(value: WireValue): ParameterValue;
  toWire(value: ParameterValue): WireValue;
}

const LOWEST_DB = -90;
/** Ardour takes anything under −192 dB for silence. */
const SILENT_DB = -200;

const plain = (spec: Spec, metadata?: Metadata): Scale => ({
  spec,
  metadata,
  fromWire: spec.type === 'boolean' ? Boolean : Number,
  toWire: (value) => value as WireValue,
});

export const GAIN: Scale = {
  spec: { type: 'decibel', minDb: LOWEST_DB, maxDb: 6, silentAtMin: true },
  fromWire: (db) => (+db <= LOWEST_DB ? 0 : 10 ** (Math.min(+db, 6) / 20)),
  toWire: (gain) => Math.max(SILENT_DB, 20 * Math.log10(gain as number)),
};
export const PAN: Scale = {
  spec: { type: 'number', min: -1, max: 1, default: 0 },
  metadata: { sides: ['L', 'C', 'R'] },
  fromWire: (position) => +(2 * +position - 1).toFixed(9),
  toWire: (pan) => ((pan as number) + 1) / 2,
};
export const MIDI_GAIN = plain({ type: 'integer', min: 0, max: 127, default: 63 });
export const MUTE = plain({ type: 'boolean' });
export const ENABLED = plain({ type: 'boolean', default: true });
export const METER = plain({ type: 'number', min: LOWEST_DB, max: 24, role: 'output' }, { unit: 'dB', precision: 1 });
export const BPM = plain({ type: 'number', min: 1, max: 1000, default: 120 }, { unit: 'BPM', precision: 1 });
export const ROLLING = plain({ type: 'boolean', role: 'setting' });
export const TIME = plain({ type: 'number', min: 0, max: 86_400, role: 'output' }, { unit: 's', precision: 1 });

/** A plug-in's parameter, whose position a map describes. */
export interface PortScale extends Scale {
  toPosition(value: WireValue): number;
  fromPosition(position: number): WireValue;
}

/** Undefined for a port without a range. Ardour tells no default, so the present value stands in. */
export function scaleOf({ kind, min, max, isLog }: Port, present: WireValue): PortScale | undefined {
  if (kind === 'b')
    return {
      ...plain({ type: 'boolean', default: !!present }),
      toPosition: (on) => +!!on,
      fromPosition: (at) => at >= 0.5,
    };
  if (typeof min !== 'number' || typeof max !== 'number' || !(min < max) || !Number.isFinite(max - min))
    return undefined;
  const isWhole = kind === 'i' && Number.isSafeInteger(min) && Number.isSafeInteger(max);
  if (!isWhole && kind !== 'd' && kind !== 'i') return undefined;
  const isByRatio = !isWhole && isLog && min > 0;
  const within = (value: number): number => clamp(isWhole ? Math.round(value) : value, min, max);
  const range = { min, max, default: within(+present) };
  return {
    ...plain(
      isWhole ? { type: 'integer', ...range } : { type: 'number', ...range, ...(isByRatio && { scale: 'log' }) },
    ),
    toPosition: (value) =>
      isByRatio ? Math.log(within(+value) / min) / Math.log(max / min) : (within(+value) - min) / (max - min),
    fromPosition: (at) => within(isByRatio ? min * (max / min) ** at : min + at * (max - min)),
  };
}
