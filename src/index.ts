/**
 * The registry, its parameters, binding, presets and undo.
 * @module parasync
 */
export {
  ParametersRegistry,
  type AnyParameterSet,
  type ParameterChange,
  type ParameterSet,
  type RegistryOptions,
} from './registry/registry.js';
export { systemClock, wait, type Clock, type WaitOptions } from './clock/clock.js';
export { ManualClock } from './clock/manual-clock.js';
export { SilenceTimer } from './clock/silence.js';
export type { Expression } from './display/expression.js';
export type { DisplayFormat, UnitConversion } from './display/format.js';
export type { NumberFormat } from './display/number-format.js';
export { ParasyncError, type ErrorCode, type ErrorDetails } from './errors/error.js';
export { checkOptions, type Reporter } from './errors/options.js';
export { changesOf, type ScopeChange } from './registry/changes-of.js';
export { compoundOf, type Compound } from './registry/compound/compound.js';
export { colorDefinitions, pointDefinitions } from './registry/compound/definitions.js';
export type { SetEntry } from './registry/entries.js';
export type { Checked, ParametersOf } from './registry/inference.js';
export { observeScope, type Scope } from './registry/scope.js';
export { applyPreset, type ApplyOptions, type PresetReport } from './state/apply.js';
export { beforeRestore } from './state/before-restore.js';
export { morphPresets } from './state/morph.js';
export { persist, type TextStorage } from './state/persist.js';
export { capturePreset, type Preset, type PresetSource } from './state/preset.js';
export type { UndoAction } from './state/undo/actions.js';
export { History, type HistoryOptions, type HistoryState } from './state/undo/history.js';
export {
  batch,
  domainOf,
  feed,
  hold,
  link,
  mirror,
  rememberTarget,
  shortLabel,
  textOf,
  whenSettled,
  type Definition,
  type DisposeOptions,
  type Gesture,
  type Hold,
  type HoldOptions,
  type Metadata,
  type MirrorOptions,
  type Modulator,
  type OutsideValue,
  type Parameter,
  type ParameterDomain,
  type ParameterObserver,
  type SuperParameter,
  type SuperParameterTypeChangeRequest,
} from './synapse/index.js';
export type { Control } from './types/domain.js';
export type {
  BlobSpec,
  BooleanSpec,
  DecibelSpec,
  FrequencySpec,
  IntegerSpec,
  NumberArraySpec,
  NumberSpec,
  ParameterValue,
  Role,
  Scale,
  Shares,
  Spec,
  SpecOf,
  StringArraySpec,
  StringSpec,
  ValueOf,
  VoidSpec,
  WithRole,
} from './types/spec.js';
