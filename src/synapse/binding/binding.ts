import { fail } from '../../errors/error.js';
import { describeDomain, sameDomain, type Domain } from '../../types/domain.js';
import { batch, move, reassign, touch } from '../change/batch.js';
import { BINDING } from '../change/origin.js';
import { roleOf } from '../parameter/roles.js';
import { Synapse, type Member } from '../parameter/synapse.js';

/** Throws unless every one of `members`, who share a synapse, can take on the domain. */
export function checkCanTake(members: Iterable<Member>, current: Domain, wanted: Domain): void {
  if (sameDomain(current, wanted)) return;
  for (const member of members) {
    if (!member.fixedDomain) continue;
    fail(
      'INCOMPATIBLE_BINDING',
      member,
      `is typed as ${describeDomain(current)} and cannot become ${describeDomain(wanted)}. Use link() to couple them by position.`,
    );
  }
}

/**
 * Moves a parameter away from its partners. An owner's followers no longer stand for it, and the last owner's take over.
 * A press stays with the owner, since nobody would release a copy of it.
 */
function moveAway(member: Member, to: Synapse): void {
  const from = member.synapse;
  const isPressed = from.value === true && roleOf(member) === 'momentary';
  move(member, to);
  if (member.assignment.isFollower || from.ownerCount === from.size) return;
  const hasOwner = from.ownerCount > 0;
  if (!hasOwner && isPressed) from.value = false;
  for (const other of from.members) if (other.assignment.isFollower) reassign(other, hasOwner);
}

/** Moves one parameter to another's synapse. */
export function join(member: Member, target: Synapse): void {
  if (member.synapse === target) return;
  checkCanTake([member], member.synapse.domain, target.domain);
  batch(() => {
    moveAway(member, target);
    reassign(member, !member.fixedDomain);
  });
}

/** Puts all members of two synapses on one, with the winner's state. */
export function merge(winner: Synapse, loser: Synapse, source: Member): void {
  if (winner === loser) return;
  checkCanTake(loser.members, loser.domain, winner.domain);
  // The smaller group moves, so that binding n parameters one by one takes n moves rather than n².
  const [small, large] = winner.size < loser.size ? [winner, loser] : [loser, winner];
  batch(() => {
    for (const member of loser.members) reassign(member, !member.fixedDomain);
    if (large === loser) Object.assign(touch(large, source), { origin: BINDING, kind: undefined });
    Object.assign(large, { domain: winner.domain, value: winner.value, metadata: winner.metadata });
    for (const member of [...small.members]) move(member, large);
  });
}

/** Gives a parameter a synapse of its own. */
export function leave(member: Member): void {
  const { domain, metadata } = member.synapse;
  const value = member.assignment.isFollower && roleOf(member) === 'momentary' ? false : member.synapse.value;
  batch(() => {
    moveAway(member, new Synapse(member.fixedDomain ?? domain, value, metadata, member));
    if (member.assignment.isFollower) reassign(member, false);
  });
}
