import { systems } from './systems.mjs';

const [name, port, faders, redis] = process.argv.slice(2);
await systems[name].serve(+port, +faders, redis);
process.on('disconnect', () => process.exit()).send('ready');
