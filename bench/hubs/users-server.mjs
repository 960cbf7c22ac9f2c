// A hub with 8 groups of 8 faders, and the options that it is sent.
import { once } from 'node:events';
import { ParametersRegistry } from '../../dist/index.js';
import { startHub } from '../../dist/network/hub/index.js';

const [options] = await once(process, 'message');
const registry = new ParametersRegistry();
for (let i = 0; i < 64; i++) registry.create(`desk/group${i >> 3}`, `fader${i}`, { type: 'number', min: 0, max: 1e9 });
const hub = await startHub(registry, { port: 0, ...options });
process.on('disconnect', () => process.exit()).send(hub.url);
