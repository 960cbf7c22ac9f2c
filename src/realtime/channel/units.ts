import type { Domain } from '../../types/domain.js';
import type { ParameterValue } from '../../types/spec.js';
import type { Page } from './page.js';

/** Code units need no TextEncoder, which an AudioWorklet lacks, and keep any string exactly. */
export function writeUnits(page: Page, slot: number, value: string | Uint8Array): void {
  const start = page.unitOffsets[slot]!;
  page.values[slot] = value.length;
  if (typeof value !== 'string') page.units.set(value, start);
  else for (let i = 0; i < value.length; i++) page.units[start + i] = value.charCodeAt(i);
}

export function readString(page: Page, slot: number): string {
  let text = '';
  for (let i = page.unitOffsets[slot]!, end = i + page.values[slot]!; i < end; i++)
    text += String.fromCharCode(page.units[i]!);
  return text;
}

export function readBytes(page: Page, slot: number, into: Uint8Array = new Uint8Array(page.values[slot]!)): Uint8Array {
  for (let i = 0, start = page.unitOffsets[slot]!; i < into.length; i++) into[i] = page.units[start + i]!;
  return into;
}

export function readValue(page: Page, slot: number, domain: Domain): ParameterValue {
  if (domain.axis) return domain.fromNumber(page.values[slot]!);
  return typeof domain.initial === 'string' ? readString(page, slot) : readBytes(page, slot);
}

export function sameUnits(a: Page, b: Page, slot: number): boolean {
  if (a.values[slot] !== b.values[slot]) return false;
  for (let i = a.unitOffsets[slot]!, end = i + a.values[slot]!; i < end; i++)
    if (a.units[i] !== b.units[i]) return false;
  return true;
}
