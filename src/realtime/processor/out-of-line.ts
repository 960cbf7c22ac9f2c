/**
 * The same function, behind a door that the optimizer does not look through.
 *
 * A fraction is boxed unless the method that takes or returns it is inlined into the caller. V8 always inlines up to 27
 * bytes of bytecode, but counts in whatever that method has inlined itself. So each such method is one store or load
 * beside one call, and the call goes through here. `bind` would not do: V8 sees through it where there is only one.
 */
export function outOfLine<Result>(work: () => Result): () => Result {
  return new Proxy(work, {});
}
