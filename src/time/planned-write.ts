import {
  asParameter,
  filterAnswers,
  flow,
  KINDS,
  rampTargetOf,
  rampTargets,
  writeTogether,
  type AnswerFilter,
  type Change,
} from '../synapse/index.js';

let isWriting = false;

/** Whether a change is a planned write, or follows from one. */
export function isPlanned(change: Change | undefined): boolean {
  while (change && change.kind !== KINDS.planned) change = change.parent;
  return change !== undefined;
}

/** A ramp of its own outranks what a link or a macro makes of another parameter's. */
const spareRamps: AnswerFilter = (target, part, cause) =>
  isWriting || part !== 'value' || rampTargetOf(asParameter(target)) === undefined || !isPlanned(cause);

/** Makes the writes of plans, which listeners hear together. */
export function writePlanned(write: () => void): void {
  if (isWriting) return write();
  writeTogether(() => {
    isWriting = true;
    try {
      write();
    } finally {
      isWriting = false;
    }
    if (rampTargets.size && !flow.filters?.includes(spareRamps)) filterAnswers(spareRamps);
  });
}
