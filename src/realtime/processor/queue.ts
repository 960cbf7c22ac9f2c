import { AT, ID } from '../channel/rows.js';

/** The rows that wait, in a heap by time. Any row can leave it, and nothing allocates. */
export class RowQueue {
  size = 0;
  /** The heap starts at 1. */
  readonly rows: Int32Array;
  /** By a row's number, where it is in the heap, or 0. */
  private readonly places: Int32Array;

  constructor(
    private readonly fields: Float64Array,
    rowCount: number,
  ) {
    this.rows = new Int32Array(rowCount + 1);
    this.places = new Int32Array(rowCount);
  }

  add(row: number): void {
    this.settle(row, ++this.size);
  }

  /** Says whether the row was waiting. */
  remove(row: number): boolean {
    const place = this.places[row >> 3]!;
    if (place === 0) return false;
    const last = this.rows[this.size--]!;
    if (last !== row) this.settle(last, place);
    this.places[row >> 3] = 0;
    return true;
  }

  private settle(row: number, place: number): void {
    const { rows, size } = this;
    for (; place > 1 && this.isBefore(row, rows[place >> 1]!); place >>= 1) this.put(rows[place >> 1]!, place);
    for (let below = 2 * place; below <= size; place = below, below *= 2) {
      if (below < size && this.isBefore(rows[below + 1]!, rows[below]!)) below++;
      if (!this.isBefore(rows[below]!, row)) break;
      this.put(rows[below]!, place);
    }
    this.put(row, place);
  }

  private put(row: number, place: number): void {
    this.rows[place] = row;
    this.places[row >> 3] = place;
  }

  private isBefore(a: number, b: number): boolean {
    const { fields } = this;
    return fields[a + AT] === fields[b + AT] ? fields[a + ID]! < fields[b + ID]! : fields[a + AT]! < fields[b + AT]!;
  }
}
