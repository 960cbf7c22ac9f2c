import { fail } from '../../errors/error.js';
import { behaviourOf } from '../../types/catalogue.js';
import type { ParameterValue } from '../../types/spec.js';
import { batch } from '../change/batch.js';
import type { Change } from '../change/change.js';
import { currentChange } from '../change/delivery.js';
import { isLink, isRemote } from '../change/origin.js';
import { Press } from '../hold/press.js';
import { checkLiveParameter } from '../parameter/live-parameter.js';
import type { Parameter } from '../parameter/parameter.js';
import { roleOf } from '../parameter/roles.js';
import { passGestures } from './linked-gestures.js';
import { asParameter, groupOf } from './ownership.js';

/** Positions this close differ by rounding alone. Passing that on could keep a ring of links from settling. */
const SAME_POSITION = 1e-13;

interface Side {
  readonly parameter: Parameter;
  /** Its value when the link last looked. Any other is a change that the link has yet to hear. */
  lastValue: ParameterValue;
  /** What the link holds down on this side, and lets go of when it ends. */
  readonly press: Press;
}

/**
 * For each group of bound parameters, the number of the write that its position comes from. Where two writes meet in
 * a ring of links the later one goes on, or they would chase each other round it.
 */
const writeNumbers = /* @__PURE__ */ new WeakMap<object, number>();
let writeCount = 0;

/** For each half of a tap, the groups that it has reached, so that it goes round a ring of links once. */
const reachedByTap = /* @__PURE__ */ new WeakMap<Change, Set<object>>();

function writeNumberOf(parameter: Parameter): number {
  return writeNumbers.get(groupOf(parameter)) ?? 0;
}

function stateCount(parameter: Parameter): number {
  return behaviourOf(parameter).axis?.count || Infinity;
}

function moveTo(position: number, side: Side, origin: unknown): void {
  const { parameter } = side;
  side.lastValue = parameter.setNormalized(position, origin);
  if (side.lastValue === true && roleOf(parameter) === 'momentary' && !parameter.isDisposed) side.press.begin();
}

function moveToPositionOf(leader: Parameter, side: Side, origin: unknown): void {
  const { parameter } = side;
  const domain = behaviourOf(leader);
  if (!domain.axis || !behaviourOf(parameter).axis) return;
  const isWithinLeadersState = domain.fromPosition(parameter.normalized, leader) === leader.value;
  const differsByRoundingOnly = Math.abs(parameter.normalized - leader.normalized) <= SAME_POSITION;
  if (isWithinLeadersState || differsByRoundingOnly) return;
  if (writeNumberOf(parameter) > writeNumberOf(leader)) return;
  writeNumbers.set(groupOf(parameter), writeNumberOf(leader));
  moveTo(leader.normalized, side, origin);
}

/** Passes on a momentary's state that is over by the time that it is heard. */
function passTap(isDown: boolean, side: Side, origin: unknown): void {
  let first = currentChange()!;
  while (isLink(first.origin) && first.parent) first = first.parent;
  const reached = reachedByTap.get(first) ?? new Set([groupOf(asParameter(first.source))]);
  const { parameter } = side;
  if (reached.has(groupOf(parameter)) || !behaviourOf(parameter).axis) return;
  reachedByTap.set(first, reached.add(groupOf(parameter)));
  moveTo(+isDown, side, origin);
}

/**
 * Couples two parameters of different domains by position, in both directions, `b` taking the position of `a` first.
 * A gesture on one is a gesture on both, and when one batch changes both, the one with more states leads.
 * Returns the function that ends the link; disposing of either side ends it too.
 */
export function link(a: Parameter, b: Parameter): () => void {
  for (const side of [a, b]) {
    checkLiveParameter(side, { path: 'link' });
    if (!behaviourOf(side).axis)
      fail('INCOMPATIBLE_BINDING', side, `a ${side.spec.type} has no position to link. Bind it instead.`);
  }
  const localOrigin = { link: [a.path, b.path] };
  const remoteOrigin = { ...localOrigin, remote: true };
  const firstOrigin = { ...localOrigin, binding: true };
  const stops: (() => void)[] = [];
  const stop = (): void => {
    for (const end of stops) end();
    for (const { press } of [first, second]) press.release();
  };
  const follow = (changed: Side, other: Side): void => {
    const update = (heard: unknown, changeOrigin: unknown): void => {
      const isOwnEcho = changeOrigin === localOrigin || changeOrigin === remoteOrigin || changeOrigin === firstOrigin;
      if (isOwnEcho) return;
      changed.lastValue = changed.parameter.value;
      if (!isLink(changeOrigin)) writeNumbers.set(groupOf(changed.parameter), ++writeCount);
      const origin = isRemote(changeOrigin) ? remoteOrigin : localOrigin;
      if (heard === !changed.lastValue && roleOf(changed.parameter) === 'momentary')
        return passTap(heard, other, origin);
      const haveBothChanged = other.parameter.value !== other.lastValue;
      if (haveBothChanged && stateCount(other.parameter) > stateCount(changed.parameter)) {
        if (!isLink(changeOrigin)) writeNumbers.set(groupOf(other.parameter), writeCount);
        moveToPositionOf(other.parameter, changed, origin);
      }
      // After the line above this does nothing, unless a newer write from another machine held that one off.
      moveToPositionOf(changed.parameter, other, origin);
    };
    stops.push(changed.parameter.observe({ value: update, spec: update, dispose: stop }));
    stops.push(passGestures(changed.parameter, other.parameter));
  };
  const [first, second] = [a, b].map((parameter) => ({
    parameter,
    lastValue: parameter.value,
    press: new Press(parameter, localOrigin),
  })) as [Side, Side];
  batch(() => {
    for (const side of [a, b]) writeNumbers.set(groupOf(side), ++writeCount);
    follow(first, second);
    follow(second, first);
    moveTo(a.normalized, second, firstOrigin);
  });
  return stop;
}
