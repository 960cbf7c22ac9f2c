// A parameter is a name on a synapse, which holds the state. The folders above import from this file alone.
//
//   parameter/  the parameter and its synapse: spec, value, metadata, text and listeners
//   change/     the record of a change, batches, and the order in which listeners hear
//   binding/    parameters that share a synapse or a position, and who owns the state
//   hold/       one writer's grip on a parameter, and the release of what it pressed
//   streams/    rxjs, out of a parameter and into it
//   mirror/     a parameter in step with a value outside
export { checkLiveParameter, checkOwnParameter, LiveParameter, protectParameters } from './parameter/live-parameter.js';
export { link } from './binding/link.js';
export {
  asParameter,
  assignmentOf,
  boundTogether,
  findOwner,
  groupOf,
  makerOf,
  presentDomainOf,
  standsAlone,
} from './binding/ownership.js';
export { batch, filterAnswers, onRollback, receiveBatch, whenSettled, writeTogether } from './change/batch.js';
export type { AnswerFilter, Change } from './change/change.js';
export {
  afterDelivery,
  currentChange,
  flow,
  isHearingOwnEdit,
  kindOfWrite,
  logError,
  withKind,
} from './change/delivery.js';
export { kindOfOrigin, KINDS, type ChangeKind } from './change/kinds.js';
export { isLink, isRemote } from './change/origin.js';
export { hold, type Hold, type HoldOptions } from './hold/hold.js';
export { Press } from './hold/press.js';
export { rememberTarget } from './hold/target.js';
export { WIDEST_SNAP } from './mirror/echoes.js';
export { isReaction, mirror } from './mirror/mirror.js';
export type { MirrorOptions, Modulator, OutsideValue } from './mirror/outside.js';
export { isComputedMetadata, setComputedMetadata } from './parameter/computed-metadata.js';
export { disposalReasonOf, noteDisposalReason } from './parameter/disposal.js';
export { NO_METADATA, patchMetadata, type Metadata } from './parameter/metadata.js';
export { protectClass, refuseLostThis, refuseSecondCopy, warnOfSecondCopy } from './parameter/misuse.js';
export { anchorOf, domainOf, textOf, type ParameterDomain } from './parameter/parameter-domain.js';
export type {
  Definition,
  DisposeOptions,
  Gesture,
  Parameter,
  ParameterObserver,
  SuperParameter,
  SuperParameterTypeChangeRequest,
} from './parameter/parameter.js';
export { announceRamp, rampTargetOf, rampTargets, restingValueOf } from './parameter/resting-value.js';
export { isTransient, isValueStored, roleOf } from './parameter/roles.js';
export { FIRST_ASSIGNMENT, type Assignment, type Maker, type Member } from './parameter/synapse.js';
export { printValue, shortLabel } from './parameter/text.js';
export { feed } from './streams/feed.js';
