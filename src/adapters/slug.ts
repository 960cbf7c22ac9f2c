import { refuseValue } from '../errors/error.js';

const PLAIN_WORDS = /^[a-z\d]+(?: [a-z\d]+)*$/;
const ASCII = /^[ -~]*$/;

/** A name as a path segment: lower case, with the letters and digits of any script, and hyphens for the rest. */
export function slug(name: string): string {
  if (typeof name !== 'string') refuseValue({ path: 'slug' }, name, 'a text');
  const lower = name.toLowerCase();
  if (lower.length < 100 && PLAIN_WORDS.test(lower)) return lower.replaceAll(' ', '-');
  const joined = ASCII.test(lower)
    ? lower.replace(/[^a-z\d]+/g, '-')
    : lower.normalize('NFC').replace(/[^\p{L}\p{M}\p{N}]+/gu, '-');
  return joined.slice(joined[0] === '-' ? 1 : 0, joined.endsWith('-') ? -1 : undefined);
}

/** The namespace for a file's name. Faust writes the description of organ.dsp to organ.dsp.json. */
export function namespaceOf(stem: string, isJson: boolean): string {
  return slug(isJson ? stem.replace(/\.dsp$/i, '') : stem) || 'plugin';
}
