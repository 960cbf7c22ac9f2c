import type { Parameter } from '../../synapse/index.js';

/** The ids of a compound's parts, of which the last may be missing, and the `look` that marks them. */
export interface Shape {
  readonly look: 'pad' | 'color';
  readonly ids: readonly string[];
}

export const POINT: Shape = { look: 'pad', ids: ['x', 'y', 'z'] };
export const COLOR: Shape = { look: 'color', ids: ['r', 'g', 'b', 'a'] };
export const AXIS_TYPES: readonly string[] = ['number', 'integer', 'decibel', 'frequency'];

/** The parts of a point or a colour, if `find` has numbers with those ids and that look. */
export function findParts(
  { look, ids }: Shape,
  find: (id: string) => Parameter | undefined,
): Parameter<number>[] | undefined {
  const parts: Parameter<number>[] = [];
  for (const id of ids) {
    const part = find(id);
    if (!part || part.metadata.look !== look || !AXIS_TYPES.includes(part.spec.type)) break;
    parts.push(part as Parameter<number>);
  }
  return parts.length < ids.length - 1 ? undefined : parts;
}
