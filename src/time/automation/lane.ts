// A lane is points in order of time. A range is joined by ramps, any other type holds until its next point, and a jump is
// two points at one time.
import type { Domain } from '../../types/domain.js';
import type { ParameterValue } from '../../types/spec.js';
import { Way } from '../way.js';

export type Point = readonly [seconds: number, value: ParameterValue];

/** In position. It is a little under the 0.002 that is promised, which leaves room for rounding. */
const TOLERANCE = 0.0019;
/** Thinning can take quadratic time, so it works on stretches of this many points. */
const STRETCH = 4096;

/** How many points lie before a time, or with `isAtToo` before it or at it. */
export function countUpTo(points: readonly Point[], seconds: number, isAtToo: boolean): number {
  let [low, high] = [0, points.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (points[middle]![0] < seconds || (isAtToo && points[middle]![0] === seconds)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function wayBetween(domain: Domain, [start, from]: Point, [end, to]: Point): Way {
  return new Way(domain).lay(from, to, start, end - start, 'linear');
}

/** The value at a time, of a lane that has points. At a jump that is the later one, unless `isBefore`. */
export function valueIn(points: readonly Point[], domain: Domain, seconds: number, isBefore = false): ParameterValue {
  const place = countUpTo(points, seconds, !isBefore);
  const [last, next] = [points[place - 1], points[place]];
  if (!last || !next || domain.control !== 'slider') return (last ?? next!)[1];
  return wayBetween(domain, last, next).valueAt(seconds, last[1], next[1]);
}

export function distanceBetween(domain: Domain, a: ParameterValue, b: ParameterValue): number {
  const distance = Math.abs(domain.toPosition(a) - domain.toPosition(b));
  return domain.axis?.wraps ? Math.min(distance, 1 - distance) : distance;
}

/** Keeps the point that a straight way misses most, on each side of it the same, and so on until none is missed. */
function keepCorners(points: readonly Point[], domain: Domain, first: number, last: number, kept: Set<number>): void {
  const open = [[first, last] as const];
  for (let ends; (ends = open.pop());) {
    const [from, to] = [points[ends[0]]!, points[ends[1]]!];
    const way = wayBetween(domain, from, to);
    let [corner, worst] = [0, TOLERANCE];
    for (let i = ends[0] + 1; i < ends[1]; i++) {
      const miss = distanceBetween(domain, way.valueAt(points[i]![0], from[1], to[1]), points[i]![1]);
      if (miss > worst) [corner, worst] = [i, miss];
    }
    if (corner && kept.add(corner)) open.push([ends[0], corner], [corner, ends[1]]);
  }
}

/** The few of a recording's points that give the same lane. */
export function thin(points: readonly Point[], domain: Domain): Point[] {
  if (domain.control !== 'slider') return points.filter(([, value], i) => !i || !domain.same(value, points[i - 1]![1]));
  const kept = new Set<number>();
  for (let first = 0, i = 0; i < points.length; i++) {
    const isAtJump = points[i + 1]?.[0] === points[i]![0];
    if (!isAtJump && i < points.length - 1 && i - first < STRETCH) continue;
    keepCorners(points, domain, first, i, kept.add(first).add(i));
    first = isAtJump ? i + 1 : i;
  }
  return points.filter((_, i) => kept.has(i));
}

/** Puts a recording into a lane, which takes over again at `end`. All before the recording and from there on stays. */
export function splice(lane: readonly Point[], domain: Domain, recording: readonly Point[], end: number): Point[] {
  const start = recording[0]![0];
  const points: readonly Point[] = lane.length
    ? [
        ...lane.slice(0, countUpTo(lane, start, false)),
        [start, valueIn(lane, domain, start, true)],
        ...recording,
        [end, valueIn(lane, domain, end)],
        ...lane.slice(countUpTo(lane, end, true)),
      ]
    : recording;
  // Of the points at one time, only the first and the last count, and one will do if they are equal.
  return points
    .filter(([seconds], i) => points[i - 1]?.[0] !== seconds || points[i + 1]?.[0] !== seconds)
    .filter(([seconds, value], i, rest) => rest[i - 1]?.[0] !== seconds || !domain.same(value, rest[i - 1]![1]));
}
