import { ParasyncError, SilenceTimer, type ErrorCode, type ParametersRegistry } from '../index.js';

const WINDOW_MS = 10_000;
const REPORTS_PER_WINDOW = 10;

export function refuse(code: ErrorCode, problem: string): never {
  throw new ParasyncError(code, problem);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A short rendering, on one line, of what a peer or a caller gave. */
export function quote(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  return Object(value) === value ? 'an object' : String(value);
}

/** Reports what peers do wrong, at a rate that they cannot raise. */
export class Problems {
  private readonly reported = new Set<string>();
  private omitted = 0;
  private readonly window: SilenceTimer;

  constructor(private readonly registry: ParametersRegistry) {
    this.window = new SilenceTimer(registry.clock, () => this.endWindow(), { unref: true });
  }

  /** One `subject` is reported once in a window. `describe` runs only for a report that is made. */
  report(code: ErrorCode, subject: string, describe: () => string = () => subject): void {
    if (this.reported.has(subject)) return;
    if (this.reported.size >= REPORTS_PER_WINDOW) return void this.omitted++;
    this.reported.add(subject);
    if (!this.window.isRunning) this.window.restart(WINDOW_MS / 1000);
    this.reportAlways(code, describe());
  }

  reportError(error: unknown, sender: string): void {
    const problem = messageOf(error);
    this.report(error instanceof ParasyncError ? error.code : 'PROTOCOL', problem, () => `from ${sender}: ${problem}`);
  }

  /** For what the caller itself reports only once. */
  reportAlways(code: ErrorCode, problem: string): void {
    this.registry.report(new ParasyncError(code, `OSC: ${problem}`));
  }

  close(): void {
    this.window.cancel();
  }

  private endWindow(): void {
    const { omitted } = this;
    this.reported.clear();
    this.omitted = 0;
    if (omitted) this.reportAlways('PROTOCOL', `${omitted} more problems in the last 10 s are not listed.`);
  }
}
