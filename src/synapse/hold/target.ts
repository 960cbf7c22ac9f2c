import { assignmentOf, boundTogether, groupOf } from '../binding/ownership.js';
import { checkParameter } from '../parameter/misuse.js';
import type { Parameter } from '../parameter/parameter.js';

/**
 * Remembers the state that a parameter stands for now, for a write that comes later, such as a button's release. The
 * function that it returns lists those who own that state by then, wherever the parameter itself has been bound meanwhile.
 */
export function rememberTarget(parameter: Parameter): () => Parameter[] {
  checkParameter(parameter, { path: 'rememberTarget' });
  const group = groupOf(parameter);
  const members = [...boundTogether(parameter)];
  const before = members.map(assignmentOf);
  // A follower becomes an owner, and stays in its group, when the last owner leaves.
  const isOwner = (member: Parameter, i: number): boolean =>
    !member.isDisposed &&
    !member.isFollower &&
    (before[i]!.isFollower ? groupOf(member) === group : assignmentOf(member) === before[i]);
  return () => members.filter(isOwner);
}
