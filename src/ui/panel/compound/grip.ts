import { batch, hold, SilenceTimer, type Hold, type Parameter } from '../../../index.js';
import { makerOf } from '../../../synapse/index.js';
import { endSteps } from '../../controls/stepper.js';

/** One person's hold on several parameters, which is one undo step. It ends as soon as any of its holds does. */
export class Grip {
  /** Hears that the hold has ended, for whatever reason. */
  onEnd: (() => void) | undefined;
  private holds: Hold[] | undefined;
  private readonly pause: SilenceTimer;

  constructor(
    private readonly parts: readonly Parameter[],
    private readonly origin: unknown,
  ) {
    this.pause = new SilenceTimer(makerOf(parts[0]!).registry.clock, this.end);
  }

  /** Makes one batch of writes, taking hold first if need be. With `seconds`, it lets go after that long without another. */
  write(action: (holds: readonly Hold[]) => void, seconds?: number): void {
    if (!this.holds) endSteps();
    batch(() =>
      action((this.holds ??= this.parts.map((part) => hold(part, { origin: this.origin, onEnd: this.end })))),
    );
    if (seconds !== undefined) this.endAfter(seconds);
  }

  endAfter(seconds: number): void {
    if (this.holds) this.pause.restart(seconds);
  }

  readonly end = (): void => {
    const { holds, onEnd } = this;
    this.holds = this.onEnd = undefined;
    this.pause.cancel();
    if (holds) batch(() => holds.forEach((one) => one.end()));
    onEnd?.();
  };
}
