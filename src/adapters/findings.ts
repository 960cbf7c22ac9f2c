import { ParasyncError, type ErrorCode } from '../errors/error.js';
import { suggest } from '../errors/wording.js';
import { MAX_FINDINGS } from './limits.js';

const HINTED_FINDINGS = 50;

/** Something in a file that was not as expected, but did not stop it from loading. */
export interface Warning {
  /** What was found, and what was done about it. */
  readonly message: string;
  /** The file's name, where one was given. */
  readonly file?: string;
  /** The line, counted from 1. */
  readonly line?: number;
  /** The column, counted from 1. */
  readonly column?: number;
}

export interface Finding extends Warning {
  /** Present on an error. */
  readonly code?: ErrorCode;
}

/** Where in the text something stands: an offset, or a way to find one that is used only if there is a finding. */
export type Place = number | (() => number | undefined) | undefined;

export function locationOf({ file, line, column }: Omit<Warning, 'message'>): string {
  if (line === undefined) return file ?? '';
  return file === undefined ? `line ${line}, column ${column}` : `${file}:${line}:${column}`;
}

/** Collects all that is wrong with one file, so that a single run can report it. */
export class Findings {
  /** The decoded text, to which offsets refer. */
  text = '';
  private readonly found = new Map<string, Finding>();
  private errorCount = 0;
  private lineStarts: Uint32Array | undefined;
  private sorted: Finding[] | undefined;

  constructor(public file: string | undefined) {}

  /** In the order of the file. */
  get all(): Finding[] {
    return (this.sorted ??= [...this.found.values()].sort(
      (a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
    ));
  }

  get hasErrors(): boolean {
    return this.errorCount > 0;
  }

  /** Whether further warnings are dropped, so that the work of wording them can be spared. */
  get isFull(): boolean {
    return this.found.size - this.errorCount > MAX_FINDINGS;
  }

  /** The nearest of a file's own names. Each search reads them all, so only the first findings get one. */
  hint(word: string, names: Iterable<string>): string {
    return this.found.size < HINTED_FINDINGS ? suggest(word, names) : '';
  }

  warn(message: string, place?: Place): void {
    const warningCount = this.found.size - this.errorCount;
    if (warningCount < MAX_FINDINGS) this.add(message, place);
    else if (warningCount === MAX_FINDINGS) this.add('there are more warnings than are listed.', place);
  }

  /** Notes an error and carries on. */
  error(message: string, place?: Place): undefined {
    if (this.errorCount >= MAX_FINDINGS) this.stop('there are more errors than are listed.', place);
    this.add(message, place, 'INVALID_FILE');
    return undefined;
  }

  /** Notes an error after which the rest of the file cannot be read, and throws it. */
  stop(message: string, place?: Place, code: ErrorCode = 'INVALID_FILE'): never {
    const finding = this.add(message, place, code);
    const first = this.all.find((other) => other.code)!;
    throw this.toError(this.errorCount > MAX_FINDINGS ? first : finding);
  }

  stopAtLimit(message: string, place?: Place): never {
    return this.stop(message, place, 'LIMIT_EXCEEDED');
  }

  /** Stops at a file that has more of some things than their limit. */
  exceed(limit: number, things: string, place?: Place): never {
    const message = `the file has more than ${limit.toLocaleString('en-US')} ${things}, which is the limit.`;
    return this.stopAtLimit(message, place);
  }

  throwIfErrors(): void {
    if (this.hasErrors) throw this.toError(this.all.find((finding) => finding.code)!);
  }

  lineText(line: number): string {
    const starts = this.starts();
    return this.text.slice(starts[line - 1], starts[line]).trimEnd();
  }

  offsetOf(line: number, column: number): number {
    return Math.min(this.text.length, (this.starts()[line - 1] ?? Infinity) + column - 1);
  }

  private toError({ code, message, ...location }: Finding): ParasyncError {
    const more = this.errorCount > 1 ? ` (One of ${this.errorCount} errors; "parasync check" lists them all.)` : '';
    const where = locationOf(location);
    return new ParasyncError(code!, `${where && `${where}: `}${message}${more}`, location);
  }

  /** A template that is used many times has each of its faults noted once. */
  private add(message: string, place: Place, code?: ErrorCode): Finding {
    const offset = typeof place === 'function' ? place() : place;
    const key = `${offset} ${message}`;
    let finding = this.found.get(key);
    if (!finding) {
      finding = { message, file: this.file, ...this.locate(offset), ...(code && { code }) };
      this.found.set(key, finding);
      this.sorted = undefined;
      if (code) this.errorCount++;
    }
    return finding;
  }

  private starts(): Uint32Array {
    if (this.lineStarts) return this.lineStarts;
    const { text } = this;
    let count = 1;
    for (let at = 0; at < text.length; at++) if (text[at] === '\n') count++;
    const starts = new Uint32Array(count);
    for (let line = 1; line < count; line++) starts[line] = text.indexOf('\n', starts[line - 1]) + 1;
    return (this.lineStarts = starts);
  }

  private locate(offset: number | undefined): { line: number; column: number } | undefined {
    if (offset === undefined) return undefined;
    const starts = this.starts();
    let line = 1;
    for (let last = starts.length; line < last;) {
      const middle = (line + last) >> 1;
      if (starts[middle]! <= offset) line = middle + 1;
      else last = middle;
    }
    return { line, column: offset - starts[line - 1]! + 1 };
  }
}
