export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || !value) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // The last test admits objects from another realm.
  return prototype === Object.prototype || !prototype || !Object.getPrototypeOf(prototype);
}

export function sameJson(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b || Array.isArray(a) !== Array.isArray(b)) return false;
  const keys = Object.keys(a) as (keyof typeof a)[];
  return (
    keys.length === Object.keys(b).length && keys.every((key) => Object.hasOwn(b, key) && sameJson(a[key], b[key]))
  );
}

type JsonMap = Readonly<Record<string, unknown>>;

/** An own property only: a key may be called `constructor`. */
export function ownValue<Item>(table: Readonly<Record<string, Item>> | undefined, key: string): Item | undefined {
  return table && Object.hasOwn(table, key) ? table[key] : undefined;
}

/** The keys in which two maps differ. */
export function changedKeys(before: JsonMap, after: JsonMap): string[] {
  if (sameJson(before, after)) return [];
  return Object.keys({ ...before, ...after }).filter((key) => !sameJson(ownValue(before, key), ownValue(after, key)));
}

/** A patch that gives these keys the values that they have in `source`, and removes those that it lacks. */
export function patchOf(source: JsonMap, keys: readonly string[]): JsonMap {
  return Object.fromEntries(keys.map((key) => [key, ownValue(source, key)]));
}
