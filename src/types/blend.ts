import type { Subject } from '../errors/error.js';
import type { Domain } from './domain.js';
import type { ParameterValue } from './spec.js';

/** The value at a share, in 0..1, of the way between two values: by position, and the short way where the ends meet. */
export function blend<Value extends ParameterValue>(
  domain: Domain<Value>,
  from: Value,
  to: Value,
  share: number,
  subject: Subject,
): Value {
  const start = domain.toPosition(from);
  const way = domain.toPosition(to) - start;
  // A range that spans all floats gives everyday numbers one position, so those blend by value.
  if (!way) return ((from as number) + ((to as number) - (from as number)) * share) as Value;
  if (!domain.axis?.wraps || Math.abs(way) <= 0.5) return domain.fromPosition(start + way * share, subject);
  const position = start + (way - Math.sign(way)) * share;
  return domain.fromPosition(position < 0 ? position + 1 : position > 1 ? position - 1 : position, subject);
}
