import { refuseValue, type Subject } from '../errors/error.js';
import { Domain, type Control } from './domain.js';
import type { Spec } from './spec.js';

export class VoidDomain extends Domain<undefined> {
  static readonly fields = [];
  readonly axis = undefined;
  readonly initial = undefined;

  override get control(): Control {
    return 'button';
  }

  override get isTrigger(): boolean {
    return true;
  }

  protected describe(): Spec {
    return { type: 'void' };
  }

  constrain(value: unknown, subject: Subject): undefined {
    return value === undefined ? value : refuseValue(subject, value, 'for a trigger. Call set() without a value');
  }

  /** Every firing counts. */
  override same(): boolean {
    return false;
  }

  print(): string {
    return '';
  }

  parse(text: string): unknown {
    return text.trim() || undefined;
  }

  override toStored(): null {
    return null;
  }

  override fromStored(stored: unknown): unknown {
    return stored ?? undefined;
  }
}
