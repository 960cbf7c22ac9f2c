import type { Page } from './page.js';

/** A string counts as its UTF-8, which is never fewer bytes than it has code units. */
export function byteLength(value: string | Uint8Array): number {
  if (typeof value !== 'string') return value.length;
  let bytes = 0;
  for (let i = 0; i < value.length; i++) {
    const unit = value.charCodeAt(i);
    bytes += unit < 0x80 ? 1 : unit < 0x800 || (unit & 0xf800) === 0xd800 ? 2 : 3;
  }
  return bytes;
}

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

export function sameUnits(a: Page, b: Page, slot: number): boolean {
  if (a.values[slot] !== b.values[slot]) return false;
  for (let i = a.unitOffsets[slot]!, end = i + a.values[slot]!; i < end; i++)
    if (a.units[i] !== b.units[i]) return false;
  return true;
}
