/**
 * The main thread's side of the bridge to an audio thread.
 * @module parasync/realtime
 */
export { RealtimeBridge, type BridgeOptions } from './bridge.js';
export type { RealtimeHandle, RealtimePort } from './handle.js';
