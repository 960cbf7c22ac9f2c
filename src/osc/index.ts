/**
 * Control by OSC, and OSCQuery as a server and as a client. Node only.
 * @module parasync/osc
 */
export type { AttachedProgram, ProgramStatus } from '../integration/running/program.js';
export { attachOscQuery, type OscQueryOptions } from './remote/attach.js';
export type { OscOptions } from './options.js';
export { startOsc, type OscServer } from './start.js';
