import { MAX_PATTERN_STEPS } from '../../limits.js';
import type { Program, Step } from './program.js';

/** The whole match and each group's text, as `RegExp.exec` gives them, or null. */
export type Match = readonly (string | undefined)[] | null;

/** A group's text, or where it started while it is open. */
type Capture = string | number | undefined;

/** One way through the pattern. */
interface Way {
  step: Step;
  at: number;
  /** Whether the current round of a repeat has consumed anything. */
  hasConsumed: boolean;
  /** How many changes to the groups had been made when this way branched off. */
  readonly changes: number;
}

type Tried = Set<string | number>;

const STEPS_PER_CHARACTER = 5000;
const SPARE_CHARACTERS = 16;
const SAME_LETTER = /^([^])\1$/i;

/**
 * The first match in a name, or undefined if finding it would take too many steps.
 * Backtracks as JavaScript does, but never makes the same choice twice at one place. That leaves no exponential case.
 * Look-arounds and back-references can still multiply the work, so the steps are counted too.
 */
export function search(program: Program, name: string): Match | undefined {
  const allowed = program.isLinear ? Infinity : STEPS_PER_CHARACTER * (name.length + SPARE_CHARACTERS);
  let stepsLeft = Math.min(allowed, MAX_PATTERN_STEPS);
  const captures = Array<Capture>(program.groupCount + 1).fill(undefined);
  /** What each change to a group has replaced, so that a way that fails can be undone. */
  const replaced: [group: number, before: Capture][] = [];
  /** The choices that each look-around has tried in vain. */
  const triedIn = new Map<Step, Tried>();

  /** Leaves the groups as the match has them, or else as they were. */
  function explore(step: Step, at: number, hasConsumed: boolean, tried: Tried): boolean {
    const changes = replaced.length;
    const untried: Way[] = [{ step, at, hasConsumed, changes }];
    for (let way; (way = untried.pop());) {
      undoAllBut(way.changes);
      do {
        if (--stepsLeft < 0) return false;
        if (way.step.kind === 'match') return true;
      } while (advance(way, untried, tried));
    }
    undoAllBut(changes);
    return false;
  }

  /** Takes one step, and says whether this way is still open. */
  function advance(way: Way, untried: Way[], tried: Tried): boolean {
    const { step, at, hasConsumed } = way;
    if ('next' in step) way.step = step.next;
    switch (step.kind) {
      case 'test':
        step.pattern.lastIndex = step.direction < 0 ? at - 1 : at;
        return move(way, step.direction) && step.pattern.test(name);
      case 'choose':
        if (tried.size === tried.add(keyOf(step.id, way)).size) return false;
        untried.push({ step: step.second, at, hasConsumed, changes: replaced.length });
        way.step = step.first;
        return true;
      case 'open':
        change(step.group, at);
        return true;
      case 'close':
        change(step.group, name.substring(captures[step.group] as number, at));
        return true;
      case 'round':
        for (const group of step.groups) change(group, undefined);
        stepsLeft -= step.groups.length >> 3;
        if (step.isOptional) way.hasConsumed = false;
        return true;
      case 'look':
        return look(step.body, way) !== step.negate;
      case 'reference':
        return matchReference(step, way);
      default:
        return hasConsumed;
    }
  }

  /** All that the rest of the match can depend on. */
  function keyOf(choice: number, { at, hasConsumed }: Way): string | number {
    const place = 2 * (choice * (name.length + 1) + at) + +hasConsumed;
    const { referenced } = program;
    if (!referenced.length) return place;
    const texts = JSON.stringify(referenced.map((group) => captures[group]));
    stepsLeft -= texts.length >> 5;
    return place + texts;
  }

  function look(body: Step, { at, hasConsumed }: Way): boolean {
    if (!triedIn.has(body)) triedIn.set(body, new Set());
    const isFound = explore(body, at, hasConsumed, triedIn.get(body)!);
    // Some of the choices led to this match, and may be needed again.
    if (isFound) triedIn.delete(body);
    return isFound;
  }

  function matchReference({ groups, ignoresCase, direction }: Step & { kind: 'reference' }, way: Way): boolean {
    const wanted = groups.map((group) => captures[group]).find((text) => typeof text === 'string') ?? '';
    const start = direction < 0 ? way.at - wanted.length : way.at;
    if (!move(way, direction * wanted.length)) return false;
    for (let i = 0; i < wanted.length; i++, stepsLeft--) {
      const char = name[start + i]!;
      if (char !== wanted[i] && !(ignoresCase && SAME_LETTER.test(char + wanted[i]))) return false;
    }
    return true;
  }

  function move(way: Way, distance: number): boolean {
    way.at += distance;
    if (distance) way.hasConsumed = true;
    return way.at >= 0 && way.at <= name.length;
  }

  function change(group: number, capture: Capture): void {
    if (captures[group] !== capture) replaced.push([group, captures[group]]);
    captures[group] = capture;
  }

  function undoAllBut(count: number): void {
    while (replaced.length > count) {
      const [group, before] = replaced.pop()!;
      captures[group] = before;
    }
  }

  const triedAtAll: Tried = new Set();
  for (let at = 0; at <= name.length; at++) {
    const isFound = explore(program.start, at, true, triedAtAll);
    if (stepsLeft < 0) return undefined;
    if (isFound) return captures as Match;
  }
  return null;
}
