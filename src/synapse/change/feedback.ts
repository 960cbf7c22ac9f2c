import { ParasyncError } from '../../errors/error.js';
import { showList } from '../../errors/wording.js';
import type { Member } from '../parameter/synapse.js';
import type { Change } from './change.js';

/** A loop is cut when its rounds times all writes by listeners reach this: after about 2,000 rounds of a simple one. */
const BUDGET = 4_000_000;
/** Fewer rounds than this are a listener correcting a value, however many other writes there are. */
const HARMLESS_ROUNDS = 3;
const WRITES_BETWEEN_CHECKS = 256;

/**
 * Finds feedback among the writes that follow from one top-level write. A loop shows as a parameter that recurs in a
 * write's chain of causes, so neither a long chain nor many writes to one parameter count as one.
 */
export class FeedbackGuard {
  private writes = 0;
  private nextCheck = WRITES_BETWEEN_CHECKS;
  private readonly cut = new Set<Member>();

  /** Whether writes to this parameter are to be dropped until everything has settled. */
  hasCut(member: Member): boolean {
    return this.cut.has(member);
  }

  count(source: Member, cause: Change): void {
    if (++this.writes < this.nextCheck) return;
    const visits = new Map<Member, number>([[source, 1]]);
    let depth = 0;
    let rounds = 0;
    for (let link: Change | undefined = cause; link; link = link.parent, depth++) {
      if (this.cut.has(link.source)) continue;
      const count = (visits.get(link.source) ?? 0) + 1;
      visits.set(link.source, count);
      rounds = Math.max(rounds, count);
    }
    // Waiting as long as the walk took keeps the cost per write constant.
    this.nextCheck = this.writes + Math.max(WRITES_BETWEEN_CHECKS, depth);
    if (rounds < HARMLESS_ROUNDS || rounds * this.writes < BUDGET) return;
    const loop = [...visits.keys()].filter((member) => visits.get(member)! >= rounds / 2).reverse();
    for (const member of loop) this.cut.add(member);
    const paths = showList(loop.map((member) => member.path));
    loop[0]!.maker.registry.report(
      new ParasyncError(
        'FEEDBACK_LOOP',
        `${paths}: listeners keep writing without settling, so the loop was cut. Skip echoes with onChange's ignore.`,
      ),
    );
  }
}
