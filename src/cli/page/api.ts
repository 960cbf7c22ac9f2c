// What an app's page.js can import from /parasync/index.js.
export * from '../../index.js';
export { Bank, MackieSurface, MidiMap } from '../../midi/index.js';
export { Modulation, modulationDefinitions } from '../../modulation/index.js';
export { RealtimeBridge } from '../../realtime/index.js';
export * from '../../time/index.js';
export { audioClock } from '../../time/index.js';
export { bindAudioParam, bindDrag, bindInput } from '../../ui/index.js';
