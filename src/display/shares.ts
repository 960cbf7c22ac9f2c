/** Which of `count` states holds a position. They share 0..1 equally, unless `edges` say where each next one starts. */
export function stateAt(position: number, count: number, edges?: readonly number[]): number {
  if (!edges) return Math.max(0, Math.min(count - 1, Math.floor(position * count)));
  let low = 0;
  for (let high = edges.length; low < high;) {
    const middle = (low + high) >> 1;
    if (edges[middle]! <= position) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The position at which a state reads back, always inside its own share. */
export function positionOfState(state: number, count: number, edges?: readonly number[]): number {
  const even = count > 1 ? state / (count - 1) : 0;
  if (!edges || stateAt(even, count, edges) === state) return even;
  const start = edges[state - 1]!;
  const middle = (start + edges[state]!) / 2;
  return middle < edges[state]! ? middle : start;
}

export function areEdges(edges: unknown, count: number): edges is number[] {
  return (
    Array.isArray(edges) &&
    edges.length === count - 1 &&
    [...edges].every((edge, i) => typeof edge === 'number' && edge > (edges[i - 1] ?? 0) && edge <= 1)
  );
}
