import { rangeOf } from '../osc/query/describe.js';
import { typeTagOf } from '../osc/values.js';
import { addressOf } from '../osc/wire/address.js';
import type { Parameter } from '../synapse/index.js';
import { printable } from './terminal.js';

/** The address, the type tag and what can be sent, with tabs between them. */
export function toOscLine({ path, spec }: Parameter): string {
  const { MIN, MAX, VALS } = rangeOf(spec) ?? {};
  const range = VALS ? JSON.stringify(VALS) : MIN === undefined ? '' : `${MIN} … ${MAX}`;
  const notes = [range, spec.type === 'decibel' && 'dB', spec.role === 'output' && '(output)'].filter(Boolean);
  return `${addressOf(path)}\t${typeTagOf(spec)}\t${printable(notes.join(' '))}`.trimEnd();
}
