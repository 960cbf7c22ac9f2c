import { SilenceTimer, type Clock } from '../index.js';
import { SentValues } from '../integration/sent-values.js';

const QUIET_MS = 200;

/**
 * A worklet node applies each write twice, from a message and from its AudioParam, so in a drag the echoes come in two
 * interleaved series. This delays those of overtaken writes. If one is the last report, it was a change after all.
 */
export class OvertakenEchoes {
  /** A suspended context echoes whenever it resumes, so only quiet makes a write past. */
  private readonly written: SentValues;
  private readonly quiet: SilenceTimer;
  private delayed: number | undefined;

  /** The first block reports the starting value, perhaps after a write. */
  constructor(
    clock: Clock,
    start: number,
    private readonly deliver: (value: number) => void,
  ) {
    this.written = new SentValues(clock, Infinity);
    this.quiet = new SilenceTimer(clock, () => this.noteQuiet());
    this.written.note(Math.fround(start));
  }

  noteWrite(value: number): void {
    this.written.note(Math.fround(value));
    this.delayed = undefined;
    this.quiet.restart(QUIET_MS / 1000);
  }

  hear(value: number): void {
    const float = Math.fround(value);
    const isOurs = this.quiet.isRunning && this.written.has(float);
    if (isOurs) this.quiet.restart(QUIET_MS / 1000);
    this.delayed = isOurs && float !== this.written.last ? value : undefined;
    if (this.delayed === undefined) this.deliver(value);
  }

  stop(): void {
    this.quiet.cancel();
  }

  private noteQuiet(): void {
    const { delayed, written } = this;
    this.delayed = undefined;
    written.clear();
    // The second echo of the last write comes only once the context is running.
    written.note(written.last);
    if (delayed !== undefined) this.deliver(delayed);
  }
}
