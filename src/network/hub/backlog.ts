import type { ParametersRegistry } from '../../registry/registry.js';
import type { Parameter } from '../../synapse/parameter.js';
import type { Update } from '../protocol/messages.js';
import { storedValueOf, wholeOf } from '../protocol/state.js';

export const VALUE = 1;
export const SPEC = 2;
export const METADATA = 4;
/** The receiver needs all of the parameter, or to hear that there is none. */
export const WHOLE = 8;
/** It was created where the receiver knows of none. */
export const NEW = 16;
export const GONE = 32;

/**
 * What a receiver has yet to hear. It holds marks rather than values, so it never outgrows the registry, and what is
 * sent is always the newest. Values keep the order of their last change, which decides among bound parameters.
 */
export class Backlog {
  readonly marks = new Map<string, number>();

  mark(path: string, mark: number): void {
    const before = this.marks.get(path);
    if (before === undefined) return void this.marks.set(path, mark);
    if (mark !== METADATA) this.marks.delete(path);
    if (mark & GONE && before & NEW) return;
    this.marks.set(path, (before & ~GONE) | (mark & ~NEW) | ((before | mark) & (GONE | NEW) ? WHOLE : 0));
  }

  toUpdates(
    registry: ParametersRegistry,
    published: WeakSet<Parameter>,
    receives: (path: string) => boolean,
  ): Update[] {
    const updates: Update[] = [];
    for (const [path, mark] of this.marks) {
      if (!receives(path)) continue;
      const parameter = registry.has(path) ? registry.get(path) : undefined;
      if (!parameter) updates.push({ path, remove: true });
      else if (mark >= WHOLE)
        updates.push({ path, create: wholeOf(parameter), published: published.has(parameter) || undefined });
      else if (mark === VALUE) updates.push({ path, value: storedValueOf(parameter) });
      else {
        const { spec, value, metadata } = wholeOf(parameter);
        updates.push({
          path,
          ...(mark & SPEC && { spec }),
          ...(mark & (SPEC | VALUE) && { value }),
          ...(mark & METADATA && { metadata }),
        });
      }
    }
    return updates;
  }
}
