import type { Parameter } from '../../index.js';

/** Without case or accents, so that "hohen" finds "Höhen". */
function fold(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}

/**
 * A test for the parameters in which every word of the query occurs. All rows share the root namespace, so a word has to
 * begin it: otherwise "8" would find the whole of "js80p".
 */
export function searchFor(query: string): (parameter: Parameter, place: readonly string[]) => boolean {
  const words = fold(query).split(/\s+/).filter(Boolean);
  return ({ path, metadata }, [root = '', ...groups]): boolean => {
    if (!words.length) return true;
    const own = fold([...groups, metadata.label, ...(metadata.shortNames ?? []), path.slice(root.length)].join(' '));
    return words.every((word) => own.includes(word) || fold(path).startsWith(word));
  };
}
