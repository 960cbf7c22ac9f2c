import { isPlainObject } from '../../data/json.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { defineSet, type LoadedSet, type LoadOptions } from '../build.js';
import { Findings, type Warning } from '../findings.js';
import type { Node } from './argument.js';
import { describeNodes, type OscQueryEntry } from './tree.js';

export function isOscQueryTree(json: unknown): json is Node {
  return isPlainObject(json) && ('CONTENTS' in json || 'FULL_PATH' in json);
}

export function buildOscQuery(
  registry: ParametersRegistry,
  json: unknown,
  options: LoadOptions,
  findings: Findings,
): LoadedSet {
  return defineSet(registry, options.namespace, describeNodes(json as Node, findings), findings);
}

/** Describes the parameters of a parsed OSCQuery tree, or of a branch of one, and creates none. */
export function readOscQueryTree(tree: unknown): {
  /** The parameters, in the order of the tree. */
  readonly entries: readonly OscQueryEntry[];
  /** What was left out or mended. */
  readonly warnings: readonly Warning[];
} {
  const findings: Findings = new Findings(undefined);
  if (!isOscQueryTree(tree))
    findings.stop('this is no OSCQuery tree, which is an object with "FULL_PATH" or "CONTENTS".');
  return { entries: describeNodes(tree, findings), warnings: findings.all };
}
