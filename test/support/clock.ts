import { ManualClock } from '../../src/index.js';

/** A ManualClock that knows how many waits are still running. */
export class CountingClock extends ManualClock {
  readonly waits = new Set<() => void>();

  override wait(seconds, action) {
    const cancelWait = super.wait(seconds, () => (this.waits.delete(cancel), action()));
    const cancel = () => (this.waits.delete(cancel), cancelWait());
    this.waits.add(cancel);
    return cancel;
  }
}

/** The clock that `setUp` gives its registries while a suite with `useClock` runs. */
export let suiteClock: CountingClock | undefined;

/** Gives each test of the enclosing suite a clock that moves only when told to, counted in milliseconds. */
export function useClock() {
  const restart = () => void (suiteClock = new CountingClock());
  beforeEach(restart);
  afterEach(() => void (suiteClock = undefined));
  return {
    restart,
    advance: (ms) => suiteClock!.advance(ms / 1000),
    after: (ms, action) => suiteClock!.wait(ms / 1000, action),
    get timers() {
      return suiteClock!.waits;
    },
  };
}
