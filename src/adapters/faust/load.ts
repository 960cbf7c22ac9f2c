import { bytesOf, type Source } from '../../decoding/text.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { checkLoadArguments } from '../arguments.js';
import { buildSet, type LoadedSet, type LoadOptions } from '../build.js';
import { Findings } from '../findings.js';
import { parseJson } from '../json.js';
import { indexReported } from '../reported.js';
import { describeTree } from './tree.js';

/** Faust's description of a program, already parsed. */
export interface FaustDescription {
  /** The tree of groups and widgets, as a node's `getUI()` gives it. */
  readonly ui: readonly unknown[];
}

export function buildFaust(
  registry: ParametersRegistry,
  json: unknown,
  options: LoadOptions,
  findings: Findings,
): LoadedSet {
  const reported = indexReported(options?.reported);
  const ui = (json as Partial<FaustDescription> | null)?.ui;
  if (!Array.isArray(ui))
    findings.stop('this is not Faust\'s description, which has a list "ui".', findings.text ? 0 : undefined);
  return buildSet(registry, options?.namespace, describeTree(ui, findings), reported, findings);
}

/** Creates the parameters of what `faust -json` writes: all of them, or none if the description has an error. */
export function loadFaustJson(
  registry: ParametersRegistry,
  source: Source | FaustDescription,
  options: LoadOptions,
): LoadedSet {
  checkLoadArguments('loadFaustJson', registry, options);
  const findings = new Findings(options?.file);
  const isParsed = typeof source === 'object' && source !== null && !bytesOf(source);
  return buildFaust(registry, isParsed ? source : parseJson(source as Source, findings), options, findings);
}
