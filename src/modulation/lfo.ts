import { currentChange, KINDS, rampTargetOf, type Parameter } from '../synapse/index.js';
import { PERIOD, Phase } from './wave.js';

export const LFO_PARTS = ['rate', 'shape', 'phase', 'retrigger', 'epoch'];

const QUIETLY = { undoable: false };
/** A trigger from elsewhere that comes this soon after an epoch is the one that the epoch was for. */
const SAME_TICK_SECONDS = 0.1;

/** Whether the change is another machine's, and so comes with an epoch. The audio thread and plug-ins write none. */
function isFromElsewhere(): boolean {
  const change = currentChange();
  const { bridge, mirror } = Object(change?.root.origin) as Record<string, unknown>;
  return change?.kind === KINDS.remote && !bridge && !mirror;
}

/** An LFO's parameters, and the keeping of its epoch. Each method follows a rendering of the moment `now`. */
export class Lfo extends Phase {
  private knownEpoch: unknown;
  private adoptedAt = NaN;

  constructor(
    readonly path: string,
    override seed: number,
    /** In the order of `LFO_PARTS`. */
    readonly parts: readonly Parameter[],
  ) {
    super();
    this.follow(NaN, false);
  }

  /** Takes on a new epoch, or else keeps the wave where it is through a change of rate. */
  follow(now: number, isDriven: boolean): void {
    const [rate, , , , epoch] = this.parts;
    const hz = rate!.value as number;
    const isReleased = this.isFree && !isDriven;
    this.isFree = isDriven;
    if (epoch!.value !== this.knownEpoch) {
      this.lockedRate = hz;
      this.adoptedAt = now;
      this.restart((this.knownEpoch = epoch!.value) as number);
    } else if (hz !== this.lockedRate || isReleased) {
      const cycles = this.endTime === now ? this.endCycles : this.lockedRate * (now - this.epoch);
      // Only `random` tells one cycle from another.
      this.epoch = now - (cycles % (this.parts[1]!.value === 'random' ? PERIOD : 1)) / hz;
      this.lockedRate = hz;
      // Every side runs a shared ramp, so they agree on a phase once, at its end.
      if ((rampTargetOf(rate!) ?? hz) === hz) this.publish();
    }
  }

  retrigger(now: number): void {
    if (isFromElsewhere() && now - this.adoptedAt < SAME_TICK_SECONDS) return;
    this.restart(now);
    this.publish();
  }

  private restart(epoch: number): void {
    this.epoch = epoch;
    this.endCycles = this.endTime = NaN;
    this.restarts++;
  }

  private publish(): void {
    if (isFromElsewhere()) return;
    this.knownEpoch = this.epoch;
    this.parts[4]!.set(this.epoch, QUIETLY);
  }
}
