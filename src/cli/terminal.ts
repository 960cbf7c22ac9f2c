import { styleText } from 'node:util';
import { printable } from '../display/printable.js';
import { messageOf } from '../errors/error.js';

export { printable };

type Style = Parameters<typeof styleText>[0];

export function toJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(/[^\n]+/g, printable);
}

export function paint(stream: NodeJS.WriteStream, style: Style, text: string): string {
  return stream.isTTY && stream.hasColors() && text ? styleText(style, text, { validateStream: false }) : text;
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function complain(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function complainOf(error: unknown): void {
  complain(`parasync: ${printable(messageOf(error))}`);
}

/** Resolves at Ctrl-C or SIGTERM. Later ones are ignored: npm passes on the signal that the terminal has sent already. */
export function interruption(): Promise<unknown> {
  return new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}
