/**
 * The mixer and the plug-ins of a running Ardour. It works in browsers too.
 * @module parasync/ardour
 */
export type { AttachedProgram, ProgramStatus } from '../integration/running/program.js';
export { attachArdour, type ArdourOptions, type AttachedArdour } from './attach.js';
