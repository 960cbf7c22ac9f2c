/** Whether an origin marks a write made on another thread or machine. */
export function isRemote(origin: unknown): boolean {
  return (origin as { remote?: unknown } | null | undefined)?.remote === true;
}

/** The origin of a change that a parameter takes on by being bound, rather than by a write. */
export const BINDING = { binding: true };
