/** Whether an origin marks a write made on another thread or machine. */
export function isRemote(origin: unknown): boolean {
  return (origin as { remote?: unknown } | null | undefined)?.remote === true;
}
