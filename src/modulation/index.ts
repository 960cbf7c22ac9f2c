/**
 * LFOs and macros that move the sound and leave the value alone.
 * @module parasync/modulation
 */
export { modulationDefinitions, type ModulationDefinitions, type ModulationSize } from './definitions.js';
export type { Heard } from './heard.js';
export { Modulation, type ModulationOptions, type ModulationRoute } from './modulation.js';
