// parasync's own format: `{ "parameters": { "filter/cutoff": { "type": "frequency" } } }`.
import { isPlainObject } from '../../data/json.js';
import { inspectJson } from '../../decoding/inspect-json.js';
import { ParasyncError } from '../../errors/error.js';
import { show, suggest } from '../../errors/wording.js';
import type { SetEntry } from '../../registry/entries.js';
import { checkNamespace } from '../../registry/path.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { NO_METADATA, patchMetadata, type Definition } from '../../synapse/index.js';
import { createDomain } from '../../types/catalogue.js';
import { defineSet, type LoadedSet, type LoadOptions } from '../build.js';
import type { Findings } from '../findings.js';
import { MAX_PARAMETERS } from '../limits.js';
import { checkNames } from '../names.js';
import { indexReported, type ReportedParameter } from '../reported.js';

const TOP_KEYS = ['parameters', '$schema', '$comment'];

/** The offset of each path, in the order of the file. An object would put keys such as "2" first. */
function findPaths(findings: Findings): Map<string, number> {
  const paths = new Map<string, number>();
  let isInParameters = false;
  inspectJson(findings.text, ({ key, offset, depth, isRepeat }) => {
    if (isRepeat) findings.error(`${show(key)} is there twice.`, offset);
    if (depth === 2 && isInParameters) paths.set(key, offset);
    if (paths.size > MAX_PARAMETERS) findings.exceed(MAX_PARAMETERS, 'parameters', offset);
    if (depth !== 1) return;
    isInParameters = key === 'parameters';
    if (!TOP_KEYS.includes(key))
      findings.warn(`${show(key)} is unknown, and ignored.${suggest(key, TOP_KEYS)}`, offset);
  });
  return paths;
}

function readEntry(index: number, path: string, definition: Definition, said?: ReportedParameter): SetEntry {
  const subject = { path };
  checkNamespace(path);
  const domain = createDomain(definition, subject);
  const { metadata = NO_METADATA } = definition;
  patchMetadata(NO_METADATA, metadata, subject, 'INVALID_DEFINITION');
  const value = domain.axis && said?.value !== undefined ? domain.fromPosition(said.value, subject) : undefined;
  return { index, path, spec: definition, metadata, value };
}

export function buildDefinitions(
  registry: ParametersRegistry,
  json: unknown,
  options: LoadOptions,
  findings: Findings,
): LoadedSet {
  const { parameters } = json as { parameters: Record<string, Definition> };
  if (!isPlainObject(parameters))
    findings.stop(`"parameters" is ${show(parameters)}, but must be an object of definitions by path.`, 0);
  const reported = indexReported(options.reported);
  const paths = findPaths(findings);
  findings.throwIfErrors();
  const entries = [...paths].flatMap(([path, offset], index) => {
    checkNames(path, parameters[path]?.metadata ?? NO_METADATA, findings, offset);
    try {
      return readEntry(index, path, parameters[path]!, reported.get(index));
    } catch (error) {
      if (!(error instanceof ParasyncError)) throw error;
      return findings.error(error.message, offset) ?? [];
    }
  });
  findings.throwIfErrors();
  return defineSet(registry, options.namespace, entries, findings);
}
