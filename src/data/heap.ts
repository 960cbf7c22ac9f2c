/** Gives its items back in order, at a cost of log n each. */
export class Heap<Item> {
  private items: Item[] = [];

  constructor(private readonly isBefore: (a: Item, b: Item) => boolean) {}

  get size(): number {
    return this.items.length;
  }

  get first(): Item | undefined {
    return this.items[0];
  }

  put(item: Item): void {
    const { items } = this;
    let place = items.length;
    for (let above; place > 0 && this.isBefore(item, items[(above = (place - 1) >> 1)]!); place = above)
      items[place] = items[above]!;
    items[place] = item;
  }

  dropFirst(): void {
    const { items } = this;
    const item = items.pop()!;
    let place = 0;
    for (let below = 1; below < items.length; place = below, below = 2 * place + 1) {
      if (below + 1 < items.length && this.isBefore(items[below + 1]!, items[below]!)) below++;
      if (!this.isBefore(items[below]!, item)) break;
      items[place] = items[below]!;
    }
    if (items.length) items[place] = item;
  }

  keep(test: (item: Item) => boolean): void {
    for (const item of this.items.splice(0)) if (test(item)) this.put(item);
  }
}
