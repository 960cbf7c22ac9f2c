import { time } from '../harness.mjs';
import { expectHeard, listenerFor, sink } from '../listeners.mjs';
import { libraries } from './libraries.mjs';

const [name, workload] = process.argv.slice(2);
const library = await libraries[name]();
const ROUNDS = 30;
const createMany = (count) => Array.from({ length: count }, (_, i) => library.create(`p${i}`, listenerFor(i)));

function sweep(handles, value) {
  for (let i = 0; i < handles.length; i++) library.write(handles[i], value + i * 0.001);
}

function timeWrites(handles, sweeps, listenersEach) {
  sink[0] = 0;
  const round = () => {
    for (let i = 0; i < sweeps; i++) sweep(handles, (i % 50) + 0.5);
  };
  const figure = time(sweeps * handles.length, round, ROUNDS);
  expectHeard(ROUNDS * sweeps * handles.length * listenersEach);
  return figure;
}

function fanOut(listenerOf) {
  const handles = createMany(1);
  for (let i = 1; i <= 100; i++) library.follow(handles[0], `f${i}`, listenerOf(i));
  return timeWrites(handles, 2000, 101);
}

const workloads = {
  write: () => timeWrites(createMany(1000), 200, 1),
  fanOut: () => fanOut(listenerFor),
  fanOutAlike: () => fanOut(() => listenerFor(0)),
  heap() {
    const used = () => (globalThis.gc(), globalThis.gc(), process.memoryUsage().heapUsed);
    const before = used();
    const handles = createMany(50_000);
    // What a library sets up at the first write counts too.
    sweep(handles, 0.5);
    return (used() - before) / handles.length;
  },
  churn: () =>
    time(20_000, () => {
      for (let i = 0; i < 20; i++) createMany(1000).forEach((handle) => library.dispose(handle));
    }),
};

console.log(JSON.stringify({ figure: workloads[workload]() }));
