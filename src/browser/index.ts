/**
 * The core, the client, the bridge, MIDI and the UI. The build makes one module of it, for a page without a bundler.
 * @module parasync/browser
 */
// Each of these lists its names by hand, so nothing becomes public here that is not public there.
export * from '../index.js';
export * from '../midi/index.js';
export * from '../network/index.js';
export * from '../realtime/index.js';
export * from '../ui/index.js';
export * from '../time/index.js';
export * from '../modulation/index.js';
