// Listeners of several different bodies, as in a real program: no engine can inline the one that is called.
export const sink = new Float64Array(6);

export const heard = () => sink[0];

const bodies = [
  () => (value) => void (sink[0]++, (sink[1] += value)),
  () => (value) => void (sink[0]++, (sink[2] = value * 0.5)),
  () => (value) => void (sink[0]++, value > sink[3] && (sink[3] = value)),
  () => (value) => void (sink[0]++, (sink[4] = sink[4] * 0.9 + value)),
  () => (value) => void (sink[0]++, (sink[5] -= value)),
];

export const listenerFor = (i) => bodies[i % bodies.length]();

/** Fails a run in which a library skipped some of the job. */
export function expectHeard(count) {
  if (heard() !== count) throw new Error(`${heard()} calls were heard, not ${count}`);
}
