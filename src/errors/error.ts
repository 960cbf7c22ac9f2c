import { show } from './wording.js';

/** The stable name of each kind of failure. The manual's page on errors describes them. */
export type ErrorCode =
  | 'AMBIGUOUS_NAME'
  | 'CLOSED'
  | 'DISPOSED'
  | 'DUPLICATE_ID'
  | 'FEEDBACK_LOOP'
  | 'INCOMPATIBLE_BINDING'
  | 'INVALID_DEFINITION'
  | 'INVALID_FILE'
  | 'INVALID_VALUE'
  | 'LIMIT_EXCEEDED'
  | 'LISTENER_FAILED'
  | 'NOT_FOUND'
  | 'PROTOCOL'
  | 'STORE_FAILED'
  | 'UNAUTHORIZED'
  | 'UNREACHABLE'
  | 'UNSUPPORTED';

/** Where in a file an error lies, and what caused it. */
export interface ErrorDetails {
  /** The file's name, where one was given. */
  readonly file?: string;
  /** The line, counted from 1. */
  readonly line?: number;
  /** The column, counted from 1. */
  readonly column?: number;
  /** The underlying error. */
  readonly cause?: unknown;
}

/** Everything that parasync throws. Branch on `code`; the message is for people. */
export class ParasyncError extends Error implements ErrorDetails {
  /** Always `ParasyncError`. */
  override readonly name = 'ParasyncError';
  /** What kind of failure this is. */
  readonly code: ErrorCode;
  declare readonly file?: string;
  declare readonly line?: number;
  declare readonly column?: number;

  /** Makes an error of one of the catalogue's kinds. */
  constructor(code: ErrorCode, message: string, details?: ErrorDetails) {
    super(message);
    this.code = code;
    Object.assign(this, details);
  }
}

/** Whatever an error message is about. */
export interface Subject {
  readonly path: string;
}

export function fail(code: ErrorCode, subject: Subject, problem: string): never {
  throw new ParasyncError(code, `${subject.path}: ${problem}`);
}

export function refuseValue(subject: Subject, value: unknown, expected: string): never {
  return fail('INVALID_VALUE', subject, `${show(value)} is not ${expected}.`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
