import { fail } from '../errors/error.js';
import { domainOf } from '../types/catalogue.js';
import { refuseValue } from '../types/domain.js';
import { LiveParameter } from './live-parameter.js';
import { isRemote } from './origin.js';
import type { Parameter } from './parameter.js';

/** Positions this close differ by rounding alone. Passing that on could keep a ring of links from settling. */
const SAME_POSITION = 1e-13;

/**
 * Couples two parameters of different domains by position, in both directions, `b` taking the position of `a` first.
 * Returns the function that ends the link; disposing of either side ends it too.
 */
export function link(a: Parameter, b: Parameter): () => void {
  for (const side of [a, b]) {
    if (!(side instanceof LiveParameter)) refuseValue({ path: 'link' }, side, 'a parameter');
    if (side.isDisposed) fail('DISPOSED', side, 'has been disposed, and cannot be linked.');
    if (!domainOf(side).axis)
      fail('INCOMPATIBLE_BINDING', side, `a ${side.spec.type} has no position to link. Bind it instead.`);
  }
  const origin = { link: [a.path, b.path] };
  // What follows from a remote write is remote too.
  const remoteOrigin = { ...origin, remote: true };
  const stops: (() => void)[] = [];
  const stop = (): void => stops.forEach((end) => end());
  const follow = (leader: Parameter, follower: Parameter): void => {
    const update = (_change: unknown, changeOrigin: unknown): void => {
      const domain = domainOf(leader);
      if (changeOrigin === origin || changeOrigin === remoteOrigin || !domain.axis || !domainOf(follower).axis) return;
      // A finer side that already lies within the leader's state stays where it is.
      if (domain.fromPosition(follower.normalized, leader) === leader.value) return;
      if (Math.abs(follower.normalized - leader.normalized) > SAME_POSITION) {
        follower.setNormalized(leader.normalized, isRemote(changeOrigin) ? remoteOrigin : origin);
      }
    };
    stops.push(leader.observe({ value: update, spec: update, dispose: stop }));
  };
  follow(a, b);
  follow(b, a);
  b.setNormalized(a.normalized, origin);
  return stop;
}
