import { domainOf, shortLabel, type Parameter } from '../../index.js';

/** A strip has seven characters of each row. The last stays blank, to keep neighbours apart. */
const CELL = 7;
const WIDTH = 6;
const LOWER_ROW = 0x38;
const WRITE_LCD = 0x12;
const SUBSTITUTES: Readonly<Record<string, string>> = {
  μ: 'u',
  '−': '-',
  '–': '-',
  '∞': 'inf',
  '°': '',
  '♯': '#',
  '♭': 'b',
  ß: 'ss',
  '×': 'x',
  '⁄': '/',
};
const RING_LIGHTS = 11;
const FROM_CENTER = 0x10;
const FILL = 0x20;

function toAscii(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]/gu, (character) => SUBSTITUTES[character] ?? '?');
}

/** Gives up spaces, then decimals, and only then the end: `-27.00 dB` is `-27dB`, never `-27.00`. */
function shortText(text: string): string {
  let short = toAscii(text);
  if (short.length > WIDTH) short = short.replaceAll(' ', '');
  const [, number, rest] = /^([-+]?\d+\.\d+)(\D.*|)$/.exec(short) ?? [];
  for (let digits = WIDTH; number && short.length > WIDTH && digits >= 0; digits--)
    short = (number[0] === '+' ? '+' : '') + (+number).toFixed(digits) + rest;
  return short.slice(0, WIDTH);
}

/** A strip's label and its text. */
export function cellOf(slot: Parameter): string[] {
  const label =
    slot.metadata.unused && !slot.isBound
      ? ''
      : shortLabel(slot.metadata.label ? slot : (slot.partners[0] ?? slot), WIDTH);
  return [toAscii(label).slice(0, WIDTH), shortText(slot.text)];
}

/** The messages that write a strip's two rows. */
export function lcdMessages(header: readonly number[], strip: number, rows: readonly string[]): number[][] {
  return rows.map((text, row) => [
    ...header,
    WRITE_LCD,
    row * LOWER_ROW + strip * CELL,
    ...[...text.padEnd(CELL)].map((character) => character.charCodeAt(0)),
    0xf7,
  ]);
}

/** The ring round a V-Pot: a fill, from the centre for a range around 0, and a dot for a list. */
export function ringValue(slot: Parameter): number {
  const { anchor, choices, toPosition } = domainOf(slot);
  if (slot.metadata.unused) return 0;
  const position = toPosition(slot.value);
  // The ring's own centre is its sixth light, wherever 0 lies in the range.
  const centered = position < anchor ? position / anchor / 2 : 0.5 + (position - anchor) / (1 - anchor) / 2;
  return (
    (anchor ? FROM_CENTER : choices ? 0 : FILL) + 1 + Math.round((anchor ? centered : position) * (RING_LIGHTS - 1))
  );
}
