import { isPlainObject } from '../data/json.js';
import type { Source } from '../decoding/text.js';
import type { ParametersRegistry } from '../registry/registry.js';
import type { LoadedSet, LoadOptions } from './build.js';
import { buildDefinitions } from './definitions/load.js';
import { buildFaust } from './faust/load.js';
import type { Findings } from './findings.js';
import { parseJson } from './json.js';

interface JsonFormat {
  /** The top-level key that tells this format from the others. */
  readonly key: string;
  /** What a message calls it. */
  readonly name: string;
  build(registry: ParametersRegistry, json: unknown, options: LoadOptions, findings: Findings): LoadedSet;
}

const JSON_FORMATS: readonly JsonFormat[] = [
  { key: 'parameters', name: 'a file of definitions', build: buildDefinitions },
  { key: 'ui', name: "Faust's description", build: buildFaust },
];

export function jsonFormatOf(json: unknown): JsonFormat | undefined {
  return isPlainObject(json) ? JSON_FORMATS.find(({ key }) => key in json) : undefined;
}

/** Creates the parameters of a .json file, in whichever format its content shows. */
export function readJsonFile(
  registry: ParametersRegistry,
  source: Source,
  options: LoadOptions,
  findings: Findings,
): LoadedSet {
  const json = parseJson(source, findings);
  const format = jsonFormatOf(json);
  if (isPlainObject(json) && json.format === 1 && 'parameters' in json)
    findings.stop("this is a hub's state file, not a description of parameters.", 0);
  if (format) return format.build(registry, json, options, findings);
  const isPreset = isPlainObject(json) && 'format' in json && 'values' in json;
  const known = JSON_FORMATS.map(({ key, name }) => `${name} has "${key}"`).join(', and ');
  return findings.stop(`this is ${isPreset ? 'a preset, not a' : 'no'} description of parameters: ${known}.`, 0);
}
