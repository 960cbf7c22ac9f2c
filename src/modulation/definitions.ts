import { refuseValue } from '../errors/error.js';
import { checkOptions, CONSOLE } from '../errors/options.js';
import type { Definition } from '../synapse/index.js';
import type { FrequencySpec, NumberSpec, StringArraySpec, StringSpec, VoidSpec } from '../types/spec.js';

/** How large a matrix is. */
export interface ModulationSize {
  /** How many LFOs there are; 2 by default. */
  readonly lfos?: number;
  /** How many routes there is room for; 8 by default. */
  readonly slots?: number;
}

/** By path, the definitions of a matrix. */
export type ModulationDefinitions = Record<`mod/lfo${number}/rate`, FrequencySpec> &
  Record<`mod/lfo${number}/shape`, StringArraySpec<'sine' | 'triangle' | 'saw' | 'square' | 'random'>> &
  Record<`mod/lfo${number}/${'phase' | 'epoch'}` | `mod/slot${number}/depth`, NumberSpec> &
  Record<`mod/lfo${number}/retrigger`, VoidSpec> &
  Record<`mod/slot${number}/${'source' | 'target'}`, StringSpec>;

const MAX_COUNT = 256;

/** The parameters that hold the LFOs and the routes, to define beside those that they move. */
export function modulationDefinitions(size?: ModulationSize): ModulationDefinitions {
  const path = 'modulationDefinitions';
  const { lfos = 2, slots = 8 } = checkOptions(CONSOLE, path, size, ['lfos', 'slots']);
  const definitions: Record<string, Definition> = {};
  const add = (name: string, title: string, count: number, parts: Record<string, Definition>): void => {
    if (!(Number.isInteger(count) && count >= 0 && count <= MAX_COUNT))
      refuseValue({ path }, count, `a number of ${name}s from 0 to ${MAX_COUNT}`);
    for (let n = 1; n <= count; n++)
      for (const [id, part] of Object.entries(parts)) {
        const label = id[0]!.toUpperCase() + id.slice(1);
        const metadata = { label, group: ['Modulation', `${title} ${n}`], ...part.metadata };
        definitions[`mod/${name}${n}/${id}`] = { ...part, metadata };
      }
  };
  add('lfo', 'LFO', lfos, {
    shape: { type: 'stringArray', values: ['sine', 'triangle', 'saw', 'square', 'random'] },
    rate: { type: 'frequency', min: 0.01, max: 50, default: 1 },
    phase: { type: 'number', min: 0, max: 360, wrap: true, metadata: { unit: '°' } },
    retrigger: { type: 'void' },
    epoch: { type: 'number', min: -1e12, max: 1e12, default: 0, role: 'output', metadata: { hidden: true } },
  });
  add('slot', 'Slot', slots, {
    source: { type: 'string' },
    target: { type: 'string' },
    depth: { type: 'number', min: -1, max: 1, default: 0 },
  });
  return definitions as ModulationDefinitions;
}
