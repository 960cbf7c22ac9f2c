import type { Findings } from '../findings.js';
import { MAX_MAP_SIZE } from '../limits.js';

/** What each thing adds to a map's size. The manual's page on limits has the same table. */
const SIZES = {
  character: 1 / 32,
  text: 1,
  token: 2,
  liveToken: 3,
  spec: 5,
  part: 7,
  feature: 9,
  pattern: 1000,
} as const;

/** Adds up what a map makes, before it is made. One sum, because things that fit each by itself need not fit together. */
export class MapSize {
  private size = 0;

  constructor(private readonly findings: Findings) {}

  add(thing: keyof typeof SIZES, count = 1): void {
    if ((this.size += SIZES[thing] * count) <= MAX_MAP_SIZE) return;
    const problem = `the map's size is more than ${MAX_MAP_SIZE.toLocaleString('en-US')}, which is the limit.`;
    this.findings.stopAtLimit(`${problem} It has too many displays, texts or expressions.`);
  }
}
