import { isPlainObject } from '../data/json.js';
import type { Source } from '../decoding/text.js';
import type { ParametersRegistry } from '../registry/registry.js';
import type { LoadedSet, LoadOptions } from './build.js';
import { buildDefinitions } from './definitions/load.js';
import { buildFaust } from './faust/load.js';
import type { Findings } from './findings.js';
import { parseJson } from './json.js';
import { buildOscQuery, isOscQueryTree } from './oscquery/load.js';
import { readTomlMap } from './toml/load.js';
import { readVstXml } from './vstxml/load.js';

/** A top-level key tells each format from the others. */
export function builderOf(json: unknown): typeof buildFaust | undefined {
  if (!isPlainObject(json)) return undefined;
  if ('parameters' in json) return buildDefinitions;
  return 'ui' in json ? buildFaust : isOscQueryTree(json) ? buildOscQuery : undefined;
}

/** Creates the parameters of a .json file, in whichever format its content shows. */
function readJsonFile(
  registry: ParametersRegistry,
  source: Source,
  options: LoadOptions,
  findings: Findings,
): LoadedSet {
  const json = parseJson(source, findings);
  const build = builderOf(json);
  if (isPlainObject(json) && json.format === 1 && 'parameters' in json)
    findings.stop("this is a hub's state file, not a description of parameters.", 0);
  if (build) return build(registry, json, options, findings);
  const isPreset = isPlainObject(json) && 'format' in json && 'values' in json;
  const known = `a file of definitions has "parameters", Faust's description has "ui", and an OSCQuery tree has "CONTENTS"`;
  return findings.stop(`this is ${isPreset ? 'a preset, not a' : 'no'} description of parameters: ${known}.`, 0);
}

/** The reader of each format that is one file, by its extension. */
export const READERS = { '.vstxml': readVstXml, '.toml': readTomlMap, '.json': readJsonFile };
