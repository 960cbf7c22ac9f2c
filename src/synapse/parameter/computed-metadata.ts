import { isPlainObject } from '../../data/json.js';
import { refuseValue } from '../../errors/error.js';
import { checkOwnParameter } from './live-parameter.js';
import type { Metadata } from './metadata.js';
import type { Parameter } from './parameter.js';

const computedKeys = new WeakMap<Parameter, Set<string>>();

/**
 * Sets metadata that code works out from other state, and will work out again in the next run. A store leaves such keys
 * alone, since a stored copy would hide a change to that code. A follower's metadata is its owner's, and is not touched.
 */
export function setComputedMetadata(parameter: Parameter, patch: Metadata): void {
  checkOwnParameter(parameter, { path: 'setComputedMetadata' });
  if (!isPlainObject(patch)) refuseValue(parameter, patch, 'a plain object of metadata');
  const keys = computedKeys.get(parameter) ?? new Set();
  for (const key in patch) keys.add(key);
  computedKeys.set(parameter, keys);
  if (!parameter.isFollower) parameter.setMetadata(patch);
}

export function isComputedMetadata(parameter: Parameter, key: string): boolean {
  return computedKeys.get(parameter)?.has(key) ?? false;
}
