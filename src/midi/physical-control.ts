import type { Clock } from '../index.js';
import { SentValues } from '../integration/sent-values.js';
import type { Connection } from './devices/connections.js';
import type { Halves } from './halves.js';

/** After this silence a control may have been moved unheard, for example on another layer. */
const STALE_SECONDS = 0.75;
/** A hand starts slowly, so a first message further than this from an old position did not start there. */
const REACH = 12 / 127;
/** Less for a position that was only sent, since a plain knob does not follow feedback. */
const FEEDBACK_REACH = 6 / 127;
/** How long after it was sent a value may come back as an echo. A button's is short, so that a quick press is not taken for one. */
const ECHO_MS = 500;
const BUTTON_ECHO_MS = 100;

/** One knob, fader or button, on one channel of one device: where it stands, what it shows, and what may come back from it. */
export class PhysicalControl {
  /** The value that was last sent to it, or that it last sent. */
  shown: number | undefined;
  /** For a 14-bit control. */
  halves: Halves | undefined;
  private reported: number | undefined;
  private reportedAt = -Infinity;
  /** Where feedback has put it since, if it has a motor or a ring. */
  private sentTo: number | undefined;
  private readonly sent: SentValues;
  /** Unknown until it has given something back, or has been pressed without that. */
  private echoes: boolean | undefined;

  constructor(
    private readonly clock: Clock,
    readonly connection: Connection,
    readonly channel: number,
  ) {
    this.sent = new SentValues(clock, ECHO_MS);
  }

  /** Notes a move, and returns the position that it started from, if that is known. */
  moveTo(position: number): number | undefined {
    const { reported, sentTo } = this;
    const now = this.clock.now();
    const isFresh = now - this.reportedAt < STALE_SECONDS;
    this.reported = position;
    this.reportedAt = now;
    this.sentTo = undefined;
    if (isFresh) return reported;
    const fromReported = Math.abs(position - (reported ?? Infinity));
    const fromSent = Math.abs(position - (sentTo ?? Infinity));
    if (fromSent <= FEEDBACK_REACH && fromSent < fromReported) return sentTo;
    return fromReported <= REACH ? reported : undefined;
  }

  /** Feedback is being sent to it. */
  noteSent(value: number, position: number): void {
    this.sent.note((this.shown = value));
    this.sentTo = position;
    this.reportedAt = -Infinity;
    this.halves?.follow(value);
  }

  /** Its connection has recognised an echo, so the same value is not awaited here too. */
  noteEcho(): void {
    this.echoes = true;
    this.sent.clear();
  }

  /** Whether a value is one that it was sent, and that comes back too late for its connection to be sure. */
  takeEcho(value: number, isButton: boolean): boolean {
    const { sent } = this;
    if (!isButton) return sent.takeEcho(value);
    if (this.echoes !== false && sent.takeEcho(value, BUTTON_ECHO_MS)) return (this.echoes = true);
    // The next press or release of a button that does not echo has the very value that its lamp was sent.
    if (!Number.isNaN(sent.last)) this.echoes ??= false;
    return false;
  }

  /** Its moves are not heard for a while. */
  forgetPosition(): void {
    this.reported = undefined;
    this.reportedAt = -Infinity;
    this.halves?.reset();
  }
}
