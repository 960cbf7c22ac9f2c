export const MAX_JSON_VALUES = 1_500_000;

/** Counted ahead of parsing: JSON is so terse that a text of a few megabytes could fill the heap. */
export function hasMoreValues(text: string, limit: number): boolean {
  if (text.length > limit)
    for (let at = 0, isInString = false; at < text.length; at++) {
      const char = text[at]!;
      if (char === '"') isInString = !isInString;
      else if (char === '\\') at++;
      else if (!isInString && '[{,'.includes(char)) limit--;
    }
  return limit < 0;
}
