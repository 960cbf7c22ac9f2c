import type { Clock, ParametersRegistry } from '../../index.js';
import { Modulation } from '../../modulation/index.js';

const FIRST_SLOT = '/mod/slot1/source';

/** The modulation of the first instrument that has a matrix. On the hub's clock, every page is at one phase. */
export function findModulation(registry: ParametersRegistry, clock: Clock): Modulation | undefined {
  const slot = registry.list().find(({ path }) => path.endsWith(FIRST_SLOT));
  return slot && new Modulation(registry.select(slot.path.slice(0, -FIRST_SLOT.length)), { clock });
}
