/** Past this many slots, a queue gives its memory back when it runs empty. */
const KEPT_SLOTS = 1 << 17;

/** First in, first out, without allocating: a record goes in and comes out as its loose fields. */
export class Queue {
  private slots: unknown[] = [];
  private head = 0;
  private tail = 0;

  get isEmpty(): boolean {
    return this.head === this.tail;
  }

  put(first: unknown, second: unknown): void {
    const { slots, tail } = this;
    slots[tail] = first;
    slots[tail + 1] = second;
    this.tail = tail + 2;
  }

  putOne(item: unknown): void {
    this.slots[this.tail++] = item;
  }

  take<Item>(): Item {
    const item = this.slots[this.head];
    this.slots[this.head] = undefined;
    if (++this.head === this.tail) {
      if (this.tail > KEPT_SLOTS) this.slots = [];
      this.head = this.tail = 0;
    }
    return item as Item;
  }
}
