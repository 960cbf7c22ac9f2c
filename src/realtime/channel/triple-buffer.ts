import { Page, type Layout } from './page.js';

/**
 * Three pages: the writer's, the reader's, and one between them that either swaps for its own in one atomic exchange.
 * Neither side ever waits or retries. The control word holds the middle page's number, and FRESH while it is unread.
 */
const FRESH = 4;
const PAGE_NUMBER = 3;
const CONTROL_BYTES = 8;

export interface Sender {
  /** Hands over the page's changes as a whole, now or as soon as it can, and then clears its list. */
  send(changes: Page): void;
}

export function bufferBytes(layout: Layout): number {
  return CONTROL_BYTES + 3 * layout.pageBytes;
}

function pagesIn(memory: ArrayBufferLike, layout: Layout): Page[] {
  return [0, 1, 2].map((number) => new Page(layout, memory, CONTROL_BYTES + number * layout.pageBytes));
}

/** Whether the caller is the first to claim the reading end. */
export function claimReader(memory: ArrayBufferLike): boolean {
  return Atomics.exchange(new Int32Array(memory, 4, 1), 0, 1) === 0;
}

export function hasReader(memory: ArrayBufferLike): boolean {
  return Atomics.load(new Int32Array(memory, 4, 1), 0) === 1;
}

export class PageWriter implements Sender {
  private readonly control: Int32Array;
  private readonly pages: Page[];
  /** Between two calls, this page holds every change that the reader may not have taken yet. */
  private own = 1;

  constructor(memory: ArrayBufferLike, layout: Layout) {
    this.control = new Int32Array(memory, 0, 1);
    this.pages = pagesIn(memory, layout);
  }

  send(changes: Page): void {
    const outgoing = this.pages[this.own]!;
    // If this plain read is out of date, the reader gets some slots twice, and knows them by their versions.
    if ((this.control[0]! & FRESH) === 0) outgoing.clear();
    outgoing.addChanges(changes);
    const middle = Atomics.exchange(this.control, 0, this.own | FRESH);
    this.own = middle & PAGE_NUMBER;
    // An unread page lacks only these changes, so a write costs the same however far behind the reader is.
    const returned = this.pages[this.own]!;
    if ((middle & FRESH) === 0) returned.clear();
    returned.addChanges(changes);
    changes.clear();
  }
}

export class PageReader {
  private readonly control: Int32Array;
  private readonly pages: Page[];
  private own = 2;

  constructor(memory: ArrayBufferLike, layout: Layout) {
    this.control = new Int32Array(memory, 0, 1);
    this.pages = pagesIn(memory, layout);
  }

  /** The changes since the last call, valid until the next one. */
  take(): Page | undefined {
    if ((Atomics.load(this.control, 0) & FRESH) === 0) return undefined;
    this.own = Atomics.exchange(this.control, 0, this.own) & PAGE_NUMBER;
    return this.pages[this.own];
  }
}
