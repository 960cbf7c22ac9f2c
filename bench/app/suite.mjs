import { measure, pick, table, verdict } from '../harness.mjs';

const JOBS = [
  ['A write during a drag, with undo', ['drag', 'undo'], 2.5],
  ['A write that is an undo step of its own', ['undo'], 8],
  [
    'A write during a drag, with undo, storage and (parasync only) the audio thread',
    ['drag', 'undo', 'storage', 'audio'],
    8,
  ],
];

for (const [title, has, atMost] of JOBS) {
  const variants = {
    parasync: ['parasync', ...has],
    'parasync, a bare write': ['parasync'],
    'zustand with zundo': ['zustand', ...has],
    'zustand, a bare write': ['zustand'],
  };
  const figures = pick(measure(new URL('job.mjs', import.meta.url), variants), 'figure');
  table(`${title}, over 64 parameters`, 'ns', figures);
  verdict('a bare write', figures.parasync / figures['parasync, a bare write'], { atMost });
}
