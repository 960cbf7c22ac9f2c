/** Whether an origin marks a write made on another thread or machine. */
export function isRemote(origin: unknown): boolean {
  return (origin as { remote?: unknown } | null | undefined)?.remote === true;
}

/** The origin of a change that a parameter takes on by being bound, rather than by a write. */
export const BINDING = { binding: true };

/** The origin of the one change that a typed parameter's spec can have: a new default or role. */
export const REDEFINITION = { redefine: true };

/** Whether an origin marks a write by which a link keeps its two sides together. */
export function isLink(origin: unknown): boolean {
  return Array.isArray((origin as { link?: unknown } | null | undefined)?.link);
}
