const HEX = /^#((?:[\da-f]{3,4})|(?:[\da-f]{2}){3,4})$/;
const FUNCTION = /^(rgb|hsl)a?\(([^()]*)\)$/;
const QUANTITY = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)([a-z%]*)$/;
const LONGEST_TEXT = 200;

/** How many of each unit make a whole. */
type Units = Readonly<Record<string, number>>;
const CHANNEL: Units = { '': 255, '%': 100 };
const PERCENTAGE: Units = { '': 100, '%': 100 };
const ALPHA: Units = { '': 1, '%': 100 };
const ANGLE: Units = { '': 360, deg: 360, grad: 400, turn: 1, rad: 6.283185307179586 };

function fractionOf(word: string, units: Units): number {
  const [, digits, unit = ''] = QUANTITY.exec(word) ?? [];
  const fraction = Number(digits) / units[unit]!;
  return units === ANGLE ? fraction - Math.floor(fraction) : Math.min(1, Math.max(0, fraction));
}

/** Red, green and blue of a hue in turns, whose strongest channel is `top` and whose weakest is `chroma` below it. */
export function channelsOfHue(hue: number, top: number, chroma: number): number[] {
  return [5, 3, 1].map((offset) => {
    const sector = (offset + hue * 6) % 6;
    return top - chroma * Math.max(0, Math.min(sector, 4 - sector, 1));
  });
}

function parseHex(digits: string): number[] {
  const pairs = digits.length > 4 ? digits.match(/../g)! : [...digits].map((digit) => digit + digit);
  return [...pairs, 'ff'].slice(0, 4).map((pair) => parseInt(pair, 16) / 255);
}

/** Red, green, blue and alpha in 0..1, from CSS's hex, `rgb()` or `hsl()`. Undefined for any other text. */
export function parseColor(text: unknown): { channels: number[]; hasAlpha: boolean } | undefined {
  if (typeof text !== 'string' || text.length > LONGEST_TEXT) return undefined;
  const plain = text.trim().toLowerCase();
  const digits = HEX.exec(plain)?.[1];
  if (digits) return { channels: parseHex(digits), hasAlpha: digits.length % 4 === 0 };
  const [, name, list = ''] = FUNCTION.exec(plain) ?? [];
  const words = list.trim().split(/\s*[,/]\s*|\s+/);
  const units = name === 'rgb' ? [CHANNEL, CHANNEL, CHANNEL, ALPHA] : [ANGLE, PERCENTAGE, PERCENTAGE, ALPHA];
  if (words.length !== 3 && words.length !== 4) return undefined;
  const [first = 0, second = 0, third = 0, alpha = 1] = words.map((word, i) => fractionOf(word, units[i]!));
  if (Number.isNaN(first + second + third + alpha)) return undefined;
  const reach = second * Math.min(third, 1 - third);
  const channels = name === 'rgb' ? [first, second, third] : channelsOfHue(first, third + reach, 2 * reach);
  return { channels: [...channels, alpha], hasAlpha: words.length === 4 };
}

/** `#rrggbb` or `#rrggbbaa`, for three or four channels in 0..1. */
export function printColor(channels: readonly number[]): string {
  const pairOf = (channel: number): string =>
    Math.round(channel * 255)
      .toString(16)
      .padStart(2, '0');
  return `#${channels.map(pairOf).join('')}`;
}

export const COLOR_TEXT = 'a colour such as "#ff8800", "#f80", "rgb(255 136 0)" or "hsl(32 100% 50%)"';
