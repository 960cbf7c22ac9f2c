import { time } from '../harness.mjs';
import { expectHeard, sink } from '../listeners.mjs';
import { apps, SIZE } from './apps.mjs';

const [name, ...has] = process.argv.slice(2);
const app = await apps[name](has);
const ROUNDS = 30;
const SWEEPS = name === 'parasync' ? 2000 : 10;

function sweep(value) {
  for (let i = 0; i < SIZE; i++) app.write(i, value + i * 0.001);
}

const endDrag = has.includes('drag') && app.beginDrag();
sink[0] = 0;
const figure = time(SWEEPS * SIZE, () => {
  for (let i = 0; i < SWEEPS; i++) sweep((i % 50) + 0.5);
  app.block();
});
expectHeard(ROUNDS * SWEEPS * SIZE);
if (endDrag) endDrag();
if (has.includes('undo') && !app.canUndo()) throw new Error('nothing was recorded');
console.log(JSON.stringify({ figure }));
// A save is still pending.
process.exit();
