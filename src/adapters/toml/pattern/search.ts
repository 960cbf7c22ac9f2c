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
 * Backtracks as JavaScript does, but never makes the same choice twice at one place. That leaves no exponential case.
 * Look-arounds and back-references can still multiply the work, so the steps are counted too.
 */
class Search {
  private stepsLeft: number;
  private readonly groups: Capture[];
  /** What each change to a group has replaced, so that a way that fails can be undone. */
  private readonly changes: [group: number, before: Capture][] = [];
  /** The choices that each look-around has tried in vain. */
  private readonly triedIn = new Map<Step, Tried>();

  constructor(
    private readonly program: Program,
    private readonly name: string,
  ) {
    const allowed = program.isLinear ? Infinity : STEPS_PER_CHARACTER * (name.length + SPARE_CHARACTERS);
    this.stepsLeft = Math.min(allowed, MAX_PATTERN_STEPS);
    this.groups = Array<Capture>(program.groupCount + 1).fill(undefined);
  }

  run(): Match | undefined {
    const tried: Tried = new Set();
    for (let at = 0; at <= this.name.length; at++) {
      const isFound = this.explore(this.program.start, at, true, tried);
      if (this.stepsLeft < 0) return undefined;
      if (isFound) return this.groups as Match;
    }
    return null;
  }

  /** Leaves the groups as the match has them, or else as they were. */
  private explore(step: Step, at: number, hasConsumed: boolean, tried: Tried): boolean {
    const changes = this.changes.length;
    const untried: Way[] = [{ step, at, hasConsumed, changes }];
    for (let way; (way = untried.pop());) {
      this.undoAllBut(way.changes);
      do {
        if (--this.stepsLeft < 0) return false;
        if (way.step.kind === 'match') return true;
      } while (this.advance(way, untried, tried));
    }
    this.undoAllBut(changes);
    return false;
  }

  /** Takes one step, and says whether this way is still open. */
  private advance(way: Way, untried: Way[], tried: Tried): boolean {
    const { step, at, hasConsumed } = way;
    if ('next' in step) way.step = step.next;
    switch (step.kind) {
      case 'test':
        step.pattern.lastIndex = step.direction < 0 ? at - 1 : at;
        return this.move(way, step.direction) && step.pattern.test(this.name);
      case 'choose':
        if (tried.size === tried.add(this.keyOf(step.id, way)).size) return false;
        untried.push({ step: step.second, at, hasConsumed, changes: this.changes.length });
        way.step = step.first;
        return true;
      case 'open':
        this.change(step.group, at);
        return true;
      case 'close':
        this.change(step.group, this.name.substring(this.groups[step.group] as number, at));
        return true;
      case 'round':
        for (const group of step.groups) this.change(group, undefined);
        this.stepsLeft -= step.groups.length >> 3;
        if (step.isOptional) way.hasConsumed = false;
        return true;
      case 'look':
        return this.look(step.body, way) !== step.negate;
      case 'reference':
        return this.matchReference(step, way);
      default:
        return hasConsumed;
    }
  }

  /** All that the rest of the match can depend on. */
  private keyOf(choice: number, { at, hasConsumed }: Way): string | number {
    const place = 2 * (choice * (this.name.length + 1) + at) + +hasConsumed;
    const { referenced } = this.program;
    if (!referenced.length) return place;
    const texts = JSON.stringify(referenced.map((group) => this.groups[group]));
    this.stepsLeft -= texts.length >> 5;
    return place + texts;
  }

  private look(body: Step, { at, hasConsumed }: Way): boolean {
    if (!this.triedIn.has(body)) this.triedIn.set(body, new Set());
    const isFound = this.explore(body, at, hasConsumed, this.triedIn.get(body)!);
    // Some of the choices led to this match, and may be needed again.
    if (isFound) this.triedIn.delete(body);
    return isFound;
  }

  private matchReference({ groups, ignoresCase, direction }: Step & { kind: 'reference' }, way: Way): boolean {
    const wanted = groups.map((group) => this.groups[group]).find((text) => typeof text === 'string') ?? '';
    const start = direction < 0 ? way.at - wanted.length : way.at;
    if (!this.move(way, direction * wanted.length)) return false;
    for (let i = 0; i < wanted.length; i++, this.stepsLeft--) {
      const char = this.name[start + i]!;
      if (char !== wanted[i] && !(ignoresCase && SAME_LETTER.test(char + wanted[i]))) return false;
    }
    return true;
  }

  private move(way: Way, distance: number): boolean {
    way.at += distance;
    if (distance) way.hasConsumed = true;
    return way.at >= 0 && way.at <= this.name.length;
  }

  private change(group: number, capture: Capture): void {
    if (this.groups[group] !== capture) this.changes.push([group, this.groups[group]]);
    this.groups[group] = capture;
  }

  private undoAllBut(count: number): void {
    while (this.changes.length > count) {
      const [group, before] = this.changes.pop()!;
      this.groups[group] = before;
    }
  }
}

/** The first match in a name, or undefined if finding it would take too many steps. */
export function search(program: Program, name: string): Match | undefined {
  return new Search(program, name).run();
}
