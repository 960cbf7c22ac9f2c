import { systemClock } from '../../clock/clock.js';
import { SilenceTimer } from '../../clock/silence.js';
import { ParasyncError } from '../../errors/error.js';
import type { RealtimeHandle, RealtimePort } from '../handle.js';
import { openChannel, type Channel } from './open.js';
import { Page, type Layout } from './page.js';
import { HELLO, PortLink, WINDOW, type Message } from './port.js';
import { hasReader } from './triple-buffer.js';

/** Shared memory has no event for an audio side that attaches, so a flush looks again after this long. */
const LOOK_SECONDS = 0.002;

/** The main thread's link, which knows whether the audio side has attached and what has reached it. */
class MainLink extends PortLink {
  isAttached = false;
  private lastMark = HELLO;
  private readonly marks = new Map<number, () => void>();

  constructor(
    port: RealtimePort,
    handle: RealtimeHandle,
    layout: Layout,
    private readonly page: Page,
  ) {
    super(port, handle.parasync, layout);
    // What is planned already would otherwise reach the app's handler ahead of the handle.
    if (handle.rows || handle.routes) this.unacknowledged = WINDOW;
  }

  /** Calls back once all that has been sent so far has arrived. */
  confirm(done: () => void): void {
    this.marks.set(++this.lastMark, done);
    if (this.isAttached) this.postMark();
  }

  protected override receive(message: Message): void {
    const { mark } = message;
    if (!message.isAnswer || mark === undefined) return super.receive(message);
    if (mark === HELLO) return this.greet();
    for (const [number, done] of this.marks) if (number <= mark && this.marks.delete(number)) done();
  }

  /** Nobody may have listened to the messages so far. The reader knows a slot that comes twice by its version. */
  private greet(): void {
    const { page } = this;
    this.isAttached = true;
    this.unacknowledged = 0;
    page.versions.forEach((version, slot) => version && page.list(slot));
    this.send(page);
    if (this.marks.size) this.postMark();
  }

  private postMark(): void {
    this.post();
    this.port.postMessage({ parasync: this.id, entries: [], mark: this.lastMark });
  }
}

/** The main thread's two ends, with the waits of `flush()`. */
export class MainChannel {
  private readonly ends: Channel<MainLink>;
  /** What `peek` has taken from the reader, and `take` has yet to give out. */
  private kept: Page | undefined;
  private readonly flushes = new Set<{ resolve(): void; reject(error: Error): void }>();
  private readonly timer = new SilenceTimer(systemClock, () => this.look());
  private isClosed = false;

  constructor(
    private readonly handle: RealtimeHandle,
    private readonly layout: Layout,
    page: Page,
    port: RealtimePort | undefined,
  ) {
    this.ends = openChannel(handle, layout, 'main', port, (port) => new MainLink(port, handle, layout, page));
  }

  send(changes: Page): void {
    this.ends.sender.send(changes);
  }

  /** The audio side's changes since the last call. */
  take(): Page | undefined {
    const { kept } = this;
    if (!kept) return this.ends.reader.take();
    this.peek();
    this.kept = undefined;
    return kept;
  }

  /** What has arrived since the last look. The next `take` has it too. */
  peek(): Page | undefined {
    const arrived = this.ends.reader.take();
    if (arrived) (this.kept ??= new Page(this.layout)).addChanges(arrived);
    return arrived;
  }

  async flush(): Promise<void> {
    // A batch around the call is sent only once it has ended.
    await undefined;
    return new Promise((resolve, reject) => {
      const flush = { resolve, reject };
      this.flushes.add(flush);
      if (this.isClosed) this.refuseFlushes();
      else if (this.ends.link) this.ends.link.confirm(() => (this.flushes.delete(flush), resolve()));
      else this.look();
    });
  }

  close(): void {
    this.isClosed = true;
    this.timer.cancel();
    this.refuseFlushes();
    this.ends.link?.close();
  }

  private look(): void {
    if (!hasReader(this.handle.memory!.toAudio)) return this.timer.restart(LOOK_SECONDS);
    for (const { resolve } of this.flushes) resolve();
    this.flushes.clear();
  }

  private refuseFlushes(): void {
    for (const { reject } of this.flushes)
      reject(new ParasyncError('CLOSED', 'RealtimeBridge: was disposed before the audio side had everything.'));
    this.flushes.clear();
  }
}
