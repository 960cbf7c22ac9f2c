// The same page runs in every tab, so every tab's links and macros answer each change from the hub. These rules keep
// those answers from undoing each other. The hub applies the same ones to answers that cross on the wire.
import { asParameter, type AnswerFilter, type Change } from '../../synapse/index.js';
import type { Entries } from './entries.js';
import type { Entry, Reason } from './entry.js';

/** A trigger has no age here. The hub gives an answer to one that of its last firing. */
function ageOf(source: Entry): number {
  return source.hubState?.value === null ? Infinity : source.age;
}

function mayReplace(target: Entry, source: Entry): boolean {
  if (target.isRamping && source.isDerived) return false;
  const isPending = target.isPending('value');
  const reason = target.reasonFor('value');
  // What a person wrote here comes after all that the hub has sent.
  if (isPending && !reason) return false;
  if (!isPending && !target.isDerived) return target.age === 0 || ageOf(source) > target.age;
  // A value that is worked out from several others has to follow each of them, whichever was written last.
  return !source.isDerived || ageOf(source) >= (isPending ? (reason?.derived?.age ?? Infinity) : target.age);
}

/** Decides, while one message from the hub is being heard, which of its listeners' writes take place, and why they were made. */
export class RemoteAnswers {
  /** The entries whose value, or metadata, goes back to the hub's because the hub did not take ours. */
  private takenBack: Record<'value' | 'metadata', Set<Entry>> | undefined = undefined;
  private reassigned: Set<Entry | undefined> | undefined = undefined;
  private reasons: Map<Entry, Reason | undefined> | undefined = undefined;

  constructor(
    private readonly entries: Entries,
    private readonly isReadOnly: boolean,
  ) {}

  reasonFor(target: Entry): Reason | undefined {
    return this.reasons?.get(target);
  }

  noteTakenBack(entry: Entry, part: 'value' | 'metadata'): void {
    (this.takenBack ??= { value: new Set(), metadata: new Set() })[part].add(entry);
  }

  noteReassigned(entry: Entry): void {
    (this.reassigned ??= new Set()).add(entry);
  }

  readonly filter: AnswerFilter = (member, part, { root }) => {
    const { entries } = this;
    const own = entries.of(asParameter(member));
    const targets = part === 'binding' ? (own ? [own] : []) : entries.carrying(member);
    if (!targets.length) return true;
    const sources = entries.carrying(root.source);
    if (this.isReadOnly || sources.some((source) => this.isTakenBack(source, root))) return false;
    // A named user's answer that the hub would refuse is left to the clients that may make it.
    const { identity } = entries;
    if (identity.isUser && (part !== 'value' || !targets.every((target) => identity.mayWrite(target)))) return false;
    // What a knob has taken on is as new as its reassignment, however old its owner's value is.
    const knob = entries.of(asParameter(root.source));
    const causes = this.reassigned?.has(knob) ? [knob!, ...sources] : sources;
    const source =
      entries.sharesOwnership && (root.aspect === 'value' || root.aspect === 'spec') ? newestOf(causes) : undefined;
    const hasValue = part === 'value' && asParameter(member).value !== undefined;
    if (source && hasValue && targets.some((target) => sources.includes(target) || !mayReplace(target, source)))
      return false;
    const reason = source && { derived: { from: source.path, age: ageOf(source) < Infinity ? source.age : undefined } };
    for (const target of targets) (this.reasons ??= new Map()).set(target, reason);
    return true;
  };

  private isTakenBack(entry: Entry, { aspect }: Change): boolean {
    return this.takenBack?.[aspect === 'metadata' ? 'metadata' : 'value'].has(entry) ?? false;
  }
}

function newestOf(entries: readonly Entry[]): Entry | undefined {
  return entries.reduce<Entry | undefined>(
    (newest, entry) => (newest && newest.age > entry.age ? newest : entry),
    undefined,
  );
}
