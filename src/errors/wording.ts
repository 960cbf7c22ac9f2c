const LONGEST_QUOTE = 80;
const LONGEST_LIST = 12;

/** A short, safe rendering of any value for a message. */
export function show(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
  }
  if (Array.isArray(value)) return 'an array';
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  return typeof value === 'object' && value ? 'an object' : String(value);
}

export function showList(items: readonly unknown[]): string {
  const rest = items.length - LONGEST_LIST;
  return items.slice(0, LONGEST_LIST).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** Edits between two words, a swap counting as one, or `limit` as soon as it is clear that no fewer will do. */
function distance(a: string, b: string, limit: number): number {
  if (Math.abs(a.length - b.length) >= limit) return limit;
  let older: number[] = [];
  let above = [...Array(b.length + 1).keys()];
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swap = i && j && a[i] === b[j - 1] && a[i - 1] === b[j] ? older[j - 1]! + 1 : limit;
      row.push(Math.min(row[j]! + 1, above[j + 1]! + 1, above[j]! + (a[i] === b[j] ? 0 : 1), swap));
    }
    if (Math.min(...row) >= limit) return limit;
    [older, above] = [above, row];
  }
  return above[b.length]!;
}

/** A sentence that offers the nearest candidate, or nothing when none is within `reach` edits. */
export function suggest(word: unknown, candidates: Iterable<string>, reach?: number): string {
  if (typeof word !== 'string') return '';
  const wanted = word.slice(0, LONGEST_QUOTE).toLowerCase();
  let limit = (reach ?? Math.ceil(wanted.length / 2)) + 1;
  let nearest: string | undefined;
  for (const candidate of candidates) {
    const edits = distance(wanted, candidate.slice(0, LONGEST_QUOTE).toLowerCase(), limit);
    if (edits < limit) [limit, nearest] = [edits, candidate];
  }
  return nearest === undefined ? '' : ` Did you mean ${show(nearest)}?`;
}

export function notOneOf(word: unknown, candidates: readonly string[]): string {
  return `${show(word)} is not one of ${showList(candidates)}.${suggest(word, candidates)}`;
}
