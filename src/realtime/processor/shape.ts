import type { Axis } from '../../types/axis.js';
import type { Domain } from '../../types/domain.js';
import { Grid } from '../../types/grid.js';
import { Range } from '../../types/range.js';
import type { ParameterValue, Spec } from '../../types/spec.js';
import { States } from '../../types/states.js';

/**
 * What the audio side needs of a domain. The domains themselves are mostly checks of definitions and the reading and
 * printing of text, and would be a third of the file that a worklet loads.
 */
export interface Shape extends Pick<Domain, 'spec' | 'axis' | 'choices'> {
  /** Whether a ramp passes through what lies between two values. */
  readonly glides: boolean;
}

function choicesOf(spec: Spec): Domain['choices'] {
  return spec.type === 'boolean' ? [false, true] : 'values' in spec ? spec.values : undefined;
}

function axisOf(spec: Spec): Axis | undefined {
  if (spec.type === 'integer') return new States(spec.min, spec.max - spec.min + 1, spec.edges);
  if (spec.type === 'frequency') return new Range(spec.min!, spec.max!, 'log');
  if (spec.type === 'decibel')
    return new Range(
      10 ** (spec.minDb / 20),
      10 ** (spec.maxDb / 20),
      'log',
      undefined,
      spec.silentAtMin ? 0 : undefined,
    );
  if (spec.type !== 'number') return undefined;
  const { min, max, scale = 'linear', step, wrap } = spec;
  const range = new Range(min, max, scale, step === undefined ? undefined : new Grid(min, max, step));
  if (wrap) range.wraps = true;
  return range;
}

/** The spec is a parameter's own, and so is checked and complete. */
export function shapeOf(spec: Spec): Shape {
  const choices = choicesOf(spec);
  const axis = choices ? new States(0, choices.length, 'edges' in spec ? spec.edges : undefined) : axisOf(spec);
  return { spec, axis, choices, glides: !choices };
}

/** The index of the choice that a value stands for, or -1. Of numbers, that is the nearest. */
export function indexIn(choices: readonly ParameterValue[], value: unknown): number {
  if (typeof value !== 'number' || typeof choices[0] !== 'number' || value !== value)
    return choices.indexOf(value as ParameterValue);
  let nearest = 0;
  for (let i = 1; i < choices.length; i++) {
    const choice = choices[i] as number;
    const best = choices[nearest] as number;
    // Set against the midpoint, an infinity too has a nearest.
    if (choice > best ? value > best / 2 + choice / 2 : value < best / 2 + choice / 2) nearest = i;
  }
  return nearest;
}
