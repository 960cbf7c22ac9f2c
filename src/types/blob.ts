import { refuseValue, type Subject } from '../errors/error.js';
import { Domain, type Control, type TextStyle } from './domain.js';
import type { Spec } from './spec.js';

/** Few enough to pass as the arguments of one call. */
const CHUNK_BYTES = 8192;

export class BlobDomain extends Domain<Uint8Array> {
  static readonly fields = [];
  readonly axis = undefined;
  readonly initial = new Uint8Array();

  override get control(): Control {
    return 'file';
  }

  protected describe(): Spec {
    return { type: 'blob' };
  }

  constrain(value: unknown, subject: Subject): Uint8Array {
    return value instanceof Uint8Array ? new Uint8Array(value) : refuseValue(subject, value, 'a Uint8Array');
  }

  override same(a: unknown, b: unknown): boolean {
    return (
      a === b ||
      (a instanceof Uint8Array &&
        b instanceof Uint8Array &&
        a.length === b.length &&
        a.every((byte, i) => byte === b[i]))
    );
  }

  print({ length }: Uint8Array): string {
    return length === 1 ? '1 byte' : `${length} bytes`;
  }

  /** The text gives only the size, so the one that it can stand for is the current value. */
  parse(text: string, _style: TextStyle, subject: Subject, current: Uint8Array): Uint8Array {
    return text === this.print(current) ? current : refuseValue(subject, text, 'bytes. Pass a Uint8Array to set()');
  }

  override toStored(bytes: Uint8Array): string {
    let binary = '';
    for (let i = 0; i < bytes.length; i += CHUNK_BYTES)
      binary += String.fromCharCode(...bytes.subarray(i, i + CHUNK_BYTES));
    return btoa(binary);
  }

  override fromStored(stored: unknown): unknown {
    if (typeof stored !== 'string') return stored;
    try {
      const binary = atob(stored);
      return new Uint8Array(binary.length).map((_, i) => binary.charCodeAt(i));
    } catch {
      return stored;
    }
  }
}
