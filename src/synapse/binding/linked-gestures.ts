import { batch } from '../change/batch.js';
import type { Gesture, Parameter } from '../parameter/parameter.js';

/** For each gesture that a link began, the one that a person began. */
const originals = /* @__PURE__ */ new WeakMap<Gesture, Gesture>();

function originalOf(gesture: Gesture): Gesture {
  return originals.get(gesture) ?? gesture;
}

/**
 * Holds `to` for as long as `from` is held, until the returned function is called. Each copy has its original's origin,
 * so a remote gesture stays remote. A parameter gets one copy of an original, so a ring of links cannot hold itself.
 */
export function passGestures(from: Parameter, to: Parameter): () => void {
  const copies = new Map<Gesture, () => void>();
  const update = (gestures: readonly Gesture[]): void =>
    batch(() => {
      for (const [gesture, end] of copies) if (!gestures.includes(gesture) && copies.delete(gesture)) end();
      for (const gesture of gestures) {
        const original = originalOf(gesture);
        // Where the two sides are bound together, a copy that has just been ended is among `gestures` too.
        const isOver = !original.parameter.gestures.includes(original) || !from.gestures.includes(gesture);
        if (isOver || copies.has(gesture) || to.gestures.some((other) => originalOf(other) === original)) continue;
        copies.set(gesture, to.beginGesture(gesture.origin));
        const copy = to.gestures.at(-1);
        if (copy) originals.set(copy, original);
      }
    });
  const stop = from.observe({ gestures: () => update(from.gestures) });
  if (from.gestures.length) update(from.gestures);
  return (): void => {
    stop();
    update([]);
  };
}
