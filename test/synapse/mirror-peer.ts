import { suiteClock } from '../support/clock.js';
import { fc } from '../support/helpers.js';

export const anyHabits = fc.record({
  /** Each way, in milliseconds. Without one, everything happens inside the call. */
  delay: fc.constantFrom(undefined, 0, 5, 30, 100),
  way: fc.constantFrom('subscribe', 'subscribe', 'read', 'both'),
  isFloat32: fc.boolean(),
  ceiling: fc.constantFrom(1, 0.8),
  grid: fc.constantFrom(0, 0.05, 0.25),
  /** In turn, whether an echo is dropped. */
  drops: fc.oneof(fc.constant([false]), fc.constant([true]), fc.array(fc.boolean(), { minLength: 2, maxLength: 7 })),
});

/** A plug-in's parameter in 0..1, with the habits of real ones. */
export function modelPeer({ delay, way, isFloat32, ceiling, grid, drops }: any) {
  const clock = suiteClock!;
  const now = () => Math.round(clock.now() * 1000);
  const later = (action) => (delay === undefined ? action() : void clock.wait(delay / 1000, action));
  const fit = (value) => {
    const fitted = Math.min(ceiling, grid ? Math.round(value / grid) * grid : value);
    return isFloat32 ? Math.fround(fitted) : fitted;
  };
  let listener;
  /** Until when a write can cross a change of the peer's own, or the answer to a write that did. */
  let crossingUntil = -1;
  const noteCrossing = () => (crossingUntil = now() + 2 * (delay ?? 0));
  const announce = (value) => later(() => listener?.(value));
  const peer = {
    value: fit(0.5),
    written: [] as number[],
    change(value) {
      peer.value = fit(value);
      noteCrossing();
      announce(peer.value);
    },
    outside: {
      write(value) {
        const turn = peer.written.push(value);
        later(() => {
          peer.value = fit(value);
          // A correction that happens to be a later write's value passes for its echo, and what follows for a change.
          if (
            peer.value !== value &&
            peer.written.slice(turn).some((next) => Math.fround(next) === Math.fround(peer.value))
          )
            noteCrossing();
          const isCrossing = now() <= crossingUntil && noteCrossing() >= 0;
          // Without `read`, nobody can know of a correction that is not announced, or of which of two crossing changes won.
          const isNews = way === 'subscribe' && (isCrossing || Math.fround(peer.value) !== Math.fround(value));
          if (isNews || !drops[turn % drops.length]) announce(peer.value);
        });
      },
      subscribe: way === 'read' ? undefined : (given) => ((listener = given), () => (listener = undefined)),
      // A read overtakes the writes that are on their way, and its answer is out of date when it arrives.
      read:
        way === 'subscribe'
          ? undefined
          : () => {
              const { value } = peer;
              return { then: (resolve) => later(() => resolve(value)) };
            },
    } as any,
  };
  return peer;
}
