import { MAX_INDICES, packNumbers } from '../protocol/numbers.js';
import { pairsOfUsual } from '../protocol/pairs.js';
import { PIECE_LENGTH } from '../protocol/pieces.js';

/** The binary form of a text frame, and the indices that it uses. */
export interface NumberFrame {
  readonly bytes: Uint8Array;
  readonly indices: readonly number[];
}

const OPENING = '{"type":"state","changes":[[';
/** A shorter frame has too few changes to repay the packing. */
const SHORTEST = 160;
/** Clients with the same view get the same text, so a tick has few different ones. */
const REMEMBERED = 8;

/** Packs a hub's frames once for all of its clients. A path keeps its index, and those past the limit travel as text. */
export class NumberFrames {
  readonly paths: string[] = [];
  private readonly indices = new Map<string, number>();
  private readonly recent: { readonly text: string; readonly frame: NumberFrame | undefined }[] = [];

  /** Undefined for a frame that is anything but a state of plain numbers. */
  of(text: string): NumberFrame | undefined {
    if (text.length < SHORTEST || text.length > PIECE_LENGTH) return undefined;
    for (const known of this.recent) if (known.text === text) return known.frame;
    if (!text.startsWith(OPENING) || !text.endsWith(']]}')) return undefined;
    const frame = this.pack(text);
    if (this.recent.unshift({ text, frame }) > REMEMBERED) this.recent.pop();
    return frame;
  }

  private pack(text: string): NumberFrame | undefined {
    const pairs = pairsOfUsual(JSON.parse(text), 'state');
    if (!pairs?.every(([, value]) => typeof value === 'number')) return undefined;
    const indices: number[] = [];
    for (const [path] of pairs) {
      let index = this.indices.get(path);
      if (index === undefined) {
        if (this.paths.length === MAX_INDICES) return undefined;
        this.indices.set(path, (index = this.paths.push(path) - 1));
      }
      indices.push(index);
    }
    return { bytes: packNumbers(pairs, indices), indices };
  }
}
