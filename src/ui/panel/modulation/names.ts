import type { Matrix } from '../../../modulation/matrix.js';
import { domainOf, type Parameter } from '../../../synapse/index.js';

/** Whether a parameter is part of a slot, and so is shown as a route. */
export function isInSlot({ setUp }: Matrix, parameter: Parameter): boolean {
  return setUp.has(parameter) && /(^|\/)slot\d+$/.test(parameter.namespace);
}

export function canBeSource(parameter: Parameter): boolean {
  return domainOf(parameter).hasPosition && !parameter.metadata.hidden;
}

export function canBeTarget(parameter: Parameter): boolean {
  return domainOf(parameter).hasPosition && parameter.spec.role !== 'output';
}

/** What people call an LFO or a parameter. A label such as "Level" says little without its group. */
export function nameOf(matrix: Matrix, path: string): string {
  const lfo = matrix.lfos.get(path);
  const parameter = matrix.find(path);
  if (lfo) return `LFO ${lfo.seed}`;
  if (!parameter) return `${path} (missing)`;
  const slot = matrix.filled.find(([, , depth]) => depth === parameter);
  const { label, group } = parameter.metadata;
  const source = slot && matrix.lfos.get(slot[0].value as string);
  return source ? `Depth of LFO ${source.seed}` : `${group?.at(-1) ?? ''} ${label || path}`.trim();
}
