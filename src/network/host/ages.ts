// The age of a value says which of two writes is the newer. Its unit is a step: one client's message, or all that the
// hub's own code writes in one tick. A value that a listener worked out from another has that one's age, so it can
// never replace anything newer, and lists its causes, so it can never replace one of them.
import type { Parameter } from '../../synapse/index.js';

interface Causes {
  readonly parameter: Parameter;
  readonly earlier: Causes | undefined;
}

/** Where a value came from. */
export interface Stamp {
  readonly age: number;
  /** The parameters that it was worked out from, the nearest first. */
  readonly causes?: Causes;
  /** The client that worked it out. */
  readonly author?: object;
}

export const NEVER_WRITTEN: Stamp = { age: 0 };

export function deriveStamp(source: Parameter, { causes }: Stamp, age: number, author: object | undefined): Stamp {
  return { age, causes: { parameter: source, earlier: causes }, author };
}

/** Whether a derived write may replace the value that `target` holds. */
export function mayReplace(target: Parameter, present: Stamp, write: Stamp): boolean {
  for (let cause = write.causes; cause; cause = cause.earlier) if (cause.parameter === target) return false;
  if (!present.causes) return present.age === 0 || write.age > present.age;
  // A client may work its own result out again when it learns of an input that someone else wrote before.
  const isAmendment = present.author === write.author && !write.causes!.earlier;
  return isAmendment || write.age >= present.age;
}

/** Whether another client has worked the present value out from the same write. */
export function repeats(present: Stamp, write: Stamp): boolean {
  const hasSameCause = present.age === write.age && present.causes?.parameter === write.causes!.parameter;
  return hasSameCause && present.author !== write.author;
}

/** Gives each write on the hub its stamp. */
export class AgeClock {
  private age = 0;
  private current: Stamp | undefined;

  /** `onStep` hears that a step has begun, and sees to it that `endStep` follows. */
  constructor(private readonly onStep: () => void) {}

  now(): Stamp {
    if (this.current) return this.current;
    this.onStep();
    return (this.current = { age: ++this.age });
  }

  /** The stamp of the step under way, without beginning one. */
  peek(): Stamp | undefined {
    return this.current;
  }

  endStep(): void {
    this.current = undefined;
  }

  /** Gives all that `action` and its listeners write one stamp; without one, that of a step of its own. */
  during(stamp: Stamp | undefined, action: () => void): void {
    this.current = stamp;
    try {
      action();
    } finally {
      this.endStep();
    }
  }
}
